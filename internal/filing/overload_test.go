package filing_test

import (
	"slices"
	"testing"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/sandboxtest"
)

// A registry in trouble must not make a whole list unconfirmed.

func (r *race) applyInLandrush() {
	r.must(r.SetPhases(sandbox.Landrush))
	for i := range r.batch.Orders {
		r.batch.Orders[i].Kind, r.batch.Orders[i].Phase.Value = launch.KindApplication, "landrush"
	}
}

func (o outcome) count(summary string) int {
	count := 0
	for _, p := range o.problems {
		if p.Summary == summary {
			count++
		}
	}
	return count
}

func TestListStopsWhereEveryReplyIsLost(t *testing.T) {
	const sessions, few = 4, 5
	for _, kind := range []sandbox.FaultKind{sandbox.Fail2400Before, sandbox.Fail2400After, sandbox.HangUpAfter, sandbox.NoReply} {
		atOpening(t, 200, sandbox.Config{}, func(r *race) {
			r.applyInLandrush()
			r.useSessions(sessions, 1)
			r.arm(sandbox.Fault{Kind: kind, Verb: sandbox.Create, Count: sandbox.Always})
			told := r.run()
			told.fails(nameAt(199), "was not sent", "unknown outcome", "safe to apply again")
			sent := len(r.Commands(sandbox.Create))
			if sent > sessions+few || told.count("Not sent") != 200-sent {
				t.Fatalf("%s: %d were sent, and %d are said not to be", kind, sent, told.count("Not sent"))
			}

			r.ClearFaults()
			r.run().succeeds()
			r.wantSent(sandbox.Create, 200)
		})
	}
}

func TestSingleResourcesStopTogether(t *testing.T) {
	atOpening(t, 50, sandbox.Config{}, func(r *race) {
		r.applyInLandrush()
		r.arm(sandbox.Fault{Kind: sandbox.Fail2400After, Verb: sandbox.Create, Count: sandbox.Always})
		r.runEachAlone()
		if sent := len(r.Commands(sandbox.Create)); sent > 7 {
			t.Errorf("%d were sent", sent)
		}
	})
}

func TestRateLimitThatClosesConnectionsSlowsTheListDown(t *testing.T) {
	for _, isSilent := range []bool{true, false} {
		atOpening(t, 200, sandbox.Config{}, func(r *race) {
			r.applyInLandrush()
			r.useSessions(2, 4)
			time.AfterFunc(time.Until(r.opensAt)-time.Second, func() {
				r.SetSettings(sandbox.Settings{InboundDelay: oneWay, OutboundDelay: oneWay, CommandsPerSecond: 20, SilentLimits: isSilent})
			})
			told := r.run().succeeds()
			// It may go back to full speed once, and so lose what is in flight twice.
			// A create just ahead of the one that closes the connection may be filed, and lose its reply.
			if lost := told.count("Filing unconfirmed"); lost > 2*2*4+5 || len(r.Applications()) < 200-lost {
				t.Errorf("silent %t: %d are unconfirmed, and %d filed", isSilent, lost, len(r.Applications()))
			}
			filed := map[string]bool{}
			for _, application := range r.Applications() {
				if filed[application.Name] {
					t.Errorf("silent %t: %s was filed twice", isSilent, application.Name)
				}
				filed[application.Name] = true
			}
		})
	}
}

func TestOddLostReplyDoesNotSlowTheList(t *testing.T) {
	atOpening(t, 100, sandbox.Config{}, func(r *race) {
		r.opens(0)
		for i := range 9 {
			r.arm(sandbox.Fault{Kind: sandbox.Fail2400After, Verb: sandbox.Create, Name: nameAt(10 * i)})
		}
		r.run().succeeds()
		r.wantWonWithin(nameAt(99), 100*oneWay)
	})
}

