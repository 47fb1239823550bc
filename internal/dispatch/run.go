package dispatch

import (
	"cmp"
	"context"
	"slices"
	"time"
)

// shortestPatience is how long a busy or unreachable registry is tried, however short the grace.
const shortestPatience = 3 * time.Second

// run is one batch on its way out. One goroutine makes its moves, and the dispatcher's lock guards it.
//
// A create waits in its lane, gets a turn, stands in line while it is put into the journal, and is let go.
type run struct {
	*Dispatcher
	batch Batch
	// leaveAt and graceEndsAt are by this machine's clock.
	leaveAt, graceEndsAt time.Time

	lanes []*lane
	// line has the turns that have not been let go, in the order of rank.
	line []*Turn
	// isWriting holds each create back until the one before it is written.
	isWriting      bool
	hasJustKnocked bool

	toRevise   []*entry
	isRevising bool
	reviseAt   time.Time

	// done has the indexes of the creates that are done with.
	done                 []int
	hasNewLoss, isInLull bool

	// stop is why no more creates are sent, or nil.
	stop     error
	errs     []error
	progress progressMeter
	// wakeAt is the next moment at which a move may be due, or zero.
	wakeAt time.Time
}

func (d *Dispatcher) newRun(batch Batch, leaveAt time.Time) *run {
	r := &run{
		Dispatcher: d, batch: batch, leaveAt: leaveAt, reviseAt: leaveAt,
		errs: make([]error, len(batch.Creates)), progress: newProgressMeter(len(batch.Creates), later(leaveAt, time.Now())),
	}
	if !batch.Opening.At.IsZero() {
		r.graceEndsAt = leaveAt.Add(batch.Opening.Grace)
	}
	lanes := map[gate]*lane{}
	for i, create := range batch.Creates {
		key := gate{zone: create.Zone, phase: create.Phase, opensAt: batch.Opening.At.UnixMicro()}
		if lanes[key] == nil {
			lanes[key] = &lane{gate: key}
			r.lanes = append(r.lanes, lanes[key])
		}
		e := &entry{Create: create, index: i, rank: i, lane: lanes[key]}
		if create.AwaitsPrice {
			r.toRevise = append(r.toRevise, e)
		} else {
			e.lane.add(e)
		}
	}
	return r
}

func (r *run) complete(ctx context.Context) []error {
	for interrupted := ctx.Done(); ; {
		r.mu.Lock()
		r.wakeAt = time.Time{}
		r.move(ctx, time.Now())
		changed, wakeAt := r.changed, r.wakeAt
		isOver := len(r.done) == len(r.errs) && !r.isInLull
		progress, isDue := r.progress.due(time.Now())
		r.mu.Unlock()

		if isDue {
			r.onProgress(ctx, progress)
		}
		if isOver {
			return r.errs
		}
		var alarm <-chan time.Time
		if !wakeAt.IsZero() {
			alarm = time.After(time.Until(wakeAt))
		}
		select {
		case <-changed:
		case <-alarm:
		case <-interrupted:
			interrupted = nil
		}
	}
}

// move does all that can be done now.
func (r *run) move(ctx context.Context, now time.Time) {
	for _, l := range r.lanes {
		r.checkDoor(l, now)
	}
	switch {
	case r.stop != nil:
	case ctx.Err() != nil:
		r.stop = context.Cause(ctx)
	case !r.batch.AreRepeats:
		r.stop = r.brake.stopped(now)
	}
	if r.stop != nil {
		r.giveUp()
		return
	}
	r.startRevision(ctx, now)
	r.startTurns(ctx, now)
	r.letNextGo(now)
	r.startLull(ctx)
}

// hasCome reports whether a moment has come, and otherwise has the run woken then.
func (r *run) hasCome(moment, now time.Time) bool {
	if !now.Before(moment) {
		return true
	}
	if r.wakeAt.IsZero() || moment.Before(r.wakeAt) {
		r.wakeAt = moment
	}
	return false
}

func (r *run) mayBeEarly(l *lane, now time.Time) bool {
	return !r.opened[l.gate] && now.Before(r.graceEndsAt)
}

func (r *run) checkDoor(l *lane, now time.Time) {
	switch {
	case l.door == notYet && !r.mayBeEarly(l, now):
		// The list goes out from the top, and what it is told then is final.
		l.door = ajar
	case l.door == busy && l.turns == 0 && now.After(r.patienceEndsAt(l)):
		r.leaveUnsent(l.waiting, l.cause)
		l.waiting, l.door = nil, ajar
	}
	if l.door == ajar || l.inFlight > 0 {
		// An answer that is on its way may show that the refusal was one name's own.
		return
	}
	for _, t := range slices.Clone(r.line) {
		if t.entry.lane == l && !t.isKnock() {
			r.recall(t)
		}
	}
}

