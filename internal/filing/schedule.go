package filing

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
func (e *Engine) approach(ctx context.Context, submitAt time.Time) {
	if !e.client.Now().Before(submitAt) {
		return
	}
	lastHello := submitAt.Add(-lastHelloAhead)
	for ctx.Err() == nil {
		e.stayLoggedIn(ctx, submitAt.Add(-claimAhead))
		now := e.client.Now()
		if !now.Before(lastHello) {
			break
		}
		e.report(ctx, Progress{WaitingFor: submitAt.Sub(now)})
		e.sleepUntil(ctx, now.Add(min(keepAliveEvery, lastHello.Sub(now))))
	}
	e.sleepUntil(ctx, submitAt.Add(-claimAhead))
}

// stayLoggedIn leaves half the time for replacing a session that does not answer.
func (e *Engine) stayLoggedIn(ctx context.Context, deadline time.Time) {
	left := deadline.Sub(e.client.Now())
	ctx, cancel := context.WithTimeout(ctx, left)
	defer cancel()
	if left > lastHelloAhead/2 {
		helloCtx, cancel := context.WithTimeout(ctx, left/2)
		defer cancel()
		e.client.KeepAlive(helloCtx)
	}
	_ = e.client.Warm(ctx)
}

// sleepUntil returns when the registry's clock has reached the instant, or ctx has ended.
func (e *Engine) sleepUntil(ctx context.Context, instant time.Time) {
	for ctx.Err() == nil {
		remaining := instant.Sub(e.client.Now())
		if remaining <= 0 {
			return
		}
		select {
		case <-time.After(remaining):
		case <-ctx.Done():
		}
	}
}
