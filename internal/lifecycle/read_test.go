package lifecycle_test

import (
	"testing"
	"time"

	. "github.com/launchphase/terraform-provider-epp/internal/lifecycle" //nolint:revive // The stories read better without the prefix.
)

// Proof is kept; inference is made again.

func TestAnApplicationIsFollowedToItsDomainWithOneQuestionEachTime(t *testing.T) {
	s := applied(t)
	s.application = application(StatusValidated)
	s.refresh().shows(StatusValidated)
	want(t, "questions", len(s.asked), 1)

	s.application, s.domain = application(StatusAllocated), ourDomain
	s.refresh().is(Registered)
	s.application = notFound
	s.refresh().is(Registered)
	want(t, "questions", len(s.asked), 1)
}

func TestARejectionOutlastsThePurgeOfItsApplication(t *testing.T) {
	s := applied(t)
	s.application = application(StatusRejected)
	s.refresh().is(Rejected)
	for _, s.application = range []Answer{notFound, forbidden, refused} {
		s.refresh().is(Rejected).because(EarlierProof)
	}
}

func TestARejectionOutlastsAServerThatLags(t *testing.T) {
	s := applied(t)
	s.application = application(StatusRejected)
	s.refresh()
	// It may also have been reinstated on appeal, so it is treated as alive while it is shown so.
	s.application = application(StatusPendingValidation)
	s.refresh().is(Undecided)
	s.application = notFound
	s.refresh().is(Rejected)
}

func TestAnAllocationOutlastsAServerThatLags(t *testing.T) {
	s := applied(t)
	s.application = application(StatusAllocated)
	s.refresh().is(Allocated).because(NoDomain)
	for _, s.application = range []Answer{application(StatusPendingValidation), notFound} {
		s.refresh().is(Allocated).isLeftAlone()
	}
}

func TestProofCountsEvenIfTheRestOfTheReadingFails(t *testing.T) {
	s := applied(t)
	s.application, s.domain = application(StatusAllocated), refused
	s.refresh().is(Allocated).because(Unreadable)
}

func TestProofThatOnlyAPlanSawIsRecalled(t *testing.T) {
	s := applied(t)
	inState := s.Filing
	s.application, s.domain = application(StatusAllocated), ourDomain
	inJournal := s.refresh().Filing

	s.Filing = inState.Merge(inJournal)
	s.domain = domain("D2", "acme", "owner")
	s.refresh().is(Lost).because(RegisteredAnew).isLeftAlone()
}

func TestADomainFirstSeenWithAnotherRegistrantIsLeftAlone(t *testing.T) {
	s := applied(t)
	s.application, s.domain = application(StatusAllocated), otherCustomers
	s.refresh().shows(StatusAllocated).because(OtherRegistrant).isLeftAlone()
}

func TestADecidedApplicationThatShowsTodaysDomainDoesNotVouchForIt(t *testing.T) {
	s := applied(t)
	s.domain = otherCustomers
	s.application = with(otherCustomers, func(o *Object) { o.ApplicationID, o.Status = "APP-1", StatusAllocated })
	s.refresh().because(OtherRegistrant).isLeftAlone()
}

func TestADomainThatHidesItsRegistrantIsNotTakenForOurs(t *testing.T) {
	s := applied(t)
	s.application, s.domain = application(StatusAllocated), domain("D2", "acme", "")
	s.refresh().because(NoRegistrantToCompare).isLeftAlone()
}

func TestAnotherRegistrantOnOurOwnDomainIsOnlyDrift(t *testing.T) {
	s := registered(t)
	s.domain = domain("D1", "acme", "other")
	s.refresh().is(Registered)
	want(t, "the update", BeforeUpdate(s.verdict), UpdateDomain)
}

func TestAnOlderDomainIsAnotherFilings(t *testing.T) {
	s := applied(t)
	s.application, s.domain = notFound, createdAt(ourDomain, lastYear)
	s.refresh().is(Lost).because(OtherFiling)
}

func TestADomainThatWasOnlyInferredToBeOursGivesWayToProof(t *testing.T) {
	s := applied(t)
	s.application, s.domain = notFound, ourDomain
	s.refresh().is(Registered)
	// The same customer has won the name with another application.
	s.application = application(StatusRejected)
	s.refresh().is(Rejected).isLeftAlone()
}

func TestARefusalOfEverythingSaysNothing(t *testing.T) {
	for _, s := range []*story{applied(t), registered(t)} {
		before := s.Filing.State
		s.application, s.domain, s.check, s.nobodysName = forbidden, forbidden, forbidden, forbidden
		s.refresh().is(before).because(Unreadable).removalIsRefused(deleting, NotEstablished)
	}
}

func TestARefusalOfEveryInfoSaysNothingEvenOfANameThatIsTaken(t *testing.T) {
	for _, s := range []*story{applied(t), registered(t)} {
		before := s.Filing.State
		s.application, s.domain, s.nobodysName, s.check = forbidden, forbidden, forbidden, taken
		s.refresh().is(before).because(Unreadable)
	}
}

