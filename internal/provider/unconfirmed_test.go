package provider_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"
	"github.com/hashicorp/terraform-plugin-testing/terraform"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

// lostReply is a first step whose create meets a fault and ends unconfirmed.
func (h *harness) lostReply(kind sandbox.FaultKind, config string) resource.TestStep {
	return resource.TestStep{
		PreConfig: func() { h.fault(kind, sandbox.Create) }, Config: config,
		Check: all(has(application, "status", "unconfirmed"), lack(application, "application_id"), h.sent(sandbox.Create, 1), func(state *terraform.State) error {
			id := h.commands(sandbox.Create)[0].ClientTRID
			return all(has(application, "client_transaction_id", id), h.warned("Filing unconfirmed", id, "resolved_filings"))(state)
		}),
	}
}

// answering gives resolved_filings from a file, since the transaction ID is not known when the steps are made.
func (h *harness) answering() (setting string, answer func(string)) {
	file := filepath.Join(h.t.TempDir(), "answers.json")
	h.Must(os.WriteFile(file, []byte("{}"), 0o600))
	return "resolved_filings = jsondecode(file(" + quote(file) + "))", func(answer string) {
		h.Must(os.WriteFile(file, fmt.Appendf(nil, "{%q: %q}", h.commands(sandbox.Create)[0].ClientTRID, answer), 0o600))
	}
}

func TestUnknownOutcomeIsNeverSentAgain(t *testing.T) {
	for _, kind := range []sandbox.FaultKind{sandbox.HangUpBefore, sandbox.HangUpAfter, sandbox.HalfFrame, sandbox.NoReply, sandbox.Fail2400After, sandbox.Fail2500Before, sandbox.NoID} {
		t.Run(string(kind), func(t *testing.T) {
			h := start(t, sandbox.Config{})
			config := h.config(applicationOf(abandon), `command_timeout = "5s"`)
			h.run(h.lostReply(kind, config), resource.TestStep{
				PreConfig: func() { h.Must(os.RemoveAll(h.journalDir)) }, Config: config,
				Check: all(has(application, "status", "unconfirmed"), h.warned("Filing unconfirmed"), h.sent(sandbox.Create, 1)),
			})
		})
	}
}

func TestResolvedFilings(t *testing.T) {
	t.Run("with the ID", func(t *testing.T) {
		h := start(t, sandbox.Config{})
		setting, answer := h.answering()
		config := h.config(applicationOf(), setting)
		h.run(
			h.lostReply(sandbox.HangUpAfter, config),
			refusedAtPlan(h.config("", setting), "Unconfirmed filing cannot be destroyed"),
			resource.TestStep{PreConfig: func() { answer("typo") }, Config: config, ExpectError: says("resolved_filings does not fit", "typo")},
			resource.TestStep{PreConfig: func() { answer(h.acmeID()) }, Config: config, Check: all(has(application, "status", "pendingValidation"), h.hasID(application, "application_id", "acme.example"))},
		)
		h.now(h.sent(sandbox.Create, 1), h.ledger(sandbox.Withdrawn, 1))
	})
	t.Run("with not-filed", func(t *testing.T) {
		h := start(t, sandbox.Config{})
		setting, answer := h.answering()
		config := h.config(applicationOf(), setting)
		h.run(h.lostReply(sandbox.HangUpBefore, config), resource.TestStep{
			PreConfig: func() { answer("not-filed") }, Config: config, ConfigPlanChecks: plans(application, plancheck.ResourceActionCreate),
			Check: all(h.ledger(sandbox.Applied, 1), h.hasID(application, "application_id", "acme.example")),
		})
	})
	t.Run("not against what the registry shows", func(t *testing.T) {
		h := start(t, sandbox.Config{Habits: sandbox.Habits{LaunchInfo: sandbox.InfoFirstHidingID}})
		setting, answer := h.answering()
		config := h.config(applicationOf(), setting)
		h.run(
			h.lostReply(sandbox.NoID, config),
			resource.TestStep{PreConfig: func() { h.now(h.warned("but not its ID")); answer("not-filed") }, Config: config, ExpectError: says("contradicts the registry")},
			resource.TestStep{PreConfig: func() { answer(h.acmeID()) }, Config: config},
		)
		h.now(h.sent(sandbox.Create, 1), h.ledger(sandbox.Withdrawn, 1))
	})
}

