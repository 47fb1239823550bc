package filing_test

import (
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

var (
	hosts        = []string{"ns1.acme.test", "ns2.acme.test"}
	faultKinds   = sandbox.FaultKinds
	faultedVerbs = []sandbox.Verb{sandbox.Login, sandbox.Check, sandbox.Info, sandbox.Create, sandbox.Update, sandbox.Delete, sandbox.Poll}
)

// world is one history: a registry, a journal, and the resources with their state.
type world struct {
	t      *testing.T
	seed   uint64
	random *rand.Rand
	seen   *coverage
	log    []string

	dialect     sandbox.Dialect
	registry    *sandbox.Registry
	journalDir  string
	consumePoll bool
	answers     map[string]string
	slots       []*slot

	// reader is dropped when the file is removed or put back, since it would remember.
	reader        *journal.Journal
	journalWhole  bool
	calm          bool
	killed        atomic.Bool
	removing      map[*slot]filing.Policy
	ledgerChecked int
}

func pick[T any](w *world, choices ...T) T { return choices[w.random.IntN(len(choices))] }

func (w *world) chance(oneIn int) bool { return w.random.IntN(oneIn) == 0 }

func newWorld(t *testing.T, seed uint64, dir string, seen *coverage) *world {
	w := &world{
		t: t, seed: seed, random: rand.New(rand.NewPCG(seed, 0)), seen: seen, journalDir: filepath.Join(dir, "journal"),
		journalWhole: true, answers: map[string]string{}, removing: map[*slot]filing.Policy{},
	}
	w.dialect, w.consumePoll = pick(w, sandbox.Dialects...), w.chance(2)
	config := sandbox.Config{
		Dialect:     w.dialect,
		FeeVersions: pick(w, nil, sandbox.NoFees, sandbox.NoFees),
		OnFrame:     func(frame sandbox.Frame) { seen.record(w.dialect, frame) },
		Settings: sandbox.Settings{
			PurgeDecided: w.chance(2), Latency: pick(w, 0, 40*time.Millisecond),
			MaxSessions: pick(w, 0, 0, 1), CommandsPerSecond: pick[float64](w, 0, 0, 0, 0, 0, 8), SilentLimits: w.chance(3),
			IdleTimeout: pick(w, 0, 0, 0, 200*time.Millisecond),
		},
		Habits: sandbox.Habits{
			Poll:       pick(w, "", "", sandbox.PollInfoOnly, sandbox.PollFinalOnly, sandbox.PollNoName, sandbox.PollText, sandbox.PollNone),
			LaunchInfo: pick(w, "", "", sandbox.InfoFirstHidingID, sandbox.InfoFirstShowingID),

			PollOnCreate: w.chance(3), CreateAnswers1000: w.chance(2), WithdrawalDeferred: w.chance(4), ForeignInfoRefused: w.chance(3),
		},
	}
	var err error
	w.registry, err = sandbox.New(config)
	w.must(err)
	w.logf("%s, consume_poll_queue %t, %+v, %+v", w.dialect, w.consumePoll, config.Settings, config.Habits)

	for _, host := range hosts {
		w.must(w.registry.SeedHost(sandbox.Host{Name: host}))
	}
	for _, customer := range []string{"north", "south"} {
		w.must(w.registry.SeedContact(sandbox.Contact{ID: customer + "-1"}))
		w.must(w.registry.SeedContact(sandbox.Contact{ID: customer + "-2"}))
		wanted := filing.Data{Registrant: customer + "-1"}
		w.slots = append(w.slots,
			&slot{name: "one.example", customer: customer, kind: launch.KindApplication, phase: "landrush", wanted: wanted},
			&slot{name: customer + ".example", customer: customer, kind: launch.KindApplication, phase: "landrush", wanted: wanted},
			&slot{name: "first.example", customer: customer, kind: launch.KindRegistration, phase: pick(w, "", "open"), wanted: wanted})
	}
	return w
}

// run is one Terraform run, with a new engine. It may meet faults, Ctrl-C or a kill.
func (w *world) run(name string, do func(context.Context, *filing.Engine)) {
	ctx, interrupt := context.WithCancel(context.Background())
	defer interrupt()
	network := &network{registry: w.registry}
	dialect, _ := launch.ByName(string(w.dialect))
	config := engineConfig(network, w.journalDir)
	config.Dialect, config.ConsumePollQueue, config.ResolvedFilings = dialect, w.consumePoll, w.answers
	config.Client.MaxSessions, config.Client.PipelineDepth = pick(w, 1, 2, 3), pick(w, 1, 1, 4)
	w.logf("%s, %d sessions, depth %d", name, config.Client.MaxSessions, config.Client.PipelineDepth)
	engine := filing.New(config)

	// Terraform plans before it applies, so the journal sees the state.
	_, filings := w.held()
	engine.Hold(filings)
	w.journalWhole = true

	var atKill []byte
	firstCommand := len(w.registry.Commands())
	if w.calm {
		w.registry.SetSettings(sandbox.Settings{})
	} else {
		w.armFaults(name)
		w.armEnd(interrupt, func() {
			network.cut()
			atKill, _ = os.ReadFile(w.journal().Path())
		})
	}
	do(ctx, engine)
	w.registry.SetHooks(sandbox.Hooks{})
	w.registry.ClearFaults()
	engine.Close(context.Background())
	network.cut()
	time.Sleep(5 * time.Minute)

	if w.killed.Swap(false) {
		w.logf("killed")
		w.seen.note("killed")
		w.reader = nil
		w.must(os.RemoveAll(w.journal().Path()))
		if atKill != nil {
			w.must(os.WriteFile(w.journal().Path(), atKill, 0o600))
		}
	}
	for _, command := range w.registry.Commands()[firstCommand:] {
		if command.Fault != "" {
			w.seen.note(fmt.Sprint(command.Fault, " at ", command.Verb))
		}
		w.logf("  %s %s %s %s: %d %s", command.Verb, command.Name, command.ApplicationID, command.ClientTRID, command.Code, command.Fault)
	}
}

func (w *world) armFaults(run string) {
	likely := map[string]sandbox.Verb{"file": sandbox.Create, "refresh": sandbox.Poll, "amend": sandbox.Update, "withdraw": sandbox.Delete}[run]
	for range w.random.IntN(3) {
		fault := sandbox.Fault{
			Kind: pick(w, faultKinds...), Verb: pick(w, likely, pick(w, faultedVerbs...)), Skip: pick(w, 0, 0, 1, 2), Count: pick(w, 1, 1, 2, 8),
		}
		switch fault.Kind {
		case sandbox.NoID:
			fault.Verb = sandbox.Create
		case sandbox.Refuse:
			fault.Code = 2308
		case sandbox.LateReply:
			fault.Delay = pick(w, commandTimeout/2, 2*commandTimeout)
		}
		w.must(w.registry.AddFault(fault))
	}
}

// armEnd has the run killed or interrupted at a random command, or neither.
func (w *world) armEnd(interrupt, kill func()) {
	var left atomic.Int32
	left.Store(1 + w.random.Int32N(10))
	isKill := w.chance(2)
	hook := func(command sandbox.Command) {
		switch {
		case left.Add(-1) != 0 || command.Verb == sandbox.Logout:
		case isKill:
			w.killed.Store(true)
			kill()
		default:
			w.seen.note("interrupted")
			interrupt()
		}
	}
	w.registry.SetHooks(pick(w, sandbox.Hooks{}, sandbox.Hooks{}, sandbox.Hooks{}, sandbox.Hooks{Before: hook}, sandbox.Hooks{After: hook}))
}

// keep saves a result in state, by way of JSON as Terraform does. A killed run saves nothing.
func (w *world) keep(s *slot, result filing.Result) {
	if w.killed.Load() {
		return
	}
	for _, problem := range result.Problems {
		w.seen.note(problem.Summary)
		w.logf("  %s: %s", s, problem.Detail)
	}
	wasUnconfirmed := s.state != nil && s.state.Status == filing.Unconfirmed
	saved, err := json.Marshal(result.Filing)
	w.must(err)
	s.state = nil
	w.must(json.Unmarshal(saved, &s.state))
	w.logf("  %s = %s", s, saved)
	if s.state != nil && s.state.Status == filing.Unconfirmed {
		w.seen.note("unconfirmed")
	} else if s.state != nil && wasUnconfirmed {
		w.seen.note("resolved")
	}
}

func (w *world) some(fits func(*slot) bool) []*slot {
	return slices.DeleteFunc(slices.Clone(w.slots), func(s *slot) bool { return !fits(s) || w.chance(2) })
}

func (w *world) held() ([]*slot, []filing.Filing) {
	slots := slices.DeleteFunc(slices.Clone(w.slots), func(s *slot) bool { return s.state == nil })
	var filings []filing.Filing
	for _, s := range slots {
		filings = append(filings, *s.state)
	}
	return slots, filings
}

func (w *world) journal() *journal.Journal {
	return journal.New(w.journalDir, endpoint, sandbox.Acme.ID)
}

func (w *world) journalEntries(name string) []journal.Entry {
	if w.reader == nil {
		w.reader = w.journal()
	}
	entries, err := w.reader.Entries(name)
	w.must(err)
	return entries[name]
}

func (w *world) logf(format string, args ...any) { w.log = append(w.log, fmt.Sprintf(format, args...)) }

func (w *world) fatalf(format string, args ...any) {
	w.t.Helper()
	w.t.Fatalf("seed %d: %s\n%s", w.seed, fmt.Sprintf(format, args...), strings.Join(w.log, "\n"))
}

func (w *world) must(err error) {
	w.t.Helper()
	if err != nil {
		w.fatalf("%v", err)
	}
}
