package filing

import (
	"context"
	"fmt"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

// announceOpening tells a plan when the batch's creates will leave. now is by the registry's clock, where that is known.
func announceOpening(batch Batch, first string, now time.Time) problem.List {
	var warnings problem.List
	opening := batch.Opening
	at, left := opening.At.UTC().Format(time.RFC3339Nano), opening.At.Sub(now)
	subject := "The create for " + first
	if len(batch.Orders) > 1 {
		subject = "The first create, for " + first + ","
	}
	if left < 0 {
		warnings.Warn("submit_at", "submit_at has passed", "submit_at is %s, which was %s ago. %s will leave at once. If that is not what you meant, check the date and its zone.",
			at, inWords(-left), subject)
		return warnings
	}
	warnings.Warn("submit_at", "Apply will wait for submit_at", "%s will leave in time to arrive at %s by the registry's clock, which is %s from now. "+
		"Start the apply a few minutes before that. If the registry opens late, it is tried for %s (opening_grace).", subject, at, inWords(left), opening.Grace)
	if batch.Timeout > 0 && batch.Timeout <= left {
		warnings.Warn("timeouts", "Time-out ends before submit_at", "The time-out for this apply is %s, and submit_at is %s from now, so %s would not be filed. "+
			"Raise or remove the time-out, or start the apply after %s.", batch.Timeout, inWords(left), first, opening.At.Add(-batch.Timeout).UTC().Format(time.RFC3339))
	}
	return warnings
}

// checkDeadline keeps an apply from waiting for an opening that it will not live to see.
func (e *Engine) checkDeadline(ctx context.Context, opensAt time.Time) problem.List {
	deadline, hasDeadline := ctx.Deadline()
	left := opensAt.Sub(e.Account.Client.Now())
	if !hasDeadline || left <= time.Until(deadline) {
		return nil
	}
	return problem.List{problem.New("timeouts", "Time-out ends before submit_at", "Nothing was sent, because submit_at is %s from now, and this apply would have timed out by then. "+
		"Raise or remove the time-out, or apply later.", inWords(left)).WithSeverity(problem.Fatal)}
}

func inWords(duration time.Duration) string {
	const day = 24 * time.Hour
	if duration < 2*day {
		return duration.Round(time.Second).String()
	}
	return fmt.Sprintf("%d days and %d hours", duration/day, duration%day/time.Hour)
}
