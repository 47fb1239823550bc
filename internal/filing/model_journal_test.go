package filing_test

import (
	"os"
	"testing"
	"testing/synctest"

	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/journal/postgrestest"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

func (w *world) keepJournalIn(server *postgrestest.Server) {
	database, err := journal.ParseDatabase(server.URL)
	w.must(err)
	w.server, w.database = server, database
	w.loseHomeJournal()
}

func (w *world) loseHomeJournal() {
	w.loseJournal()
	if w.server != nil {
		w.server.Exec("DROP SCHEMA IF EXISTS epp_journal CASCADE")
	}
}

// snapshotJournal is for a kill. The process lives on in the test, so what it writes from now on must be undone.
func (w *world) snapshotJournal() (restore func()) {
	if w.server != nil {
		ifMade := func(statements string) string {
			return "DO $$ BEGIN IF to_regclass('epp_journal.entries') IS NOT NULL THEN " + statements + " END IF; END $$"
		}
		w.server.Exec("DROP TABLE IF EXISTS at_kill; " + ifMade("CREATE TABLE at_kill AS TABLE epp_journal.entries;"))
		return func() {
			w.server.Exec(ifMade("DELETE FROM epp_journal.entries; IF to_regclass('at_kill') IS NOT NULL THEN INSERT INTO epp_journal.entries TABLE at_kill; END IF;"))
		}
	}
	path := journal.Path(w.homeJournal, endpoint, sandbox.Acme.ID)
	content, _ := os.ReadFile(path)
	return func() {
		w.must(os.RemoveAll(path))
		if content != nil {
			w.must(os.WriteFile(path, content, 0o600))
		}
	}
}

func (w *world) journalEntries() []journal.Entry {
	home := journal.New(w.homeJournal, endpoint, sandbox.Acme.ID)
	if w.database != nil {
		home = w.database.Open(endpoint, sandbox.Acme.ID)
	}
	defer home.Close()
	byName, err := home.All()
	w.must(err)
	var entries []journal.Entry
	for _, name := range allNames {
		entries = append(entries, byName[name]...)
	}
	return entries
}

// TestAtMostOnceInPostgreSQL has a fifteenth of the histories, since each write takes real time.
func TestAtMostOnceInPostgreSQL(t *testing.T) {
	t.Parallel()
	server, seen := postgrestest.Start(t), newCoverage()
	for i := 0; i < max(*histories/15, 1) && !t.Failed(); i++ {
		dir := t.TempDir()
		synctest.Test(t, func(t *testing.T) {
			w := newWorld(t, uint64(*firstSeed+i), dir, seen)
			w.keepJournalIn(server)
			w.live()
		})
	}
}
