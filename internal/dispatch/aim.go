package dispatch

import (
	"context"
	"slices"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
)

// A hello and a create travel the same way out. So the date in a hello's greeting, held
// against the moment at which the hello left, says when a create would arrive. How the
// round trip divides does not matter.

const (
	// The jitter is measured over at least minHellos.
	minHellos       = 10
	maxHellos       = 24
	maxFailedHellos = 2
	// wantedPrecision is finer than this machine's timers.
	wantedPrecision = 500 * time.Microsecond
	// aimLife lets the resources of one opening share an aim. Clocks drift, so it serves no later one.
	aimLife = 2 * aimAhead
	// assumedRoundTrip stands in until one is measured.
	assumedRoundTrip = 250 * time.Millisecond
	// maxContradiction is how far two dates may disagree before the clock is taken to stand still.
	maxContradiction = 20 * time.Millisecond
)

// aim says that a frame which leaves at leftAt arrives no earlier than arrivesAt, by the registry's clock.
type aim struct{ leftAt, arrivesAt time.Time }

func (a aim) leaveAt(arrival time.Time) time.Time { return a.leftAt.Add(arrival.Sub(a.arrivesAt)) }

// aimer takes aim once for all the batches of an opening.
type aimer struct {
	client *eppclient.Client
	// busy guards the rest. It is a channel so that waiting for it can be interrupted.
	busy   chan struct{}
	hellos hellos
}

// aim reports false if the registry's greetings are of no use, or there is no time for them.
func (a *aimer) aim(ctx context.Context, opensAt time.Time) (aim, bool) {
	select {
	case a.busy <- struct{}{}:
		defer func() { <-a.busy }()
	case <-time.After(max(opensAt.Sub(a.client.Now())-claimAhead, time.Millisecond)):
		return aim{}, false
	case <-ctx.Done():
		return aim{}, false
	}
	if len(a.hellos) == 0 || time.Since(a.hellos[0].LeftAt) > aimLife {
		a.hellos = a.greet(ctx, opensAt)
	}
	if len(a.hellos) < 2 || a.hellos.contradict() {
		return aim{}, false
	}
	earliest, _ := a.hellos.bounds()
	return aim{leftAt: a.hellos[0].LeftAt, arrivesAt: earliest.Add(-a.hellos.jitter())}, true
}

// greet says hello until the dates pin the registry's clock down, or the opening is near.
func (a *aimer) greet(ctx context.Context, opensAt time.Time) hellos {
	var all hellos
	for failures := 0; !all.suffice() && failures < maxFailedHellos; {
		at := all.nextProbe(time.Now())
		// A hello that times out costs its session, so half the time is left for a new login.
		timeout := min(a.deadline(all, opensAt).Sub(at)/2, time.Second+4*all.roundTrip())
		if timeout < 2*all.roundTrip() {
			break
		}
		sleep(ctx, time.Until(at))
		helloCtx, cancel := context.WithTimeout(ctx, max(timeout, a.client.CommandInterval()+2*all.roundTrip()))
		hello, err := a.client.Hello(helloCtx)
		cancel()
		if err != nil {
			failures++
			continue
		}
		all = append(all, hello)
	}
	return all
}

// deadline is when the hellos must be over, so as to leave the first create its share of commands_per_second.
func (a *aimer) deadline(all hellos, opensAt time.Time) time.Time {
	soonest := time.Now().Add(opensAt.Sub(a.client.Now()))
	if len(all) > 0 {
		_, latest := all.bounds()
		soonest = aim{leftAt: all[0].LeftAt, arrivesAt: latest}.leaveAt(opensAt)
	}
	return soonest.Add(-claimAhead - 2*a.client.CommandInterval())
}

// hellos are in the order in which they left.
type hellos []eppclient.Hello

func (h hellos) suffice() bool {
	if len(h) < minHellos {
		return h.contradict()
	}
	earliest, latest := h.bounds()
	return len(h) == maxHellos || latest.Sub(earliest) <= wantedPrecision+h.jitter()/2
}

// tick is the step of the registry's clock. It goes by the dates, since some registries write whole seconds with ".0".
func (h hellos) tick() time.Duration {
	tick := time.Second
	for _, hello := range h {
		for time.Duration(hello.Date.Nanosecond())%tick != 0 {
			tick /= 10
		}
	}
	return tick
}

func (h hellos) roundTrips() []time.Duration {
	trips := make([]time.Duration, len(h))
	for i, hello := range h {
		trips[i] = hello.RoundTrip
	}
	slices.Sort(trips)
	return trips
}

// roundTrip is the fastest.
func (h hellos) roundTrip() time.Duration {
	if len(h) == 0 {
		return assumedRoundTrip
	}
	return h.roundTrips()[0]
}

// jitter is by how much a create might beat the fastest hello. It leaves the slowest
// quarter out, so that one hiccup does not make every create late.
func (h hellos) jitter() time.Duration {
	trips := h.roundTrips()
	return trips[len(trips)*3/4] - trips[0]
}

// bounds say when the first hello would have arrived, had it been as fast as the fastest.
func (h hellos) bounds() (earliest, latest time.Time) {
	tick, fastest := h.tick(), h.roundTrip()
	for i, hello := range h {
		date := hello.Date.Add(h[0].LeftAt.Sub(hello.LeftAt))
		// All that it took longer may have been lost on the way out.
		earliest = later(earliest, date.Add(fastest-hello.RoundTrip))
		if limit := date.Add(tick); i == 0 || limit.Before(latest) {
			latest = limit
		}
	}
	return earliest, latest
}

// contradict reports whether no running clock could have given these dates.
func (h hellos) contradict() bool {
	if len(h) == 0 {
		return false
	}
	earliest, latest := h.bounds()
	return earliest.Sub(latest) > maxContradiction+h.jitter()
}

// nextProbe bisects: a hello that leaves then arrives at a tick if the truth lies midway between the bounds.
func (h hellos) nextProbe(now time.Time) time.Time {
	if len(h) == 0 {
		return now
	}
	earliest, latest := h.bounds()
	midway := aim{leftAt: h[0].LeftAt, arrivesAt: earliest.Add(latest.Sub(earliest) / 2)}
	arrival := midway.arrivesAt.Add(now.Sub(midway.leftAt))
	return midway.leaveAt(arrival.Truncate(h.tick()).Add(h.tick()))
}
