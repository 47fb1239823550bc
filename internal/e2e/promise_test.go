//go:build unix

package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

type bulkShape struct {
	config string
	names  int
}

var (
	singleResources    = bulkShape{applicationsOf(20), 20}
	pipelinedPortfolio = bulkShape{pipelined(2, 4) + portfolioOf(100, ""), 100}
)

// answerUnconfirmed does as the recovery guide says, with the ledger as the registry's support desk.
func (w *workspace) answerUnconfirmed() {
	answers := map[string]string{}
	for _, id := range regexp.MustCompile(`TF-[A-Z2-7]+`).FindAllString(w.inState(), -1) {
		answers[id] = "not-filed"
	}
	for _, create := range w.Creates() {
		answers[create.ClientTRID] = create.ApplicationID
	}
	override, err := json.Marshal(answers)
	w.must(err)
	if !strings.Contains(w.read("main.tf"), `provider "epp"`) {
		w.write("provider.tf", `provider "epp" {}`)
	}
	w.write("answers_override.tf", "provider \"epp\" {\nresolved_filings = "+string(override)+"\n}")
}

func TestKillMidApply(t *testing.T) {
	t.Parallel()
	for name, shape := range map[string]bulkShape{"single resources": singleResources, "pipelined portfolio": pipelinedPortfolio} {
		t.Run(name, func(t *testing.T) {
			w := start(t, sandbox.Config{Settings: sandbox.Settings{Latency: 10 * time.Millisecond}})
			w.configure(shape.config)
			running := make(chan *process, 1)
			w.atCreate(int32(shape.names/2), func() { _ = (<-running).signal(syscall.SIGKILL) })
			apply := w.spawn("apply")
			running <- apply
			if _, err := apply.finish(); err == nil || len(w.Creates()) == shape.names {
				t.Fatalf("the kill came too late: %v", err)
			}
			w.must(os.RemoveAll(w.path("terraform.tfstate")))
			w.must(os.RemoveAll(w.path(".terraform.tfstate.lock.info")))

			output := w.succeeds("apply")
			if !strings.Contains(output, "Earlier filing adopted") || !strings.Contains(output, "Filing unconfirmed") {
				t.Errorf("want adopted and unconfirmed filings, got:\n%s", output)
			}
			w.keepsThePromise(len(w.Creates()))

			w.answerUnconfirmed()
			w.succeeds("apply")
			w.keepsThePromise(shape.names)
			w.succeeds("destroy")
			w.wantLedger(sandbox.Applied, shape.names)
			w.wantLedger(sandbox.Withdrawn, shape.names)
		})
	}
}

func TestCtrlCAndSIGTERMWaitForRepliesAndStartNothing(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]struct {
		shape  bulkShape
		signal syscall.Signal
	}{
		"Ctrl-C, single resources": {singleResources, syscall.SIGINT},
		"Ctrl-C, portfolio":        {pipelinedPortfolio, syscall.SIGINT},
		"SIGTERM, portfolio":       {pipelinedPortfolio, syscall.SIGTERM},
	} {
		shape := test.shape
		t.Run(name, func(t *testing.T) {
			w := start(t, sandbox.Config{})
			w.configure(shape.config)
			log := w.write("log", "")
			w.env = append(w.env, "TF_LOG=trace", "TF_LOG_SDK_FRAMEWORK=off", "TF_LOG_PATH="+log)
			running := make(chan *process, 1)
			var creates atomic.Int32
			// From the fifth create on, replies are held until the provider has been told to stop.
			w.SetHooks(sandbox.Hooks{After: func(command sandbox.Command) {
				if command.Verb != sandbox.Create {
					return
				}
				n := creates.Add(1)
				if n == 5 {
					_ = (<-running).signal(test.signal)
				}
				for n >= 5 && t.Context().Err() == nil {
					if logged, _ := os.ReadFile(log); bytes.Contains(logged, []byte("StopProvider: tf_provider_addr")) || bytes.Contains(logged, []byte("Closed all our contexts")) {
						return
					}
					time.Sleep(10 * time.Millisecond)
				}
			}})
			apply := w.spawn("apply")
			running <- apply
			output, _ := apply.finish()
			filed := len(w.Creates())
			if filed < 5 || filed == shape.names || strings.Contains(w.inState(), `: "unconfirmed"`) || strings.Contains(w.inState(), "tainted") {
				t.Fatalf("%d of %d filed:\n%s", filed, shape.names, output)
			}
			w.keepsThePromise(filed)

			w.SetHooks(sandbox.Hooks{})
			w.env = append(w.env, "TF_LOG=off")
			w.loseJournal()
			w.succeeds("apply")
			w.keepsThePromise(shape.names)
		})
	}
}

