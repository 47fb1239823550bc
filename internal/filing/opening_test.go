package filing_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/dispatch"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/preflight"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/sandboxtest"
)

const oneWay = 20 * time.Millisecond

// race is a batch of registrations in the claims phase, which is due to open in a minute. No phase is open until then.
type race struct {
	*workspace
	batch   filing.Batch
	opensAt time.Time
}

func atOpening(t *testing.T, names int, config sandbox.Config, tell func(*race)) {
	t.Helper()
	config.Phases = []sandbox.Phase{}
	if config.Settings == (sandbox.Settings{}) {
		config.Settings = sandbox.Settings{InboundDelay: oneWay, OutboundDelay: oneWay}
	}
	story(t, config, func(w *workspace) {
		r := &race{workspace: w, opensAt: w.Config().Now().Add(time.Minute).Truncate(time.Second)}
		r.batch.Opening = dispatch.Opening{At: r.opensAt, Grace: dispatch.DefaultGrace}
		for i := range names {
			order := preflight.Order{Kind: launch.KindRegistration, Name: nameAt(i), Phase: launch.Phase{Value: "claims"}}
			order.Registrant = "owner"
			r.batch.Orders = append(r.batch.Orders, filing.Order{Order: order})
		}
		tell(r)
	})
}

func nameAt(i int) string { return fmt.Sprintf("name%d.example", i) }

func (r *race) opens(late time.Duration) {
	r.must(r.Schedule(sandbox.Opening{At: r.opensAt.Add(late), Phase: sandbox.Claims}))
}

func (r *race) useSessions(sessions, depth int) {
	r.settings.Registry.Client.MaxSessions, r.settings.Registry.Client.PipelineDepth = sessions, depth
}

// run files the batch, and returns all that the user is told.
func (r *race) run() outcome {
	var problems problem.List
	r.withEngine(func(engine *filing.Engine) {
		var results []filing.Result
		results, problems = engine.File(r.t.Context(), r.batch)
		for _, result := range results {
			problems.Add(result.Problems...)
		}
	})
	return outcome{t: r.t, problems: problems}
}

func (r *race) preview() outcome {
	var problems problem.List
	r.withEngine(func(engine *filing.Engine) {
		preview := filing.NewPlanner(engine).Plan(r.t.Context(), filing.Changes{File: r.batch})
		problems = preview.General
		for _, planned := range preview.Orders {
			problems.Add(planned.Problems...)
		}
	})
	return outcome{t: r.t, problems: problems}
}

// wantWonWithin goes by the registry's clock, from the time that the phase was due.
func (r *race) wantWonWithin(name string, limit time.Duration) {
	r.t.Helper()
	i := slices.IndexFunc(r.Commands(sandbox.Create), func(c sandbox.Command) bool { return c.Name == name && c.Code == 1000 })
	if i < 0 {
		r.t.Fatalf("%s was not registered", name)
	}
	if late := r.Commands(sandbox.Create)[i].At.Sub(r.opensAt); late > limit {
		r.t.Fatalf("%s was registered after %s, want at most %s", name, late, limit)
	}
}

func (r *race) createsOf(name string) int {
	return len(slices.DeleteFunc(r.Commands(sandbox.Create), func(c sandbox.Command) bool { return c.Name != name }))
}

func (r *race) registered() []string {
	var names []string
	for _, entry := range r.Ledger(sandbox.Registered) {
		names = append(names, entry.Name)
	}
	return names
}

func (r *race) wantArrivalWithin(limit time.Duration) {
	r.t.Helper()
	if late := r.Commands(sandbox.Create)[0].At.Sub(r.opensAt); late < 0 || late > limit {
		r.t.Fatalf("the first create arrived %s after the opening, want 0 to %s", late, limit)
	}
}

func skewed(by time.Duration) func() time.Time {
	return func() time.Time { return time.Now().Add(by) }
}

