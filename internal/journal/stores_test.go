package journal

import (
	"fmt"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/launchphase/terraform-provider-epp/internal/journal/postgrestest"
)

// opener starts another process's journal, for an account, in one test's store.
type opener func(account string) *Journal

func openIn(t *testing.T, server *postgrestest.Server, account string, edits ...func(*pgx.ConnConfig)) *Journal {
	database, err := ParseDatabase(server.URL)
	if err != nil {
		t.Fatal(err)
	}
	for _, edit := range edits {
		edit(database.config)
	}
	j := database.Open(endpoint, account)
	t.Cleanup(j.Close)
	return j
}

func TestBothStores(t *testing.T) {
	suite := map[string]func(*testing.T, opener){
		"the last record counts":       lastRecordCounts,
		"one of many claims wins":      oneClaimWins,
		"a run is alive until it ends": runIsAliveUntilItEnds,
		"accounts share nothing":       accountsShareNothing,
		"others see each write":        othersSeeEachWrite,
		"a folder is copied whole":     folderIsCopiedWhole,
		"a checkpoint lasts":           checkpointLasts,
	}
	t.Run("folder", func(t *testing.T) {
		for name, test := range suite {
			t.Run(name, func(t *testing.T) {
				dir := t.TempDir()
				test(t, func(account string) *Journal {
					j := New(dir, endpoint, account)
					t.Cleanup(j.Close)
					return j
				})
			})
		}
	})
	t.Run("PostgreSQL", func(t *testing.T) {
		server := postgrestest.Start(t)
		for name, test := range suite {
			// So each also shows that the tables are made, by several at once where claims race.
			server.Exec("DROP SCHEMA IF EXISTS epp_journal CASCADE")
			t.Run(name, func(t *testing.T) { test(t, func(account string) *Journal { return openIn(t, server, account) }) })
		}
	})
}

func lastRecordCounts(t *testing.T, open opener) {
	filed := first
	filed.State, filed.ApplicationID = Filed, "SR-1"
	refused := third
	refused.State = NotFiled
	mustPut(t, open("acme"), first, second, third, filed, refused)
	wantEntries(t, open("acme"), filed, second)
}

func oneClaimWins(t *testing.T, open opener) {
	var wins atomic.Int32
	var claims sync.WaitGroup
	for process := range 4 {
		j := open("acme")
		for claim := range 8 {
			claims.Go(func() {
				var won bool
				err := j.Update(Change{Name: name, IsClaim: true, Decide: func(current []Entry) []Entry {
					if won = len(current) == 0; !won {
						return nil
					}
					return []Entry{{ID: fmt.Sprint(process, claim), Name: name, State: Sent}}
				}})
				if err != nil {
					t.Error(err)
				} else if won {
					wins.Add(1)
				}
			})
		}
	}
	claims.Wait()
	if wins.Load() != 1 {
		t.Errorf("%d claims won", wins.Load())
	}
}

func runIsAliveUntilItEnds(t *testing.T, open opener) {
	writer, other := open("acme"), open("acme")
	mustPut(t, writer, first)
	if !other.Running(writer.Run()) {
		t.Error("a live run is taken for dead")
	}
	writer.Close()
	if other.Running(writer.Run()) {
		t.Error("an ended run is taken for alive")
	}
}

func wantMessages(t *testing.T, j *Journal, want int) {
	t.Helper()
	if frames, err := j.Messages(); err != nil || len(frames) != want || want > 0 && string(frames[0]) != "<epp>é</epp>" {
		t.Fatalf("the messages are %q (%v), want %d", frames, err, want)
	}
}

func mustSaveMessage(t *testing.T, j *Journal) {
	t.Helper()
	if err := j.SaveMessage("'; ../1", "<epp>é</epp>"); err != nil {
		t.Fatal(err)
	}
}

func accountsShareNothing(t *testing.T, open opener) {
	mustPut(t, open("acme"), first)
	mustSaveMessage(t, open("acme"))
	wantMessages(t, open("acme"), 1)
	wantEntries(t, open("'rival"))
	wantMessages(t, open("'rival"), 0)
}

func othersSeeEachWrite(t *testing.T, open opener) {
	writer, reader := open("acme"), open("acme")
	wantEntries(t, reader)
	mustPut(t, writer, first, second)
	wantEntries(t, reader, first, second)
	refused := first
	refused.State = NotFiled
	mustPut(t, writer, refused)
	wantEntries(t, reader, second)

	writer.Close()
	mustPut(t, writer, third)
	wantEntries(t, reader, second, third)
}

func folderIsCopiedWhole(t *testing.T, open opener) {
	old := New(t.TempDir(), endpoint, "acme")
	defer old.Close()
	mustPut(t, old, first, second)
	mustSaveMessage(t, old)
	copyAnew := func() {
		if err := open("acme").CopyFrom(old); err != nil {
			t.Fatal(err)
		}
	}
	copyAnew()
	ended, filed := second, first
	ended.State, filed.State, filed.ApplicationID = Ended, Filed, "SR-1"
	mustPut(t, open("acme"), ended)
	mustPut(t, old, filed)
	copyAnew()
	wantEntries(t, open("acme"), filed, ended)
	wantMessages(t, open("acme"), 1)
}

func latestCheckpoint(t *testing.T, j *Journal) Checkpoint {
	t.Helper()
	latest, err := j.Checkpoint()
	if err != nil {
		t.Fatal(err)
	}
	return latest
}

func checkpointLasts(t *testing.T, open opener) {
	latest := func() Checkpoint { return latestCheckpoint(t, open("acme")) }
	update := func(changes ...Change) {
		if err := open("acme").Update(changes...); err != nil {
			t.Fatal(err)
		}
	}
	mustPut(t, open("acme"), first, second)
	update(Tie(second, latest().NextLabel("old")))
	label := latest().NextLabel("new")
	update(Tie(first, label), Label(first, label))
	ended := first
	ended.State = Ended
	mustPut(t, open("acme"), ended)
	if got := latest(); got.Label != label || len(got.Tied) != 1 || got.Tied[0].ID != first.ID {
		t.Errorf("got %+v, want %s with only %s tied", got, label, first.ID)
	}

	update(Untie(first))
	mustPut(t, open("acme"), third)
	if got := latest(); got.NextLabel("new") != label || len(got.Tied) > 0 {
		t.Errorf("got %+v, want %s with no tie", got, label)
	}

	other := New(t.TempDir(), endpoint, "acme")
	defer other.Close()
	if err := other.CopyFrom(open("acme")); err != nil {
		t.Fatal(err)
	}
	if got := latestCheckpoint(t, other); got.Label != "" {
		t.Errorf("another journal has %s", got.Label)
	}
}
