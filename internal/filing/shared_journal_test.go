package filing_test

import (
	"context"
	"strings"
	"sync"
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/journal/postgrestest"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

func (w *workspace) useDatabase(url string) {
	database, err := journal.ParseDatabase(url)
	w.must(err)
	w.settings.JournalDatabase = database
}

// loseAcmeToASibling leaves this workspace with a domain that it would delete, and that only its folder knows to be another's.
func (w *workspace) loseAcmeToASibling() *workspace {
	w.file(domains(acme).under(lifecycle.PolicyDelete))
	other := w.sibling()
	other.file(domains(acme).adopting(acme, ""))
	other.plan().succeeds()
	return other
}

func TestDatabaseKeepsTheGuardsOfTheFolder(t *testing.T) {
	server := postgrestest.Start(t)
	readOnlyURL := server.URL + "&default_transaction_read_only=on"
	tell := func(name string, steps func(*workspace)) {
		server.Exec("DROP SCHEMA IF EXISTS epp_journal CASCADE")
		t.Run(name, func(t *testing.T) { story(t, sandbox.Config{}, steps) })
	}

	tell("where a backup is restored after such a plan", func(w *workspace) {
		w.useDatabase(server.URL)
		w.file(applications(another))
		w.config[second] = applications().withNamesUnknown()
		w.savePlanWith().warns(needsJournal)
		server.Exec("CREATE TABLE epp_journal.backup AS TABLE epp_journal.entries")
		w.file(applications(another, acme))
		w.config[second] = applications(acme).withNamesUnknown()
		plan := w.savePlan(planOptions{})
		server.Exec("TRUNCATE epp_journal.entries; INSERT INTO epp_journal.entries OVERRIDING SYSTEM VALUE TABLE epp_journal.backup")
		w.applySaved(plan).fails("inconsistent final plan")
		w.wantLedger(sandbox.Applied, 2)
	})
	tell("where a plan that cannot copy the folder is saved", func(w *workspace) {
		w.loseAcmeToASibling()
		w.useDatabase(readOnlyURL)
		w.savePlanWith().succeeds()
		clear(w.config)
		w.savePlanWith().fails("Cannot write the journal", "Run one plan here")
		w.useDatabase(server.URL)
		w.savePlanWith().fails("Another resource has the filing")
	})
	tell("where a runner with no folder has used it first", func(w *workspace) {
		w.loseAcmeToASibling()
		w.useDatabase(server.URL)
		folder := w.settings.JournalDir
		w.settings.JournalDir = folder + "-runner"
		w.plan().succeeds()
		w.settings.JournalDir = folder
		w.destroy().fails("Another resource has the filing")
		w.wantSent(sandbox.Delete, 0)
	})
	tell("where the folder cannot be copied", func(w *workspace) {
		w.loseAcmeToASibling()
		w.useDatabase(readOnlyURL)
		w.destroy().fails("Nothing is withdrawn or deleted", "read-only")
		w.wantSent(sandbox.Delete, 0)
	})
	tell("where a safer policy could not be noted", func(w *workspace) {
		w.useDatabase(server.URL)
		w.file(domains(acme).under(lifecycle.PolicyDelete))
		w.useDatabase(readOnlyURL)
		w.config[this] = domains(acme)
		w.plan().succeeds()
		w.destroy().fails("Nothing is withdrawn or deleted", "read-only")
		w.wantSent(sandbox.Delete, 0)
	})
	tell("but not those that were lifted after the move", func(w *workspace) {
		other := w.loseAcmeToASibling()
		w.useDatabase(server.URL)
		other.useDatabase(server.URL)
		other.file(domains().abandoningAcme())
		w.file(domains().abandoningAcme())
		w.file(domains(acme)).warns("Earlier filing adopted")
		w.wantSent(sandbox.Create, 1)
	})
}

func TestAdoptionKeepsAnIDThatIsRecordedMeanwhile(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.loseReply(sandbox.HangUpAfter)
		w.file(applications(acme))
		clear(w.state)
		plan := w.savePlan(planOptions{})

		id := w.id(acme)
		lateRun := journal.New(w.settings.JournalDir, endpoint, sandbox.Acme.ID)
		defer lateRun.Close()
		recordID := sync.OnceFunc(func() {
			w.must(lateRun.Update(journal.Change{Name: acme, Decide: func(current []journal.Entry) []journal.Entry {
				entry := current[0]
				entry.State, entry.ApplicationID, entry.Accepted = journal.Filed, id, true
				return []journal.Entry{entry}
			}}))
		})
		w.rewrite = func(reply string) string {
			if isPollReply := strings.Contains(reply, `code="13`); isPollReply {
				recordID()
			}
			return reply
		}
		w.withEngine(func(engine *filing.Engine) { engine.File(context.Background(), plan.steps[0].changes.File) })

		listing, _ := w.list(filing.Filter{})
		if listing.Adoptions[acme] != id {
			t.Errorf("the journal offers %v, want %s", listing.Adoptions, id)
		}
	})
}