func TestFirstCreateArrivesAtTheOpening(t *testing.T) {
	for _, link := range []sandbox.Settings{
		{InboundDelay: oneWay, OutboundDelay: oneWay},
		{InboundDelay: 75 * time.Millisecond, OutboundDelay: 75 * time.Millisecond},
		{InboundDelay: 140 * time.Millisecond, OutboundDelay: 10 * time.Millisecond},
		{Latency: 300 * time.Millisecond},
	} {
		for _, link.WholeSeconds = range []bool{false, true} {
			for _, skew := range []time.Duration{0, 807300 * time.Microsecond, -time.Hour + 1400*time.Microsecond} {
				atOpening(t, 3, sandbox.Config{Settings: link, Now: skewed(skew)}, func(r *race) {
					r.opens(0)
					r.run().succeeds()
					r.wantArrivalWithin(time.Millisecond)
					const keepAlives = 2 * 3
					if hellos := len(r.Commands(sandbox.Hello)) - keepAlives; hellos > 15 {
						t.Errorf("%+v: %d extra hellos", link, hellos)
					}
				})
			}
		}
	}
}

func TestJitterHoldsTheFirstCreateBack(t *testing.T) {
	const jitter = 4 * time.Millisecond
	for i := range 20 {
		link := sandbox.Settings{InboundDelay: oneWay, OutboundDelay: oneWay, Jitter: jitter, WholeSeconds: i%2 == 0}
		atOpening(t, 1, sandbox.Config{Settings: link, Now: skewed(time.Duration(i) * 47123 * time.Microsecond)}, func(r *race) {
			r.useSessions(1, 1)
			r.opens(0)
			r.run().succeeds()
			r.wantArrivalWithin(4 * jitter)
		})
	}
}

func TestAimKeepsToTheCommandRate(t *testing.T) {
	link := sandbox.Settings{InboundDelay: oneWay, OutboundDelay: oneWay, CommandsPerSecond: 2, WholeSeconds: true}
	atOpening(t, 1, sandbox.Config{Settings: link, Now: skewed(300 * time.Millisecond)}, func(r *race) {
		r.settings.Registry.Client.CommandsPerSecond = 2
		r.opens(0)
		r.run().succeeds()
		r.wantArrivalWithin(oneWay)
		if slices.ContainsFunc(r.Commands(), func(c sandbox.Command) bool { return c.Fault != "" }) {
			t.Error("a command was over the limit")
		}
	})
}

func TestWithoutAnAimTheCreateIsARoundTripLateAndNeverEarly(t *testing.T) {
	for name, arrange := range map[string]func(*race){
		"hello is refused": func(r *race) { r.refuse(2002, sandbox.Fault{Verb: sandbox.Hello}) },
		"the greeting's clock stands still": func(r *race) {
			r.rewrite = sandboxtest.Replacing(`<svDate>[^<]*`, "<svDate>"+time.Now().UTC().Format(time.RFC3339Nano))
		},
		"there is no time left": func(r *race) { time.Sleep(time.Until(r.opensAt) - 600*time.Millisecond) },
	} {
		t.Run(name, func(t *testing.T) {
			atOpening(t, 1, sandbox.Config{}, func(r *race) {
				r.opens(0)
				arrange(r)
				r.run().succeeds()
				r.wantArrivalWithin(2*oneWay + time.Millisecond)
				if logins := r.Stats().Logins; logins > 2 {
					t.Errorf("%d logins", logins)
				}
			})
		})
	}
}

func TestLateOpeningIsKnockedAtAndTheListGoesOutFromTheTop(t *testing.T) {
	for _, late := range []time.Duration{300 * time.Millisecond, 3 * time.Second, 3210 * time.Millisecond, 55 * time.Second} {
		atOpening(t, 40, sandbox.Config{}, func(r *race) {
			const depth = 8
			r.useSessions(1, depth)
			r.opens(late)
			r.run().succeeds()
			r.wantLedger(sandbox.Registered, 40)
			r.wantWonWithin(nameAt(0), late+4*oneWay+50*time.Millisecond)

			// The knock that found the door open may have been any name's.
			rest := r.registered()[1:]
			if !slices.IsSortedFunc(rest, func(a, b string) int { return r.placeOf(a) - r.placeOf(b) }) {
				t.Errorf("%s late: registered in the order %v", late, r.registered())
			}
			if knocks := len(r.Commands(sandbox.Create)) - 40 - depth; knocks > int(20*late.Seconds()) {
				t.Errorf("%d knocks in %s", knocks, late)
			}
		})
	}
}

