package filing_test

import (
	"encoding/json"
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

// asFirstRelease returns an entry with only the fields that the first release wrote.
func asFirstRelease(entry journal.Entry) journal.Entry {
	entry.Proof, entry.Sponsor = "", ""
	return entry
}

// endInJournal leaves the entry as the first release did when it gave a filing up.
func (w *workspace) endInJournal(isRejected bool) journal.Entry {
	w.t.Helper()
	var ended journal.Entry
	opened := journal.New(w.settings.JournalDir, endpoint, sandbox.Acme.ID)
	defer opened.Close()
	w.must(opened.Update(journal.Change{Name: acme, Decide: func(current []journal.Entry) []journal.Entry {
		ended = asFirstRelease(current[0])
		ended.State, ended.Rejected, ended.Held = journal.Ended, isRejected, true
		return []journal.Entry{ended}
	}}))
	return ended
}

// storeRejection leaves state and journal as the first release did when it inferred a rejection.
func (w *workspace) storeRejection() {
	w.t.Helper()
	type storedFiling struct {
		journal.Entry
		Status string `json:"status"`
		SeenBy string `json:"seen_by"`
	}
	entry := w.endInJournal(true)
	entry.State, entry.Rejected, entry.Held, entry.Run = "", false, false, ""
	private, err := json.Marshal(struct {
		Held map[string]map[string]storedFiling
	}{Held: map[string]map[string]storedFiling{
		acme: {"filing": {Entry: entry, Status: "rejected", SeenBy: "acme@" + endpoint}},
	}})
	w.must(err)
	stored := w.state[this]
	stored.private = private
	w.state[this] = stored
}

func TestRejectionThatTheFirstReleaseStored(t *testing.T) {
	for name, test := range map[string]struct {
		act    func(*workspace)
		status lifecycle.Status
	}{
		"heals where the application is alive": {func(*workspace) {}, "pendingValidation"},
		"heals where the domain is ours":       {func(w *workspace) { w.must(w.Allocate(w.id(acme))) }, "allocated"},
		"stays where there is nothing":         {func(w *workspace) { w.must(w.Withdraw(w.id(acme))) }, "rejected"},
	} {
		t.Run(name, func(t *testing.T) {
			withAndWithoutJournal(t, sandbox.Config{Settings: purging}, func(w *workspace, changeMachine func()) {
				w.file(applications(acme))
				w.storeRejection()
				test.act(w)
				changeMachine()
				w.apply().succeeds()
				w.wantStatus(acme, test.status)
				w.wantSent(sandbox.Create, 1)
			})
		})
	}
}

func TestFilingThatTheFirstReleaseEnded(t *testing.T) {
	t.Run("is reported and not filed again if it is alive", func(t *testing.T) {
		story(t, sandbox.Config{}, func(w *workspace) {
			w.file(applications(acme))
			w.endInJournal(false)
			clear(w.state)
			w.apply().fails("Already filed", w.id(acme), "epp_filings")
			w.destroy().succeeds()
			w.wantSent(sandbox.Create, 1)
			w.wantSent(sandbox.Delete, 0)
		})
	})
	t.Run("is no obstacle if it is gone", func(t *testing.T) {
		story(t, sandbox.Config{}, func(w *workspace) {
			w.file(applications(acme))
			w.must(w.Withdraw(w.id(acme)))
			w.endInJournal(false)
			clear(w.state)
			w.apply().succeeds()
			w.wantLedger(sandbox.Applied, 2)
		})
	})
}

func TestDomainInRedemptionThatTheFirstReleaseEndedStopsNoOtherName(t *testing.T) {
	story(t, sandbox.Config{Redemption: true}, func(w *workspace) {
		w.file(domains(acme))
		w.must(w.StartRedemption(acme))
		w.endInJournal(false)
		clear(w.state)
		w.file(domains(acme, "b.example")).warns("To skip: acme.example")
		w.wantLedger(sandbox.Registered, 2)
	})
}

func TestRejectionWithNoIDThatTheFirstReleaseStoredCanBeDestroyed(t *testing.T) {
	story(t, sandbox.Config{Habits: sandbox.Habits{HideApplicationID: true, Poll: sandbox.PollNone}}, func(w *workspace) {
		w.file(applications(acme))
		w.must(w.Withdraw(w.id(acme)))
		w.storeRejection()
		w.destroy().succeeds()
		w.wantEmptyState()
	})
}
