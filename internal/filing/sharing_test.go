package filing_test

import (
	"os"
	"strings"
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

// Rule 4, where a plan does not show both resources, or does not know their names.

// forEachWayToShare files acme in this, and gives it to a second resource with no plan of the first.
// place says which provider configuration has the second.
func forEachWayToShare(t *testing.T, place func(*workspace) *workspace, tell func(w, other *workspace)) {
	t.Helper()
	application := applications(acme)
	domain := domains(acme).under(lifecycle.PolicyDelete)
	for name, test := range map[string]struct {
		first resource
		share func(other *workspace)
	}{
		"application as an orphan": {application, func(other *workspace) { other.addSecond(application) }},
		"domain as an orphan":      {domain, func(other *workspace) { other.addSecond(domain) }},
		"application in adopt":     {application, func(other *workspace) { other.addSecond(application.adopting(acme, other.id(acme))) }},
		"domain in adopt":          {domain, func(other *workspace) { other.addSecond(domain.adopting(acme, "")) }},
		"import":                   {application, func(other *workspace) { other.importAcmeAs(second) }},
	} {
		t.Run(name, func(t *testing.T) {
			story(t, sandbox.Config{}, func(w *workspace) {
				w.file(test.first)
				other := place(w)
				test.share(other)
				tell(w, other)
			})
		})
	}
}

func sameProvider(w *workspace) *workspace { return w }

func (w *workspace) addSecond(r resource) {
	w.t.Helper()
	w.config[second] = r
	w.applyOnly(second).succeeds()
}

func TestTargetedPlanGivesUpNothingThatTheOtherResourceHas(t *testing.T) {
	forEachWayToShare(t, sameProvider, func(w, _ *workspace) {
		w.config[second] = applications().under(lifecycle.PolicyDelete)
		w.applyOnly(second).fails("Another resource may have the filing", "without -target")
		delete(w.config, second)
		w.applyOnly(second).fails("Another resource may have the filing", "without -target")
		w.apply().fails("both taken over and removed")

		w.config[second] = applications().abandoningAcme()
		w.applyOnly(second).succeeds()
		w.apply().succeeds()
		w.wantSent(sandbox.Create, 1)
		w.wantSent(sandbox.Delete, 0)
	})
}

func TestTargetedPlanOfTheFirstResourceGivesUpNothingEither(t *testing.T) {
	forEachWayToShare(t, sameProvider, func(w, _ *workspace) {
		delete(w.config, this)
		w.applyOnly(this).fails("Another resource may have the filing")
		w.wantSent(sandbox.Delete, 0)
	})
}

func TestWholePlanGivesUpWhatALostStateHad(t *testing.T) {
	forEachWayToShare(t, sameProvider, func(w, _ *workspace) {
		delete(w.state, this)
		clear(w.config)
		w.applyOnly(second).fails("without -target")
		w.apply().succeeds()
		w.wantSent(sandbox.Delete, 1)
	})
}

func TestTargetedPlanWithdrawsWhatWasNeverShared(t *testing.T) {
	for name, get := range map[string]func(*workspace){
		"filed": func(w *workspace) { w.file(applications(acme)) },
		"adopted from outside": func(w *workspace) {
			id, err := w.SeedApplication(sandbox.Domain{Name: acme, Registrant: "owner"})
			w.must(err)
			w.file(applications(acme).adopting(acme, id))
		},
		"abandoned and adopted": func(w *workspace) {
			w.file(applications(acme))
			w.file(applications().abandoningAcme())
			w.file(applications(acme))
		},
	} {
		t.Run(name, func(t *testing.T) {
			story(t, sandbox.Config{}, func(w *workspace) {
				get(w)
				w.plan().succeeds()
				clear(w.config)
				w.applyOnly(this).succeeds()
				w.wantLedger(sandbox.Withdrawn, 1)
			})
		})
	}
}

func TestTargetedPlanGivesUpNothingThatAStateWasSeenToHaveTwice(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(applications(acme))
		// An earlier release let that happen, and left no word of it in the journal.
		w.config[second], w.state[second] = applications(acme), w.state[this]
		w.plan().fails("in two resources")
		delete(w.config, second)
		w.applyOnly(second).fails("without -target")
		w.wantSent(sandbox.Delete, 0)
	})
}

// withUnknownNames is a portfolio whose list is known only at apply.
func withUnknownNames(policy lifecycle.Policy, namesAtApply ...string) resource {
	return applications(namesAtApply...).under(policy).withNamesUnknown()
}

