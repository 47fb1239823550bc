package filing_test

import (
	"context"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

const (
	stepsPerHistory = 10
	shards          = 4
	// With this many histories, each fault has met each command many times.
	historiesForCoverage = 2000
)

// TestAtMostOnce drives the engine through seeded random histories, and holds
// the promise against the sandbox's own ledger after every step. Time is virtual.
func TestAtMostOnce(t *testing.T) {
	seen := newCoverage()
	t.Run("histories", func(t *testing.T) {
		for shard := range shards {
			t.Run(strconv.Itoa(shard), func(t *testing.T) {
				t.Parallel()
				for seed := shard; seed < histories && !t.Failed(); seed += shards {
					dir := t.TempDir()
					synctest.Test(t, func(t *testing.T) { newWorld(t, uint64(seed), dir, seen).live() })
					if err := os.RemoveAll(dir); err != nil {
						t.Fatal(err)
					}
				}
			})
		}
	})
	if histories >= historiesForCoverage && !t.Failed() {
		seen.checkEvents(t)
	}
	for dialect, recorder := range seen.recorders {
		recorder.Validate(t, dialect)
	}
}

// slot is a resource: a name that one of two rival customers wants.
type slot struct {
	name     string
	customer string
	kind     launch.Kind
	phase    string

	wanted filing.Data
	state  *filing.Filing
}

func (s *slot) String() string { return s.name + " for " + s.customer }

// owns goes by the registrant, each customer having two contacts to amend between.
func (s *slot) owns(name, registrant string) bool {
	return s.name == name && strings.HasPrefix(registrant, s.customer)
}

func (w *world) live() {
	defer w.registry.Close()
	actions := []func(){w.file, w.file, w.file, w.refresh, w.amend, w.withdraw, w.decide, w.decide, w.loseState, w.loseJournal, w.askRegistry}
	w.file()
	w.check()
	for range stepsPerHistory - 1 {
		pick(w, actions...)()
		w.check()
	}
	w.recover()
}

func (w *world) file() {
	// As for a killed apply, the state may be behind the journal here.
	w.run("file", func(ctx context.Context, engine *filing.Engine) {
		slots := w.some(func(s *slot) bool { return s.state == nil })
		var batch filing.Batch
		for _, s := range slots {
			batch.Orders = append(batch.Orders, w.order(s))
		}
		results, _ := engine.File(ctx, batch)
		for i, result := range results {
			if result.Filing != nil && result.Problems.Failed() {
				w.fatalf("%s would be tainted: %v", slots[i], result.Problems)
			}
			w.keep(slots[i], result)
		}
	})
}

func (w *world) order(s *slot) filing.Order {
	order := filing.Order{Kind: s.kind, Name: s.name, Phase: launch.Phase{Value: s.phase}, Wanted: filing.Wanted{Data: s.wanted}}
	if w.dialect == sandbox.Draft05 && s.phase != "" {
		order.Marks = []launch.Mark{{Code: "Y29kZQ=="}}
	}
	return order
}

func inState(s *slot) bool { return s.state != nil }

func (w *world) refresh() { w.run("refresh", w.refreshAll) }

func (w *world) refreshAll(ctx context.Context, engine *filing.Engine) {
	slots, filings := w.held()
	results, _ := engine.Refresh(ctx, filings)
	for i, result := range results {
		w.keep(slots[i], result)
	}
}

func (w *world) amend() {
	slots := w.some(inState)
	w.run("amend", func(ctx context.Context, engine *filing.Engine) {
		var amendments []filing.Amendment
		for _, s := range slots {
			amendments = append(amendments, filing.Amendment{Filing: *s.state, Wanted: filing.Wanted{Allocate: w.dialect == sandbox.ARI, Data: filing.Data{
				Registrant:     s.customer + pick(w, "-1", "-2"),
				Nameservers:    []string{pick(w, hosts...)},
				ClientStatuses: pick(w, nil, []string{}, []string{"clientUpdateProhibited"}),
			}}})
		}
		results, _ := engine.Amend(ctx, amendments)
		for i, result := range results {
			w.keep(slots[i], result)
		}
	})
	// The configuration follows the registry: another registrant would be another filing.
	for _, s := range slots {
		for _, held := range w.holdings() {
			if s.owns(held.Name, held.Registrant) {
				s.wanted.Registrant = held.Registrant
			}
		}
	}
}

func (w *world) withdraw() {
	w.run("withdraw", func(ctx context.Context, engine *filing.Engine) {
		slots := w.some(inState)
		var removals []filing.Removal
		for _, s := range slots {
			policy := pick(w, filing.Prevent, filing.Prevent, filing.Delete, filing.Abandon)
			removals = append(removals, filing.Removal{Filing: *s.state, Policy: policy})
			w.removing[s] = policy
		}
		for i, result := range engine.Withdraw(ctx, removals) {
			w.keep(slots[i], result)
		}
	})
}

func (w *world) decide() {
	applications := w.registry.Applications()
	if len(applications) == 0 {
		return
	}
	application := pick(w, applications...)
	stage := pick(w, sandbox.Validated, sandbox.Invalid, sandbox.PendingAllocation, sandbox.Allocated, sandbox.Allocated, sandbox.Rejected, "withdrawn", "outbid")
	var err error
	switch stage {
	case "withdrawn":
		err = w.registry.Withdraw(application.ID)
	case "outbid":
		var id string
		if id, err = w.registry.SeedApplication(sandbox.Domain{Name: application.Name, Account: sandbox.Rival.ID}); err == nil {
			err = w.registry.Allocate(id)
		}
	default:
		err = w.registry.Advance(application.ID, stage, "")
	}
	// The status machine refuses many of these, which is as good a history as any.
	w.logf("registry: %s %s (%v)", application.ID, stage, err)
}

// No design can cover losing both, so each is lost only while the other is whole.
func (w *world) loseState() {
	if w.journalWhole {
		for _, s := range w.some(inState) {
			w.logf("state lost: %s", s)
			s.state = nil
			w.seen.note("state lost")
		}
	}
}

func (w *world) loseJournal() {
	stateIsBehind := func(held holding) bool {
		f := w.slotOf(held).state
		return !w.stateKnows(held) || held.Registrant != f.Registrant && held.Registrant != f.OtherRegistrant
	}
	if !slices.ContainsFunc(w.holdings(), stateIsBehind) {
		w.logf("journal lost")
		w.must(os.RemoveAll(w.journalDir))
		w.journalWhole, w.reader = false, nil
		w.seen.note("journal lost")
	}
}

// askRegistry enters the true answer for every create that the registry has not shown.
func (w *world) askRegistry() {
	var unconfirmed []string
	for _, s := range w.slots {
		if s.state != nil && !s.state.Shown {
			unconfirmed = append(unconfirmed, s.state.ID)
		}
		for _, entry := range w.journalEntries(s.name) {
			if entry.State == journal.Sent || entry.Live() && !entry.Shown {
				unconfirmed = append(unconfirmed, entry.ID)
			}
		}
	}
	for _, id := range unconfirmed {
		w.answers[id] = filing.NotFiled
		if slices.ContainsFunc(w.registry.Creates(), func(create sandbox.Entry) bool { return create.ClientTRID == id }) {
			w.answers[id] = filing.Rejected
		}
		for _, held := range w.holdings() {
			if held.transactionID == id {
				w.answers[id] = held.ApplicationID
			}
		}
	}
	w.logf("answers: %v", w.answers)
}

// recover follows the recovery guide, and must end with all that the registry holds in state and confirmed.
func (w *world) recover() {
	w.calm = true
	w.askRegistry()
	w.refresh()
	w.run("recover", func(ctx context.Context, engine *filing.Engine) {
		for _, held := range w.holdings() {
			s := w.slotOf(held)
			if s.state != nil && s.state.Status != launch.Rejected {
				continue
			}
			order := w.order(s)
			order.Adopt = new(filing.Import(s.kind, s.name, order.Phase, held.ApplicationID))
			if held.registered {
				order.Adopt = new(filing.Import(s.kind, s.name, order.Phase, ""))
			}
			results, _ := engine.File(ctx, filing.Batch{Orders: []filing.Order{order}})
			w.keep(s, results[0])
		}
	})
	w.check()
	for _, held := range w.holdings() {
		if s := w.slotOf(held); !w.stateKnows(held) || s.state.Status == filing.Unconfirmed {
			w.fatalf("after recovery %s has %+v, and the registry %+v", s, s.state, held)
		}
	}
}
