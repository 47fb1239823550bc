package filing_test

import (
	"os"
	"strings"
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/invocation"
	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

// Rule 4, where one plan does not show both resources: under -target, and across aliases.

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
func withUnknownNames(policy lifecycle.Policy) resource {
	r := applications().under(policy)
	r.Unknown.Names = true
	return r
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

		offline := &terraform{ctx: w.t.Context(), planner: filing.NewOfflinePlanner(invocation.Invocation{IsTargeted: true})}
		offline.planDestroy(this, w.state[this])
		outcome{t: w.t, problems: offline.problems}.fails("without -target")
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
				w.planWith(alias, planOptions{}).fails("both kept and removed")

				w.config[second], w.state[second] = test.after, alias.state[second]
				w.loseJournal()
				w.plan().fails("both taken over and removed")
			})
		})
	}
}

func TestAliasGivesUpNothingThatTheOtherKeeps(t *testing.T) {
	forEachWayToShare(t, (*workspace).alias, func(w, alias *workspace) {
		for _, w.reversed = range []bool{false, true, true} {
			for _, leaving := range []resource{applications().under(lifecycle.PolicyDelete), withUnknownNames(lifecycle.PolicyDelete)} {
				alias.config[second] = leaving
				w.planWith(alias, planOptions{}).fails("Filing is both kept and removed")
			}
			alias.config[second] = applications().abandoningAcme()
			w.planWith(alias, planOptions{}).succeeds()
		}
	})
}

func TestPlansWithoutTheStateLockDoNotHideOneAliasFromAnother(t *testing.T) {
	forEachWayToShare(t, (*workspace).alias, func(w, alias *workspace) {
		planAs := func(each *workspace, id string) outcome {
			each.settings.Invocation.ID = id
			return each.plan()
		}
		planAs(w, "removal").succeeds()
		planAs(w, "drift check").succeeds()
		planAs(alias, "drift check").succeeds()
		planAs(w, "another drift check").succeeds()
		clear(alias.config)
		planAs(alias, "removal").fails("Filing is both kept and removed")
	})
}

func TestAliasReplacesNothingThatTheOtherKeeps(t *testing.T) {
	inEitherOrder(t, func(w *workspace) {
		w.file(domains(acme))
		alias := w.alias()
		alias.addSecond(domains(acme).under(lifecycle.PolicyDelete).adopting(acme, ""))
		alias.config[second] = domains(acme).under(lifecycle.PolicyDelete)
		w.planWith(alias, planOptions{}).succeeds()
		w.planWith(alias, planOptions{replace: second}).fails("Filing is both kept and removed")
	})
}

func TestAliasesFindEachOtherInANewJournal(t *testing.T) {
	inEitherOrder(t, func(w *workspace) {
		w.file(applications(acme))
		alias := w.alias()
		alias.addSecond(applications(acme))
		w.loseJournal()
		clear(alias.config)
		w.planWith(alias, planOptions{}).fails("Filing is both kept and removed")
	})
}

func TestAliasWithdrawsNothingThatTheOtherAdopts(t *testing.T) {
	inEitherOrder(t, func(w *workspace) {
		w.file(applications(acme))
		alias := w.alias()
		alias.config[second] = applications(acme).adopting(acme, w.id(acme))
		clear(w.config)
		refusal := "Filing is both kept and removed"
		if w.reversed {
			// The adoption was planned first, and has marked the filing as wanted.
			refusal = "Another resource has the filing"
		}
		w.planWith(alias, planOptions{}).fails(refusal)
	})
}

func TestAliasGivesUpWhatTheOtherHasReleasedUnseen(t *testing.T) {
	forEachWayToShare(t, (*workspace).alias, func(w, alias *workspace) {
		w.planWith(alias, planOptions{}).succeeds()
		clear(w.state)
		alias.destroy().succeeds()
		w.wantSent(sandbox.Delete, 1)
	})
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