// patienceEndsAt gives a spell of 2502 the whole grace, whenever it begins.
func (r *run) patienceEndsAt(l *lane) time.Time {
	patience := shortestPatience
	if isSessionLimit(l.cause) {
		patience = max(patience, r.batch.Opening.Grace)
	}
	return later(l.shutAt.Add(patience), r.graceEndsAt)
}

// startTurns keeps as many creates in line as are in flight, so that the next is on disk before a slot is free.
func (r *run) startTurns(ctx context.Context, now time.Time) {
	if !r.hasCome(later(r.leaveAt, r.brake.resumesAt).Add(-claimAhead), now) {
		return
	}
	for _, l := range r.lanes {
		if l.door != ajar && l.turns == 0 && len(l.waiting) > 0 {
			r.startKnock(ctx, l, now)
		}
	}
	for r.hasRoomForTurn() {
		var first *lane
		for _, l := range r.lanes {
			if l.door == ajar && len(l.waiting) > 0 && (first == nil || l.waiting[0].rank < first.waiting[0].rank) {
				first = l
			}
		}
		if first == nil {
			return
		}
		r.startTurn(ctx, first.take(0), time.Time{})
	}
}

// knockAhead is time enough to put a knock into the journal. Until then a kill leaves no doubt about it.
const knockAhead = 25 * time.Millisecond

func (r *run) startKnock(ctx context.Context, l *lane, now time.Time) {
	if l.knockAt.IsZero() {
		l.knockAt = r.reserveKnock(now).Add(l.pause())
	}
	if r.hasCome(l.knockAt.Add(-knockAhead), now) {
		r.startTurn(ctx, l.takeKnocker(now), l.knockAt)
		l.knockAt = time.Time{}
	}
}

func (r *run) hasRoomForTurn() bool { return r.turns < 2*r.mostInFlight() }

func (r *run) mostInFlight() int {
	if r.brake.isSlow() {
		return 1
	}
	return r.client.Capacity()
}

func (r *run) letNextGo(now time.Time) {
	if r.isWriting || r.inFlight >= r.mostInFlight() || !r.hasCome(later(r.leaveAt, r.brake.resumesAt), now) {
		return
	}
	var next, knock *Turn
	for _, t := range r.line {
		switch {
		case t.entry.lane.door == ajar:
			next = cmp.Or(next, t)
		case t.isKnock() && t.isReady && r.hasCome(t.knockAt, now) && (knock == nil || t.knockAt.Before(knock.knockAt)):
			knock = t
		}
	}
	// Knocks and the list take turns, so that neither a closed TLD nor an open one holds up the other.
	switch isNextReady := next != nil && next.isReady; {
	case knock != nil && (!isNextReady || !r.hasJustKnocked):
		r.letGo(knock, now)
	case isNextReady:
		r.letGo(next, now)
	}
}

// startLull calls OnLull, unless a create is on its way through an open door.
func (r *run) startLull(ctx context.Context) {
	isMoving := func(l *lane) bool { return l.door == ajar && l.turns+len(l.waiting) > 0 }
	if r.batch.OnLull == nil || r.isInLull || !r.hasNewLoss || len(r.done) == len(r.errs) || slices.ContainsFunc(r.lanes, isMoving) {
		return
	}
	r.isInLull, r.hasNewLoss = true, false
	done := slices.Sorted(slices.Values(r.done))
	go func() {
		r.batch.OnLull(ctx, done)
		r.change(func() { r.isInLull = false })
	}()
}

// giveUp finishes every create that is not in someone's hands.
func (r *run) giveUp() {
	for len(r.line) > 0 {
		r.recall(r.line[0])
	}
	r.leaveUnsent(r.toRevise, r.stop)
	r.toRevise = nil
	for _, l := range r.lanes {
		r.leaveUnsent(l.waiting, r.stop)
		l.waiting = nil
	}
}

func (r *run) leaveUnsent(entries []*entry, cause error) {
	for _, e := range entries {
		r.finish(e, e.failureAt(cause), failed)
	}
}

func (r *run) finish(e *entry, err error, outcome outcome) {
	r.errs[e.index] = err
	r.done = append(r.done, e.index)
	r.hasNewLoss = r.hasNewLoss || outcome == unconfirmed
	r.progress.add(outcome)
}
