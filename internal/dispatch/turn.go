package dispatch

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
)

var errRecalled = errors.New("its turn was taken back")

// Turn is one chance to write one create.
type Turn struct {
	// Refusals counts the create's earlier turns that met a closed door, if this one is a knock.
	Refusals int

	run   *run
	entry *entry
	// knockAt is zero unless it is a knock.
	knockAt time.Time
	isReady bool
	// goAhead says whether to write after all.
	goAhead    chan bool
	isRecalled bool

	// These say how things stood when it was let go.
	mayBeEarly bool
	wasSlow    bool

	fate fate
}

func (t *Turn) isKnock() bool { return !t.knockAt.IsZero() }

// fate is what becomes of a create after a turn.
type fate int

const (
	isDone fate = iota
	goesAgain
	goesToRevision
)

// Exchange writes the request when its time has come, and waits for the reply even after
// ctx has ended. If the turn is taken back, it fails as not sent.
func (t *Turn) Exchange(ctx context.Context, request *eppclient.Request) (*eppclient.Response, error) {
	r := t.run
	r.change(func() { t.isReady = true })
	if !<-t.goAhead {
		return nil, eppclient.Withheld(errRecalled)
	}
	sent, err := r.client.Start(ctx, request)
	r.change(func() { r.isWriting = false })
	var response *eppclient.Response
	if err == nil {
		response, err = sent.Wait()
	}
	// The answer counts before the caller has recorded it, so that no more creates run into a closed door.
	r.change(func() { r.takeAnswer(t, err, time.Now()) })
	return response, err
}

// startTurn has a create prepared, which puts it into the journal.
func (r *run) startTurn(ctx context.Context, e *entry, knockAt time.Time) {
	t := &Turn{run: r, entry: e, knockAt: knockAt, goAhead: make(chan bool, 1)}
	if t.isKnock() {
		t.Refusals = e.refusals
	} else {
		r.turns++
	}
	e.lane.turns++
	behind := slices.IndexFunc(r.line, func(other *Turn) bool { return other.entry.rank > e.rank })
	if behind < 0 {
		behind = len(r.line)
	}
	r.line = slices.Insert(r.line, behind, t)
	go func() {
		r.batch.Send(ctx, e.index, t)
		r.change(func() { r.endTurn(t) })
	}()
}

func (r *run) letGo(t *Turn, now time.Time) {
	r.leaveLine(t)
	r.isWriting, r.hasJustKnocked = true, t.isKnock()
	r.inFlight++
	t.entry.lane.inFlight++
	t.mayBeEarly, t.wasSlow = r.mayBeEarly(t.entry.lane, now), r.brake.isSlow()
	t.goAhead <- true
}

func (r *run) recall(t *Turn) {
	r.leaveLine(t)
	t.isRecalled = true
	t.goAhead <- false
}

func (r *run) leaveLine(t *Turn) {
	r.line = slices.DeleteFunc(r.line, func(other *Turn) bool { return other == t })
}

func (r *run) endTurn(t *Turn) {
	e := t.entry
	r.leaveLine(t)
	if !t.isKnock() {
		r.turns--
	}
	e.lane.turns--
	switch {
	case !t.isReady:
		// The caller has kept it back, and knows why.
		r.finish(e, nil, failed)
	case t.isRecalled, t.fate == goesAgain:
		e.lane.add(e)
	case t.fate == goesToRevision:
		r.toRevise = append(r.toRevise, e)
	default:
		r.finish(e, e.err, outcomeOf(e.err))
	}
}

// takeAnswer is the only place that gives a create that was let go a further turn.
func (r *run) takeAnswer(t *Turn, err error, now time.Time) {
	e, l := t.entry, t.entry.lane
	r.inFlight--
	l.inFlight--
	e.err = err
	switch {
	case err == nil:
		r.brake.noteAnswer(now)
		r.opened[l.gate] = true
		l.door = ajar
	case eppclient.OutcomeUnknown(err):
		r.brake.noteLoss(err, t.wasSlow, now)
	case eppclient.SafeToResend(err):
		r.turnAway(t, busy, now)
	case eppclient.NotSent(err):
		r.stop = err
	default:
		r.brake.noteAnswer(now)
		r.takeRefusal(t, now)
	}
}

func (r *run) takeRefusal(t *Turn, now time.Time) {
	e := t.entry
	if e.lane.door == busy {
		e.lane.door = ajar
	}
	mayRevise := r.batch.Revise != nil && !e.isRevised && mayBeOfTerms(e.err)
	isOfTerms := r.batch.Revise != nil && speaksOfTerms(e.err, e.Name)
	e.mayKnockOn = t.mayBeEarly && mayMeanNotYet(e.err)
	switch {
	case e.mayKnockOn && !isOfTerms:
		// What a revision found before this was found on the eve.
		e.isRevised = false
		r.turnAway(t, notYet, now)
	case mayRevise:
		t.fate = goesToRevision
	case e.mayKnockOn && !namesTerms(e.err, e.Name):
		r.turnAway(t, notYet, now)
	}
}

func (r *run) turnAway(t *Turn, door door, now time.Time) {
	t.fate = goesAgain
	t.entry.meet(door, now)
}

func (e *entry) meet(door door, now time.Time) {
	if door == notYet {
		// A try at a closed door was no turn, so it has its place in the list again.
		e.rank = e.index
	}
	e.refusals++
	e.gist = gistOf(e.err, e.Name)
	e.lane.shut(door, e, now)
}
