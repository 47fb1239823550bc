package filing_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/dispatch"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/journal/postgrestest"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/sandboxtest"
)

// What the registry and the machines of the model do.

var (
	faultedVerbs = []sandbox.Verb{sandbox.Login, sandbox.Check, sandbox.Info, sandbox.Create, sandbox.Update, sandbox.Delete, sandbox.Poll}
	allNames     = []string{"one.example", "north.example", "south.example", "first.example", "second.example"}
)

// stranger is a third customer of the same account, whom no configuration speaks of.
const stranger = "stranger"

// world is one history.
type world struct {
	*workspace
	seed   uint64
	random *rand.Rand
	seen   *coverage
	log    []string

	blocks            map[string]*block
	registrationPhase string
	registrants       map[slot]string
	newRegistrants    map[slot]string

	homeJournal string
	// server and database are nil where the home journal is in its folder.
	server         *postgrestest.Server
	database       *journal.Database
	otherMachines  int
	isJournalWhole bool
	isCalm         bool
	// hasAlias puts one of each two twin blocks under a second provider configuration.
	hasAlias bool
	// hasUnknownValues lets any plan be without some blocks' names or registrants.
	hasUnknownValues bool

	// setAside and abandoned have the applications and domains that the user has chosen to leave at the registry.
	setAside      map[string]bool
	abandoned     map[string]bool
	ledgerChecked int
	lastRun       outcome
}

func pick[T any](w *world, choices ...T) T { return choices[w.random.IntN(len(choices))] }

func (w *world) chance(oneIn int) bool { return w.random.IntN(oneIn) == 0 }

func newWorld(t *testing.T, seed uint64, dir string, seen *coverage) *world {
	w := &world{
		seed: seed, random: rand.New(rand.NewPCG(seed, 0)), seen: seen, isJournalWhole: true,
		blocks: map[string]*block{}, registrants: map[slot]string{}, newRegistrants: map[slot]string{},
		setAside: map[string]bool{}, abandoned: map[string]bool{},
	}
	dialect := pick(w, sandbox.Dialects...)
	config := sandbox.Config{
		Dialect:     dialect,
		FeeVersions: pick(w, nil, sandbox.NoFees, sandbox.NoFees),
		Redemption:  w.chance(2),
		OnFrame:     func(frame sandbox.Frame) { seen.record(dialect, frame) },
		Settings: sandbox.Settings{
			PurgeDecided: w.chance(2), Latency: pick(w, 0, 40*time.Millisecond),
			MaxSessions: pick(w, 0, 0, 1), CommandsPerSecond: pick[float64](w, 0, 0, 0, 0, 0, 8), SilentLimits: w.chance(3),
			IdleTimeout: pick(w, 0, 0, 0, 200*time.Millisecond),
		},
		Habits: sandbox.Habits{
			Poll:          pick(w, "", "", sandbox.PollInfoOnly, sandbox.PollFinalOnly, sandbox.PollNoName, sandbox.PollText, sandbox.PollNone),
			LaunchInfo:    pick(w, "", "", sandbox.InfoFirstHidingID, sandbox.InfoFirstShowingID),
			SponsorSuffix: pick(w, "", "", "-5501"),

			PollOnCreate: w.chance(3), CreateAnswers1000: w.chance(2), WithdrawalDeferred: w.chance(4), ForeignInfoRefused: w.chance(3),
		},
	}
	registry, err := sandbox.New(config)
	if err != nil {
		t.Fatal(err)
	}
	w.workspace = newWorkspace(t, registry, dir)
	w.homeJournal, w.registrationPhase = w.settings.JournalDir, pick(w, "", "open")
	w.settings.Registry.ConsumePollQueue = w.chance(2)
	w.logf("%s, consume_poll_queue %t, redemption %t, %+v, %+v", dialect, w.settings.Registry.ConsumePollQueue, config.Redemption, config.Settings, config.Habits)

	w.must(w.SeedContact(sandbox.Contact{ID: stranger}))
	for _, customer := range customers {
		w.must(w.SeedContact(sandbox.Contact{ID: customer + "-1"}))
		w.must(w.SeedContact(sandbox.Contact{ID: customer + "-2"}))
	}
	w.newBlocks()
	w.hasAlias = w.chance(3)
	w.hasUnknownValues = w.chance(4)
	return w
}

