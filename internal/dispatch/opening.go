package dispatch

import (
	"context"
	"time"
)

const (
	// keepAliveEvery is well under the shortest idle time-out known, which is 120 seconds.
	keepAliveEvery = 20 * time.Second
	// lastHelloAhead leaves time for the replies, and for a session to be replaced.
	lastHelloAhead = 3 * time.Second
	// claimAhead is when the first creates go into the journal. It is short because
	// a kill from then on leaves them unconfirmed.
	claimAhead = 200 * time.Millisecond
)

// approach waits until just before submitAt, and keeps all sessions logged in meanwhile.
// A failure is not final while there is time, and shows when the first create is sent.
func (d *Dispatcher) approach(ctx context.Context, submitAt time.Time) {
	if !d.client.Now().Before(submitAt) {
		return
	}
	lastHello := submitAt.Add(-lastHelloAhead)
	for ctx.Err() == nil {
		d.stayLoggedIn(ctx, submitAt.Add(-claimAhead))
		now := d.client.Now()
		if !now.Before(lastHello) {
			break
		}
		d.onProgress(ctx, Progress{WaitingFor: submitAt.Sub(now)})
		d.sleepUntil(ctx, now.Add(min(keepAliveEvery, lastHello.Sub(now))))
	}
	d.sleepUntil(ctx, submitAt.Add(-claimAhead))
}

// stayLoggedIn leaves half the time for replacing a session that does not answer.
func (d *Dispatcher) stayLoggedIn(ctx context.Context, deadline time.Time) {
	left := deadline.Sub(d.client.Now())
	ctx, cancel := context.WithTimeout(ctx, left)
	defer cancel()
	if left > lastHelloAhead/2 {
		helloCtx, cancel := context.WithTimeout(ctx, left/2)
		defer cancel()
		d.client.KeepAlive(helloCtx)
	}
	_ = d.client.Warm(ctx)
}

// sleepUntil returns when the registry's clock has reached the instant, or ctx has ended.
func (d *Dispatcher) sleepUntil(ctx context.Context, instant time.Time) {
	for ctx.Err() == nil {
		remaining := instant.Sub(d.client.Now())
		if remaining <= 0 {
			return
		}
		select {
		case <-time.After(remaining):
		case <-ctx.Done():
		}
	}
}
