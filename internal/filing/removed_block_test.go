package filing_test

import (
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

// A removed block has no plan of its own, and Terraform may come to it before or after any other resource.

// releaseAcme files it, and then has its resource in a removed block.
func (w *workspace) releaseAcme() planOptions {
	w.file(applications(acme))
	released := planOptions{glimpsed: new(w.state[this])}
	clear(w.config)
	clear(w.state)
	return released
}

func TestSavedPlanDoesNotRepeatWhatOnlyARemovedBlockShows(t *testing.T) {
	for name, wanting := range map[string]resource{
		"known name":         applications(acme),
		"unknown list":       applications(acme).withNamesUnknown(),
		"unknown registrant": applications(acme).withRegistrantUnknown(),
	} {
		t.Run(name, func(t *testing.T) {
			story(t, sandbox.Config{}, func(w *workspace) {
				released := w.releaseAcme()
				w.config[second] = wanting
				for _, released.isGlimpsedLast = range []bool{false, true} {
					for _, w.isOffline = range []bool{false, true} {
						w.loseJournal()
						w.outcomeOf(w.savePlan(released)).fails(w.id(acme))
					}
				}
			})
		})
	}
}

func TestSavedPlanOfAnAliasDoesNotRepeatWhatOnlyARemovedBlockShows(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		released := w.releaseAcme()
		alias := w.alias()
		alias.settings.JournalDir += "-of-alias"
		alias.config[second] = applications(acme)

		command := w.newSavingPlan(released)
		w.outcomeOf(w.planIn(command, released)).succeeds()
		w.outcomeOf(alias.planIn(command, planOptions{})).fails(w.id(acme))

		alias.loseJournal()
		command = w.newSavingPlan(released)
		w.outcomeOf(alias.planIn(command, planOptions{})).succeeds()
		w.outcomeOf(w.planIn(command, released)).fails("May be filed already", w.id(acme))
	})
}

func TestApplyDoesNotRepeatWhatARemovedBlockShowedAPlanWithNoJournal(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		released := w.releaseAcme()
		released.isGlimpsedLast, w.isOffline = true, true
		w.config[second] = applications(acme)
		w.loseJournal()

		command := w.newApply(released)
		plan := w.planIn(command, released)
		w.applyIn(command, plan).fails("Already filed", w.id(acme))
		w.wantSent(sandbox.Create, 1)
	})
}

func TestRemovedBlockThatComesLastStopsNoOtherOrder(t *testing.T) {
	for name, order := range map[string]func(id string) resource{
		"another name":       func(string) resource { return applications(another) },
		"another registrant": func(string) resource { return applications(acme).forRegistrant("other") },
		"an adoption":        func(id string) resource { return applications(acme).adopting(acme, id) },
	} {
		t.Run(name, func(t *testing.T) {
			story(t, sandbox.Config{}, func(w *workspace) {
				released := w.releaseAcme()
				released.isGlimpsedLast = true
				w.config[second] = order(w.id(acme))
				w.loseJournal()
				w.applySaved(w.savePlan(released)).succeeds()
			})
		})
	}
}

func TestUnknownListBesideARemovedBlockIsPlannedAgainAsAdvised(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		released := w.releaseAcme()
		released.isGlimpsedLast = true
		w.config[second] = applications(another).withNamesUnknown()
		w.loseJournal()
		w.outcomeOf(w.savePlan(released)).fails("May be filed already", "plan again")

		plan := w.savePlan(released)
		w.outcomeOf(plan).warns(needsJournal)
		w.applySaved(plan).succeeds()
		w.wantLedger(sandbox.Applied, 2)
	})
}

func TestNoNewRegistrantRepeatsWhatARemovedBlockLetsGo(t *testing.T) {
	for name, change := range map[string]func(*workspace, planOptions) outcome{
		"in a saved plan": func(w *workspace, released planOptions) outcome { return w.outcomeOf(w.savePlan(released)) },
		"in one step":     func(w *workspace, released planOptions) outcome { return w.applyWith(released) },
		"in a later run": func(w *workspace, released planOptions) outcome {
			w.planWith(released)
			return w.apply()
		},
	} {
		t.Run(name, func(t *testing.T) {
			story(t, sandbox.Config{}, func(w *workspace) {
				released := w.releaseAcme()
				releasedID := w.id(acme)
				w.config[second] = applications(acme).forRegistrant("other")
				w.apply().succeeds()

				w.config[second] = applications(acme)
				for _, released.isGlimpsedLast = range []bool{false, true} {
					w.loseJournal()
					change(w, released).fails(releasedID)
				}
				w.wantSent(sandbox.Update, 0)
			})
		})
	}
}

func TestAliasWithAnotherJournalIsRefusedAgainAfterTheRelease(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		released := w.releaseAcme()
		alias := w.alias()
		alias.settings.JournalDir += "-of-alias"
		alias.config[second] = applications(acme).withNamesUnknown()

		command := w.newApply(released)
		plan := alias.planIn(command, planOptions{})
		w.outcomeOf(w.planIn(command, released)).succeeds()
		alias.applyIn(command, plan).fails(w.id(acme))
		alias.apply().fails("Already filed", w.id(acme))
		w.wantSent(sandbox.Create, 1)
	})
}

func TestNewRegistrantWaitsUntilTheRegistrySpeaksOfAReleasedApplication(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		released := w.releaseAcme()
		releasedID := w.id(acme)
		w.config[second] = applications(acme).forRegistrant("other")
		w.apply().succeeds()
		w.loseJournal()
		w.planWith(released).succeeds()

		w.config[second] = applications(acme)
		// The refresh and the update read the resource's own application first.
		w.refuse(2201, sandbox.Fault{Verb: sandbox.Info, Launch: sandbox.WithLaunch, Skip: 2})
		w.apply().fails("The registrant is not changed", releasedID, "2201", "resolved_filings")
		w.wantSent(sandbox.Update, 0)

		w.ClearFaults()
		w.must(w.Withdraw(releasedID))
		w.apply().succeeds()
		w.wantSent(sandbox.Update, 1)
	})
}