func TestForcedReplacementIsRefused(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]struct{ config, address string }{
		"application":                            {applicationOf("this", ""), "epp_launch_application.this"},
		"application with create_before_destroy": {applicationOf("this", createFirst), "epp_launch_application.this"},
		"portfolio":                              {portfolioOf(1, ""), "epp_launch_portfolio.many"},
		"portfolio with create_before_destroy":   {portfolioOf(1, createFirst), "epp_launch_portfolio.many"},
	} {
		t.Run(name, func(t *testing.T) {
			w := start(t, sandbox.Config{})
			w.configure(test.config)
			w.succeeds("apply")
			w.fails("Filing cannot be replaced", "apply", "-replace", test.address)
			w.succeeds("taint", test.address)
			w.fails("Already filed", "apply")
			w.keepsThePromise(1)
			w.succeeds("untaint", test.address)
			w.succeeds("plan", "-detailed-exitcode")
			w.wantLedger(sandbox.Applied, 1)
			w.wantLedger(sandbox.Withdrawn, 0)
		})
	}
}

func TestTaintIsCaughtWithNeitherRefreshNorJournal(t *testing.T) {
	w := start(t, sandbox.Config{})
	addresses := []string{"epp_launch_application.this", "epp_launch_portfolio.many"}
	w.configure(applicationOf("this", createFirst) + portfolioOf(1, ""))
	w.succeeds("apply")
	for _, address := range addresses {
		w.succeeds("taint", address)
	}
	w.loseJournal()
	output, _ := w.spawn("apply", "-refresh=false").finish()
	if refusals := strings.Count(output, "If it is tainted, run terraform untaint"); refusals != len(addresses) {
		t.Fatalf("%d resources were refused:\n%s", refusals, output)
	}
	w.keepsThePromise(2)
	for _, address := range addresses {
		w.succeeds("untaint", address)
	}
	w.succeeds("destroy")
	w.wantLedger(sandbox.Withdrawn, 2)
}

func TestReplacementThatIsAllowed(t *testing.T) {
	w := start(t, sandbox.Config{})
	domain := "resource \"epp_domain\" \"this\" {\nname = \"shop.example\"\ndeletion_policy = \"delete\"\n}\n"
	w.configure(applicationOf("this", "") + domain)
	w.succeeds("apply")
	w.must(w.Advance(w.Applications()[0].ID, sandbox.Invalid, ""))
	w.succeeds("apply", "-replace", "epp_launch_application.this", "-replace", "epp_domain.this")
	w.keepsThePromise(1)
	w.wantLedger(sandbox.Applied, 2)
	w.wantLedger(sandbox.Registered, 2)
}

func TestStateRmThenApply(t *testing.T) {
	w := start(t, sandbox.Config{})
	const address = "epp_launch_application.this"
	w.configure(applicationOf("this", ""))
	w.succeeds("apply")

	// No plan has shown the state to the journal yet, so this is like a kill.
	w.succeeds("state", "rm", address)
	if output := w.succeeds("apply"); !strings.Contains(output, "Earlier filing adopted") {
		t.Errorf("no word of the adoption:\n%s", output)
	}

	w.succeeds("plan")
	w.succeeds("state", "rm", address)
	id := "acme.example/landrush/" + w.Applications()[0].ID
	w.fails("terraform import epp_launch_application.NAME '"+id+"'", "apply")
	w.succeeds("import", address, id)
	w.succeeds("plan", "-detailed-exitcode")
	w.keepsThePromise(1)
	w.wantLedger(sandbox.Applied, 1)
}

