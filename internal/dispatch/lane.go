package dispatch

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
)

const (
	// sideKnockEvery is how often another name knocks, in case the usual one is refused for a cause of its own.
	sideKnockEvery     = 400 * time.Millisecond
	busySideKnockEvery = 4 * time.Second
	// Until this many names have been refused, nothing says that it is the phase that is closed.
	namesToConvince = 3
	// Each 2502 costs a connection, so knocks grow rarer, up to this.
	longestBusyPause = 500 * time.Millisecond
)

// gate is one phase of one TLD. What one batch learns of it holds for all with the same opening.
type gate struct {
	zone, phase string
	opensAt     int64
}

// entry is a create that is not done with.
type entry struct {
	Create
	index int
	// rank is its place in the order of sending.
	rank int
	lane *lane

	// err is its last failure, and gist what that said if it may have meant "not yet".
	err  error
	gist string
	// refusals counts the turns in which it met a closed door.
	refusals int
	// mayKnockOn is set where its last refusal may have meant "not yet".
	mayKnockOn bool
	isRevised  bool
}

// failureAt prefers what the registry has said of the create to why the run has stopped.
func (e *entry) failureAt(stop error) error {
	if eppclient.CodeOf(e.err) != 0 && !errors.Is(stop, ErrStopped) {
		return e.err
	}
	return eppclient.Withheld(stop)
}

// door is what a lane's last refusal showed.
type door int

const (
	// ajar is all that is known until a create is turned away.
	ajar door = iota
	// notYet is a phase that may not have opened.
	notYet
	// busy is 2502, or no session.
	busy
)

// lane has a batch's creates for one gate. While its door is not ajar, one at a time knocks.
type lane struct {
	gate gate
	// waiting is in the order of rank.
	waiting         []*entry
	turns, inFlight int

	door   door
	shutAt time.Time
	cause  error
	// refused has the entries that have met the door since it was shut.
	refused []*entry
	knocks  int
	// knockAt is the moment that is reserved for the next knock, or zero.
	knockAt       time.Time
	lastSideKnock time.Time
	side          stride
}

func (l *lane) add(e *entry) {
	i, _ := slices.BinarySearchFunc(l.waiting, e.rank, func(other *entry, rank int) int { return cmp.Compare(other.rank, rank) })
	l.waiting = slices.Insert(l.waiting, i, e)
}

func (l *lane) take(i int) *entry {
	e := l.waiting[i]
	if i == 0 {
		l.waiting = l.waiting[1:]
	} else {
		l.waiting = slices.Delete(l.waiting, i, i+1)
	}
	return e
}

func (l *lane) shut(door door, e *entry, now time.Time) {
	if l.door != door {
		l.door, l.shutAt, l.lastSideKnock, l.knockAt = door, now, now, time.Time{}
		l.refused, l.knocks, l.side = nil, 0, stride{}
	}
	l.cause = e.err
	if !slices.Contains(l.refused, e) {
		l.refused = append(l.refused, e)
	}
}

// pause is how long after the last answer the next knock is due.
func (l *lane) pause() time.Duration {
	if l.door != busy {
		return 0
	}
	return min(2*knockEvery<<min(l.knocks, 8), longestBusyPause)
}

// takeKnocker returns the create to knock with.
func (l *lane) takeKnocker(now time.Time) *entry {
	l.knocks++
	sideKnockAfter := sideKnockEvery
	if l.door == busy {
		// A 2502 is seldom one name's, and the want of a session never.
		if l.knocks <= 2 || eppclient.NotSent(l.cause) {
			return l.take(0)
		}
		sideKnockAfter = busySideKnockEvery
	}
	if len(l.refused) < namesToConvince {
		if i := slices.IndexFunc(l.waiting, func(e *entry) bool { return !slices.Contains(l.refused, e) }); i >= 0 {
			return l.take(i)
		}
	}
	if now.Sub(l.lastSideKnock) >= sideKnockAfter {
		l.lastSideKnock = now
		return l.take(l.side.next(len(l.waiting)))
	}
	return l.take(l.usualKnocker())
}

// usualKnocker is the most wanted name that was told what most were told. One that hears something else has a cause of its own.
func (l *lane) usualKnocker() int {
	counts, most := map[string]int{}, 0
	for _, e := range l.refused {
		counts[e.gist]++
		most = max(most, counts[e.gist])
	}
	return max(0, slices.IndexFunc(l.waiting, func(e *entry) bool { return counts[e.gist] == most }))
}

// stride goes through 1, 2, 4 and so on, then 3, 6, 12, and so soon gets past a block of names that share a fault.
type stride struct{ start, position int }

func (s *stride) next(count int) int {
	s.position *= 2
	if s.position == 0 || s.position >= count {
		s.start += 2
		if s.start > count {
			s.start = 2
		}
		s.position = s.start - 1
	}
	return min(s.position, count-1)
}
