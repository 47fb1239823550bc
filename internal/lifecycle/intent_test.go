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
	takes := atRegistry(Stake{Role: Takes, Filing: byID})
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
		"one holds what another withdraws":       {holds, withdraws, true},
		"one holds what another may withdraw":    {holds, mayWithdraw, true},
		"one holds what another replaces":        {holds, replaces, true},
		"one holds what another abandons":        {holds, abandons, false},
		"one adopts what another withdraws":      {takes, withdraws, true},
		"one adopts what another holds":          {takes, holds, false},
		"one wants what another withdraws":       {wants, withdraws, true},
		"one wants what another holds":           {wants, holds, true},
		"one order is planned twice":             {wants, wants, false},
		"one filing is planned twice":            {holds, holds, false},
		"a replacement's order is planned twice": {wants, replaces, false},
		"another registry has the same ID":       {at(takes, "acme", "rehearsal"), withdraws, false},
		"one registry has two addresses":         {at(holds, "acme", "mirror"), withdraws, true},
		"one may want what another withdraws":    {at(wants, "", ""), withdraws, true},
		"one may want what another holds":        {at(wants, "acme", ""), holds, true},
		"another account wants it":               {at(wants, "rival", ""), holds, false},
	} {
		want(t, name, isRefused(test.a, test.b), test.refused)
		want(t, name+", in reverse", isRefused(test.b, test.a), test.refused)
	}
}

func TestAnApplyDecidesAnUndecidedIntentOnce(t *testing.T) {
	live := applied(t).Filing
	undecided := atRegistry(Stake{Role: Holds, Filing: live, MayLeave: true, MayBeGivenUp: true})
	withdraws := atRegistry(Stake{Role: GivesUp, Filing: live})
	withdraws.MayBeSecondPlan = true
	want(t, "the first to decide it", isRefused(withdraws, undecided), false)
	want(t, "the second to decide it", isRefused(withdraws, undecided, withdraws), true)
	want(t, "what was decided all along", isRefused(withdraws, atRegistry(Stake{Role: Holds, Filing: live})), true)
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
