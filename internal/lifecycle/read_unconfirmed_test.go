package lifecycle_test

import (
	"testing"
	"time"

	. "github.com/launchphase/terraform-provider-epp/internal/lifecycle" //nolint:revive // The stories read better without the prefix.
)

// A create whose outcome is unknown stays unconfirmed until there is proof.

func TestALostReplyStaysUnconfirmedWhateverBecomesOfTheName(t *testing.T) {
	s := sent(t, Application)
	for _, s.domain = range []Answer{notFound, forbidden, refused, rivalsDomain, otherCustomers} {
		s.refresh().is(Unconfirmed).removalIsRefused(deleting, NoID)
		want(t, "it may be sent again", MayRepeat(s.verdict, Example{}), false)
	}
	s.domain = ourDomain
	s.refresh().is(Registered)
}

func TestOnlyAPlainCreateIsSentAgainAndOnlyWhileTheNameIsFree(t *testing.T) {
	s := sent(t, Registration)
	s.domain = refused
	want(t, "with no reading", MayRepeat(s.refresh().verdict, Example{}), false)
	s.domain = notFound
	want(t, "while it is free", MayRepeat(s.refresh().verdict, Example{}), true)
	s.domain = rivalsDomain
	want(t, "once it is taken", MayRepeat(s.refresh().verdict, Example{}), false)

	s = sent(t, Registration)
	s.Filing = s.Filing.Accept("SV-1", Object{})
	want(t, "once it was accepted", MayRepeat(s.refresh().verdict, Example{}), false)
}

func TestALaunchRegistrationIsSentAgainOnlyWhenAnotherHasRegisteredOutright(t *testing.T) {
	s := sent(t, Registration)
	s.Filing.Plain = false
	example := Example{ReadBack: registered(t).verdict, IsTaken: true, NameIsFree: true}
	want(t, "with no reading", MayRepeat(AsStored(s.Filing), example), false)
	want(t, "with the example", MayRepeat(s.refresh().verdict, example), true)
	want(t, "for an application", MayRepeat(sent(t, Application).refresh().verdict, example), false)
	for lacking, spoil := range map[string]func(*Example){
		"its name is taken":        func(e *Example) { e.NameIsFree = false },
		"the example checks free":  func(e *Example) { e.IsTaken = false },
		"the example is pending":   func(e *Example) { e.ReadBack.Filing.State = Registering },
		"the example has an ID":    func(e *Example) { e.ReadBack.Filing.ApplicationID = "APP-9" },
		"the example was not read": func(e *Example) { e.ReadBack.Grounds = Stored },
	} {
		spoilt := example
		spoil(&spoilt)
		want(t, lacking, MayRepeat(s.verdict, spoilt), false)
	}
}

func TestALostRegistrationUnderAnUnknownSponsorIDIsNotGivenUp(t *testing.T) {
	s := sent(t, Registration)
	s.domain = sponsoredBy(createdAt(ourDomain, noon), "5501")
	s.refresh().is(Unconfirmed).because(UnknownSponsor)
	s.SponsorID = "5501"
	s.refresh().is(Registered)
}

func TestANoticeThatNamesOurTransactionGivesTheID(t *testing.T) {
	s := sent(t, Application)
	s.messages = []Message{{ClientTransactionID: "TF-2", Approved: new(false), Object: Object{ApplicationID: "APP-1"}}}
	s.refresh().is(Unconfirmed)
	s.messages[0].ClientTransactionID = "TF-1"
	s.refresh().is(Rejected)
	want(t, "the ID", s.Filing.ApplicationID, "APP-1")
}

func TestAnApplicationFromTheTimeOfOurCreateGivesTheID(t *testing.T) {
	s := sent(t, Application)
	s.application = application(StatusValidated)
	for _, s.anyApplication = range []Answer{
		createdAt(s.application, lastYear),
		with(s.application, func(o *Object) { o.Registrant = "other" }),
		with(s.application, func(o *Object) { o.Registrant = "" }),
		sponsoredBy(s.application, "rival"),
	} {
		s.refresh().is(Unconfirmed)
	}
	s.anyApplication = s.application
	s.refresh().shows(StatusValidated)
}

func TestARejectionThatIsShownWithNoIDIsShownAndIsNotFinal(t *testing.T) {
	s := sent(t, Application)
	s.anyApplication = withoutID(application(StatusRejected))
	s.refresh().is(Lost).because(LikenessRejected).shows(StatusRejected)
	s.anyApplication = withoutID(application(StatusValidated))
	s.refresh().is(Unconfirmed).because(Likeness)
}

func TestARejectionWithNoIDFromJustBeforeOurCreateMayBeAnEarlierFilings(t *testing.T) {
	s := sent(t, Application)
	s.Filing.SentAt = noon.Add(1500 * time.Millisecond)
	s.anyApplication = withoutID(application(StatusRejected))
	s.refresh().is(Unconfirmed)
}

func TestTheUsersWordIsProofUnlessTheRegistryContradictsIt(t *testing.T) {
	s := sent(t, Application)
	s.Word = WordNotFiled
	s.anyApplication = withoutID(application(StatusValidated))
	s.refresh().is(Unconfirmed).because(WordContradicted)
	s.anyApplication = notFound
	s.refresh().is(NotFiled)

	s = sent(t, Application)
	s.Word = "APP-1"
	s.refresh().is(Unconfirmed).because(WordDoesNotFit)
	s.application = application(StatusValidated)
	s.Others = []Filing{{ID: "TF-2", ApplicationID: "APP-1"}}
	s.refresh().is(Unconfirmed).because(WordIsOfAnotherFiling)
	s.Others = nil
	s.refresh().is(Undecided)
}

func TestARejectionWithNoIDIsHeldAgainstTheDateInTheReplyToOurCreate(t *testing.T) {
	s := sent(t, Application)
	s.Filing = s.Filing.Accept("SV-1", Object{CreatedAt: noon.Add(900 * time.Millisecond)})
	rejected := withoutID(application(StatusRejected))
	s.anyApplication = createdAt(rejected, noon.Add(400*time.Millisecond))
	s.refresh().is(Unconfirmed)
	s.anyApplication = createdAt(rejected, noon.Add(900*time.Millisecond))
	s.refresh().is(Lost)
}
