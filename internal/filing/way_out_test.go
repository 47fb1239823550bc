package filing_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/sandboxtest"
)

// Rule 7: every dead end has a way out. Each test here does as a message says.

// abandonWithoutTheRegistry follows the advice of every error that says a filing cannot be read.
func (w *workspace) abandonWithoutTheRegistry() {
	w.t.Helper()
	commands := len(w.Commands())
	w.config[this] = w.config[this].under(lifecycle.PolicyAbandon)
	w.applyWith(planOptions{noRefresh: true}).succeeds()
	clear(w.config)
	w.applyWith(planOptions{noRefresh: true}).succeeds()
	w.wantEmptyState()
	if sent := w.Commands()[commands:]; len(sent) > 0 {
		w.t.Errorf("abandoning sent %+v", sent)
	}
}

func TestAbandonNeedsNoRegistry(t *testing.T) {
	for name, prepare := range map[string]func(*workspace){
		"undecided": func(*workspace) {},
		"allocated": func(w *workspace) { w.must(w.Allocate(w.id(acme))) },
		"missing":   func(w *workspace) { w.must(w.Withdraw(w.id(acme))) },
	} {
		t.Run(name, func(t *testing.T) {
			story(t, sandbox.Config{}, func(w *workspace) {
				w.file(applications(acme))
				prepare(w)
				w.refresh().succeeds()
				w.arm(sandbox.Fault{Kind: sandbox.HangUpBefore, Verb: sandbox.Login, Count: sandbox.Always})
				w.plan().fails(`"abandon"`, "-refresh=false")
				w.abandonWithoutTheRegistry()
			})
		})
	}
}

func TestMovingToAnotherHostOfTheSameRegistry(t *testing.T) {
	moveWithOneGone := func(w *workspace) {
		w.file(applications(acme))
		w.must(w.Withdraw(w.id(acme)))
		w.settings.Registry.Client.Endpoint = "new.nic.example:700"
		w.plan().fails("Not found with these settings", `previous_endpoints = ["`+endpoint+`"]`, "-refresh=false")
	}
	t.Run("a purged rejection is no obstacle", func(t *testing.T) {
		story(t, sandbox.Config{Settings: purging}, func(w *workspace) {
			w.file(applications(acme, "live.example"))
			w.must(w.Reject(w.id(acme), ""))
			w.refresh().succeeds()
			w.settings.Registry.Client.Endpoint = "new.nic.example:700"
			w.apply().succeeds()
			w.wantStatus(acme, "rejected")
			w.destroy().succeeds()
			w.wantLedger(sandbox.Applied, 2)
			w.wantLedger(sandbox.Withdrawn, 1)
		})
	})
	t.Run("by abandoning", func(t *testing.T) {
		story(t, sandbox.Config{}, func(w *workspace) {
			moveWithOneGone(w)
			w.abandonWithoutTheRegistry()
		})
	})
	t.Run("with previous_endpoints", func(t *testing.T) {
		story(t, sandbox.Config{}, func(w *workspace) {
			moveWithOneGone(w)
			w.settings.PreviousEndpoints = []string{endpoint}
			w.apply().succeeds()
			w.wantID(acme, w.id(acme))
		})
	})
	t.Run("which takes the journal along", func(t *testing.T) {
		story(t, sandbox.Config{}, func(w *workspace) {
			w.file(applications(acme))
			clear(w.state)
			w.settings.Registry.Client.Endpoint = "new.nic.example:700"
			w.settings.PreviousEndpoints = []string{endpoint}
			w.apply().succeeds().warns("Earlier filing adopted")
			w.wantSent(sandbox.Create, 1)
		})
	})
}

func TestInvalidApplicationIsAdvisedToBeMended(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(applications(acme))
		w.must(w.Advance(w.id(acme), sandbox.Invalid, "send proof of use"))
		w.apply().succeeds().warns("send proof of use", "give the registry what it asks for").neverWarns("To try again")
		w.must(w.Advance(w.id(acme), sandbox.Validated, ""))
		w.apply().succeeds()
		w.wantStatus(acme, "validated")
		w.wantSent(sandbox.Create, 1)
	})
}

func TestInvalidApplicationThatCannotBeWithdrawnIsFiledAnew(t *testing.T) {
	stuck := func(w *workspace) {
		w.file(applications(acme))
		w.must(w.Advance(w.id(acme), sandbox.Invalid, ""))
		w.replace().fails("2304", "abandon", "-replace", "remove the name")
	}
	config := sandbox.Config{Habits: sandbox.Habits{WithdrawalRefused: true}}
	withAndWithoutJournal(t, config, func(w *workspace, changeMachine func()) {
		stuck(w)
		first := w.id(acme)
		w.file(applications(acme).under(lifecycle.PolicyAbandon))
		plan := w.savePlan(planOptions{replace: this})
		changeMachine()
		w.applySaved(plan).succeeds()
		w.wantID(acme, w.id(acme))
		w.wantLedger(sandbox.Applied, 2)

		changeMachine()
		w.plan().succeeds().neverWarns("Earlier filing still exists")
		w.must(w.Advance(first, sandbox.Validated, ""))
		w.plan().succeeds().warns("Earlier filing still exists", first)
	})
	t.Run("in a portfolio", func(t *testing.T) {
		story(t, config, func(w *workspace) {
			stuck(w)
			w.file(applications().abandoningAcme())
			w.file(applications(acme)).warns("Invalid application is left behind")
			w.wantLedger(sandbox.Applied, 2)
		})
	})
	t.Run("but not once it has been validated", func(t *testing.T) {
		story(t, config, func(w *workspace) {
			stuck(w)
			w.file(applications().abandoningAcme())
			w.must(w.Advance(w.id(acme), sandbox.Validated, ""))
			w.file(applications(acme)).warns("Earlier filing adopted")
			w.wantLedger(sandbox.Applied, 1)
		})
	})
}

