package lifecycle_test

import (
	"testing"

	. "github.com/launchphase/terraform-provider-epp/internal/lifecycle" //nolint:revive // The stories read better without the prefix.
)

// riskOf hears each of the others from the process that it names.
func riskOf(own Intent, isSaved bool, others ...Intent) Risk {
	var heard Intents
	for _, other := range others {
		heard.Hear(other)
	}
	risk, _ := heard.RiskOf(own, isSaved)
	return risk
}

func unknownNamesLike(f Filing) Intent {
	return atRegistry(Stake{Resource: 1, Role: Wants, Identity: Identity{Phase: f.Phase, Registrant: f.Registrant}})
}

func TestWhatUnknownValuesPutAtRisk(t *testing.T) {
	live := applied(t).Filing
	unknown := unknownNamesLike(live)
	forAnother := unknown
	forAnother.Identity.Registrant = "other"
	elsewhere := unknown
	elsewhere.Accounts = []Account{{LoginID: "acme", Endpoint: "rehearsal"}}
	holds := atRegistry(Stake{Role: Holds, Filing: live})
	mayWithdraw := atRegistry(Stake{Role: Holds, Filing: live, MayLeave: true, MayBeGivenUp: true})
	withdraws := atRegistry(Stake{Role: GivesUp, Filing: live})
	withdrawsItself := withdraws
	withdrawsItself.Resource = unknown.Resource
	in := func(journal string, intent Intent) Intent {
		intent.Journal = journal
		return intent
	}
	tiedTo := func(journal string, intent Intent) Intent {
		intent.NeedsJournal = true
		return in(journal, intent)
	}
	others := live
	others.ID, others.ApplicationID, others.Registrant = "TF-2", "APP-2", "other"
	mayChange := atRegistry(Stake{Resource: 1, Role: Holds, Filing: others, Identity: Identity{Name: live.Name, Phase: live.Phase, RegistrantUnknown: true}})

	for name, test := range map[string]struct {
		unknown, other    Intent
		atOnce, whenSaved Risk
	}{
		"a withdrawal":                     {unknown, withdraws, WantsWhatIsGivenUp, WantsWhatIsGivenUp},
		"another customer's withdrawal":    {forAnother, withdraws, NoRisk, NoRisk},
		"a withdrawal at another registry": {elsewhere, withdraws, NoRisk, NoRisk},
		"their own replacement":            {unknown, withdrawsItself, NoRisk, NoRisk},
		"a possible withdrawal":            {unknown, mayWithdraw, NoRisk, WantsWhatMayBeGivenUp},
		"an order":                         {unknown, atRegistry(Stake{Role: Wants, Identity: live.Identity()}), NoRisk, NoRisk},
		"an application in no journal":     {unknown, holds, NoRisk, RepeatsUnseen},
		"one in another journal":           {tiedTo("a", unknown), in("b", holds), NoRisk, RepeatsUnseen},
		"one in the journal of the apply":  {tiedTo("a", unknown), in("a", holds), NoRisk, NoRisk},
		"one in the journal of the plan":   {in("a", unknown), in("a", holds), NoRisk, RepeatsUnseen},

		"a new registrant, with no journal":        {mayChange, holds, ChangesIntoUnseen, ChangesIntoUnseen},
		"a new registrant, with that of the plan":  {in("a", mayChange), in("a", holds), NoRisk, ChangesIntoUnseen},
		"a new registrant, with that of the apply": {tiedTo("a", mayChange), in("a", holds), NoRisk, NoRisk},
		"a new registrant, beside a withdrawal":    {mayChange, withdraws, NoRisk, NoRisk},
	} {
		for isSaved, risk := range map[bool]Risk{false: test.atOnce, true: test.whenSaved} {
			want(t, name, riskOf(test.unknown, isSaved, test.other), risk)
			want(t, name+", in reverse", riskOf(test.other, isSaved, test.unknown), risk)
		}
	}
}

func TestAListThatBecomesKnownIsNotInItsOwnWay(t *testing.T) {
	live := applied(t).Filing
	ownList := unknownNamesLike(live)
	mayWithdraw := atRegistry(Stake{Resource: ownList.Resource, Role: Holds, Filing: live, MayLeave: true, MayBeGivenUp: true})
	othersList := ownList
	othersList.Resource++
	withdraws := atRegistry(Stake{Role: GivesUp, Filing: live})
	withdraws.Process, withdraws.MayBeSecondPlan = "apply", true

	want(t, "alone", riskOf(withdraws, false, ownList, mayWithdraw), NoRisk)
	want(t, "beside another", riskOf(withdraws, false, ownList, mayWithdraw, othersList), WantsWhatIsGivenUp)
}
