// Package dispatch decides when and in what order creates leave. It knows
// nothing of what they hold, and never sends one twice.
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
	// window bounds the creates that are in the journal and not yet answered: those
	// in flight and as many again, so that the next is on disk before a slot is free.
	window chan struct{}
}

// New returns a dispatcher. onProgress may be nil.
func New(client *eppclient.Client, onProgress func(context.Context, Progress)) *Dispatcher {
	if onProgress == nil {
		onProgress = func(context.Context, Progress) {}
	}
	return &Dispatcher{client: client, onProgress: onProgress, window: make(chan struct{}, 2*client.Capacity())}
}

// Outcome is what became of one create.
type Outcome int

// The outcomes.
const (
	Failed Outcome = iota
	Accepted
	Unconfirmed
)

// Sender prepares the create with the given index and writes it through its turn.
// It must send nothing once ctx has ended. An error stops the creates after it.
type Sender func(ctx context.Context, i int, turn *Turn) (Outcome, error)

// Send calls send for 0 to count-1, with as many creates in flight as the sessions
// carry. The first leaves when the registry's clock reaches submitAt, which may be zero.
func (d *Dispatcher) Send(ctx context.Context, submitAt time.Time, count int, send Sender) {
	if count == 0 {
		return
	}
	if count > 1 {
		// A failure here shows again, and is reported, when the first create is sent.
		_ = d.client.Warm(ctx)
	}
	d.approach(ctx, submitAt)

	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	progress := d.newProgress(count)
	var senders sync.WaitGroup
	previous := closedChannel()
	for i := range count {
		select {
		case d.window <- struct{}{}:
		case <-ctx.Done():
			// The sender reports it as not sent.
			_, _ = send(ctx, i, d.Now())
			continue
		}
		written := make(chan struct{})
		turn := &Turn{dispatcher: d, SubmitAt: submitAt, previous: previous, pass: sync.OnceFunc(func() { close(written) })}
		previous = written
		senders.Go(func() {
			outcome, err := send(ctx, i, turn)
			if err != nil {
				stop(err)
			}
			<-turn.previous
			turn.pass()
			<-d.window
			progress.add(ctx, outcome)
		})
	}
	senders.Wait()
}

// Turn keeps creates in order: each is written only after the one before it.
type Turn struct {
	SubmitAt time.Time

	dispatcher *Dispatcher
	previous   <-chan struct{}
	// pass may be called more than once.
	pass func()
}

// Now returns a turn that waits for nothing.
func (d *Dispatcher) Now() *Turn {
	return &Turn{dispatcher: d, previous: closedChannel(), pass: func() {}}
}

// Exchange writes the request when its turn has come, and waits for the reply even after ctx has ended.
func (t *Turn) Exchange(ctx context.Context, request *eppclient.Request) (*eppclient.Response, error) {
	<-t.previous
	t.dispatcher.sleepUntil(ctx, t.SubmitAt)
	// Start writes nothing once ctx has ended, so an interrupted sleep never sends early.
	sent, err := t.dispatcher.client.Start(ctx, request)
	t.pass()
	if err != nil {
		return nil, err
	}
	return sent.Wait()
}

func closedChannel() chan struct{} {
	closed := make(chan struct{})
	close(closed)
	return closed
}
