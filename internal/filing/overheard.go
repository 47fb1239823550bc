package filing

import (
	"maps"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

// A removed block has no plan of its own, so a glimpse is all that shows its application. If the
// journal lacks that too, nothing keeps an order from repeating it. Terraform may come to either
// first, in any process. So both are posted before they touch the journal, and the later one is refused.

// overheard has the glimpses and the orders of one command and account, by name.
type overheard struct {
	glimpses map[string][]Glimpse
	orders   map[string][]overheardOrder
	// hasRefused is set once a glimpse has failed the plan. The other resources may then be refreshed, which records them.
	hasRefused bool
}

type overheardOrder struct {
	identity lifecycle.Identity
	journal  string
}

func (o *overheard) hear(n note) {
	if o.glimpses == nil {
		o.glimpses, o.orders = map[string][]Glimpse{}, map[string][]overheardOrder{}
	}
	for _, glimpse := range n.Glimpses {
		o.glimpses[glimpse.Name] = append(o.glimpses[glimpse.Name], glimpse)
	}
	for _, identity := range n.Orders {
		o.orders[identity.Name] = append(o.orders[identity.Name], overheardOrder{identity: identity, journal: n.Journal})
	}
}

// postGlimpses refuses only a plan that is saved. The second plans of an apply come after every glimpse of its first.
func (p *Planner) postGlimpses(glimpses []Glimpse) problem.List {
	p.mu.Lock()
	defer p.mu.Unlock()
	err := p.exchange(note{Glimpses: glimpses})
	if !p.command.SavesPlan || p.overheard.hasRefused {
		return nil
	}
	if err != nil {
		return problem.List{explainNoBoard(err)}
	}
	for _, glimpse := range glimpses {
		f := glimpse.filing()
		for _, order := range slices.Concat(p.overheard.orders[f.Name], p.overheard.orders[""]) {
			order.identity.Name = f.Name
			if f.Duplicates(order.identity) && (order.journal != p.journalPlace() || !p.isInJournal(f)) {
				p.overheard.hasRefused = true
				return problem.List{explainUnrecorded(f)}
			}
		}
	}
	return nil
}

// postOrders says why a plan is refused that may repeat a glimpsed filing, by a create or by a new registrant.
func (p *Planner) postOrders(changes Changes) problem.List {
	asked := changes.asked().withRegistrantChanges(changes)
	if !p.command.SavesPlan {
		// The apply plans the others again, when they are known.
		asked = asked.known()
	}
	glimpsed, err := p.glimpsesRepeatedBy(asked)
	if err != nil {
		return problem.List{explainNoBoard(err)}
	}
	held := changes.ownFilings()
	unrecorded := slices.DeleteFunc(glimpsed, func(f Filing) bool { return held.has(f) || p.isInJournal(f) })
	if len(unrecorded) == 0 {
		return nil
	}
	return append(problem.List{explainUnrecorded(unrecorded[0])}, p.recordAskedFor(asked, unrecorded)...)
}

func (p *Planner) glimpsesRepeatedBy(asked asked) ([]Filing, error) {
	if asked.isEmpty() {
		return nil, nil
	}
	var own note
	if p.command.SavesPlan {
		own.Orders = asked.identities()
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if err := p.exchange(own); err != nil {
		return nil, err
	}
	names := maps.Keys(asked.byName)
	if asked.ofUnknownNames != nil {
		names = maps.Keys(p.overheard.glimpses)
	}
	var repeated []Filing
	for _, name := range slices.Sorted(names) {
		for _, glimpse := range p.overheard.glimpses[name] {
			if f := glimpse.filing(); asked.mayRepeat(f) {
				repeated = append(repeated, f)
			}
		}
	}
	return repeated, nil
}

// recordAskedFor is for the next try, by which time an apply may have released the filings from the state.
func (p *Planner) recordAskedFor(asked asked, glimpsed []Filing) problem.List {
	var records []journal.Change
	for _, f := range glimpsed {
		if _, isNamed := asked.byName[f.Name]; isNamed {
			records = append(records, recordGlimpse(f))
		}
	}
	if p.recorder == nil || len(records) == 0 {
		return nil
	}
	return p.recorder.write(records...)
}