// decide is a move of the registry's. Its status machine refuses many, which is as good a history as any.
func (w *world) decide() {
	if domains := w.Domains(); len(domains) > 0 && w.chance(3) {
		w.changeDomain(pick(w, domains...).Name)
		return
	}
	applications := w.Applications()
	if len(applications) == 0 {
		return
	}
	application := pick(w, applications...)
	stage := pick(w, sandbox.Validated, sandbox.Invalid, sandbox.PendingAllocation, sandbox.Allocated, sandbox.Allocated, sandbox.Rejected, "withdrawn", "outbid")
	var err error
	switch stage {
	case "withdrawn":
		err = w.Withdraw(application.ID)
	case "outbid":
		var id string
		if id, err = w.SeedApplication(sandbox.Domain{Name: application.Name, Account: sandbox.Rival.ID}); err == nil {
			err = w.Allocate(id)
		}
	default:
		err = w.Advance(application.ID, stage, "")
	}
	w.logf("registry: %s %s (%v)", application.ID, stage, err)
	if stage == sandbox.Allocated && err == nil && w.chance(4) {
		w.changeDomain(application.Name)
	}
}

func (w *world) changeDomain(name string) {
	change := pick(w, "registered anew", "registered anew", "purged", "in redemption")
	var err error
	switch change {
	case "registered anew":
		w.registerAnew(name, stranger)
	case "purged":
		err = w.DeleteDomain(name)
	default:
		err = w.StartRedemption(name)
	}
	if err == nil {
		w.seen.note("domain " + change)
	}
	w.logf("registry: %s %s (%v)", name, change, err)
}

// runKind is the command that a run is most about, which its faults favour.
type runKind = sandbox.Verb

const planning runKind = sandbox.Poll

// kindOf favours the rarer commands.
func kindOf(plan savedPlan) runKind {
	kind := sandbox.Create
	for _, planned := range plan.steps {
		if len(planned.changes.Update) > 0 {
			return sandbox.Update
		}
		if len(planned.changes.Remove) > 0 {
			kind = sandbox.Delete
		}
	}
	return kind
}

// run is one provider process. It may meet faults, lies, Ctrl-C or a kill, and reports whether it was left to finish.
func (w *world) run(kind runKind, do func(*terraform)) bool {
	ctx, interrupt := context.WithCancel(context.Background())
	defer interrupt()
	network := &sandboxtest.Network{Registry: w.Registry}
	settings := w.settings
	if settings.JournalDir == w.homeJournal {
		settings.JournalDatabase = w.database
	}
	client := &settings.Registry.Client
	client.Dial, client.MaxSessions, client.PipelineDepth = network.Dial, pick(w, 1, 2, 3), pick(w, 1, 1, 4)
	w.logf("run (planning %t), %d sessions, depth %d, journal %s", kind == planning, client.MaxSessions, client.PipelineDepth, settings.JournalDir)
	engine := filing.New(settings)

	var isKilled atomic.Bool
	var restoreJournal func()
	firstCommand, habits := len(w.Commands()), w.Habits()
	if w.isCalm {
		w.SetSettings(sandbox.Settings{})
	} else {
		w.armFaults(kind)
		w.armLies(kind)
		w.armEnd(interrupt, func() {
			isKilled.Store(true)
			network.Cut()
			restoreJournal = w.snapshotJournal()
		})
	}
	tf := &terraform{ctx: ctx, engine: engine, planner: filing.NewPlanner(engine), settings: settings, isKilled: isKilled.Load}
	do(tf)
	w.SetHooks(sandbox.Hooks{})
	w.ClearFaults()
	w.must(w.SetHabits(habits))
	engine.Close(context.Background())
	network.Cut()
	time.Sleep(5 * time.Minute)

	w.logRun(firstCommand, tf)
	w.lastRun = outcome{problems: tf.problems}
	if isKilled.Load() {
		w.logf("killed")
		w.seen.note("killed")
		restoreJournal()
	}
	return !isKilled.Load() && ctx.Err() == nil
}

// scheduleOpening may close every phase, and have them open on time, late, or after the grace, at another price.
func (w *world) scheduleOpening() dispatch.Opening {
	if w.isCalm || !w.chance(4) {
		return dispatch.Opening{}
	}
	opening := dispatch.Opening{At: time.Now().Add(pick(w, time.Second, 5*time.Second)), Grace: 2 * time.Second}
	late := pick(w, 0, 30*time.Millisecond, 300*time.Millisecond, 300*time.Millisecond, 3*time.Second)
	price := standard(pick(w, "10.00", "10.00", "9.00", "12.00"))
	for _, phase := range w.Config().Phases {
		w.must(w.Schedule(sandbox.Opening{At: opening.At.Add(late), Phase: phase, Price: price}))
	}
	w.must(w.SetPhases())
	w.logf("  opens at %s, %s late, at %v", opening.At, late, price)
	return opening
}

func (w *world) armFaults(kind runKind) {
	count := w.random.IntN(3)
	if kind == planning {
		count /= 2
	}
	for range count {
		fault := sandbox.Fault{
			Kind: pick(w, sandbox.FaultKinds...), Verb: pick(w, kind, kind, pick(w, faultedVerbs...)),
			Skip: pick(w, 0, 0, 0, 1, 2), Count: pick(w, 1, 1, 2, 8),
		}
		switch fault.Kind {
		case sandbox.NoID:
			fault.Verb = sandbox.Create
		case sandbox.Refuse:
			fault.Code = 2308
		case sandbox.LateReply:
			fault.Delay = pick(w, commandTimeout/2, 2*commandTimeout)
		}
		w.arm(fault)
	}
}