func (r *race) placeOf(name string) int {
	return slices.IndexFunc(r.batch.Orders, func(order filing.Order) bool { return order.Name == name })
}

func TestEachWayOfSayingNotYetIsKnockedAt(t *testing.T) {
	for _, code := range []int{2002, 2004, 2101, 2201, 2304, 2306, 2308} {
		atOpening(t, 1, sandbox.Config{}, func(r *race) {
			r.opens(0)
			r.arm(sandbox.Fault{Kind: sandbox.Refuse, Verb: sandbox.Create, Code: code, Count: 10})
			r.run().succeeds()
			r.wantLedger(sandbox.Registered, 1)
		})
	}
}

func TestRefusalsThatAreFinal(t *testing.T) {
	t.Run("one that cannot mean not yet", func(t *testing.T) {
		atOpening(t, 1, sandbox.Config{}, func(r *race) {
			r.opens(0)
			r.refuse(2104, sandbox.Fault{Verb: sandbox.Create})
			r.run().fails("2104", "balance")
			r.wantSent(sandbox.Create, 1)
		})
	})
	t.Run("any with no submit_at", func(t *testing.T) {
		atOpening(t, 3, sandbox.Config{}, func(r *race) {
			r.batch.Opening.At = time.Time{}
			r.run().fails("2306", "phase is closed")
			r.wantSent(sandbox.Create, 3)
		})
	})
	t.Run("any after the grace", func(t *testing.T) {
		atOpening(t, 5, sandbox.Config{}, func(r *race) {
			r.batch.Opening.Grace = 2 * time.Second
			told := r.run()
			for i := range 5 {
				told.fails(nameAt(i), "2306", "phase is closed")
			}
			if waited := time.Since(r.opensAt); waited < 2*time.Second || waited > 3*time.Second {
				t.Errorf("it gave up after %s", waited)
			}
			r.opens(0)
			r.run().succeeds()
			r.wantLedger(sandbox.Registered, 5)
		})
	})
}

func TestNamesThatAreRefusedForACauseOfTheirOwnHoldUpNoOther(t *testing.T) {
	sameWords := sandboxtest.Replacing(`(?s)<extValue>.*</extValue>`, "")
	for name, test := range map[string]struct {
		refused int
		late    time.Duration
		rewrite func(string) string
		within  time.Duration
	}{
		"on time":                         {refused: 1, within: 2*oneWay + time.Millisecond},
		"late":                            {refused: 1, late: 3 * time.Second, within: 150 * time.Millisecond},
		"late, in the same words":         {refused: 1, late: 3 * time.Second, rewrite: sameWords, within: 600 * time.Millisecond},
		"late, a dozen in the same words": {refused: 12, late: 3 * time.Second, rewrite: sameWords, within: 3 * time.Second},
	} {
		t.Run(name, func(t *testing.T) {
			atOpening(t, 40, sandbox.Config{}, func(r *race) {
				r.useSessions(1, 1)
				r.rewrite = test.rewrite
				r.opens(test.late)
				for i := range test.refused {
					r.refuse(2306, sandbox.Fault{Verb: sandbox.Create, Name: nameAt(i), Reason: "The name is reserved"})
				}
				r.run().fails(nameAt(0), "2306")
				r.wantLedger(sandbox.Registered, 40-test.refused)
				r.wantWonWithin(r.registered()[0], test.late+test.within)
			})
		})
	}
}

func TestEachTLDOpensInItsOwnTime(t *testing.T) {
	atOpening(t, 10, sandbox.Config{MoreTLDs: []string{"test"}}, func(r *race) {
		r.batch.Orders[0].Name, r.batch.Orders[1].Name = "late0.test", "late1.test"
		for tld, late := range map[string]time.Duration{"example": 0, "test": 5 * time.Second} {
			phase := sandbox.Claims
			phase.TLD = tld
			r.must(r.Schedule(sandbox.Opening{At: r.opensAt.Add(late), Phase: phase}))
		}
		r.run().succeeds()
		r.wantWonWithin(nameAt(9), 400*time.Millisecond)
		r.wantWonWithin("late0.test", 5200*time.Millisecond)
		r.wantLedger(sandbox.Registered, 10)
	})
}

