package filing_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

// Rule 2: what cannot be undone needs a fresh reading.

func withAndWithoutJournal(t *testing.T, config sandbox.Config, tell func(w *workspace, changeMachine func())) {
	t.Helper()
	t.Run("with the journal", func(t *testing.T) { story(t, config, func(w *workspace) { tell(w, func() {}) }) })
	t.Run("without the journal", func(t *testing.T) { story(t, config, func(w *workspace) { tell(w, w.loseJournal) }) })
}

func TestFilingThatSeemedGoneAtPlanIsReadAgainAndKept(t *testing.T) {
	for _, r := range []resource{applications(acme), domains(acme)} {
		withAndWithoutJournal(t, sandbox.Config{}, func(w *workspace, changeMachine func()) {
			w.file(r)
			before := w.held(acme)
			w.refuse(2303, everyInfo)
			w.refuse(2101, sandbox.Fault{Verb: sandbox.Check})
			plan := w.savePlan(planOptions{})
			w.outcomeOf(plan).warns("1 to file")
			w.ClearFaults()
			changeMachine()
			w.applySaved(plan).succeeds().warns("That one is kept")
			w.wantID(acme, before.ApplicationID)
			w.wantStatus(acme, before.Status())
			w.wantSent(sandbox.Create, 1)
		})
	}
}

func TestFilingThatIsGoneKeepsItsIDUntilItHasASuccessor(t *testing.T) {
	withAndWithoutJournal(t, sandbox.Config{}, func(w *workspace, changeMachine func()) {
		w.file(applications(acme))
		first := w.id(acme)
		w.must(w.Withdraw(first))
		w.refresh().succeeds().warns("withdrawn elsewhere", first)
		w.wantStatus(acme, "missing")

		w.arm(sandbox.Fault{Kind: sandbox.Refuse, Verb: sandbox.Create, Code: 2104})
		w.apply().fails("2104")
		w.wantID(acme, first)

		plan := w.savePlan(planOptions{})
		changeMachine()
		w.applySaved(plan).succeeds()
		w.wantID(acme, w.id(acme))
		w.wantLedger(sandbox.Applied, 2)
	})
}

func TestNoSuccessorWhileTheOldIDCannotBeRead(t *testing.T) {
	for _, code := range refusals {
		story(t, sandbox.Config{}, func(w *workspace) {
			w.file(applications(acme))
			w.refuse(2303, everyInfo)
			plan := w.savePlan(planOptions{})
			w.ClearFaults()
			w.refuse(code, launchInfo)
			w.loseJournal()
			w.applySaved(plan).fails("may still exist", fmt.Sprint(code))
			w.wantID(acme, w.id(acme))
			w.wantSent(sandbox.Create, 1)
		})
	}
}

func TestOldIDIsReadAgainAfterTheWaitForSubmitAt(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(applications(acme))
		w.refuse(2303, everyInfo)
		w.refresh().succeeds()
		batch := w.config[this].Changes(w.state[this].record(), w.state[this].applied).File
		batch.Opening.At = time.Now().Add(time.Hour)
		time.AfterFunc(30*time.Minute, w.ClearFaults)
		w.withEngine(func(engine *filing.Engine) { engine.File(w.t.Context(), batch) })
		w.wantSent(sandbox.Create, 1)
	})
}

func TestForgottenFilingIsReadAgainBeforeTheNameIsFiled(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(applications(acme))
		w.refuse(2303, everyInfo)
		w.destroy().succeeds().warns("Filing forgotten", w.id(acme))
		w.ClearFaults()
		w.file(applications(acme)).warns("Earlier filing adopted")
		w.wantSent(sandbox.Create, 1)
	})
}

func TestRevivedFilingIsReportedAndNeverWithdrawn(t *testing.T) {
	withAndWithoutJournal(t, sandbox.Config{}, func(w *workspace, changeMachine func()) {
		w.file(applications(acme))
		first := w.id(acme)
		// Nothing can tell a registry that denies an application through plan and apply from one that has lost it.
		w.refuse(2303, everyInfo)
		w.apply().succeeds()
		w.ClearFaults()
		changeMachine()
		w.apply().succeeds().warns("Earlier filing still exists", first, "terraform import")
		w.destroy().succeeds()
		if _, isAlive := w.Application(first); !isAlive {
			t.Error("the revived application was withdrawn")
		}
	})
}

func TestPurgedDomainIsForgottenWhenItsBlockGoes(t *testing.T) {
	for _, options := range []planOptions{{}, {noRefresh: true}} {
		story(t, sandbox.Config{}, func(w *workspace) {
			w.file(domains(acme))
			roid := w.held(acme).Domain.ROID
			w.must(w.DeleteDomain(acme))
			clear(w.config)
			w.applyWith(options).succeeds().warns("Filing forgotten", roid)
			w.wantEmptyState()
			w.wantSent(sandbox.Create, 1)
		})
	}
}

func TestPurgedDomainIsForgottenWhenItsNameLeavesTheList(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(domains(acme))
		w.must(w.DeleteDomain(acme))
		w.config[this] = domains()
		w.applyWith(planOptions{noRefresh: true}).succeeds().warns("Filing forgotten")
	})
}

func TestTurningToAbandonDoesNotBuyAPurgedDomainAgain(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(domains(acme))
		w.must(w.DeleteDomain(acme))
		w.file(domains(acme).under(lifecycle.PolicyAbandon))
		w.destroy().succeeds()
		w.wantSent(sandbox.Create, 1)
	})
}

func TestLostReplyToARemovalIsSettledByReading(t *testing.T) {
	for _, r := range []resource{applications(acme), domains(acme).under(lifecycle.PolicyDelete)} {
		for _, kind := range []sandbox.FaultKind{sandbox.HangUpBefore, sandbox.HangUpAfter} {
			story(t, sandbox.Config{Redemption: true}, func(w *workspace) {
				w.file(r)
				w.arm(sandbox.Fault{Kind: kind, Verb: sandbox.Delete})
				w.destroy().succeeds()
				if removed := w.Ledger(sandbox.Withdrawn, sandbox.Deleted); len(removed) != 1 {
					t.Errorf("%s, %s: %+v", r.Kind, kind, removed)
				}
			})
		}
	}
}

func TestWithdrawalThatIsAnsweredWithNotFoundLeavesItsIDWithTheUser(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(applications(acme))
		w.refuse(2303, sandbox.Fault{Verb: sandbox.Delete})
		w.SetHooks(sandbox.Hooks{After: func(command sandbox.Command) {
			if command.Verb == sandbox.Delete {
				w.refuse(2303, everyInfo)
			}
		}})
		w.destroy().succeeds().warns("Filing forgotten", w.id(acme))
	})
}