func TestTwoResourcesForOneFiling(t *testing.T) {
	w := start(t, sandbox.Config{})
	otherRegistrant := strings.Replace(applicationOf("rival", ""), `"owner"`, `"other"`, 1)
	w.configure(applicationOf("first", "") + applicationOf("second", "") + otherRegistrant)
	w.fails("Name is wanted twice", "apply")
	w.wantLedger(sandbox.Applied, 0)
	w.configure(applicationOf("first", "") + otherRegistrant)
	w.succeeds("apply")
	w.configure(applicationOf("first", "") + applicationOf("second", "") + otherRegistrant)
	w.fails("Already filed", "apply")
	w.keepsThePromise(2)
	// Without the flag, destroy first makes an ordinary plan, and that is refused too.
	w.succeeds("destroy", "-refresh=false")
	w.wantLedger(sandbox.Withdrawn, 2)

	w.configure(applicationOf("first", ""))
	w.succeeds("apply")
	w.keepsThePromise(1)

	// A rename with no moved block would withdraw the application. The delay has
	// the new resource planned before the journal has seen the old one's state.
	w.configure(applicationOf("renamed", ""))
	w.must(w.AddFault(sandbox.Fault{Kind: sandbox.LateReply, Verb: sandbox.Info, Delay: 300 * time.Millisecond}))
	w.fails("moved block", "apply")
	w.wantLedger(sandbox.Applied, 3)
	w.wantLedger(sandbox.Withdrawn, 2)
}

func TestTargetedRemovalOfASecondResourceWithdrawsNothing(t *testing.T) {
	w := start(t, sandbox.Config{})
	const second = "epp_launch_application.second"
	w.configure(applicationOf("first", ""))
	w.succeeds("apply")
	w.configure(applicationOf("first", "") + applicationOf("second", ""))
	w.succeeds("apply", "-target", second)

	w.configure(applicationOf("first", ""))
	w.fails("without -target", "apply", "-target", second)
	w.succeeds("state", "rm", second)
	w.succeeds("plan", "-detailed-exitcode")
	w.keepsThePromise(1)
	w.wantLedger(sandbox.Withdrawn, 0)
}

func TestAliasReplacesNothingThatTheOtherKeeps(t *testing.T) {
	w := start(t, sandbox.Config{})
	const first = "provider \"epp\" {}\nresource \"epp_domain\" \"first\" {\nname = \"acme.example\"\n}\n"
	w.configure(first)
	w.succeeds("apply")
	w.configure(first + `
		provider "epp" { alias = "second" }
		import {
			to = epp_domain.second
			id = "acme.example"
		}
		resource "epp_domain" "second" {
			provider        = epp.second
			name            = "acme.example"
			deletion_policy = "delete"
		}`)
	w.succeeds("apply")
	w.fails("both taken over and removed", "apply", "-replace", "epp_domain.second")
	w.wantLedger(sandbox.Deleted, 0)
}

func TestAliasWhoseBlockIsUnknownKeepsItsApplication(t *testing.T) {
	w := start(t, sandbox.Config{})
	const providers = "provider \"epp\" {}\nprovider \"epp\" {\nalias = \"first\"\nmax_sessions = %s\n}\n"
	first := applicationOf("first", "provider = epp.first")
	w.configure(fmt.Sprintf(providers, "2") + first)
	w.succeeds("apply")
	w.configure(fmt.Sprintf(providers, "2") + first + applicationOf("second", ""))
	w.succeeds("apply", "-target", "epp_launch_application.second")

	w.configure(fmt.Sprintf(providers, "terraform_data.sessions.output") + first + `resource "terraform_data" "sessions" { input = 2 }`)
	w.fails("both taken over and removed", "apply")
	w.wantLedger(sandbox.Applied, 1)
	w.wantLedger(sandbox.Withdrawn, 0)
}

