package filing_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

// fileUnconfirmed files acme.example, and has its create meet a fault.
func (w *workspace) fileUnconfirmed(kind sandbox.FaultKind) {
	w.t.Helper()
	w.loseReply(kind)
	applied := w.file(applications(acme))
	transactionID := w.Commands(sandbox.Create)[0].ClientTRID
	applied.warns("Filing unconfirmed", transactionID, "resolved_filings")
	w.wantStatus(acme, "unconfirmed")
	w.wantID(acme, "")
	if held := w.held(acme).ClientTransactionID(); held != transactionID {
		w.t.Fatalf("the state has transaction %s, want %s", held, transactionID)
	}
}

func TestUnknownOutcomeIsNeverSentAgain(t *testing.T) {
	for _, kind := range []sandbox.FaultKind{
		sandbox.HangUpBefore, sandbox.HangUpAfter, sandbox.HalfFrame, sandbox.NoReply,
		sandbox.Fail2400After, sandbox.Fail2500Before, sandbox.NoID,
	} {
		t.Run(string(kind), func(t *testing.T) {
			story(t, sandbox.Config{}, func(w *workspace) {
				w.fileUnconfirmed(kind)
				w.loseJournal()
				w.apply().succeeds().warns("Filing unconfirmed")
				w.wantStatus(acme, "unconfirmed")
				w.wantSent(sandbox.Create, 1)
			})
		})
	}
}

func TestResolvedFilings(t *testing.T) {
	t.Run("not-filed", func(t *testing.T) {
		story(t, sandbox.Config{}, func(w *workspace) {
			w.fileUnconfirmed(sandbox.HangUpBefore)
			w.answerForAcme(lifecycle.WordNotFiled)
			w.apply().succeeds()
			w.wantID(acme, w.id(acme))
			w.wantLedger(sandbox.Applied, 1)
		})
	})
	t.Run("a wrong word that is only planned does no harm", func(t *testing.T) {
		story(t, sandbox.Config{}, func(w *workspace) {
			w.fileUnconfirmed(sandbox.HangUpAfter)
			w.answerForAcme(lifecycle.WordNotFiled)
			w.plan().succeeds()
			clear(w.settings.ResolvedFilings)
			clear(w.state)
			w.apply().fails("Already filed")
		})
	})
	t.Run("not against what the registry shows", func(t *testing.T) {
		story(t, sandbox.Config{Habits: sandbox.Habits{LaunchInfo: sandbox.InfoFirstHidingID}}, func(w *workspace) {
			w.fileUnconfirmed(sandbox.HangUpAfter)
			w.plan().warns("but not its ID")
			w.answerForAcme(lifecycle.WordNotFiled)
			w.apply().warns("contradicts the registry")
			w.answerForAcme(w.id(acme))
			w.destroy().succeeds()
			w.wantSent(sandbox.Create, 1)
			w.wantLedger(sandbox.Withdrawn, 1)
		})
	})
	t.Run("nor against a reply that accepted it", func(t *testing.T) {
		story(t, sandbox.Config{}, func(w *workspace) {
			w.fileUnconfirmed(sandbox.NoID)
			w.answerForAcme(lifecycle.WordNotFiled)
			w.apply().warns("contradicts the registry")
			w.must(w.Withdraw(w.id(acme)))
			w.answerForAcme(lifecycle.WordRejected)
			w.apply().succeeds()
			w.wantStatus(acme, "rejected")
			w.wantSent(sandbox.Create, 1)
		})
	})
	t.Run("for an ID that the registry has never shown", func(t *testing.T) {
		story(t, sandbox.Config{}, func(w *workspace) {
			w.refuse(2303, everyInfo)
			w.file(applications(acme)).warns("has never shown it")
			w.wantID(acme, w.id(acme))
			w.destroy().fails("Application not shown", "resolved_filings")
			w.answerForAcme(lifecycle.WordRejected)
			w.file(applications(acme))
			w.wantStatus(acme, "rejected")
			w.wantSent(sandbox.Create, 1)
		})
	})
}

func TestUnconfirmedResolvesOnProof(t *testing.T) {
	validate := func(w *workspace) { w.must(w.Advance(w.id(acme), sandbox.Validated, "")) }
	for name, proof := range map[string]struct {
		config sandbox.Config
		act    func(*workspace)
		status lifecycle.Status
		noID   bool
	}{
		"the domain is ours": {
			config: sandbox.Config{Habits: sandbox.Habits{Poll: sandbox.PollNone}},
			act:    func(w *workspace) { w.must(w.Allocate(w.id(acme))) }, status: "allocated", noID: true,
		},
		"a decision names our transaction": {
			config: sandbox.Config{Settings: purging},
			act:    func(w *workspace) { w.must(w.Reject(w.id(acme), "")) }, status: "rejected",
		},
		"an interim message":     {act: validate, status: "validated"},
		"a message with no name": {config: sandbox.Config{Habits: sandbox.Habits{Poll: sandbox.PollNoName}}, act: validate, status: "validated"},
		"a message in prose":     {config: sandbox.Config{Habits: sandbox.Habits{Poll: sandbox.PollText}}, act: validate, status: "validated"},
		"an info without ID": {
			act:    func(w *workspace) { w.must(w.SetHabits(sandbox.Habits{LaunchInfo: sandbox.InfoFirstShowingID})) },
			status: "pendingValidation",
		},
	} {
		t.Run(name, func(t *testing.T) {
			story(t, proof.config, func(w *workspace) {
				w.fileUnconfirmed(sandbox.HangUpAfter)
				proof.act(w)
				w.apply().succeeds()
				w.wantStatus(acme, proof.status)
				if proof.noID {
					w.wantID(acme, "")
				} else {
					w.wantID(acme, w.id(acme))
				}
				w.wantSent(sandbox.Create, 1)
				w.wantLedger(sandbox.Acknowledged, 0)
			})
		})
	}
}