func TestUnconfirmedResolvesOnProof(t *testing.T) {
	validate := func(h *harness) { h.Must(h.Advance(h.acmeID(), sandbox.Validated, "")) }
	for _, proof := range []struct {
		name   string
		shape  sandbox.PollShape
		purge  bool
		act    func(*harness)
		status string
		noID   bool
	}{
		{name: "the domain is ours", shape: sandbox.PollNone, status: "allocated", noID: true, act: func(h *harness) { h.Must(h.Allocate(h.acmeID())) }},
		{name: "a decision names our transaction", purge: true, status: "rejected", act: func(h *harness) { h.Must(h.Reject(h.acmeID(), "")) }},
		{name: "an interim message", status: "validated", act: validate},
		{name: "a message with no name", shape: sandbox.PollNoName, status: "validated", act: validate},
		{name: "a message in prose", shape: sandbox.PollText, status: "validated", act: validate},
		{name: "an info without ID", status: "pendingValidation", act: func(h *harness) { h.Must(h.SetHabits(sandbox.Habits{LaunchInfo: sandbox.InfoFirstShowingID})) }},
	} {
		t.Run(proof.name, func(t *testing.T) {
			h := start(t, sandbox.Config{Habits: sandbox.Habits{Poll: proof.shape}, Settings: sandbox.Settings{PurgeDecided: proof.purge}})
			id := h.hasID(application, "application_id", "acme.example")
			if proof.noID {
				id = lack(application, "application_id")
			}
			h.run(h.lostReply(sandbox.HangUpAfter, h.config(applicationOf(abandon))), resource.TestStep{
				PreConfig: func() { proof.act(h) }, RefreshState: true,
				Check: all(has(application, "status", proof.status), id, h.sent(sandbox.Create, 1), h.ledger(sandbox.Acknowledged, 0)),
			})
		})
	}
}

func TestPollQueueIsConsumedOnlyWithConsent(t *testing.T) {
	h := start(t, sandbox.Config{})
	h.Must(h.QueueMessage(h.ClientID, "Your balance is low."))
	rivalID, err := h.SeedApplication(sandbox.Domain{Name: "acme.example", Registrant: "other"})
	h.Must(err)
	h.Must(h.Announce(rivalID))
	config := h.config(applicationOf(`auth_info_wo = "Secret-auth-42"`))
	h.run(
		h.lostReply(sandbox.HangUpAfter, config),
		resource.TestStep{
			PreConfig: func() { h.Must(h.Announce(h.acmeID())) }, RefreshState: true,
			Check: all(has(application, "status", "unconfirmed"), h.ledger(sandbox.Acknowledged, 0)),
		},
		resource.TestStep{
			PreConfig: func() { h.Must(h.AddFault(sandbox.Fault{Kind: sandbox.HangUpAfter, Verb: sandbox.Poll, Name: "ack"})) },
			Config:    h.config(applicationOf(), `consume_poll_queue = true`),
			Check:     all(h.hasID(application, "application_id", "acme.example"), h.ledger(sandbox.Acknowledged, 3)),
		},
	)
	files, _ := filepath.Glob(filepath.Join(h.journalDir, "*.poll", "*.xml"))
	var saved string
	for _, file := range files {
		content, err := os.ReadFile(file)
		h.Must(err)
		saved += string(content)
	}
	if len(files) != 3 || !strings.Contains(saved, "balance is low") || !strings.Contains(saved, rivalID) || strings.Contains(saved, "Secret-auth-42") {
		t.Errorf("%d saved messages:\n%s", len(files), saved)
	}
}

func TestCreatesThatAreSafeToSendAgain(t *testing.T) {
	for _, test := range []struct {
		name     string
		fault    sandbox.FaultKind
		resource string
		sent     int
	}{
		{"refused for load", sandbox.Fail2502, applicationOf(), 2},
		{"plain, and the name is still free", sandbox.HangUpBefore, domainOf(), 2},
		{"plain, and the name is ours", sandbox.HangUpAfter, domainOf(), 1},
	} {
		t.Run(test.name, func(t *testing.T) {
			h := start(t, sandbox.Config{})
			h.fault(test.fault, sandbox.Create)
			h.run(resource.TestStep{Config: h.config(test.resource), Check: all(h.sent(sandbox.Create, test.sent), h.neverWarned("unconfirmed"),
				holds("accepted creates", 1, func() int { return len(h.Creates()) }))})
			h.now(holds("what is left after destroy", 0, func() int { return len(h.Applications()) + len(h.Domains()) }))
		})
	}
}

