package filing

import (
	"context"
	"crypto/rand"
	"slices"
	"sync"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/invocation"
	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

// Preview is what an apply of some Changes would do. Its lists match theirs by index.
type Preview struct {
	Kept     []problem.List
	Orders   []PlannedOrder
	Removals []PlannedRemoval
	// Renewals are those of the updates and of the orders, and match neither by index.
	Renewals []PlannedRenewal
	// Checkpoint is that of the journal which the apply of a saved plan needs, or has. It may be empty.
	Checkpoint string
	// MayBeTied is set at that apply unless the journal shows that the plan did not need it for this resource.
	MayBeTied bool
	// General concerns no single name.
	General problem.List
}

func (p Preview) isRefused() bool {
	isFatal := func(found problem.Problem) bool { return found.Severity == problem.Fatal }
	stopsAll := func(order PlannedOrder) bool { return slices.ContainsFunc(order.Problems, isFatal) }
	return slices.ContainsFunc(p.General, isFatal) || slices.ContainsFunc(p.Orders, stopsAll)
}

// PlannedOrder is what File would do with an order.
type PlannedOrder struct {
	Problems problem.List
	// Adopts is the existing filing that is taken in the place of a new one, or nil.
	Adopts *Filing
	Seal   Seal
	Quote
}

// IsFiled reports whether a create would be sent.
func (p PlannedOrder) IsFiled() bool { return p.Adopts == nil && !p.Problems.Failed() }

// Planner plans all the resources of one provider configuration. It is safe for concurrent use.
type Planner struct {
	// engine is nil while the provider block has unknown values. The states alone then have to do.
	engine *Engine
	// recorder is the engine, or one that has nothing but the journal. It is nil where even that cannot be found.
	recorder *Engine
	// memory is the recorder's, if there is one.
	memory  *memory
	command invocation.Invocation
	// accounts has the provider block's own at each address, as far as they are known.
	accounts []lifecycle.Account

	mu        sync.Mutex
	roster    lifecycle.Roster
	resources int
	// board is nil where the command has none.
	board *invocation.Board
	// intents are those of other processes.
	intents, ownIntents lifecycle.Intents
	overheard           overheard
}

// NewPlanner returns one that asks the engine's registry and journal.
func NewPlanner(engine *Engine) *Planner {
	command := engine.config.Invocation
	return &Planner{engine: engine, recorder: engine, memory: &engine.memory, command: command, accounts: engine.accounts(), board: command.NewBoard(engine.journal.Run())}
}

// NewOfflinePlanner returns one for a provider block that is not known yet.
func NewOfflinePlanner(command invocation.Invocation, accounts []lifecycle.Account) *Planner {
	return &Planner{memory: &memory{}, command: command, accounts: accounts, board: command.NewBoard(rand.Text())}
}

// NewJournalPlanner returns one for a provider block that is known only so far as to find the journal. Its engine never connects.
func NewJournalPlanner(engine *Engine) *Planner {
	p := NewPlanner(engine)
	p.engine = nil
	return p
}

// Command is the one that the plans are for.
func (p *Planner) Command() invocation.Invocation { return p.command }

// NewResource returns a value for Changes.Resource.
func (p *Planner) NewResource() int {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.resources++
	return p.resources
}

// Plan says what an apply would do, and why it must not. It changes nothing at the registry.
func (p *Planner) Plan(ctx context.Context, changes Changes) Preview {
	preview := Preview{
		Kept:     make([]problem.List, len(changes.Keep)),
		Orders:   make([]PlannedOrder, len(changes.File.Orders)),
		Removals: make([]PlannedRemoval, len(changes.Remove)),
	}
	for _, f := range changes.ownFilings() {
		p.memory.dropGlimpse(*f)
	}
	unrecorded := p.postOrders(changes)
	if e := p.engine; e != nil {
		e.planRemovals(ctx, changes, &preview)
		preview.guardAdoptees(changes)
		e.planKept(changes, &preview)
		if !preview.refusesReplacement(changes) {
			e.planOrders(ctx, changes, &preview)
		}
		if !preview.General.Failed() {
			e.planRenewals(ctx, changes, &preview)
		}
	} else {
		p.planOffline(changes, &preview)
		preview.guardAdoptees(changes)
	}
	if p.recorder != nil && p.command.SavesPlan && (!changes.Empty() || changes.NamesUnknown) && !preview.General.Failed() {
		preview.General.Add(p.recorder.checkTakeOver()...)
	}
	if p.recorder != nil && !preview.General.Failed() {
		p.planCheckpoint(changes, &preview)
	}
	if p.command.IsTargeted {
		p.guardPossibleRemovals(changes, &preview)
	}
	p.announce(changes.File, &preview)
	preview.General.Add(announceUnknownCosts(changes)...)
	stakes := append(p.glimpsedStakes(changes, &preview), stakesOf(changes, &preview)...)
	records := p.enterStakes(stakes)
	records = append(records, p.declareIntents(changes, stakes, &preview)...)
	if !preview.isRefused() {
		// Any other refusal knows more of the cause.
		preview.General.Add(unrecorded...)
	}
	if p.engine != nil {
		records = append(records, recordsOfWanting(changes, preview)...)
		preview.General.Add(p.engine.write(records...)...)
	}
	return preview
}

func (p *Planner) planOffline(changes Changes, preview *Preview) {
	for i := range preview.Orders {
		preview.Orders[i].IsDeferred = true
	}
	p.recordSightings(changes, preview)
	preview.Renewals = deferredRenewals(changes.File.Orders, changes.Update)
	p.planRemovalsOffline(changes, preview)
}

// recordSightings shows the journal the state's filings where no refresh can.
func (p *Planner) recordSightings(changes Changes, preview *Preview) {
	if p.recorder == nil {
		return
	}
	var records []journal.Change
	for _, f := range changes.ownFilings() {
		records = append(records, p.recorder.recordCustody(*f, inState))
	}
	preview.General.Add(p.recorder.write(records...)...)
}

// announce speaks of the opening only if a create waits for it.
func (p *Planner) announce(batch Batch, preview *Preview) {
	first := slices.IndexFunc(preview.Orders, PlannedOrder.IsFiled)
	if batch.Opening.At.IsZero() || first < 0 {
		return
	}
	now := time.Now()
	if p.engine != nil {
		now = p.engine.Account.Client.Now()
	}
	preview.General.Add(announceOpening(batch, batch.Orders[first].Name, now)...)
}

func (e *Engine) isRefreshed(f Filing) bool {
	_, isRefreshed := e.memory.readingOf(f)
	return isRefreshed
}

// planKept shows the journal a state's filings. With -refresh=false this is its
// only sight of them, and the user's only reminder of those that need attention.
func (e *Engine) planKept(changes Changes, preview *Preview) {
	var records []journal.Change
	for i, kept := range changes.Keep {
		f := kept.Filing
		if !e.isRefreshed(f) {
			preview.Kept[i] = explainReading(asStored(f))
		}
		entries, _ := e.entries(f.Name)
		if slices.ContainsFunc(entriesOf(f, entries), func(entry journal.Entry) bool { return entry.TakenAt.After(f.TakenAt) }) {
			preview.Kept[i].Add(explainTakenOver(f))
		}
		preview.Kept[i].Add(f.CheckRenewal(kept.Renewal)...)
		if kept.isDeletedByReplacement() {
			preview.Kept[i].Add(explainReplaceableDomain(f))
		}
		records = append(records, e.recordCustody(f, inState), annotate(f, func(entry *journal.Entry) {
			entry.Wanted, entry.UnappliedPolicy = false, ""
			if lifecycle.Safer(kept.Policy, kept.AppliedPolicy) != kept.AppliedPolicy {
				entry.UnappliedPolicy = string(kept.Policy)
			}
		}))
	}
	preview.General.Add(e.write(records...)...)
}

// isDeletedByReplacement reports whether -replace would delete the domain. Terraform shows no warning of that plan.
func (k Kept) isDeletedByReplacement() bool {
	f := k.Filing
	replacement := &lifecycle.Replacement{NewPolicy: k.Policy, IntoRedemption: f.Seen != nil && f.Seen.HasRedemption}
	terms := lifecycle.Removal{Policy: k.AppliedPolicy, Replacement: replacement}
	return terms.Plan(lifecycle.AsStored(f.Filing)).Action == lifecycle.Delete
}

func (e *Engine) planOrders(ctx context.Context, changes Changes, preview *Preview) {
	replaced := map[string]*PlannedRemoval{}
	for i, removal := range changes.Remove {
		if removal.Cause == Replaced {
			replaced[removal.Filing.Name] = &preview.Removals[i]
		}
	}
	jobs := make([]*job, len(changes.File.Orders))
	for i, order := range changes.File.Orders {
		jobs[i] = &job{order: order, replaced: replaced[order.Name]}
	}
	preview.General.Add(e.prepare(ctx, changes.File, jobs)...)
	for i, j := range jobs {
		j.fail(j.overBudget)
		if j.replaced.givesUp() {
			// Terraform drops the warnings of a replacement, and nothing is given up for a create that cannot work.
			j.problems = j.problems.Escalated()
		}
		preview.Orders[i] = PlannedOrder{Problems: j.problems, Seal: j.seal}
		switch {
		case j.adopted:
			preview.Orders[i].Adopts = &j.filed.Filing
		case j.checked != nil:
			preview.Orders[i].Quote = quoteOf(j.checked.Pricing)
		default:
			preview.Orders[i].IsDeferred = true
		}
	}
}
