package dispatch

import (
	"context"
	"time"
)

// DefaultGrace is for an Opening whose grace the user has not set.
const DefaultGrace = time.Minute

// Opening is when a phase is due to open, by the registry's clock.
type Opening struct {
	// At is zero where creates leave at once.
	At time.Time
	// Grace is how late the registry may be, and how long a spell of 2502 is waited out.
	Grace time.Duration
}

// MayBeAhead reports whether the registry may not have opened yet.
func (o Opening) MayBeAhead(now time.Time) bool {
	return !o.At.IsZero() && now.Before(o.At.Add(o.Grace))
}

const (
	// keepAliveEvery is well under the shortest idle time-out known, which is 120 seconds.
	keepAliveEvery = 20 * time.Second
	// aimAhead leaves a second for each hello that looks for the tick of a coarse clock.
	aimAhead = 17 * time.Second
	// lastHelloAhead leaves time for the replies, and for a session to be replaced.
	lastHelloAhead = 3 * time.Second
	// claimAhead is when the first creates go into the journal. It is short because
	// a kill from then on leaves them unconfirmed.
	claimAhead = 200 * time.Millisecond
)

// approach waits until shortly before the opening, and keeps all sessions logged in meanwhile.
// It returns when, by this machine's clock, a create must leave in order to arrive at the opening.
// A failure is not final while there is time, and shows when the first create is sent.
func (d *Dispatcher) approach(ctx context.Context, opensAt time.Time) time.Time {
	if opensAt.IsZero() {
		return time.Now()
	}
	left := func() time.Duration { return opensAt.Sub(d.client.Now()) }
	if left() <= 0 {
		return time.Now().Add(left())
	}
	d.logInAgain(ctx, left()-claimAhead)
	for ctx.Err() == nil && left() > aimAhead {
		d.onProgress(ctx, Progress{WaitingFor: left()})
		sleep(ctx, min(keepAliveEvery, left()-aimAhead))
		if left() > aimAhead {
			d.stayLoggedIn(ctx, left()-claimAhead)
		}
	}

	d.onProgress(ctx, Progress{WaitingFor: max(left(), time.Millisecond)})
	aim, isAimed := d.aimer.aim(ctx, opensAt)
	leaveAt := func() time.Time {
		// Neither estimate is ever early, so the earlier one holds.
		estimate := time.Now().Add(left())
		if isAimed && aim.leaveAt(opensAt).Before(estimate) {
			return aim.leaveAt(opensAt)
		}
		return estimate
	}
	if untilLastHello := time.Until(leaveAt()) - lastHelloAhead; untilLastHello > 0 {
		sleep(ctx, untilLastHello)
		d.stayLoggedIn(ctx, time.Until(leaveAt())-claimAhead)
	} else {
		d.logInAgain(ctx, time.Until(leaveAt())-claimAhead)
	}
	return leaveAt()
}

// stayLoggedIn leaves half the time for replacing a session that does not answer.
func (d *Dispatcher) stayLoggedIn(ctx context.Context, within time.Duration) {
	deadline := time.Now().Add(within)
	if within > lastHelloAhead/2 {
		helloCtx, cancel := context.WithTimeout(ctx, within/2)
		defer cancel()
		d.client.KeepAlive(helloCtx)
	}
	d.logInAgain(ctx, time.Until(deadline))
}

func (d *Dispatcher) logInAgain(ctx context.Context, within time.Duration) {
	ctx, cancel := context.WithTimeout(ctx, within)
	defer cancel()
	_ = d.client.Warm(ctx)
}
