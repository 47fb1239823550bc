package filing_test

import (
	"context"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/dispatch"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/preflight"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

// onVirtualTime runs a test with one engine. adjust may be nil.
func onVirtualTime(t *testing.T, config sandbox.Config, adjust func(*workspace), test func(*testing.T, *filing.Engine, *sandbox.Registry)) {
	t.Helper()
	story(t, config, func(w *workspace) {
		if adjust != nil {
			adjust(w)
		}
		w.withEngine(func(engine *filing.Engine) { test(w.t, engine, w.Registry) })
	})
}

func planOrders(t *testing.T, engine *filing.Engine, batch filing.Batch) []filing.PlannedOrder {
	return filing.NewPlanner(engine).Plan(t.Context(), filing.Changes{File: batch}).Orders
}

func landrush(count int) filing.Batch {
	var batch filing.Batch
	for i := range count {
		order := preflight.Order{Kind: launch.KindApplication, Name: fmt.Sprintf("name%d.example", count-i), Phase: launch.Phase{Value: "landrush"}}
		batch.Orders = append(batch.Orders, filing.Order{Order: order})
	}
	return batch
}

func mustFile(t *testing.T, engine *filing.Engine, batch filing.Batch) {
	t.Helper()
	results, general := engine.File(t.Context(), batch)
	for _, result := range results {
		if result.Filing == nil || result.Filing.ApplicationID == "" {
			t.Fatal(general, result.Problems)
		}
	}
}

func TestCreatesLeaveInOrderAtTheSpeedOfTheWireAndBeforeAnyReadBack(t *testing.T) {
	const roundTrip = 40 * time.Millisecond
	var reports []dispatch.Progress
	pipelined := func(w *workspace) {
		w.settings.Registry.Client.MaxSessions, w.settings.Registry.Client.PipelineDepth = 1, 8
		w.settings.OnProgress = func(_ context.Context, progress dispatch.Progress) { reports = append(reports, progress) }
	}
	onVirtualTime(t, sandbox.Config{Settings: sandbox.Settings{Latency: roundTrip}}, pipelined, func(t *testing.T, engine *filing.Engine, registry *sandbox.Registry) {
		batch := landrush(240)
		mustFile(t, engine, batch)
		commands := registry.Commands(sandbox.Create, sandbox.Info)
		for i, order := range batch.Orders {
			if commands[i].Verb != sandbox.Create || commands[i].Name != order.Name {
				t.Fatalf("command %d is %+v, want the create of %s", i, commands[i], order.Name)
			}
		}
		if trips := commands[239].At.Sub(commands[0].At) / roundTrip; trips != 240/8-1 {
			t.Errorf("first to last took %d round trips", trips)
		}
		if checks := len(registry.Commands(sandbox.Check)); checks != 3*5 {
			t.Errorf("%d checks, want five each of availability, claims and price", checks)
		}
		if last := reports[len(reports)-1]; len(reports) != 2 || last.Accepted != 240 || last.PerSecond != 200 {
			t.Errorf("progress: %+v", reports)
		}
	})
}

func TestSubmitAtGoesByTheRegistrysClock(t *testing.T) {
	const roundTrip = 40 * time.Millisecond
	for _, skew := range []time.Duration{-time.Hour, 0, 17 * time.Minute} {
		config := sandbox.Config{
			Now:      func() time.Time { return time.Now().Add(skew) },
			Settings: sandbox.Settings{Latency: roundTrip, IdleTimeout: 2 * time.Minute},
		}
		onVirtualTime(t, config, nil, func(t *testing.T, engine *filing.Engine, registry *sandbox.Registry) {
			batch := landrush(10)
			batch.Opening.At = config.Now().Add(30 * time.Minute)
			time.AfterFunc(10*time.Minute, registry.DropSessions)
			mustFile(t, engine, batch)
			creates := registry.Commands(sandbox.Create)
			for _, first := range creates[:2] {
				if late := first.At.Sub(batch.Opening.At); late < 0 || late > roundTrip+time.Millisecond {
					t.Errorf("skew %s: a first create came %s after the instant", skew, late)
				}
			}
			if logins := registry.Stats().Logins; logins != 4 {
				t.Errorf("skew %s: %d logins, want two and two after the drop", skew, logins)
			}
		})
	}
}

func TestInterruptedWaitSendsNothingAndLeavesNothingUnconfirmed(t *testing.T) {
	for _, before := range []time.Duration{time.Minute, 50 * time.Millisecond} {
		onVirtualTime(t, sandbox.Config{}, nil, func(t *testing.T, engine *filing.Engine, registry *sandbox.Registry) {
			batch := landrush(10)
			batch.Opening.At = time.Now().Add(time.Hour)
			ctx, interrupt := context.WithCancel(t.Context())
			time.AfterFunc(time.Hour-before, interrupt)
			results, _ := engine.File(ctx, batch)
			for _, result := range results {
				if result.Filing != nil || !result.Problems.Failed() || len(registry.Commands(sandbox.Create)) > 0 {
					t.Fatalf("%+v", result)
				}
			}
			mustFile(t, engine, batch)
		})
	}
}

func TestApplyDoesNotWaitForAnOpeningThatComesAfterItsTimeout(t *testing.T) {
	onVirtualTime(t, sandbox.Config{}, nil, func(t *testing.T, engine *filing.Engine, registry *sandbox.Registry) {
		batch := landrush(1)
		batch.Opening.At = time.Now().Add(time.Hour)
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		_, general := engine.File(ctx, batch)
		outcome{t: t, problems: general}.fails("Time-out ends before submit_at")
		if ctx.Err() != nil || len(registry.Commands(sandbox.Create)) > 0 {
			t.Error("it waited, or sent a create")
		}
	})
}

func TestCheckSizeIsLearntAndOneBadNameStandsAlone(t *testing.T) {
	onVirtualTime(t, sandbox.Config{Settings: sandbox.Settings{MaxCheckNames: 5}}, nil, func(t *testing.T, engine *filing.Engine, registry *sandbox.Registry) {
		arm(t, registry, sandbox.Fault{Kind: sandbox.Refuse, Verb: sandbox.Check, Name: "name7.example", Code: 2306, Count: sandbox.Always})
		planned := planOrders(t, engine, landrush(120))
		for i, p := range planned {
			if (p.Price == nil) != (120-i == 7) {
				t.Errorf("name%d: %+v", 120-i, p)
			}
		}
		registry.ClearFaults()
		before := len(registry.Commands(sandbox.Check))
		planOrders(t, engine, landrush(120))
		if checks := registry.Commands(sandbox.Check)[before:]; len(checks) != 3*120/4 {
			t.Errorf("%d checks, want four names in each", len(checks))
		}
	})
}

func TestOutageStopsABatchAtOnce(t *testing.T) {
	onVirtualTime(t, sandbox.Config{}, nil, func(t *testing.T, engine *filing.Engine, registry *sandbox.Registry) {
		for _, fault := range []sandbox.Fault{{Verb: sandbox.Create, Skip: 3}, {Verb: sandbox.Login, Skip: 2}} {
			fault.Kind, fault.Count = sandbox.HangUpBefore, sandbox.Always
			arm(t, registry, fault)
		}
		started := time.Now()
		results, _ := engine.File(t.Context(), landrush(200))
		kept := slices.DeleteFunc(results, func(result filing.Result) bool { return result.Filing == nil })
		if len(kept) != len(registry.Commands(sandbox.Create)) || len(kept) > 6 || time.Since(started) > 30*time.Second {
			t.Errorf("%d filings kept for %d creates, after %s", len(kept), len(registry.Commands(sandbox.Create)), time.Since(started))
		}
	})
}

func TestImportIDsRoundTrip(t *testing.T) {
	for _, id := range []string{"acme.example/sunrise/SR-17", "acme.example//a/b:c", "acme.example/custom:early%2Fbird%3A%25/1"} {
		if f, err := filing.ParseImportID(launch.KindApplication, id); err != nil || f.ImportID() != id {
			t.Errorf("%s: got %s, %v", id, f.ImportID(), err)
		}
	}
	for _, id := range []string{"", "acme.example", "acme.example/sunrise/", "no name/sunrise/1", "acme.example/100%/1"} {
		if _, err := filing.ParseImportID(launch.KindApplication, id); err == nil {
			t.Errorf("%q was accepted", id)
		}
	}
}

func TestWaitOutlastsAnOutageAndASilentSession(t *testing.T) {
	const sessions = 8
	wide := func(w *workspace) { w.settings.Registry.Client.MaxSessions = sessions }
	onVirtualTime(t, sandbox.Config{Settings: sandbox.Settings{Latency: 40 * time.Millisecond}}, wide, func(t *testing.T, engine *filing.Engine, registry *sandbox.Registry) {
		batch := landrush(sessions)
		batch.Opening.At = time.Now().Add(30 * time.Minute)
		time.AfterFunc(5*time.Minute, func() {
			arm(t, registry, sandbox.Fault{Kind: sandbox.Refuse, Code: 2306, Verb: sandbox.Login, Skip: 1, Count: sessions})
			registry.DropSessions()
		})
		time.AfterFunc(30*time.Minute-3100*time.Millisecond, func() { arm(t, registry, sandbox.Fault{Kind: sandbox.NoReply, Verb: sandbox.Hello}) })
		mustFile(t, engine, batch)
		if last := registry.Commands(sandbox.Create)[sessions-1]; last.At.Sub(batch.Opening.At) > 41*time.Millisecond || len(registry.Faults()) > 0 {
			t.Errorf("the last create came %s after the instant; unused faults: %v", last.At.Sub(batch.Opening.At), registry.Faults())
		}
	})
}

func arm(t *testing.T, registry *sandbox.Registry, fault sandbox.Fault) {
	t.Helper()
	if err := registry.AddFault(fault); err != nil {
		t.Error(err)
	}
}
