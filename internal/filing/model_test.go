package filing_test

import (
	"flag"
	"os"
	"strconv"
	"testing"
	"testing/synctest"
)

var (
	histories = flag.Int("histories", 66, "how many histories TestAtMostOnce lives through; the other seeded tests take a share of it")
	firstSeed = flag.Int("seed", 0, "the seed of the first history")
)

const (
	stepsPerHistory = 10
	shards          = 4
	// With this many histories, each fault has met each command. make model runs them.
	historiesForCoverage = 2000
)

// TestAtMostOnce drives plans and applies through seeded random histories, and holds
// the promise against the sandbox's own ledger after every step. Time is virtual.
func TestAtMostOnce(t *testing.T) {
	seen := newCoverage()
	t.Run("histories", func(t *testing.T) {
		for shard := range shards {
			t.Run(strconv.Itoa(shard), func(t *testing.T) {
				t.Parallel()
				for i := shard; i < *histories && !seen.hasFailure.Load(); i += shards {
					dir := t.TempDir()
					synctest.Test(t, func(t *testing.T) { newWorld(t, uint64(*firstSeed+i), dir, seen).live() })
					if err := os.RemoveAll(dir); err != nil {
						t.Fatal(err)
					}
				}
			})
		}
	})
	if *histories >= historiesForCoverage && !t.Failed() {
		seen.checkEvents(t)
	}
	for dialect, recorder := range seen.recorders {
		recorder.Validate(t, dialect)
	}
}

func (w *world) live() {
	defer w.Close()
	steps := []func(){
		w.editAndApply, w.editAndApply, w.editAndApply, w.editAndApply, w.editAndApply,
		w.applyLate, w.applyLate, w.applyTargeted, w.replaceInvalid, w.planOnly, w.refreshOnly,
		w.decide, w.decide, w.decide, w.loseState, w.loseJournalIfStateIsWhole, w.askRegistry,
	}
	w.addNames()
	w.addNames()
	w.planAndApply(planOptions{}, nil)
	for range stepsPerHistory - 1 {
		pick(w, steps...)()
		w.check()
	}
	w.recover()
}