func TestRefusedWithdrawalKeepsTheStateAndAnAbandonedFilingIsAdoptedAgain(t *testing.T) {
	story(t, sandbox.Config{Habits: sandbox.Habits{WithdrawalRefused: true}}, func(w *workspace) {
		w.file(applications(acme))
		w.destroy().fails("2304", "abandon")
		w.file(applications(acme).under(lifecycle.PolicyAbandon))
		w.destroy().succeeds()
		w.file(applications(acme)).warns("Earlier filing adopted")
		w.wantID(acme, w.id(acme))
		w.wantSent(sandbox.Create, 1)
		w.wantSent(sandbox.Delete, 1)
	})
}

func TestWithdrawnApplicationCanBeFiledAgain(t *testing.T) {
	for _, isDeferred := range []bool{false, true} {
		story(t, sandbox.Config{Habits: sandbox.Habits{WithdrawalDeferred: isDeferred}}, func(w *workspace) {
			w.file(applications(acme))
			w.destroy().succeeds().warns("To withdraw")
			w.file(applications(acme))
			w.wantID(acme, w.id(acme))
			w.wantSent(sandbox.Delete, 1)
			w.wantLedger(sandbox.Applied, 2)
		})
	}
}

func TestRejectedNameIsTriedAgainAsAdvised(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(applications(acme))
		w.must(w.Reject(w.id(acme), ""))
		w.apply().succeeds().warns("replace the resource", "remove the name and add it in a later apply")
		w.replace().succeeds()
		w.must(w.Reject(w.id(acme), ""))
		w.file(applications())
		w.file(applications(acme))
		w.wantStatus(acme, "pendingValidation")
		w.wantLedger(sandbox.Applied, 3)
	})
}

func TestApplicationThatTheRegistryWillNotSpeakOfIsSettledByTheUsersWord(t *testing.T) {
	story(t, sandbox.Config{Habits: sandbox.Habits{UnknownApplication2201: true}}, func(w *workspace) {
		w.file(applications(acme))
		w.must(w.Withdraw(w.id(acme)))
		w.destroy().fails("2201", "resolved_filings", `"rejected"`)
		w.answerForAcme(lifecycle.WordRejected)
		w.destroy().succeeds()
		clear(w.settings.ResolvedFilings)
		w.file(applications(acme))
		w.wantLedger(sandbox.Applied, 2)
	})
}

func TestDomainThatCannotBeToldIsAbandonedAndAdopted(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(applications(acme))
		w.must(w.Allocate(w.id(acme)))
		w.must(w.ChangeDomain(acme, func(d *sandbox.Domain) { d.Registrant = "other" }))
		w.apply().succeeds().warns("Cannot tell whose domain", "abandon", "import")
		w.file(applications().abandoningAcme())
		w.config["domain"] = domains(acme).adopting(acme, "")
		w.apply().succeeds()
		if domain, _ := w.Domain(acme); domain.Registrant != "owner" {
			t.Errorf("the adopted domain's registrant is %s", domain.Registrant)
		}
		w.wantSent(sandbox.Create, 1)
	})
}

func TestNameIsAllocatedBeforeItIsUpdated(t *testing.T) {
	story(t, sandbox.Config{Dialect: sandbox.ARI}, func(w *workspace) {
		taking := applications(acme).withNameserver(hosts[0])
		taking.Common.Wanted.Allocate = true
		w.file(taking)
		w.must(w.Advance(w.id(acme), sandbox.Validated, ""))
		w.must(w.Advance(w.id(acme), sandbox.PendingAllocation, ""))
		w.file(taking.withNameserver(hosts[1]))
		w.wantStatus(acme, "allocated")
		if domain, _ := w.Domain(acme); !slices.Equal(domain.Nameservers, hosts[1:]) {
			t.Errorf("the name servers are %v", domain.Nameservers)
		}
	})
}

func TestRefusalGuessesACauseOnlyWhereTheRegistryGivesNone(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.config[this] = applications(acme)
		w.refuse(2306, sandbox.Fault{Verb: sandbox.Create, Reason: "The name is reserved"})
		if said := w.apply().String(); !strings.Contains(said, "is reserved") || strings.Contains(said, "is open") {
			t.Errorf("it says:%s", said)
		}
		w.rewrite = sandboxtest.Replacing(`(?s)<extValue>.*</extValue>|: The name is reserved`, "")
		w.apply().fails("2306", `"landrush" is open`)
	})
}

func TestMissingFilingMovesToAnotherResourceAsAdvised(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(applications(acme))
		w.must(w.Withdraw(w.id(acme)))
		clear(w.config)
		w.config[second] = applications(acme)
		w.apply().fails("Already filed", "which is missing", "in one apply, and file it in the next")
		w.destroy().succeeds()
		w.config[second] = applications(acme)
		w.apply().succeeds()
		w.wantLedger(sandbox.Applied, 2)
	})
}