func TestARefusalThatOtherReadingsBearOutIsALoss(t *testing.T) {
	s := applied(t)
	s.application, s.domain, s.check = notFound, forbidden, taken
	s.refresh().is(Lost).because(HiddenDomain)
	s.application = application(StatusValidated)
	s.refresh().is(Undecided)
}

func TestOurDomainIsNeverForgottenOnARefusal(t *testing.T) {
	s := registered(t)
	s.domain, s.check = forbidden, taken
	s.refresh().is(Registered).because(DomainRefused).removalIsRefused(deleting, NotEstablished)
}

func TestAClosedPhaseDoesNotHideTheAllocation(t *testing.T) {
	s := applied(t)
	s.application, s.domain = refused, ourDomain
	s.refresh().shows(StatusAllocated)
}

func TestAnApplicationWithNoStatusIsUndecidedUntilADomainIsInPlainView(t *testing.T) {
	s := applied(t)
	s.application, s.check = pending(application("")), taken
	for _, s.domain = range []Answer{forbidden, refused, notFound, pending(rivalsDomain)} {
		s.refresh().shows(StatusPendingValidation).removalWould(prevent, Withdraw)
	}
	s.domain = rivalsDomain
	s.refresh().is(Lost)
	s.domain = ourDomain
	s.refresh().is(Registered)
}

func TestARivalsPendingCreateDecidesNothing(t *testing.T) {
	s := applied(t)
	s.application, s.domain = notFound, pending(rivalsDomain)
	s.refresh().is(Undecided).because(CreationPending)
}

func TestTheSponsorIDIsLearnedFromAnUndecidedApplicationOfOurs(t *testing.T) {
	s := accepted(t)
	s.application = sponsoredBy(application(StatusPendingValidation), "5501")
	s.refresh().is(Undecided)
	s.application, s.domain = notFound, sponsoredBy(ourDomain, "5501")
	s.refresh().is(Registered)
}

func TestTheSponsorIDIsLearnedFromTheReadBackOfOurCreate(t *testing.T) {
	s := sent(t, Registration)
	s.Filing = s.Filing.Accept("SV-1", Object{})
	s.domain = sponsoredBy(createdAt(ourDomain, noon), "5501")
	s.readBack().is(Registered)
	s.refresh().is(Registered)
}

func TestTheSponsorIDIsLearnedFromNothingElse(t *testing.T) {
	s := applied(t)
	// The domain has been transferred since, and the application shows its new sponsor.
	s.application = sponsoredBy(application(StatusAllocated), "rival")
	s.domain = sponsoredBy(ourDomain, "rival")
	s.refresh().is(Lost).because(OtherSponsor)

	imported := sent(t, Application)
	imported.Filing, imported.Occasion = Import(Application, "acme.example", landrush, "APP-1"), FirstSight
	imported.application = sponsoredBy(application(StatusValidated), "rival")
	imported.refresh().because(NotFoundAtImport)
}

func TestALossThatFollowsFromTheSponsorHealsWithTheSetting(t *testing.T) {
	s := registered(t)
	s.domain = sponsoredBy(ourDomain, "5501")
	s.refresh().is(Lost).because(OtherSponsor)
	s.SponsorID = "5501"
	s.refresh().is(Registered)
}

func TestARejectionThatWasStoredWithNoGroundsHealsAndOutlastsAbsence(t *testing.T) {
	stored := func() *story {
		s := applied(t)
		s.Filing = s.Filing.Resume(StatusRejected, false)
		s.application = notFound
		return s
	}
	stored().refresh().is(Lost).shows(StatusRejected)

	s := stored()
	s.application = application(StatusValidated)
	s.refresh().is(Undecided)

	s = stored()
	s.domain = ourDomain
	s.refresh().is(Registered)
}

func TestAnApplicationThatWasNeverShownIsNotMissing(t *testing.T) {
	s := accepted(t)
	s.refresh().is(Unshown).because(NeverShown)
	s.Word = WordRejected
	s.refresh().is(Rejected).because(UsersWord)
}

func TestAbsenceMeansNothingToAnotherAccountOrEndpoint(t *testing.T) {
	for _, s := range []*story{applied(t), registered(t), sent(t, Application)} {
		before := s.Filing.State
		s.application, s.domain, s.Occasion = notFound, notFound, Elsewhere
		s.refresh().is(before).because(OtherSettings)
	}
}

func TestAMessageTellsAPurgedRejectionFromAWithdrawal(t *testing.T) {
	s := applied(t)
	s.application = notFound
	s.refresh().is(Missing)
	s.messages = []Message{{Object: Object{ApplicationID: "APP-2", Status: StatusRejected}}}
	s.refresh().is(Missing)
	s.messages = []Message{{Object: Object{ApplicationID: "APP-1", Status: StatusRejected}}}
	s.refresh().is(Rejected).because(AnnouncedByMessage)
}

