package filing_test

import (
	"bytes"
	"fmt"
	"slices"
	"sync"
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/sandboxtest"
)

// holding is an undecided application or a registered domain of our account.
type holding struct {
	sandbox.Domain
	registered    bool
	transactionID string
}

func (w *world) holdings() []holding {
	var held []holding
	for _, application := range w.registry.Applications() {
		if application.Account == sandbox.Acme.ID && !application.Stage.Final() {
			held = append(held, holding{Domain: application.Domain, transactionID: application.ClientTRID})
		}
	}
	for _, domain := range w.registry.Domains() {
		if domain.Account != sandbox.Acme.ID {
			continue
		}
		registered := holding{Domain: domain, registered: true}
		for _, create := range w.registry.Creates() {
			if create.Name == domain.Name && create.ApplicationID == domain.ApplicationID {
				registered.transactionID = create.ClientTRID
			}
		}
		held = append(held, registered)
	}
	return held
}

func (w *world) slotOf(held holding) *slot {
	return w.slots[slices.IndexFunc(w.slots, func(s *slot) bool { return s.owns(held.Name, held.Registrant) })]
}

// standsFor is by ID, or as the unconfirmed create that made it.
func standsFor(entry journal.Entry, held holding) bool {
	return entry.ID == held.transactionID || entry.ApplicationID != "" && entry.ApplicationID == held.ApplicationID ||
		held.registered && (entry.ROID == held.ROID || entry.Plain)
}

func (w *world) stateKnows(held holding) bool {
	s := w.slotOf(held)
	return s.state != nil && s.state.Status != launch.Rejected && standsFor(s.state.Entry, held)
}

func (w *world) check() {
	live := map[*slot]int{}
	for _, held := range w.holdings() {
		s := w.slotOf(held)
		if live[s]++; live[s] > 1 {
			w.fatalf("duplicate filing of %s", s)
		}
	}
	for _, held := range w.holdings() {
		inJournal := slices.ContainsFunc(w.journalEntries(held.Name), func(entry journal.Entry) bool { return entry.Live() && standsFor(entry, held) })
		if !inJournal && !w.stateKnows(held) {
			w.fatalf("lost track of %+v", held)
		}
	}
	w.checkStates()
	w.checkRemovals()
}

// checkStates refuses a state that has taken another's application or domain for its own.
func (w *world) checkStates() {
	for _, s := range w.slots {
		f := s.state
		if f == nil {
			continue
		}
		for _, create := range w.registry.Creates() {
			if create.ClientTRID == f.ID && f.ApplicationID != "" && f.ApplicationID != create.ApplicationID {
				w.fatalf("%s has %s for a create that made %s", s, f.ApplicationID, create.ApplicationID)
			}
		}
		if domain, ok := w.registry.Domain(s.name); ok && f.IsDomain() && f.ROID == domain.ROID && !s.owns(domain.Name, domain.Registrant) {
			w.fatalf("%s takes the domain of %s for its own", s, domain.Registrant)
		}
	}
}

func (w *world) checkRemovals() {
	ledger := w.registry.Ledger()
	for _, entry := range ledger[w.ledgerChecked:] {
		var policy filing.Policy
		for s, given := range w.removing {
			if s.owns(entry.Name, entry.Registrant) {
				policy = given
			}
		}
		switch {
		case entry.ByOperator:
		case entry.Event == sandbox.Deleted && policy != filing.Delete:
			w.fatalf("domain deleted unasked: %+v", entry)
		case entry.Event == sandbox.Withdrawn && (policy == "" || policy == filing.Abandon):
			w.fatalf("application withdrawn unasked: %+v", entry)
		case entry.Event == sandbox.Acknowledged && !w.consumePoll:
			w.fatalf("poll message acknowledged unasked: %+v", entry)
		}
		w.seen.note(string(entry.Event))
	}
	w.ledgerChecked = len(ledger)
	clear(w.removing)
}

// coverage proves that the histories reach what they are meant to, and collects a frame of each shape.
type coverage struct {
	mu        sync.Mutex
	counts    map[string]int
	shapes    map[string]bool
	recorders map[sandbox.Dialect]*sandboxtest.Recorder
}

func newCoverage() *coverage {
	c := &coverage{counts: map[string]int{}, shapes: map[string]bool{}, recorders: map[sandbox.Dialect]*sandboxtest.Recorder{}}
	for _, dialect := range sandbox.Dialects {
		c.recorders[dialect] = &sandboxtest.Recorder{}
	}
	return c
}

func (c *coverage) note(event string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.counts[event]++
}

// record keeps a frame only if its tags and attributes are new: validating every frame would take minutes.
func (c *coverage) record(dialect sandbox.Dialect, frame sandbox.Frame) {
	shape := []byte(dialect)
	for rest := frame.XML; len(rest) > 0; {
		var tag []byte
		tag, rest, _ = bytes.Cut(rest, []byte(">"))
		shape = append(shape, tag[bytes.IndexByte(tag, '<')+1:]...)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.shapes[string(shape)] {
		c.shapes[string(shape)] = true
		c.recorders[dialect].Record(frame)
	}
}

func (c *coverage) checkEvents(t *testing.T) {
	events := []string{"state lost", "journal lost", "killed", "interrupted", "unconfirmed", "resolved", "Earlier filing adopted", "Already filed",
		"applied", "registered", "awarded", "withdrawn", "deleted", "acknowledged"}
	for _, kind := range faultKinds {
		for _, verb := range faultedVerbs {
			if kind != sandbox.NoID || verb == sandbox.Create {
				events = append(events, fmt.Sprint(kind, " at ", verb))
			}
		}
	}
	for _, event := range events {
		if c.counts[event] == 0 {
			t.Errorf("no history had %q", event)
		}
	}
	t.Logf("%d histories, %d frame shapes: %v", histories, len(c.shapes), c.counts)
}