func TestRegistryThatNeverGivesAnIDStillShowsTheStatus(t *testing.T) {
	story(t, sandbox.LikeNamingo(sandbox.Config{}), func(w *workspace) {
		w.file(applications(acme))
		w.must(w.Advance(w.id(acme), sandbox.Validated, ""))
		w.apply().succeeds().warns("The registry's status for it is validated")
		w.wantStatus(acme, "unconfirmed")

		w.must(w.Reject(w.id(acme), "outbid"))
		w.apply().succeeds().warns("is now rejected", "outbid")
		w.wantStatus(acme, "rejected")
		w.wantSent(sandbox.Create, 1)

		// The info goes on showing the first application, which must not pass for the second.
		w.replace().succeeds()
		w.apply().succeeds()
		w.wantStatus(acme, "unconfirmed")
		w.wantSent(sandbox.Create, 2)
	})
}

func TestPollQueueIsConsumedOnlyWithConsent(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.must(w.QueueMessage(sandbox.Acme.ID, "Your balance is low."))
		rivalID, err := w.SeedApplication(sandbox.Domain{Name: acme, Registrant: "other"})
		w.must(err)
		w.must(w.Announce(rivalID))
		w.fileUnconfirmed(sandbox.HangUpAfter)
		w.must(w.Announce(w.id(acme)))
		w.refresh().succeeds()
		w.wantStatus(acme, "unconfirmed")
		w.wantLedger(sandbox.Acknowledged, 0)

		w.arm(sandbox.Fault{Kind: sandbox.HangUpAfter, Verb: sandbox.Poll, Name: "ack"})
		w.settings.Registry.ConsumePollQueue = true
		w.refresh().succeeds()
		w.wantID(acme, w.id(acme))
		w.wantLedger(sandbox.Acknowledged, 3)

		files, _ := filepath.Glob(filepath.Join(w.settings.JournalDir, "*.poll", "*.xml"))
		var saved string
		for _, file := range files {
			content, err := os.ReadFile(file)
			w.must(err)
			saved += string(content)
		}
		hasSecret := strings.Contains(saved, w.ApplicationsFor(acme)[1].AuthInfo)
		if len(files) != 3 || !strings.Contains(saved, "balance is low") || !strings.Contains(saved, rivalID) || hasSecret {
			t.Errorf("%d saved messages:\n%s", len(files), saved)
		}
	})
}

func TestCreatesThatAreSafeToSendAgain(t *testing.T) {
	plain := domains(acme).under(lifecycle.PolicyDelete)
	for name, test := range map[string]struct {
		fault    sandbox.FaultKind
		resource resource
		sent     int
	}{
		"refused for load":                  {sandbox.Fail2502, applications(acme), 2},
		"plain, and the name is still free": {sandbox.HangUpBefore, plain, 2},
		"plain, and the name is ours":       {sandbox.HangUpAfter, plain, 1},
	} {
		t.Run(name, func(t *testing.T) {
			story(t, sandbox.Config{}, func(w *workspace) {
				w.loseReply(test.fault)
				w.file(test.resource).neverWarns("unconfirmed")
				w.wantSent(sandbox.Create, test.sent)
				w.destroy().succeeds()
				if accepted, left := len(w.Creates()), len(w.Applications())+len(w.Domains()); accepted != 1 || left != 0 {
					t.Errorf("%d creates were accepted, and %d filings are left", accepted, left)
				}
			})
		})
	}
}

func TestRefusedRepeatSaysNothingOfTheFirstCreate(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.loseReply(sandbox.HangUpAfter)
		w.refuse(2303, everyInfo)
		w.file(domains(acme)).warns("Not registered")
		w.wantStatus(acme, "unconfirmed")
		w.ClearFaults()
		w.loseJournal()
		w.apply().succeeds()
		w.wantStatus(acme, "allocated")
		w.wantLedger(sandbox.Registered, 1)
	})
}

func TestOfTwoOrphansTheOneThatMadeTheDomainIsAdopted(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.loseReply(sandbox.HangUpBefore)
		w.refuse(2400, everyInfo)
		w.file(domains(acme))
		clear(w.state)
		w.ClearFaults()

		w.SetHooks(sandbox.Hooks{After: func(command sandbox.Command) {
			if command.Verb == sandbox.Create {
				w.refuse(2400, everyInfo)
			}
		}})
		w.file(domains(acme))
		made := w.held(acme).ID
		clear(w.state)
		w.ClearFaults()

		w.file(domains(acme))
		if adopted := w.held(acme).ID; adopted != made {
			t.Errorf("%s was adopted, want %s", adopted, made)
		}
		w.wantStatus(acme, lifecycle.StatusAllocated)
		w.wantLedger(sandbox.Registered, 1)
	})
}
