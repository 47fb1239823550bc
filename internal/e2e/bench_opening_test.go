//go:build unix

package e2e

import (
	"fmt"
	"os/exec"
	"slices"
	"strconv"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

const (
	openingRuns = 20
	// The runs of one row wait side by side. All have started before the first takes aim, and their openings are apart.
	firstOpeningIn = 28 * time.Second
	openingsApart  = 413 * time.Millisecond
)

func (t *targets) openings() {
	for _, roundTrip := range []time.Duration{40 * time.Millisecond, 150 * time.Millisecond} {
		link := sandbox.Settings{InboundDelay: roundTrip / 2, OutboundDelay: roundTrip / 2}
		peer := t.peerArrival(link)
		for _, clock := range []string{"fine", "whole-second"} {
			link.WholeSeconds = clock != "fine"
			late := t.arrivals(link, 0)
			t.row(fmt.Sprintf("First create's arrival, %d ms round trip, %s clock", roundTrip.Milliseconds(), clock), "never early; median at most 3 ms late",
				slices.Min(late) >= 0 && median(late) <= 3*time.Millisecond, "%s%s", spread(late), peer)
		}
		link.WholeSeconds = false
		late, limit := t.arrivals(link, 3*time.Second), 2*roundTrip+50*time.Millisecond
		t.row(fmt.Sprintf("First name at an opening 3 s late, %d ms round trip", roundTrip.Milliseconds()), fmt.Sprintf("at most %d ms after it", limit.Milliseconds()),
			slices.Max(late) <= limit, "%s", spread(late))
	}
}

func spread(late []time.Duration) string {
	inMilliseconds := func(d time.Duration) float64 { return d.Seconds() * 1000 }
	return fmt.Sprintf("median %.1f ms, from %.1f to %.1f", inMilliseconds(median(late)), inMilliseconds(slices.Min(late)), inMilliseconds(slices.Max(late)))
}

// arrivals returns how long after the opening the first name arrived in each run.
// At an opening on time that is its first create, even if it was early and refused.
func (t *targets) arrivals(link sandbox.Settings, lateBy time.Duration) []time.Duration {
	workspaces := make([]*workspace, openingRuns)
	for i := range workspaces {
		// With one clock, all runs would say hello at the same tick, and measure each other as jitter.
		skew := time.Duration(i) * time.Second / openingRuns
		now := func() time.Time { return time.Now().Add(skew) }
		workspaces[i] = t.workspace(sandbox.Config{Settings: link, Phases: []sandbox.Phase{}, Now: now}, builtProvider)
	}
	first := time.Now().Add(firstOpeningIn).Truncate(time.Second)
	opensAt := make([]time.Time, openingRuns)
	applies := make([]*process, openingRuns)
	for i, w := range workspaces {
		due := first.Add(time.Duration(i) * openingsApart)
		opensAt[i] = due.Add(lateBy)
		if lateBy > 0 {
			// Each run meets the opening at another point between two knocks.
			opensAt[i] = opensAt[i].Add(time.Duration(i) * 23 * time.Millisecond)
		}
		w.must(w.Schedule(sandbox.Opening{At: opensAt[i], Phase: sandbox.Landrush}))
		w.configure(portfolioOf(10, "submit_at = "+strconv.Quote(due.Format(time.RFC3339Nano))))
		applies[i] = w.spawn("apply")
	}
	var late []time.Duration
	for i, w := range workspaces {
		if output, err := applies[i].finish(); err != nil {
			t.b.Fatalf("%v: %.5000s", err, output)
		}
		w.wantLedger(sandbox.Applied, 10)
		creates := slices.DeleteFunc(w.Commands(sandbox.Create), func(c sandbox.Command) bool {
			return c.Name != "name-0.example" || lateBy > 0 && c.Code >= 2000
		})
		late = append(late, creates[0].At.Sub(opensAt[i]))
	}
	return late
}

// peerArrival runs a script that trusts its own clock, which here is the registry's too.
func (t *targets) peerArrival(link sandbox.Settings) string {
	if !hasNetEPP() {
		return ""
	}
	w := t.workspace(sandbox.Config{Settings: link}, builtProvider)
	first := time.Now().Add(5 * time.Second).Truncate(time.Second)
	arguments := []string{"testdata/opening.pl"}
	for i := range openingRuns {
		arguments = append(arguments, strconv.FormatInt(first.Add(time.Duration(i)*openingsApart).UnixMilli(), 10))
	}
	script := exec.Command("perl", arguments...)
	script.Env = w.env
	if output, err := script.CombinedOutput(); err != nil {
		t.b.Fatalf("%v: %s", err, output)
	}
	var late []time.Duration
	for i, create := range w.Commands(sandbox.Create) {
		late = append(late, create.At.Sub(first.Add(time.Duration(i)*openingsApart)))
	}
	return " (Net::EPP: " + spread(late) + ")"
}
