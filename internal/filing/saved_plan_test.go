package filing_test

import (
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/portfolio"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

// Rule 3: apply does no more than the plan said.

func TestPlanThatAdoptsNeverCreates(t *testing.T) {
	orphaned := func(w *workspace) savedPlan {
		w.file(applications(acme))
		clear(w.state)
		plan := w.savePlan(planOptions{})
		w.outcomeOf(plan).warns("so nothing is filed or charged")
		return plan
	}
	t.Run("where the journal is", func(t *testing.T) {
		story(t, sandbox.Config{}, func(w *workspace) {
			w.applySaved(orphaned(w)).succeeds()
			w.wantID(acme, w.id(acme))
			w.wantSent(sandbox.Create, 1)
		})
	})
	t.Run("where it is not", func(t *testing.T) {
		story(t, sandbox.Config{}, func(w *workspace) {
			plan := orphaned(w)
			w.loseJournal()
			w.applySaved(plan).fails("inconsistent final plan")
			w.wantSent(sandbox.Create, 1)
		})
	})
	for name, skipped := range map[string]int{"where the filing has vanished": 0, "where it vanishes during the apply": 1} {
		t.Run(name, func(t *testing.T) {
			story(t, sandbox.Config{}, func(w *workspace) {
				plan := orphaned(w)
				w.refuse(2303, sandbox.Fault{Verb: sandbox.Info, Skip: skipped})
				w.applySaved(plan).fails("adopts TF-")
				w.wantSent(sandbox.Create, 1)
			})
		})
	}
}

func TestPlanThatAdoptsADomainAdoptsNoOtherOfThatName(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.must(w.SeedDomain(sandbox.Domain{Name: acme, Registrant: "owner"}))
		w.config[this] = domains(acme).adopting(acme, "")
		plan := w.savePlan(planOptions{})
		w.registerAnew(acme, "other")
		w.applySaved(plan).fails("inconsistent final plan")
		w.wantSent(sandbox.Update, 0)
	})
}

func TestReplacementStopsWhereAnInvalidApplicationHasComeAlive(t *testing.T) {
	for _, policy := range []lifecycle.Policy{lifecycle.PolicyPrevent, lifecycle.PolicyAbandon} {
		withAndWithoutJournal(t, sandbox.Config{}, func(w *workspace, changeMachine func()) {
			w.file(applications(acme).under(policy))
			w.must(w.Advance(w.id(acme), sandbox.Invalid, ""))
			plan := w.savePlan(planOptions{replace: this})
			w.outcomeOf(plan).warns("replaces this resource withdraws the application")
			w.must(w.Advance(w.id(acme), sandbox.Validated, ""))
			changeMachine()
			w.applySaved(plan).fails("Filing cannot be replaced", "validated")
			w.wantID(acme, w.id(acme))
			w.wantSent(sandbox.Delete, 0)
			w.wantSent(sandbox.Create, 1)
		})
	}
}

func TestInvalidApplicationIsReplaced(t *testing.T) {
	withAndWithoutJournal(t, sandbox.Config{}, func(w *workspace, changeMachine func()) {
		w.file(applications(acme))
		w.must(w.Advance(w.id(acme), sandbox.Invalid, ""))
		plan := w.savePlan(planOptions{replace: this})
		changeMachine()
		w.applySaved(plan).succeeds()
		w.wantLedger(sandbox.Withdrawn, 1)
		w.wantLedger(sandbox.Applied, 2)
	})
}

func TestReplacementThatCreatesFirstNeverFilesBesideALiveApplication(t *testing.T) {
	withAndWithoutJournal(t, sandbox.Config{}, func(w *workspace, changeMachine func()) {
		w.file(applications(acme))
		w.refuse(2303, everyInfo)
		plan := w.savePlan(planOptions{replace: this, createFirst: true})
		w.ClearFaults()
		changeMachine()
		w.applySaved(plan).fails()
		w.wantSent(sandbox.Create, 1)
	})
}

func TestReplacementThatNoWarningAnnouncedIsRefused(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(applications(acme))
		w.must(w.Advance(w.id(acme), sandbox.Invalid, ""))
		w.applyWith(planOptions{replace: this, noRefresh: true}).fails("Plan again, with a refresh")
		w.wantSent(sandbox.Delete, 0)
	})
}

func TestPlannedWithdrawalNeverDeletesADomain(t *testing.T) {
	for policy, refusal := range map[lifecycle.Policy]string{lifecycle.PolicyPrevent: "is protected", lifecycle.PolicyDelete: "changed since the plan"} {
		for _, leaves := range []func(*workspace){
			func(w *workspace) { clear(w.config) },
			func(w *workspace) { w.config[this] = applications().under(policy) },
		} {
			withAndWithoutJournal(t, sandbox.Config{}, func(w *workspace, changeMachine func()) {
				w.file(applications(acme).under(policy))
				leaves(w)
				plan := w.savePlan(planOptions{})
				w.outcomeOf(plan).warns("To withdraw: acme.example")
				w.must(w.Allocate(w.id(acme)))
				changeMachine()
				w.applySaved(plan).fails(refusal)
				w.wantID(acme, w.id(acme))
				w.wantSent(sandbox.Delete, 0)
			})
		}
	}
}