// armLies has the registry refuse readings, or leave optional elements out of them.
func (w *world) armLies(kind runKind) {
	if w.chance(4) {
		habits := w.Habits()
		habits.Omit = pick(w, sandbox.AllOmissions...)
		habits.Omit |= pick(w, sandbox.AllOmissions...)
		w.must(w.SetHabits(habits))
		w.logf("  leaves out %s", habits.Omit)
		w.seen.note("elements left out")
	}
	if !w.chance(3) {
		return
	}
	code := pick(w, refusals...)
	// Nothing can tell a registry that denies a filing at apply too from one that has lost it.
	if kind == planning && w.chance(2) {
		code = 2303
	}
	matching := pick(w, everyInfo, everyInfo, launchInfo, plainInfo, infoOn(pick(w, allNames...)))
	if code != 2303 {
		matching = pick(w, matching, matching, matching, everyCommand, sandbox.Fault{Verb: sandbox.Check}, sandbox.Fault{Verb: sandbox.Poll})
	}
	matching.Kind, matching.Code = sandbox.Refuse, code
	matching.Skip, matching.Count = pick(w, 0, 0, 1), pick(w, 1, 3, sandbox.Always, sandbox.Always)
	w.arm(matching)
	w.logf("  lies: %+v", matching)
	w.seen.note(fmt.Sprint("readings answered ", code))
}

// armEnd has the run killed or interrupted at a random command, or neither.
func (w *world) armEnd(interrupt, kill func()) {
	var left atomic.Int32
	left.Store(1 + w.random.Int32N(20))
	// A machine with no journal of its own to keep is one that the state alone must make up for.
	isKill := w.chance(2) && w.settings.JournalDir == w.homeJournal
	hook := func(command sandbox.Command) {
		switch {
		case left.Add(-1) != 0 || command.Verb == sandbox.Logout:
		case isKill:
			kill()
		default:
			w.seen.note("interrupted")
			interrupt()
		}
	}
	none := sandbox.Hooks{}
	w.SetHooks(pick(w, none, none, none, none, sandbox.Hooks{Before: hook}, sandbox.Hooks{After: hook}))
}

func (w *world) logf(format string, args ...any) { w.log = append(w.log, fmt.Sprintf(format, args...)) }

func (w *world) logConfiguration(options planOptions) {
	w.logf("configuration, %+v, alias %t, %+v:", options, w.hasAlias, w.settings.Invocation)
	for _, address := range addressesOf(w.config, nil) {
		w.logf("  %s %+v", address, *w.blocks[address])
	}
}

func (w *world) logRun(firstCommand int, tf *terraform) {
	lastCreates := map[string]sandbox.Command{}
	for _, command := range w.Commands()[firstCommand:] {
		if command.Fault != "" {
			w.seen.note(fmt.Sprint(command.Fault, " at ", command.Verb))
		}
		w.noteFurtherCreate(command, lastCreates)
		w.logf("  %s %s %s %s: %d %s", command.Verb, command.Name, command.ApplicationID, command.ClientTRID, command.Code, command.Fault)
	}
	for _, p := range tf.problems {
		summary, _, _ := strings.Cut(p.Summary, ":")
		w.seen.note(summary)
		w.logf("  [%d] %s: %s", p.Severity, p.Summary, p.Detail)
	}
}

func (w *world) noteFurtherCreate(command sandbox.Command, lastCreates map[string]sandbox.Command) {
	if command.Verb != sandbox.Create {
		return
	}
	last, isFurther := lastCreates[command.Name]
	lastCreates[command.Name] = command
	switch {
	case !isFurther || command.Code >= 2000 || command.Code == 0:
	case last.Code == 2306:
		w.seen.note("filed after a knock")
	case last.Code == 2004:
		w.seen.note("filed at a new price")
	case last.Fault == sandbox.Fail2400Before && w.registrationPhase != "":
		w.seen.note("lost registration repeated after an example")
	}
}

func (w *world) logState() {
	for _, address := range addressesOf(nil, w.state) {
		w.logf("  %s = %s", address, w.state[address].private)
	}
}

// fatalf prints the whole history, since a seed fixes the choices and not the scheduling of goroutines.
func (w *world) fatalf(format string, args ...any) {
	w.t.Helper()
	w.seen.hasFailure.Store(true)
	w.t.Fatalf("seed %d: %s\n%s", w.seed, fmt.Sprintf(format, args...), strings.Join(w.log, "\n"))
}
