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
		config := h.config(applicationOf(), setting, `consume_poll_queue = true`)
		h.Must(h.QueueMessage(h.ClientID, "Your balance is low."))
		h.run(h.lostReply(sandbox.HangUpBefore, config), resource.TestStep{
			PreConfig: func() { answer("not-filed") }, Config: config, ConfigPlanChecks: plans(application, plancheck.ResourceActionCreate),
			Check: all(h.ledger(sandbox.Acknowledged, 1), h.ledger(sandbox.Applied, 1), h.hasID(application, "application_id", "acme.example")),
		})
	})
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
		resource.TestStep{Config: h.config(applicationOf(), "journal_dir = "+quote(filepath.Join(blocker, "journal"))), ExpectError: says("Nothing is filed", "cannot be written")},
		resource.TestStep{Config: h.config(applicationOf()), Check: h.sent(sandbox.Create, 1)},
		resource.TestStep{PreConfig: rewrite("landrush", "landrash"), Config: h.config(applicationOf() + second), ExpectError: says("line 2 is damaged")},
		resource.TestStep{PreConfig: rewrite(`"format":1`, `"format":2`), Config: h.config(applicationOf() + second), ExpectError: says("format version 2")},
		resource.TestStep{PreConfig: rewrite("", ""), Config: h.config(applicationOf() + second), Check: h.sent(sandbox.Create, 2)},
	)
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