func TestPlanThatForgetsNeverWithdraws(t *testing.T) {
	withAndWithoutJournal(t, sandbox.Config{}, func(w *workspace, changeMachine func()) {
		w.file(applications(acme))
		clear(w.config)
		w.refuse(2303, everyInfo)
		plan := w.savePlan(planOptions{})
		w.outcomeOf(plan).warns("To remove from state: acme.example")
		w.ClearFaults()
		changeMachine()
		w.applySaved(plan).fails("changed since the plan")
		w.wantID(acme, w.id(acme))
		w.wantSent(sandbox.Delete, 0)
	})
}

func TestDomainIsNotDeletedInOrderToRegisterItWhereThereIsRedemption(t *testing.T) {
	story(t, sandbox.Config{Redemption: true}, func(w *workspace) {
		w.file(domains(acme).under(lifecycle.PolicyDelete))
		w.plan().succeeds().neverWarns("Replacement would delete")
		w.replace().fails("redemption period")
		w.wantSent(sandbox.Delete, 0)
	})
}

func TestDeletionByAReplacementIsAnnouncedByAStandingWarning(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(domains(acme).under(lifecycle.PolicyDelete))
		w.replace().succeeds().warns("Replacement would delete the domain")
		w.wantLedger(sandbox.Deleted, 1)
		w.wantLedger(sandbox.Registered, 2)
	})
}

func TestSaferPolicyHoldsFromThePlanThatSawIt(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(domains(acme).under(lifecycle.PolicyDelete))
		w.config[this] = domains(acme)
		w.plan().succeeds()
		w.destroy().fails("Apply the policy on its own first")
		w.wantSent(sandbox.Delete, 0)

		w.file(domains(acme).under(lifecycle.PolicyDelete))
		w.destroy().succeeds()
		w.wantLedger(sandbox.Deleted, 1)
	})
}

func TestAdoptionThatThePlanSkippedTakesNoOtherCustomersDomain(t *testing.T) {
	for name, arrange := range map[string]func(*workspace){
		"the domain was never there": func(w *workspace) { w.config[this] = domains(acme).adopting(acme, "") },
		"the adopted domain is gone": func(w *workspace) {
			w.must(w.SeedDomain(sandbox.Domain{Name: acme, Registrant: "owner"}))
			w.file(domains(acme).adopting(acme, ""))
			w.must(w.DeleteDomain(acme))
		},
	} {
		t.Run(name, func(t *testing.T) {
			story(t, sandbox.Config{}, func(w *workspace) {
				arrange(w)
				plan := w.savePlan(planOptions{})
				w.outcomeOf(plan).warns("To skip: acme.example")
				w.must(w.SeedDomain(sandbox.Domain{Name: acme, Registrant: "other"}))
				w.applySaved(plan)
				w.wantSent(sandbox.Update, 0)
				w.wantSent(sandbox.Create, 0)
			})
		})
	}
}

func TestReplacementRegistersWhatItDeletesEvenForAnotherRegistrant(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		both := domains(acme, "b.example").under(lifecycle.PolicyDelete)
		w.file(both)
		both.Overrides = map[string]portfolio.Terms{acme: both.forRegistrant("other").Common}
		w.config[this] = both
		w.replace().succeeds()
		w.wantLedger(sandbox.Registered, 4)
	})
}

func TestReplacementGivesNothingUpThatItCannotFileAgain(t *testing.T) {
	t.Run("the price has risen", func(t *testing.T) {
		story(t, sandbox.Config{}, func(w *workspace) {
			w.file(domains(acme).under(lifecycle.PolicyDelete))
			w.must(w.SetPrice(acme, sandbox.Premium("5000.00")))
			w.replace().fails("5000")
			w.wantSent(sandbox.Delete, 0)
		})
	})
	t.Run("the name is still in adopt", func(t *testing.T) {
		story(t, sandbox.Config{}, func(w *workspace) {
			w.must(w.SeedDomain(sandbox.Domain{Name: acme, Registrant: "owner"}))
			w.file(domains(acme).adopting(acme, "").under(lifecycle.PolicyDelete))
			w.replace().fails("Remove it from adopt")
			w.wantSent(sandbox.Delete, 0)
		})
	})
}

func TestDomainIsNotReplacedBeforeTheRegistryCanBeAskedAboutRedemption(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(domains(acme).under(lifecycle.PolicyDelete))
		w.isOffline = true
		w.replace().fails("Domain cannot be replaced", "provider block is unknown")
		w.wantSent(sandbox.Delete, 0)

		w.isOffline = false
		w.replace().succeeds()
		w.wantLedger(sandbox.Registered, 2)
	})
}