func TestAMessageOfAllocationKeepsALaggingDomainFromBeingFiledAgain(t *testing.T) {
	s := applied(t)
	s.application = notFound
	s.messages = []Message{{Object: Object{ApplicationID: "APP-1", Status: StatusAllocated}}}
	s.refresh().is(Allocated)
}

func TestADomainInRedemptionIsStillOurs(t *testing.T) {
	s := registered(t)
	s.domain = with(ourDomain, func(o *Object) { o.PendingDelete = true })
	s.refresh().is(Deleting).removalIsRefused(prevent, Protected)
	s.removalWould(deleting, Forget)
}

func TestARegistrationThatIsDroppedWhilePendingIsNotFiledAgain(t *testing.T) {
	s := registered(t)
	s.domain = pending(ourDomain)
	s.refresh().is(Registering)
	s.domain = notFound
	s.refresh().is(Lost).because(DroppedWhilePending)
	s.refresh().is(Lost)
}

func TestARejectionInTheQueueCountsBeforeADomainOfTheSameCustomer(t *testing.T) {
	s := applied(t)
	s.application, s.domain = notFound, ourDomain
	s.refresh().is(Registered)
	s.messages = []Message{{Object: Object{ApplicationID: "APP-1", Status: StatusRejected}}}
	s.refresh().is(Rejected).because(AnnouncedByMessage).isLeftAlone()
}

func TestTheUsersWordCountsBeforeADomainOfTheSameCustomer(t *testing.T) {
	s := applied(t)
	s.application, s.domain = notFound, ourDomain
	s.refresh().is(Registered)
	s.Word = WordRejected
	s.refresh().is(Rejected).because(UsersWord).isLeftAlone()
}

func TestARejectionOutlastsAReplyWithNoStatus(t *testing.T) {
	s := applied(t)
	s.application = application(StatusRejected)
	s.refresh()
	s.application, s.domain = application(""), ourDomain
	s.refresh().is(Rejected).isLeftAlone()
}

func TestAnApplicationWithNoStatusIsLeftAloneWhileItsNameIsTakenAndCannotBeRead(t *testing.T) {
	s := applied(t)
	s.application, s.domain, s.check = application(""), refused, taken
	s.refresh().because(Unreadable).isLeftAlone()
	s.check = free
	s.refresh().removalWould(prevent, Withdraw)
}

func TestADomainThatFitsTwoApplicationsOfOneCustomerIsNeithers(t *testing.T) {
	s := applied(t)
	other := s.Filing
	other.ID, other.ApplicationID, other.Phase.Value = "TF-2", "APP-2", "sunrise"
	s.Others = []Filing{other}
	s.application, s.domain = notFound, ourDomain
	s.refresh().because(RivalFiling).isLeftAlone()
	s.Others[0].State = Rejected
	s.refresh().is(Registered)
}

func TestARivalsDomainInTheReadBackTeachesNoSponsorID(t *testing.T) {
	for name, arrange := range map[string]func(*story){
		"it hides the registrant that we sent": func(*story) {},
		"the create was only queued":           func(s *story) { s.Filing.Registrant, s.CreateWasPending = "", true },
		"the user has set the sponsor ID":      func(s *story) { s.Filing.Registrant, s.SponsorID = "", "acme" },
	} {
		t.Run(name, func(t *testing.T) {
			s := sent(t, Registration)
			s.Filing = s.Filing.Accept("SV-1", Object{})
			s.domain = createdAt(rivalsDomain, noon)
			arrange(s)
			s.readBack().isLeftAlone()
			want(t, "the sponsor", s.Filing.Sponsor, "")
		})
	}
}

func TestADomainThatTheCustomerBoughtFromTheWinnerIsNotOurApplications(t *testing.T) {
	s := applied(t)
	s.application, s.domain = notFound, with(ourDomain, func(o *Object) { o.TransferredAt = nextWeek.AddDate(0, 3, 0) })
	s.refresh().is(Lost).isLeftAlone()
}

func TestADomainThatTwoApplicationsWereTakenToHaveIsNeithersUntilOneHasProof(t *testing.T) {
	s := applied(t)
	s.application, s.domain = notFound, ourDomain
	s.refresh().is(Registered)
	other := s.Filing
	other.ID, other.ApplicationID = "TF-2", "APP-2"
	s.Others = []Filing{other}
	s.refresh().because(RivalFiling).isLeftAlone()
	s.Others[0].Proof = ProvenAllocated
	s.refresh().is(Lost).isLeftAlone()
}

func TestADomainIsThatOfTheCreateSentAsItWasMadeAndNotOfAnEarlierOneThatLeftNothing(t *testing.T) {
	earlier := sent(t, Registration)
	earlier.refresh().is(Missing)
	earlier.domain = ourDomain
	earlier.refresh().is(Registered)

	later := sent(t, Registration)
	later.Filing.ID, later.Others, later.domain = "TF-2", []Filing{earlier.Filing}, ourDomain
	later.Filing.SentAt = nextWeek.Add(-time.Hour)
	later.refresh().is(Lost)
	later.Filing.SentAt = nextWeek
	later.refresh().is(Registered)
}