func TestLostRegistrationIsSentAgainOnlyAfterAnExample(t *testing.T) {
	for name, test := range map[string]struct {
		arrange func(*race)
		creates int
	}{
		"another has registered outright": {func(*race) {}, 2},
		"there is no other":               {func(r *race) { r.batch.Orders = r.batch.Orders[:1] }, 1},
		"the others are of another price class": {func(r *race) {
			r.capAt(500)
			r.must(r.SetPrice(nameAt(0), sandbox.Premium("400.00")))
		}, 1},
		"its price class is not known": {func(r *race) {
			r.refuse(2306, sandbox.Fault{Verb: sandbox.Check, Name: nameAt(0)})
			time.AfterFunc(30*time.Second, func() {
				r.ClearFaults()
				r.arm(sandbox.Fault{Kind: sandbox.Fail2400Before, Verb: sandbox.Create, Name: nameAt(0)})
			})
		}, 1},
		"the others are in another TLD": {func(r *race) { r.batch.Orders[1].Name, r.batch.Orders[2].Name = "one.test", "two.test" }, 1},
		"the others are pending":        {func(r *race) { r.rewrite = sandboxtest.Replacing(`s="(ok|inactive)"`, `s="pendingCreate"`) }, 1},
		"the others check as free":      {func(r *race) { r.rewrite = sandboxtest.Replacing(`avail="(0|false)"`, `avail="1"`) }, 1},
	} {
		t.Run(name, func(t *testing.T) {
			atOpening(t, 3, sandbox.Config{MoreTLDs: []string{"test"}}, func(r *race) {
				r.opens(0)
				r.arm(sandbox.Fault{Kind: sandbox.Fail2400Before, Verb: sandbox.Create, Name: nameAt(0)})
				test.arrange(r)
				told := r.run().succeeds()
				isSettled := slices.Contains(r.registered(), nameAt(0)) && told.count("Filing unconfirmed") == 0
				if creates := r.createsOf(nameAt(0)); creates != test.creates || isSettled != (creates == 2) {
					t.Errorf("%d creates, want %d:%s", creates, test.creates, told)
				}
			})
		})
	}
}

func TestLostApplicationIsNeverSentAgainThoughOthersRegisterOutright(t *testing.T) {
	atOpening(t, 3, sandbox.Config{Habits: sandbox.Habits{RegisterOutright: true}}, func(r *race) {
		r.applyInLandrush()
		r.arm(sandbox.Fault{Kind: sandbox.Fail2400Before, Verb: sandbox.Create, Name: nameAt(0)})
		r.run().succeeds().warns("Filing unconfirmed")
		r.wantSent(sandbox.Create, 3)
	})
}

func TestRefusedRepeatLeavesTheFirstCreateInTheJournal(t *testing.T) {
	atOpening(t, 2, sandbox.Config{}, func(r *race) {
		r.opens(0)
		r.arm(sandbox.Fault{Kind: sandbox.Fail2400Before, Verb: sandbox.Create, Name: nameAt(0)})
		r.refuse(2104, sandbox.Fault{Verb: sandbox.Create, Name: nameAt(0)})
		told := r.run().succeeds()
		first := slices.IndexFunc(r.Commands(sandbox.Create), func(c sandbox.Command) bool { return c.Name == nameAt(0) })
		transactionID := r.Commands(sandbox.Create)[first].ClientTRID
		told.warns("Filing unconfirmed", transactionID)
		r.batch.Orders = r.batch.Orders[:1]
		r.preview().warns("Earlier filing adopted", transactionID)
	})
}

func TestOverloadThatPassesIsMadeGoodInTheSameApply(t *testing.T) {
	atOpening(t, 40, sandbox.Config{}, func(r *race) {
		r.opens(0)
		r.arm(sandbox.Fault{Kind: sandbox.Fail2400Before, Verb: sandbox.Create, Skip: 4, Count: 8})
		r.run().succeeds().neverWarns("Filing unconfirmed")
		r.wantLedger(sandbox.Registered, 40)
	})
}

func TestLostRegistrationDoesNotWaitForAnotherNamesPrice(t *testing.T) {
	atOpening(t, 3, sandbox.Config{}, func(r *race) {
		r.opens(0)
		r.capAt(150)
		r.must(r.SetPrice(nameAt(2), sandbox.Premium("900.00")))
		r.arm(sandbox.Fault{Kind: sandbox.Fail2400Before, Verb: sandbox.Create, Name: nameAt(0)})
		r.run().fails("Price above max_fee", nameAt(2))
		r.wantWonWithin(nameAt(0), time.Second)
	})
}
