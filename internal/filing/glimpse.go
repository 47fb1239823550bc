package filing

import (
	"cmp"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

// Glimpse is a filing as a state's attributes show it. Terraform hands a provider no more
// than that of a resource that is tainted or forgotten, unless the plan refreshes it.
type Glimpse struct {
	lifecycle.Identity
	// RegistryPhase may be zero.
	RegistryPhase       lifecycle.Phase
	ApplicationID       string
	ClientTransactionID string
	Status              lifecycle.Status
}

// NoteGlimpses keeps the run from repeating a filing that neither its operations nor the journal know of.
func (p *Planner) NoteGlimpses(glimpses []Glimpse) problem.List {
	var repeatable []Glimpse
	for _, g := range glimpses {
		hasID := g.ApplicationID != "" || g.ClientTransactionID != ""
		if f := g.filing(); hasID && f.MayBeRepeatedUnseen() {
			p.memory.keepGlimpse(f)
			repeatable = append(repeatable, g)
		}
	}
	if len(repeatable) == 0 {
		return nil
	}
	return p.postGlimpses(repeatable)
}

func (g Glimpse) filing() Filing {
	f := lifecycle.Filing{
		ID:   cmp.Or(g.ClientTransactionID, lifecycle.ImportedPrefix+g.Name+"/"+g.ApplicationID),
		Name: g.Name, Phase: g.Phase, RegistryPhase: cmp.Or(g.RegistryPhase, g.Phase), Registrant: g.Registrant, ApplicationID: g.ApplicationID,
		Kind: lifecycle.Application,
	}
	if g.ApplicationID != "" {
		f.Proof = lifecycle.Shown
	}
	return Filing{Filing: f.Resume(g.Status, false)}
}

// glimpsedStakes are for the orders that meetGlimpsed cannot judge at plan. A create that comes
// first is shown nothing of the tainted resource that it replaces, so the plan has to speak for that.
func (p *Planner) glimpsedStakes(changes Changes, preview *Preview) []plannedStake {
	unjudged := p.unjudged(changes)
	if unjudged.isEmpty() {
		return nil
	}
	var stakes []plannedStake
	for _, f := range p.memory.allGlimpses() {
		if unjudged.mayRepeat(f) && (p.engine == nil || !p.isInJournal(f)) {
			// This role stands in the way of an order, and of nothing that the filing's own resource may do.
			stakes = append(stakes, plannedStake{Stake: lifecycle.Stake{Role: lifecycle.Abandons, Filing: f.Filing}, problems: &preview.General, isFirstPlan: true})
		}
	}
	return stakes
}

func (p *Planner) isInJournal(f Filing) bool {
	if p.recorder == nil {
		return false
	}
	entries, _ := p.recorder.entries(f.Name)
	return len(entriesOf(f, entries)) > 0
}

// recordGlimpses is for what no operation was given, as under a removed block. Other aliases and later runs must not repeat it.
func (e *Engine) recordGlimpses() {
	var records []journal.Change
	for _, f := range e.memory.allGlimpses() {
		records = append(records, recordGlimpse(f))
	}
	if len(records) > 0 {
		// Terraform no longer listens.
		_ = e.write(records...)
	}
}

// recordGlimpse has a filing with an ID as ended until a reading shows it here, since the attributes do not say which registry has it.
func recordGlimpse(f Filing) journal.Change { return recordIfNew(f, f.ApplicationID != "") }

func (e *Engine) meetGlimpsed(j *job) error {
	own := cmp.Or(j.order.Succeeds, j.replaced.filing())
	for _, f := range e.memory.glimpsesOf(j.order.Name) {
		if !j.order.Identity().IsKnown() || !f.Duplicates(j.order.Identity()) || own != nil && own.IsSame(f.Filing) {
			continue
		}
		entries, err := e.entries(f.Name)
		if err != nil {
			return err
		}
		if !slices.ContainsFunc(entriesOf(f, entries), func(entry journal.Entry) bool { return !entry.OnlyPlanned }) {
			return problem.New("name", "Already filed", "The state has %s with this phase and registrant. Nothing was sent. %s", f, adviceOneHolder).WithSeverity(problem.Fatal)
		}
	}
	return nil
}
