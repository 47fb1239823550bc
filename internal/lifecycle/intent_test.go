package lifecycle_test

import (
	"testing"

	. "github.com/launchphase/terraform-provider-epp/internal/lifecycle" //nolint:revive // The stories read better without the prefix.
)

// One filing has one holder, across aliases too.

func atRegistry(stake Stake) Intent {
	return Intent{Stake: stake, Accounts: []Account{{LoginID: "acme", Endpoint: "registry"}}}
}

// isRefused hears each of the others from a process of its own.
func isRefused(own Intent, others ...Intent) bool {
	var heard Intents
	for i, other := range others {
		other.Process = string(rune('a' + i))
		heard.Hear(other)
	}
	_, found := heard.ConflictWith(own)
	return found
}

func TestWhichIntentsCanBeInOneCommand(t *testing.T) {
	live := applied(t).Filing
	byID := Import(Application, live.Name, landrush, live.ApplicationID)
	wants := atRegistry(Stake{Role: Wants, Identity: live.Identity()})
	takes := atRegistry(Stake{Role: Takes, Filing: byID, Identity: live.Identity()})
	holds := atRegistry(Stake{Role: Holds, Filing: live})
	mayWithdraw := atRegistry(Stake{Role: Holds, Filing: live, MayLeave: true, MayBeGivenUp: true})
	abandons := atRegistry(Stake{Role: Abandons, Filing: live})
	withdraws := atRegistry(Stake{Role: GivesUp, Filing: live})
	replaces := withdraws
	replaces.MayBeFiledAgain = true
	at := func(intent Intent, loginID, endpoint string) Intent {
		intent.Accounts = []Account{{LoginID: loginID, Endpoint: endpoint}}
		return intent
	}

	for name, test := range map[string]struct {
		a, b    Intent
		refused bool
	}{
		"one holds what another withdraws":    {holds, withdraws, true},
		"one holds what another may withdraw": {holds, mayWithdraw, true},
		"one holds what another replaces":     {holds, replaces, true},
		"one holds what another abandons":     {holds, abandons, false},
		"one adopts what another withdraws":   {takes, withdraws, true},
		"one adopts what another holds":       {takes, holds, false},
		"one wants what another withdraws":    {wants, withdraws, true},
		"one wants what another holds":        {wants, holds, true},
		"one order is planned twice":          {wants, wants, false},
		"one filing is planned twice":         {holds, holds, false},
		"one wants what another replaces":     {wants, replaces, true},
		"one wants what another adopts":       {wants, takes, true},
		"another registry has the same ID":    {at(takes, "acme", "rehearsal"), withdraws, false},
		"one registry has two addresses":      {at(holds, "acme", "mirror"), withdraws, true},
		"one may want what another withdraws": {at(wants, "", ""), withdraws, true},
		"one may want what another holds":     {at(wants, "acme", ""), holds, true},
		"another account wants it":            {at(wants, "rival", ""), holds, false},
	} {
		want(t, name, isRefused(test.a, test.b), test.refused)
		want(t, name+", in reverse", isRefused(test.b, test.a), test.refused)
	}
}

func TestOnlyOneSecondPlanFollowsFromAFirst(t *testing.T) {
	live := applied(t).Filing
	anyPhase := live.Identity()
	anyPhase.PhaseUnknown = true
	replaces := atRegistry(Stake{Role: GivesUp, Filing: live})
	replaces.MayBeFiledAgain = true
	for name, test := range map[string]struct {
		first  Intent
		second Stake
	}{
		"a list becomes known":      {atRegistry(Stake{Role: Holds, Filing: live, MayLeave: true, MayBeGivenUp: true}), Stake{Role: GivesUp, Filing: live}},
		"an adoption becomes known": {atRegistry(Stake{Role: Wants, Identity: anyPhase, MayTake: true}), Stake{Role: Takes, Filing: live}},
		"it turns out to be none":   {atRegistry(Stake{Role: Wants, Identity: anyPhase, MayTake: true}), Stake{Role: Wants, Identity: live.Identity()}},
		"a replacement files again": {replaces, Stake{Role: Wants, Identity: live.Identity()}},
	} {
		second := atRegistry(test.second)
		want(t, name+", in a first plan", isRefused(second, test.first), true)
		second.MayBeSecondPlan = true
		want(t, name, isRefused(second, test.first), false)
		want(t, name+", in two resources", isRefused(second, test.first, second), true)
	}
}

func TestASecondPlanGoesAgainstNothingThatWasKnownAllAlong(t *testing.T) {
	live := applied(t).Filing
	withdraws := atRegistry(Stake{Role: GivesUp, Filing: live})
	withdraws.MayBeSecondPlan = true
	want(t, "refused", isRefused(withdraws, atRegistry(Stake{Role: Holds, Filing: live})), true)
}

func TestASecondPlanLeavesAChangeOfRegistrantToTheJournal(t *testing.T) {
	live := applied(t).Filing
	others := live
	others.ID, others.ApplicationID, others.Registrant = "TF-2", "APP-2", "other"
	holdsOthers := atRegistry(Stake{Role: Holds, Filing: others, Identity: others.Identity()})
	changes := atRegistry(Stake{Role: Holds, Filing: live, Identity: others.Identity()})
	want(t, "first plan", isRefused(changes, holdsOthers), true)
	changes.MayBeSecondPlan = true
	want(t, "second plan", isRefused(changes, holdsOthers), false)
}

func TestAReplacementTakesBackItsFirstIntent(t *testing.T) {
	live := applied(t).Filing
	var heard Intents
	for _, role := range []Role{Holds, GivesUp} {
		heard.Hear(Intent{Stake: Stake{Resource: 1, Role: role, Filing: live}, Process: "plan"})
	}
	_, found := heard.ConflictWith(atRegistry(Stake{Role: GivesUp, Filing: live}))
	want(t, "refused", found, false)
}