func TestTargetedPlanLeavesNoRemovalToItsApply(t *testing.T) {
	forEachWayToShare(t, sameProvider, func(w, _ *workspace) {
		w.config[second] = withUnknownNames(lifecycle.PolicyDelete)
		w.outcomeOf(w.savePlan(planOptions{target: second})).fails("without -target")
		w.config[second] = withUnknownNames(lifecycle.PolicyDelete).abandoningAcme()
		w.outcomeOf(w.savePlan(planOptions{target: second})).succeeds()
	})
}

func TestTargetedPlanWithNoJournalGivesUpNothingThatWasTakenOver(t *testing.T) {
	forEachWayToShare(t, sameProvider, func(w, _ *workspace) {
		w.loseJournal()
		delete(w.config, second)
		w.applyOnly(second).fails("without -target")
		w.applyOnly(second).fails("without -target")

		w.isOffline = true
		clear(w.config)
		w.applyOnly(this).fails("without -target")
	})
}

func TestHandOverFromAListThatIsNotKnownYet(t *testing.T) {
	inEitherOrder(t, func(w *workspace) {
		w.file(applications(acme))
		w.config[second] = applications(acme).adopting(acme, w.id(acme))
		w.config[this] = withUnknownNames(lifecycle.PolicyPrevent)
		w.plan().fails("in two resources")
		w.config[this] = withUnknownNames(lifecycle.PolicyPrevent).abandoningAcme()
		w.plan().succeeds()
	})
}

func TestListThatIsNotKnownYetStopsAWithdrawal(t *testing.T) {
	const id = "APP-000001"
	for name, test := range map[string]struct {
		before, after resource
	}{
		"it may keep the name":  {applications(acme).under(lifecycle.PolicyAbandon).adopting(acme, id), withUnknownNames(lifecycle.PolicyAbandon)},
		"it may adopt the name": {applications(), withUnknownNames(lifecycle.PolicyPrevent).adopting(acme, id)},
	} {
		t.Run(name, func(t *testing.T) {
			inEitherOrder(t, func(w *workspace) {
				w.file(applications(acme))
				alias := w.alias()
				alias.addSecond(test.before)
				if len(test.before.Names) > 0 {
					// The last to adopt a filing is the one that can withdraw it.
					clear(w.state)
					w.file(applications(acme).adopting(acme, id))
				}
				clear(w.config)
				alias.config[second] = test.after
				w.planWith(planOptions{}, alias).fails(takenAndRemoved)

				w.config[second], w.state[second] = test.after, alias.state[second]
				w.loseJournal()
				w.plan().fails("both taken over and removed")
			})
		})
	}
}

func TestPlanThatOnlyKeepsAFilingLeavesTheJournalAsItIs(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		content := func() string {
			data, err := os.ReadFile(journal.Path(w.settings.JournalDir, endpoint, sandbox.Acme.ID))
			w.must(err)
			return string(data)
		}
		w.file(applications(acme))
		clear(w.state)
		w.apply().succeeds().warns("adopted")
		w.plan().succeeds()
		before := content()
		w.plan().succeeds()
		if after := content(); after != before {
			w.t.Errorf("it has added %s", strings.TrimPrefix(after, before))
		}
	})
}

func TestPlanDoesNotOfferToForgetWhatItsApplyWouldWithdraw(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(applications(acme))
		w.addSecond(applications(acme))
		w.config[second] = applications()
		w.refuse(2303, everyInfo)
		plan := w.savePlan(planOptions{target: second, noRefresh: true})
		w.outcomeOf(plan).fails("Plan again, with a refresh")

		plan = w.savePlan(planOptions{target: second})
		w.ClearFaults()
		w.applySaved(plan).fails("Filing has changed since the plan")
		w.wantSent(sandbox.Delete, 0)
	})
}

func TestDomainAdoptedByNameIsNotDeletedBeforeItsApplicationHasSeenItWon(t *testing.T) {
	inEitherOrder(t, func(w *workspace) {
		w.file(applications(acme))
		w.must(w.Allocate(w.id(acme)))
		w.addSecond(domains(acme).under(lifecycle.PolicyDelete).adopting(acme, ""))

		delete(w.config, second)
		w.applyOnly(second).fails("without -target")
		w.loseJournal()
		w.applyWith(planOptions{noRefresh: true}).fails("both taken over and removed")
		w.wantSent(sandbox.Delete, 0)
	})
}