func TestSavedPlanWithUnknownNamesNeedsItsJournal(t *testing.T) {
	w := start(t, sandbox.Config{})
	const withSecret = `auth_info_wo = "Secret-auth-1nfo"`
	unknownName := func(label, name string) string {
		return fmt.Sprintf("resource \"terraform_data\" %q { input = %q }\n", label, name) +
			strings.Replace(applicationOf(label, ""), `"acme.example"`, "terraform_data."+label+".output", 1)
	}
	known := applicationOf("first", withSecret) + portfolioOf(1, withSecret)
	w.configure(known)
	w.succeeds("apply")

	// The portfolio's update needs no checkpoint, and its apply finds one all the same.
	known = applicationOf("first", withSecret) + portfolioOf(2, withSecret) + unknownName("new", "new.example")
	w.configure(known)
	w.succeeds("plan", "-out", "plan")
	w.succeeds("apply", "plan")
	w.succeeds("plan", "-out", "plan", "-detailed-exitcode")

	// Terraform makes an update of this, and the provider sees no change.
	known = strings.Replace(known, `"owner"`, `sensitive("owner")`, 1)
	w.configure(known + unknownName("other", "other.example"))
	w.succeeds("plan", "-out", "plan")
	w.succeeds("apply", "plan")

	w.configure(known + unknownName("other", "other.example") + unknownName("repeat", "acme.example"))
	w.succeeds("plan", "-out", "plan")
	w.loseJournal()
	w.fails("invalid new value for .journal_checkpoint", "apply", "plan")
	w.keepsThePromise(5)
}

func TestSavedReplacementWithdrawsNothingWithoutTheJournalThatItNeeds(t *testing.T) {
	w := start(t, sandbox.Config{})
	w.configure(portfolioOf(1, ""))
	w.succeeds("apply")
	w.must(w.Advance(w.Applications()[0].ID, sandbox.Invalid, ""))
	w.configure(strings.Replace(portfolioOf(1, ""), namesUpTo(1), "terraform_data.names.output", 1) +
		`resource "terraform_data" "names" { input = ["name-0.example"] }`)
	w.succeeds("plan", "-out", "plan", "-replace", "epp_launch_portfolio.many")
	w.loseJournal()
	w.fails("Apply needs the plan's journal", "apply", "plan")
	w.wantLedger(sandbox.Withdrawn, 0)
}

func TestSavedPlanFindsTheJournalOfAProviderBlockThatIsPartlyUnknown(t *testing.T) {
	w := start(t, sandbox.Config{})
	w.configure(applicationOf("this", ""))
	w.succeeds("apply")
	w.must(os.Remove(w.path("terraform.tfstate")))
	w.configure(applicationOf("this", "") + `
		provider "epp" { max_sessions = terraform_data.sessions.output }
		resource "terraform_data" "sessions" { input = 2 }`)
	w.succeeds("plan", "-out", "plan")
	w.loseJournal()
	w.fails("invalid new value for .journal_checkpoint", "apply", "plan")
	w.wantLedger(sandbox.Applied, 1)
}

func TestTwoAppliesAtOnceOnOneJournal(t *testing.T) {
	w := start(t, sandbox.Config{})
	other := w.sibling()
	for _, each := range []*workspace{w, other} {
		each.configure(applicationOf("this", ""))
		each.succeeds("plan", "-out", "plan")
	}
	inFlight, done := make(chan struct{}), make(chan struct{})
	release := sync.OnceFunc(func() { close(done) })
	defer release()
	w.atCreate(1, func() { close(inFlight); <-done })
	first := w.spawn("apply", "plan")
	<-inFlight
	other.fails("Already filed", "apply", "plan")
	release()
	if output, err := first.finish(); err != nil {
		t.Fatal(err, output)
	}
	w.keepsThePromise(1)
	w.wantLedger(sandbox.Applied, 1)
}

func TestLostReplyThenJournalDeleted(t *testing.T) {
	w := start(t, sandbox.Config{})
	w.must(w.AddFault(sandbox.Fault{Kind: sandbox.HangUpAfter, Verb: sandbox.Create}))
	w.configure(applicationOf("this", "lifecycle {\npostcondition {\ncondition = self.status != \"unconfirmed\"\nerror_message = \"See the recovery guide.\"\n}\n}"))
	w.fails("See the recovery guide.", "apply")
	w.loseJournal()
	w.fails("See the recovery guide.", "apply")
	w.fails("Filing unconfirmed", "plan", "-refresh=false")
	w.keepsThePromise(1)
	w.answerUnconfirmed()
	w.succeeds("apply")
	w.wantLedger(sandbox.Applied, 1)
}
