package filing_test

import (
	"fmt"
	"os"
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

// Rule 4 across aliases, each of which is a process of its own.

const takenAndRemoved = "Filing is both taken over and removed"

// inEveryWalk plays each order of planning, with either provider block unknown, or both, or neither.
func inEveryWalk(w, alias *workspace, tell func()) {
	for _, w.reversed = range []bool{false, true} {
		for _, w.isOffline = range []bool{false, true} {
			for _, alias.isOffline = range []bool{false, true} {
				w.t.Logf("reversed %t, unknown %t and %t", w.reversed, w.isOffline, alias.isOffline)
				tell()
			}
		}
	}
	w.reversed, w.isOffline, alias.isOffline = false, false, false
}

func TestAliasGivesUpNothingThatTheOtherKeeps(t *testing.T) {
	forEachWayToShare(t, (*workspace).alias, func(w, alias *workspace) {
		inEveryWalk(w, alias, func() {
			clear(alias.config)
			w.applyWith(planOptions{}, alias).fails(takenAndRemoved)
			alias.config[second] = withUnknownNames(lifecycle.PolicyDelete)
			w.applyWith(planOptions{}, alias).fails("Filing would be in two resources")
			alias.config[second] = applications().abandoningAcme()
			w.planWith(planOptions{}, alias).succeeds()
		})
		w.wantSent(sandbox.Delete, 0)
	})
}

func TestApplyWithNoRefreshTakesNoOtherResourceForItsOwnFirstPlan(t *testing.T) {
	undecided := withUnknownNames(lifecycle.PolicyPrevent, acme)
	for name, test := range map[string]struct{ first, second resource }{
		"the undecided list keeps it": {undecided, applications()},
		"the undecided list drops it": {applications(acme), withUnknownNames(lifecycle.PolicyPrevent)},
	} {
		t.Run(name, func(t *testing.T) {
			inEitherOrder(t, func(w *workspace) {
				w.file(applications(acme))
				// In a state of an earlier release, nothing tells the two copies apart.
				alias := w.alias()
				alias.state[second] = w.state[this]
				w.config[this], alias.config[second] = test.first, test.second
				w.applyWith(planOptions{noRefresh: true}, alias).fails("Filing", "To release")
				w.wantSent(sandbox.Delete, 0)
			})
		})
	}
}

func TestApplyDecidesItsOwnUnknownList(t *testing.T) {
	for _, noRefresh := range []bool{false, true} {
		t.Run(fmt.Sprint("no refresh ", noRefresh), func(t *testing.T) {
			story(t, sandbox.Config{}, func(w *workspace) {
				w.file(applications(acme, "dropped.example"))
				w.config[this] = withUnknownNames(lifecycle.PolicyPrevent, acme, "added.example")
				w.applyWith(planOptions{noRefresh: noRefresh}).succeeds()
				w.wantLedger(sandbox.Applied, 3)
				w.wantLedger(sandbox.Withdrawn, 1)
			})
		})
	}
}

func TestAliasWantsNothingThatTheOtherRemoves(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(applications(acme))
		alias := w.alias()
		alias.config[second] = applications(acme)
		clear(w.config)
		inEveryWalk(w, alias, func() {
			w.loseJournal()
			w.applyWith(planOptions{}, alias).fails("Already filed")
		})
		w.wantSent(sandbox.Create, 1)
		w.wantSent(sandbox.Delete, 0)
	})
}

func TestAliasWantsNothingThatTheOtherHoldsUnseenByTheJournal(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(applications(acme))
		alias := w.alias()
		alias.config[second] = applications(acme)
		inEveryWalk(w, alias, func() {
			w.loseJournal()
			w.planWith(planOptions{}, alias).fails("Already filed")
		})
	})
}

func TestAliasWantsNothingThatTheOtherAdopts(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		id := w.applyByHand()
		alias := w.alias()
		alias.config[second] = applications(acme)
		fromUnknownTable := withUnknownNames(lifecycle.PolicyPrevent, acme).forRegistrant("")
		fromUnknownTable.Common.RegistrantUnknown = true
		for _, adopter := range []resource{applications(acme), withUnknownNames(lifecycle.PolicyPrevent, acme), fromUnknownTable} {
			w.config[this] = adopter.adopting(acme, id)
			inEveryWalk(w, alias, func() { w.applyWith(planOptions{}, alias).fails("Already filed") })
		}
		w.wantSent(sandbox.Create, 0)
	})
}

func TestAliasWantsNothingThatTheOtherReplaces(t *testing.T) {
	inEitherOrder(t, func(w *workspace) {
		w.file(domains(acme).under(lifecycle.PolicyDelete))
		alias := w.alias()
		alias.config[second], alias.isOffline = domains(acme), true
		w.applyWith(planOptions{replace: this}, alias).fails("One resource asks for")
		w.wantSent(sandbox.Delete, 0)
	})
}