func TestClosedTLDsHoldUpNoOpenOne(t *testing.T) {
	closed := []string{"one", "two", "three", "four"}
	atOpening(t, 10, sandbox.Config{MoreTLDs: closed}, func(r *race) {
		r.useSessions(1, 1)
		for i, tld := range closed {
			r.batch.Orders[i].Name = "name." + tld
		}
		phase := sandbox.Claims
		phase.TLD = "example"
		r.must(r.Schedule(sandbox.Opening{At: r.opensAt, Phase: phase}))
		r.opens(10 * time.Second)
		r.run().succeeds()
		r.wantWonWithin(nameAt(9), time.Second)
		r.wantWonWithin("name.four", 10500*time.Millisecond)
	})
}

// runEachAlone files each order as a resource of its own, all at once.
func (r *race) runEachAlone() {
	r.withEngine(func(engine *filing.Engine) {
		done := make(chan struct{})
		for _, order := range r.batch.Orders {
			go func() {
				engine.File(r.t.Context(), filing.Batch{Orders: []filing.Order{order}, Opening: r.batch.Opening})
				done <- struct{}{}
			}()
		}
		for range r.batch.Orders {
			<-done
		}
	})
}

func TestSingleResourcesShareOneAimAndOneRateOfKnocks(t *testing.T) {
	atOpening(t, 10, sandbox.Config{}, func(r *race) {
		r.opens(3 * time.Second)
		r.runEachAlone()
		r.wantArrivalWithin(time.Millisecond)
		for i := range 10 {
			r.wantWonWithin(nameAt(i), 3700*time.Millisecond)
		}
		if knocks := len(r.Commands(sandbox.Create)) - 2*10; knocks > 3*20 {
			t.Errorf("%d knocks in three seconds", knocks)
		}
		if hellos := len(r.Commands(sandbox.Hello)); hellos > 30 {
			t.Errorf("%d hellos", hellos)
		}
	})
}

func TestSpellOf2502IsWaitedOut(t *testing.T) {
	for _, verbs := range [][]sandbox.Verb{{sandbox.Create}, {sandbox.Create, sandbox.Login}} {
		for _, hasSubmitAt := range []bool{true, false} {
			atOpening(t, 40, sandbox.Config{}, func(r *race) {
				r.must(r.SetPhases(sandbox.Claims))
				if !hasSubmitAt {
					r.batch.Opening.At = time.Time{}
				}
				r.SetHooks(sandbox.Hooks{After: func(c sandbox.Command) {
					if c.Verb == sandbox.Create && c.Name == nameAt(3) {
						r.SetHooks(sandbox.Hooks{})
						for _, verb := range verbs {
							r.arm(sandbox.Fault{Kind: sandbox.Fail2502, Verb: verb, Count: sandbox.Always})
						}
						time.AfterFunc(6*time.Second, r.ClearFaults)
					}
				}})
				r.run().succeeds()
				r.wantLedger(sandbox.Registered, 40)
			})
		}
	}
}

func Test2502ForSomeNamesHoldsUpNoOther(t *testing.T) {
	atOpening(t, 5, sandbox.Config{}, func(r *race) {
		r.useSessions(1, 1)
		r.opens(0)
		for i := range 2 {
			r.arm(sandbox.Fault{Kind: sandbox.Fail2502, Verb: sandbox.Create, Name: nameAt(i), Count: sandbox.Always})
		}
		r.run().fails(nameAt(0), "2502")
		r.wantWonWithin(nameAt(4), 10*time.Second)
	})
}

func TestPlanSaysWhenTheCreatesWillLeave(t *testing.T) {
	atOpening(t, 2, sandbox.Config{}, func(r *race) {
		at := r.opensAt.UTC().Format(time.RFC3339)
		r.preview().succeeds().warns("The first create, for name0.example", at, "1m0s from now").neverWarns("Time-out")

		r.batch.Timeout = 30 * time.Second
		r.preview().succeeds().warns("Time-out ends before submit_at", "30s")

		r.batch.Opening.At = r.opensAt.AddDate(0, 0, -365)
		r.preview().succeeds().warns("submit_at has passed", "364 days", "at once")
	})
}
