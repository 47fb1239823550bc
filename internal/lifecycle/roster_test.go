package lifecycle_test

import (
	"testing"

	. "github.com/launchphase/terraform-provider-epp/internal/lifecycle" //nolint:revive // The stories read better without the prefix.
)

// One filing has one holder.

func TestWhichStakesCanBeInOnePlan(t *testing.T) {
	live := applied(t).Filing
	domain := registered(t).Filing
	rejected, missing, duplicate := live, live, live
	rejected.State, missing.State = Rejected, Missing
	duplicate.ID, duplicate.ApplicationID = "TF-2", "APP-2"

	byName := domain
	byName.ID, byName.ApplicationID = ImportedPrefix+domain.Name, ""
	lost, othersApplication := live, live
	lost.State, othersApplication.Registrant = Lost, "other"

	order := live.Identity()
	forOther, inSunrise, forUnknown := order, order, order
	forOther.Registrant, inSunrise.Phase = "other", Phase{Value: "sunrise"}
	forUnknown.Registrant, forUnknown.RegistrantUnknown = "", true

	wants := func(identity Identity) Stake { return Stake{Role: Wants, Identity: identity} }
	holds := func(f Filing) Stake { return Stake{Role: Holds, Filing: f, Identity: f.Identity()} }
	takes := Stake{Role: Takes, Filing: Import(Application, live.Name, landrush, "APP-1"), Identity: order}
	abandons := Stake{Role: Abandons, Filing: live}
	givesUp := func(f Filing) Stake { return Stake{Role: GivesUp, Filing: f} }
	becomingOthers := Stake{Role: Holds, Filing: live, Identity: forOther}
	lettingGo := Stake{Role: Holds, Filing: live, Identity: order, Policy: PolicyAbandon}
	mayAbandon := Stake{Role: Holds, Filing: live, Identity: order, Policy: PolicyAbandon, MayLeave: true}
	mayWithdraw := Stake{Role: Holds, Filing: live, Identity: order, MayLeave: true, MayBeGivenUp: true}
	mayDelete := Stake{Role: Holds, Filing: byName, Identity: order, MayLeave: true, MayBeGivenUp: true}
	othersDuplicate := duplicate
	othersDuplicate.Registrant = "other"
	takesAsOthers := Stake{Role: Takes, Filing: live, Identity: forOther}
	takesOthers := Stake{Role: Takes, Filing: othersDuplicate, Identity: forOther}
	filesAnew := Stake{Role: Holds, Filing: missing, Identity: order, IsFiledAnew: true}
	missingDuplicate := duplicate
	missingDuplicate.State = Missing

	for name, test := range map[string]struct {
		a, b    Stake
		refused bool
	}{
		"two want the same":                           {wants(order), wants(order), true},
		"two want it for two customers":               {wants(order), wants(forOther), false},
		"two want it in two phases":                   {wants(order), wants(inSunrise), false},
		"two want it, and the apply will tell":        {wants(order), wants(forUnknown), false},
		"one wants what another may adopt":            {wants(order), Stake{Role: Wants, Identity: forUnknown, MayTake: true}, true},
		"one wants what another holds":                {wants(order), holds(live), true},
		"one may want what another holds":             {wants(forUnknown), holds(live), true},
		"one wants what another is changing to":       {wants(forOther), becomingOthers, true},
		"one wants what only seems to be gone":        {wants(order), holds(missing), true},
		"one wants what was rejected":                 {wants(order), holds(rejected), false},
		"one wants what another withdraws":            {wants(order), givesUp(live), true},
		"one wants what another abandons":             {wants(order), abandons, true},
		"one wants the domain that another deletes":   {wants(forOther), givesUp(domain), true},
		"one adopts what another holds":               {takes, holds(live), true},
		"one adopts what another withdraws":           {takes, givesUp(live), true},
		"one adopts what another abandons":            {takes, abandons, false},
		"two adopt the same":                          {takes, takes, true},
		"two hold the same":                           {holds(live), holds(live), true},
		"two hold the same, and one is letting go":    {holds(live), lettingGo, false},
		"two hold two applications for the same name": {holds(live), holds(duplicate), false},
		"one holds what another withdraws":            {holds(live), givesUp(live), true},
		"one may have won what another deletes":       {holds(live), givesUp(byName), true},
		"one may have won what another may delete":    {holds(live), mayDelete, true},
		"one has lost the name that another deletes":  {holds(lost), givesUp(byName), false},
		"one deletes another customer's domain":       {holds(othersApplication), givesUp(byName), false},
		"one may abandon what another adopts":         {mayAbandon, takes, false},
		"one may abandon what another withdraws":      {mayAbandon, givesUp(live), true},
		"one may withdraw what another is letting go": {mayWithdraw, lettingGo, true},
		"one changes to the registrant of another":    {becomingOthers, holds(othersDuplicate), true},
		"one adopts for the registrant of another":    {takesAsOthers, holds(othersDuplicate), true},
		"one changes to that of an adoption":          {becomingOthers, takesOthers, true},
		"one changes to that of an abandoned filing":  {becomingOthers, Stake{Role: Abandons, Filing: othersDuplicate}, true},
		"one adopts a duplicate that exists":          {takesOthers, Stake{Role: Holds, Filing: othersApplication, Identity: forOther}, false},
		"one files anew what another has":             {filesAnew, holds(duplicate), true},
		"one files anew what another customer has":    {filesAnew, holds(othersDuplicate), false},
		"one files anew what another forgets":         {filesAnew, givesUp(missingDuplicate), false},
		"both withdraw it":                            {givesUp(live), givesUp(live), false},
	} {
		for _, stakes := range [][]Stake{{test.a, test.b}, {test.b, test.a}} {
			var roster Roster
			stakes[0].Resource, stakes[1].Resource = 1, 2
			_, isFirstRefused := roster.Enter(stakes[0])
			_, isSecondRefused := roster.Enter(stakes[1])
			if isFirstRefused || isSecondRefused != test.refused {
				t.Errorf("%s: refused %t, %t", name, isFirstRefused, isSecondRefused)
			}
		}
	}
}

func TestAReplacementIsNotInItsOwnWay(t *testing.T) {
	live := applied(t).Filing
	var roster Roster
	for _, stake := range []Stake{{Role: Holds, Filing: live}, {Role: GivesUp, Filing: live}, {Role: Wants, Identity: live.Identity()}} {
		_, found := roster.Enter(stake)
		want(t, "refused", found, false)
	}
}