func TestAliasAdoptsNothingThatTheOtherHasJustFiled(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		alias := w.alias()
		w.config[this], alias.config[second] = applications(acme), applications(acme)
		w.applyWith(planOptions{}, alias).fails("Already filed")
		alias.wantEmptyState()
		w.wantSent(sandbox.Create, 1)
	})
}

func TestAliasAtANewAddressWantsNothingThatTheOtherRemoves(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(applications(acme))
		alias := w.alias()
		alias.settings.Registry.Client.Endpoint, alias.settings.PreviousEndpoints = "new.nic.example:700", []string{endpoint}
		alias.config[second] = applications(acme)
		clear(w.config)
		inEveryWalk(w, alias, func() { w.planWith(planOptions{}, alias).fails("Already filed") })
	})
}

func TestAliasesAtTwoRegistriesAreNotInEachOthersWay(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		rehearsal, err := sandbox.New(sandbox.Config{})
		w.must(err)
		defer rehearsal.Close()
		w.must(rehearsal.SeedContact(sandbox.Contact{ID: "owner"}))
		alias := w.alias()
		alias.Registry, alias.settings.Registry.Client.Endpoint = rehearsal, "ote.nic.example:700"
		alias.file(applications(acme))

		w.config[this], w.isOffline = applications(acme), true
		w.applyWith(planOptions{}, alias).succeeds()
		w.wantID(acme, alias.id(acme))
		clear(alias.config)
		inEveryWalk(w, alias, func() { w.planWith(planOptions{}, alias).succeeds() })
	})
}

func TestPlansWithoutTheStateLockKeepToTheirOwnAliases(t *testing.T) {
	forEachWayToShare(t, (*workspace).alias, func(w, alias *workspace) {
		removal, release := w.newPlan(planOptions{}), w.newPlan(planOptions{})
		w.outcomeOf(w.planIn(removal, planOptions{})).succeeds()
		clear(alias.config)
		w.outcomeOf(alias.planIn(release, planOptions{})).succeeds()
		w.outcomeOf(alias.planIn(removal, planOptions{})).fails(takenAndRemoved)
	})
}

func TestAliasReplacesNothingThatTheOtherKeeps(t *testing.T) {
	inEitherOrder(t, func(w *workspace) {
		w.file(domains(acme))
		alias := w.alias()
		alias.addSecond(domains(acme).under(lifecycle.PolicyDelete).adopting(acme, ""))
		alias.config[second] = domains(acme).under(lifecycle.PolicyDelete)
		w.planWith(planOptions{}, alias).succeeds()
		w.planWith(planOptions{replace: second}, alias).fails(takenAndRemoved)
	})
}

func TestAliasesFindEachOtherWithTwoJournals(t *testing.T) {
	inEitherOrder(t, func(w *workspace) {
		w.file(applications(acme))
		alias := w.alias()
		alias.settings.JournalDir += "-of-alias"
		alias.addSecond(applications(acme).adopting(acme, w.id(acme)))
		clear(alias.config)
		w.planWith(planOptions{}, alias).fails(takenAndRemoved)
	})
}

func TestTargetedPlanGivesUpNothingThatTwoAliasesWereSeenToHave(t *testing.T) {
	inEitherOrder(t, func(w *workspace) {
		w.file(applications(acme))
		alias := w.alias()
		alias.config[second], alias.state[second] = applications(acme), w.state[this]
		w.planWith(planOptions{}, alias).succeeds()
		clear(alias.config)
		alias.applyOnly(second).fails("without -target")
	})
}

func TestAliasWithdrawsNothingThatTheOtherAdopts(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(applications(acme))
		alias := w.alias()
		alias.config[second] = applications(acme).adopting(acme, w.id(acme))
		clear(w.config)
		inEveryWalk(w, alias, func() {
			w.loseJournal()
			w.applyWith(planOptions{}, alias).fails("adopt", "To release")
		})
		w.wantSent(sandbox.Delete, 0)
	})
}

func TestAliasGivesUpWhatTheOtherHasReleasedUnseen(t *testing.T) {
	forEachWayToShare(t, (*workspace).alias, func(w, alias *workspace) {
		w.planWith(planOptions{}, alias).succeeds()
		clear(w.state)
		alias.destroy().succeeds()
		w.wantSent(sandbox.Delete, 1)
	})
}

func TestPlanThatCannotTellTheAliasesIsRefusedUntilItCan(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(applications(acme))
		w.must(os.RemoveAll(w.temporary))
		w.must(os.WriteFile(w.temporary, nil, 0o600))
		w.destroy().fails("Cannot write to the temporary folder", "set TMPDIR")
		w.wantSent(sandbox.Delete, 0)

		w.temporary += "-elsewhere"
		w.destroy().succeeds()
		w.wantLedger(sandbox.Withdrawn, 1)
	})
}