func TestJournalTroubleStopsTheFiling(t *testing.T) {
	h := start(t, sandbox.Config{})
	blocker := filepath.Join(t.TempDir(), "file")
	h.Must(os.WriteFile(blocker, nil, 0o600))
	second := strings.Replace(applicationOf(`name = "second.example"`), `"this"`, `"second"`, 1)
	var journal, file string
	rewrite := func(old, replacement string) func() {
		return func() {
			if journal == "" {
				files, _ := filepath.Glob(filepath.Join(h.journalDir, "*.journal"))
				journal, file = readJournal(t, h.journalDir), files[0]
			}
			h.Must(os.WriteFile(file, []byte(strings.Replace(journal, old, replacement, 1)+`0badc0de {"id":"TF-to`), 0o600))
		}
	}
	h.run(
		resource.TestStep{Config: h.config(applicationOf(), "journal_dir = "+quote(filepath.Join(blocker, "journal"))), ExpectError: says("was not sent", "cannot be written")},
		resource.TestStep{Config: h.config(applicationOf()), Check: h.sent(sandbox.Create, 1)},
		resource.TestStep{PreConfig: rewrite("landrush", "landrash"), Config: h.config(applicationOf() + second), ExpectError: says("line 2 is damaged")},
		resource.TestStep{PreConfig: rewrite(`"format":1`, `"format":2`), Config: h.config(applicationOf() + second), ExpectError: says("format version 2")},
		resource.TestStep{PreConfig: rewrite("", ""), Config: h.config(applicationOf() + second), Check: h.sent(sandbox.Create, 2)},
	)
}

func TestAcceptedFilingIsNeverTakenForUnfiled(t *testing.T) {
	t.Run("with no ID", func(t *testing.T) {
		h := start(t, sandbox.Config{})
		setting, answer := h.answering()
		config := h.config(applicationOf(), setting)
		h.run(
			h.lostReply(sandbox.NoID, config),
			resource.TestStep{PreConfig: func() { answer("not-filed") }, Config: config, ExpectError: says("contradicts the registry")},
			resource.TestStep{PreConfig: func() { h.Must(h.Withdraw(h.acmeID())); answer("rejected") }, Config: config, Check: has(application, "status", "rejected")},
		)
		h.now(h.sent(sandbox.Create, 1))
	})
	t.Run("with an ID that the registry does not show", func(t *testing.T) {
		h := start(t, sandbox.Config{})
		h.Must(h.AddFault(sandbox.Fault{Kind: sandbox.Refuse, Verb: sandbox.Info, Code: 2303, Count: sandbox.Always}))
		setting, answer := h.answering()
		config := h.config(applicationOf(), setting)
		h.run(
			resource.TestStep{Config: config, Check: all(h.hasID(application, "application_id", "acme.example"), h.warned("has never shown it"))},
			resource.TestStep{Config: h.config("", setting), ExpectError: says("Application not shown")},
			resource.TestStep{PreConfig: func() { answer("rejected") }, Config: config, Check: has(application, "status", "rejected")},
		)
		h.now(h.sent(sandbox.Create, 1))
	})
}

func TestOrderThatOutlivesItsTimeoutIsKept(t *testing.T) {
	h := start(t, sandbox.Config{})
	h.Must(h.AddFault(sandbox.Fault{Kind: sandbox.LateReply, Verb: sandbox.Create, Delay: 4 * time.Second}))
	config := h.config(applicationOf(`timeouts = { create = "3s" }`))
	h.run(
		resource.TestStep{Config: config, Check: all(h.hasID(application, "application_id", "acme.example"), h.warned("Not read back"))},
		resource.TestStep{Config: config, ConfigPlanChecks: plans(application, plancheck.ResourceActionNoop), Check: h.sent(sandbox.Create, 1)},
	)
}
