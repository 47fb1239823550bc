package sandbox_test

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

func TestScheduledPhaseOpensInItsTLDWithItsPriceAndClaims(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRegistry(t, sandbox.Config{Phases: []sandbox.Phase{}, MoreTLDs: []string{"test"}})
		phase := sandbox.Claims
		phase.TLD = "test"
		price := sandbox.Price{Fees: sandbox.Premium("25.00").Fees}
		must(t, r.Schedule(sandbox.Opening{At: time.Now().Add(time.Minute), Phase: phase, Price: price, Claims: []string{"claimed"}}))
		c := connect(t, r, sandbox.Acme)

		time.Sleep(time.Minute - time.Millisecond)
		c.refused(2306, "is closed", create("a.test"))
		time.Sleep(time.Millisecond)
		c.want(1000, create("a.test"))
		c.refused(2304, "needs a claims notice", create("claimed.test"))
		c.refused(2306, "is closed", create("a.example"))

		must(t, r.SetPhases(sandbox.Open))
		c.want(1000, create("a.example"))
		ledger := r.Ledger(sandbox.Registered)
		equal(t, []string{ledger[0].Fee, ledger[1].Fee}, []string{"25.00", "10.00"})
		c.refused(2306, "not directly under .example or .test", create("a.other"))
	})
}

func TestEachDirectionHasItsDelayAndPipelinedCommandsTravelSideBySide(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		settings := sandbox.Settings{InboundDelay: 70 * time.Millisecond, OutboundDelay: 10 * time.Millisecond}
		r := newRegistry(t, sandbox.Config{Settings: settings})
		c := connect(t, r, sandbox.Acme)
		leftAt := time.Now()
		c.write(hello)
		c.write(hello)
		c.read()
		c.read()
		equal(t, time.Since(leftAt), 80*time.Millisecond)
		for _, arrived := range r.Commands(sandbox.Hello) {
			equal(t, arrived.At.Sub(leftAt), 70*time.Millisecond)
		}

		r.SetSettings(sandbox.Settings{Jitter: 5 * time.Millisecond, WholeSeconds: true})
		roundTrips := map[time.Duration]bool{}
		for range 10 {
			leftAt = time.Now()
			equal(t, c.want(0, hello).get("svDate"), "2000-01-01T00:00:00.000Z")
			equal(t, time.Since(leftAt) < 10*time.Millisecond, true)
			roundTrips[time.Since(leftAt)] = true
		}
		equal(t, len(roundTrips), 10)
	})
}
