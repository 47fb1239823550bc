package dispatch

import (
	"errors"
	"fmt"
	"time"
)

// ErrStopped is why the rest of a list is left unsent at a registry that loses one reply after another.
var ErrStopped = errors.New("too many creates in a row had an unknown outcome")

const (
	// Each lost reply is a strike, and each answer takes a quarter of one back.
	strikesToSlowDown = 3
	answersPerStrike  = 4
	lossesToStop      = 3

	firstGap   = 100 * time.Millisecond
	longestGap = 2 * time.Second
	// Below this the gap is given up, and creates are pipelined again.
	shortestGap = 5 * time.Millisecond
	// stopLife keeps a stop from reaching a later opening of the same run.
	stopLife = time.Minute
)

// brake keeps a registry in trouble from making a whole list unconfirmed. It slows the
// creates down to one at a time with a gap between them, and stops them if that does not help.
type brake struct {
	strikes float64
	// gap is zero at full speed. It narrows with each answer, down to floor.
	gap, floor time.Duration
	lastSet    time.Duration
	// losses counts the lost replies in a row since it slowed down.
	losses    int
	lastLoss  error
	resumesAt time.Time
	stoppedAt time.Time
}

func (b *brake) isSlow() bool { return b.gap > 0 }

// stopped returns nil while creates may go on.
func (b *brake) stopped(now time.Time) error {
	if b.losses < lossesToStop || now.Sub(b.stoppedAt) > stopLife {
		return nil
	}
	// The cause is not wrapped, since it would read as this create's own.
	return fmt.Errorf("%w (the last: %s)", ErrStopped, b.lastLoss.Error())
}

func (b *brake) noteAnswer(now time.Time) {
	b.losses = 0
	b.strikes = max(0, b.strikes-1.0/answersPerStrike)
	b.gap = max(b.floor, b.gap-b.gap/20)
	if b.gap < shortestGap {
		b.gap = 0
	}
	b.resumesAt = now.Add(b.gap)
}

// noteLoss takes a lost reply. wasSlow says how its create had left.
func (b *brake) noteLoss(err error, wasSlow bool, now time.Time) {
	if b.isSlow() && !wasSlow {
		// It was on its way before the brake came on.
		return
	}
	b.lastLoss = err
	if b.strikes++; b.strikes >= strikesToSlowDown {
		// If it comes to this twice, full speed is more than the registry takes.
		b.strikes, b.floor = 0, b.lastSet
		b.lastSet = min(max(firstGap, 2*b.lastSet), longestGap)
		b.gap = b.lastSet
	}
	pause := b.gap
	if wasSlow {
		b.losses++
		b.stoppedAt = now
		pause = max(pause, time.Duration(min(b.losses, lossesToStop-1))*time.Second)
	}
	b.resumesAt = now.Add(pause)
}
