// Package dispatch decides when and in what order creates leave. It knows nothing of
// what they hold, and offers one a further turn only if it certainly had no effect.
package dispatch

import (
	"context"
	"sync"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
)

// Dispatcher sends the creates of one account. It is safe for concurrent use.
type Dispatcher struct {
	client     *eppclient.Client
	onProgress func(context.Context, Progress)
	aimer      aimer

	// mu guards the rest, and every run. Batches share it since they share the registry's patience.
	mu      sync.Mutex
	changed chan struct{}
	// turns counts the creates that are in the journal and not yet done with, knocks apart, and inFlight those on the wire.
	turns, inFlight int
	nextKnock       time.Time
	opened          map[gate]bool
	brake           brake
}

// New returns a dispatcher. onProgress may be nil.
func New(client *eppclient.Client, onProgress func(context.Context, Progress)) *Dispatcher {
	if onProgress == nil {
		onProgress = func(context.Context, Progress) {}
	}
	return &Dispatcher{
		client: client, onProgress: onProgress, aimer: aimer{client: client, busy: make(chan struct{}, 1)},
		changed: make(chan struct{}), opened: map[gate]bool{},
	}
}

// Batch is creates to send, the most wanted first.
type Batch struct {
	Opening Opening
	Creates []Create
	// AreRepeats is set for creates whose first outcome is unknown already, so that they have nothing to lose.
	AreRepeats bool

	// Send prepares the create with the given index and writes it through its turn, or not at all.
	Send func(ctx context.Context, i int, turn *Turn)
	// Revise asks the registry again about the terms of some creates. It is nil where they stand.
	Revise func(ctx context.Context, indexes []int) []Revision
	// OnLull is for what should not wait out the grace. It gets the creates that are done with, when a reply
	// has been lost and all the others wait for a door or a price. They go on meanwhile. It may be nil.
	OnLull func(ctx context.Context, done []int)
}

// Create is what dispatch knows of one.
type Create struct {
	Name  string
	Zone  string
	Phase string
	// AwaitsPrice keeps it back until a revision finds that the price fits.
	AwaitsPrice bool
}

// Revision is what came of asking again about a create's price and notices.
type Revision int

// The revisions.
const (
	Unchanged Revision = iota
	// Changed is a create that is ready to go, on new terms.
	Changed
	// StillAwaited is a price that may yet fit.
	StillAwaited
	// Dropped is a create that must not be sent.
	Dropped
)

// Send sends a batch, with as many creates in flight as the sessions carry. For each it
// returns the last failure: a refusal, a lost reply, or why it was not sent. That is nil
// for one that was accepted, or that the caller itself has kept back.
func (d *Dispatcher) Send(ctx context.Context, batch Batch) []error {
	if len(batch.Creates) == 0 {
		return nil
	}
	if len(batch.Creates) > 1 {
		// A failure here shows again, and is reported, when the first create is sent.
		_ = d.client.Warm(ctx)
	}
	return d.newRun(batch, d.approach(ctx, batch.Opening.At)).complete(ctx)
}

// change makes a change under the lock, and wakes every run.
func (d *Dispatcher) change(do func()) {
	d.mu.Lock()
	defer d.mu.Unlock()
	do()
	close(d.changed)
	d.changed = make(chan struct{})
}

// knockEvery allows 20 knocks a second.
const knockEvery = 50 * time.Millisecond

// reserveKnock returns the first free moment from earliest on.
func (d *Dispatcher) reserveKnock(earliest time.Time) time.Time {
	at := later(earliest, d.nextKnock)
	d.nextKnock = at.Add(knockEvery)
	return at
}

func later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}

// sleep returns early if ctx ends.
func sleep(ctx context.Context, duration time.Duration) {
	select {
	case <-time.After(duration):
	case <-ctx.Done():
	}
}
