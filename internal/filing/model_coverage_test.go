package filing_test

import (
	"bytes"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/sandboxtest"
)

// coverage proves that the histories reach what they are meant to, and collects a frame of each shape.
type coverage struct {
	hasFailure atomic.Bool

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
	events := []string{
		"state lost", "journal lost", "killed", "interrupted",
		"plan saved no state", "plan applied late", "plan applied without the journal", "plan targeted", "provider block unknown",
		"elements left out", "readings answered 2303", "domain registered anew", "domain purged", "domain in redemption",
		"filed after a knock", "filed at a new price", "lost registration repeated after an example",
		"applied", "registered", "awarded", "withdrawn", "deleted", "acknowledged",

		"Filing unconfirmed", "Earlier filing adopted", "Already filed", "Not filed again", "Filing is back", "Filing forgotten",
		"Filing is both taken over and removed", "Filing would be in two resources", "Filing has changed since the plan",
		"Another resource may have the filing", "Filing cannot be replaced", "Domain cannot be replaced", "Provider produced inconsistent final plan",
		"Removed name may be wanted", "Apply needs this journal",
	}
	for _, code := range refusals {
		events = append(events, fmt.Sprint("readings answered ", code))
	}
	for _, kind := range sandbox.FaultKinds {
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
	t.Logf("%d histories, %d frame shapes: %v", *histories, len(c.shapes), c.counts)
}
