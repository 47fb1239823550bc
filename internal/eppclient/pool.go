package eppclient

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"
)

var errClosed = notSent(errors.New("the client is closed"))

// A refused session may have been a passing fault, so after this long a burst may try for it again.
const regrowAfter = time.Minute

// session is a logged-in connection. The pool's mutex guards its counters.
type session struct {
	*connection
	greeting Greeting
	// declared is the version of the wanted extensions that the login named.
	declared int
	slots    int
}

// pool lends out slots on sessions, up to depth on each. A general resource pool
// would not do: a session is shared while commands are pipelined, and the cap shrinks.
type pool struct {
	open   func(context.Context) (*session, error)
	logout func(context.Context, *session)
	most   int
	depth  int

	mu       sync.Mutex
	changed  chan struct{}
	sessions []*session
	opening  int
	// limit is most, or what the registry allowed at shrunkAt.
	limit    int
	shrunkAt time.Time
	declared int
	// proven is set once a login has worked.
	proven bool
	// failures counts the attempts that left no session; lastFailure is the newest.
	failures    int
	lastFailure error
	// barred stops all further logins, since accounts get locked.
	barred error
	closed bool
}

// acquire takes a slot, on an idle session if there is one.
func (p *pool) acquire(ctx context.Context) (*session, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for failures := p.failures; ; {
		if p.closed {
			return nil, errClosed
		}
		best := p.leastBusy(ctx)
		if best == nil && p.failures != failures {
			return nil, p.lastFailure
		}
		if best == nil || best.slots > 0 {
			p.grow(ctx)
		}
		if best != nil {
			best.slots++
			return best, nil
		}
		if p.barred != nil && len(p.sessions)+p.opening == 0 {
			return nil, p.barred
		}
		if err := p.awaitChange(ctx); err != nil {
			return nil, err
		}
	}
}

func (p *pool) release(s *session) {
	p.mu.Lock()
	defer p.mu.Unlock()
	s.slots--
	p.announce()
}

// fill opens as many sessions as the cap and the registry allow, and waits for them.
func (p *pool) fill(ctx context.Context) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if time.Since(p.shrunkAt) > regrowAfter {
		p.limit = p.most
	}
	p.leastBusy(ctx)
	for failures := p.failures; p.failures == failures; {
		if p.grow(ctx) {
			continue
		}
		if p.opening == 0 {
			return nil
		}
		if err := p.awaitChange(ctx); err != nil {
			return err
		}
	}
	return p.lastFailure
}

// acquireIdle takes a slot on each session that has had no command in flight for a while.
func (p *pool) acquireIdle(atLeast time.Duration) []*session {
	p.mu.Lock()
	defer p.mu.Unlock()
	var idle []*session
	for _, s := range p.sessions {
		if s.slots == 0 && s.idleFor() >= atLeast {
			s.slots++
			idle = append(idle, s)
		}
	}
	return idle
}

// leastBusy also drops dead sessions, and replaces those whose login is out of date.
func (p *pool) leastBusy(ctx context.Context) *session {
	var best *session
	p.sessions = slices.DeleteFunc(p.sessions, func(s *session) bool {
		switch {
		case !s.alive():
			return true
		case s.declared < p.declared && p.barred == nil:
			if s.slots == 0 {
				p.startOpening(ctx, s)
			}
			return s.slots == 0
		case s.slots < p.depth && (best == nil || s.slots < best.slots):
			best = s
		}
		return false
	})
	return best
}

// grow tries one login at a time while there is no session, since the password may be wrong.
func (p *pool) grow(ctx context.Context) bool {
	if p.closed || p.barred != nil || len(p.sessions)+p.opening >= p.limit || (len(p.sessions) == 0 && p.opening > 0) {
		return false
	}
	p.startOpening(ctx, nil)
	return true
}

// startOpening logs in, after logging the replaced session out if there is one.
// The session serves every waiter, so it outlives the context of the one who asked.
func (p *pool) startOpening(ctx context.Context, replaced *session) {
	p.opening++
	ctx = context.WithoutCancel(ctx)
	go func() {
		if replaced != nil {
			p.logout(ctx, replaced)
		}
		p.finishOpening(p.open(ctx))
	}()
}

func (p *pool) finishOpening(opened *session, err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	defer p.announce()
	p.opening--
	if err == nil {
		p.proven = true
		p.sessions = append(p.sessions, opened)
		return
	}
	if unsent, ok := errors.AsType[*notSentError](err); ok && (unsent.risksLockout || !unsent.transient && !p.proven) {
		p.barred = err
	}
	p.sessions = slices.DeleteFunc(p.sessions, func(s *session) bool { return !s.alive() })
	// A session limit may show as 2502, or only as a closed socket.
	if others := len(p.sessions) + p.opening; others > 0 {
		p.limit, p.shrunkAt = min(p.limit, others), time.Now()
		return
	}
	// With no session left this was an outage, which says nothing of the limit.
	p.limit = p.most
	p.failures++
	p.lastFailure = err
}

// redeclare retires the sessions that logged in before the given version of the wanted extensions.
func (p *pool) redeclare(version int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.declared = max(p.declared, version)
}

// close logs out of every session, those still logging in included.
func (p *pool) close(ctx context.Context) {
	var logouts sync.WaitGroup
	defer logouts.Wait()
	p.mu.Lock()
	defer p.mu.Unlock()
	p.closed = true
	p.announce()
	for {
		for _, s := range p.sessions {
			logouts.Go(func() { p.logout(ctx, s) })
		}
		p.sessions = nil
		if p.opening == 0 || p.awaitChange(ctx) != nil {
			return
		}
	}
}

// awaitChange gives up the mutex while it waits.
func (p *pool) awaitChange(ctx context.Context) error {
	if p.changed == nil {
		p.changed = make(chan struct{})
	}
	changed := p.changed
	p.mu.Unlock()
	defer p.mu.Lock()
	select {
	case <-changed:
		return nil
	case <-ctx.Done():
		return notSent(context.Cause(ctx))
	}
}

func (p *pool) announce() {
	if p.changed != nil {
		close(p.changed)
		p.changed = nil
	}
}
