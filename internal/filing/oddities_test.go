package filing_test

import (
	"bytes"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/preflight"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/sandboxtest"
)

func rewriting(pattern, replacement string) func(*workspace) {
	return func(w *workspace) { w.rewrite = sandboxtest.Replacing(pattern, replacement) }
}

func wantProblem(t *testing.T, problems problem.List, summary string, warning bool) {
	t.Helper()
	if !(outcome{problems: problems}).has(warning, []string{summary}) {
		t.Errorf("want %q with warning %t, got %#v", summary, warning, problems)
	}
}

func TestOdditiesInFieldsThatAreNotNeededFailNothing(t *testing.T) {
	noDSRecords := registry.WantedDomain{DomainData: registry.DomainData{DSRecords: []eppclient.DSRecord{}}}
	for name, oddity := range map[string]func(*workspace){
		"dates that cannot be read":  rewriting(`(Date>)\d[^<]*`, "${1}last Tuesday"),
		"a byte that is not UTF-8":   rewriting(`</msg>`, "\xfc</msg>"),
		"an element of no schema":    rewriting(`</domain:infData>`, `<colour xmlns="urn:example:own">red</colour></domain:infData>`),
		"a DS record that is absurd": rewriting(`</launch:infData>`, `</launch:infData><infData xmlns="urn:ietf:params:xml:ns:secDNS-1.1"><dsData><keyTag>x</keyTag></dsData></infData>`),
		"names as U-labels":          rewriting(`xn--bcher-kva\.example`, "BÜCHER.example."),
	} {
		t.Run(name, func(t *testing.T) {
			onVirtualTime(t, sandbox.Config{}, oddity, func(t *testing.T, engine *filing.Engine, _ *sandbox.Registry) {
				batch := landrush(1)
				batch.Orders[0].Name = "xn--bcher-kva.example"
				results, general := engine.File(t.Context(), batch)
				if f := results[0].Filing; f == nil || f.Seen == nil || len(general)+len(results[0].Problems) > 0 {
					t.Fatalf("%+v, %v", results[0], general)
				}
				if unreadable := results[0].Filing.CheckWanted(noDSRecords); unreadable.Failed() != strings.Contains(name, "DS") {
					t.Errorf("with ds_records managed: %v", unreadable)
				}
			})
		})
	}
}

func TestOneUnreadablePriceStandsAlone(t *testing.T) {
	onVirtualTime(t, sandbox.Config{}, rewriting(`>77\.00<`, ">77,00<"), func(t *testing.T, engine *filing.Engine, registry *sandbox.Registry) {
		if err := errors.Join(registry.SetPrice("name4.example", sandbox.Premium("77.00")), registry.SetPrice("name3.example", sandbox.Premium("5000.00"))); err != nil {
			t.Fatal(err)
		}
		batch := landrush(4)
		batch.Orders[0].MaxFee = &fee.Money{Amount: decimal.NewFromInt(100), Currency: "USD"}
		planned := planOrders(t, engine, batch)
		wantProblem(t, planned[0].Problems, "No price to compare with max_fee", false)
		wantProblem(t, planned[1].Problems, "Premium price needs max_fee", false)
		if planned[2].Price == nil || len(planned[2].Problems) > 0 {
			t.Errorf("%+v", planned[2])
		}
	})
}

// Midday, so that a date alone is far from the time of filing.
func atMidday() time.Time { return time.Now().Add(12 * time.Hour) }

func TestInexactDatesProveNothing(t *testing.T) {
	dayOnly := rewriting(`(crDate>[\d-]{10})[^<]*`, "$1")
	t.Run("not that an application was never made", func(t *testing.T) {
		answers := map[string]string{}
		adjust := func(w *workspace) {
			w.settings.ResolvedFilings = answers
			dayOnly(w)
		}
		onVirtualTime(t, sandbox.Config{Now: atMidday, Habits: sandbox.Habits{LaunchInfo: sandbox.InfoFirstShowingID}}, adjust, func(t *testing.T, engine *filing.Engine, registry *sandbox.Registry) {
			arm(t, registry, sandbox.Fault{Kind: sandbox.HangUpAfter, Verb: sandbox.Create})
			results, _ := engine.File(t.Context(), landrush(1))
			answers[results[0].Filing.ID] = lifecycle.WordNotFiled
			results, _ = engine.Refresh(t.Context(), []filing.Filing{*results[0].Filing})
			wantProblem(t, results[0].Problems, "resolved_filings contradicts the registry", false)
		})
	})
	t.Run("nor that a domain is someone else's", func(t *testing.T) {
		onVirtualTime(t, sandbox.Config{Now: atMidday}, rewriting(`(crDate>[\d-]{10}T)12([^<Z]*)Z`, "${1}04$2"), func(t *testing.T, engine *filing.Engine, registry *sandbox.Registry) {
			arm(t, registry, sandbox.Fault{Kind: sandbox.HangUpAfter, Verb: sandbox.Create})
			results, _ := engine.File(t.Context(), plainRegistration)
			if wantProblem(t, results[0].Problems, "Cannot tell whose domain it is", true); results[0].Filing == nil {
				t.Error("the domain was dropped")
			}
		})
	})
	t.Run("nor that submit_at has come", func(t *testing.T) {
		onVirtualTime(t, sandbox.Config{}, rewriting(`Z</svDate>`, "</svDate>"), func(t *testing.T, engine *filing.Engine, _ *sandbox.Registry) {
			batch := landrush(1)
			batch.Opening.At = time.Now().Add(time.Hour)
			_, general := engine.File(t.Context(), batch)
			wantProblem(t, general, "The registry's clock is unknown", false)
		})
	})
}

var plainRegistration = filing.Batch{Orders: []filing.Order{{Order: preflight.Order{Kind: launch.KindRegistration, Name: "acme.example"}}}}

func TestRegistrationThatIsDroppedWhilePendingIsRejected(t *testing.T) {
	onVirtualTime(t, sandbox.Config{}, rewriting(`s="(ok|inactive)"`, `s="pendingCreate"`), func(t *testing.T, engine *filing.Engine, registry *sandbox.Registry) {
		results, _ := engine.File(t.Context(), plainRegistration)
		if err := registry.DeleteDomain("acme.example"); err != nil || results[0].Filing.Status() != lifecycle.StatusPendingValidation {
			t.Fatal(err, results[0].Filing)
		}
		for range 2 {
			if results, _ = engine.Refresh(t.Context(), []filing.Filing{*results[0].Filing}); results[0].Filing == nil || results[0].Filing.Status() != lifecycle.StatusRejected {
				t.Fatalf("%+v", results[0])
			}
		}
	})
}

// Some registries take only the usual prefixes and dates with a fraction, and hang up on a transaction ID that they have seen.
func TestWhatWeSendSuitsTheStrictest(t *testing.T) {
	onVirtualTime(t, sandbox.Config{}, nil, func(t *testing.T, _ *filing.Engine, registry *sandbox.Registry) {
		notice := registry.TMCH.Notice("name1")
		dialect, _ := launch.ByName("rfc8334")
		extension, err := dialect.Create(launch.Create{Phase: launch.Phase{Value: "claims"}, Notices: []launch.Notice{
			{ID: notice.ID, NotAfter: notice.NotAfter.In(time.FixedZone("", 3600)), AcceptedAt: notice.AcceptedAt},
		}})
		frame, frameErr := eppclient.DomainCreate{Name: "name1.example"}.Command().With(extension...).XML("TF-1")
		if err != nil || frameErr != nil || !bytes.Contains(frame, []byte("<launch:notAfter>2000-01-03T00:00:00.000Z<")) {
			t.Errorf("%s, %v, %v", frame, err, frameErr)
		}
	})
	onVirtualTime(t, sandbox.Config{}, nil, func(t *testing.T, engine *filing.Engine, registry *sandbox.Registry) {
		arm(t, registry, sandbox.Fault{Kind: sandbox.Fail2502, Verb: sandbox.Create, Count: 2})
		arm(t, registry, sandbox.Fault{Kind: sandbox.HangUpAfter, Verb: sandbox.Info, Count: 2})
		mustFile(t, engine, landrush(1))
		used := map[string]bool{}
		for _, command := range registry.Commands() {
			if used[command.ClientTRID] {
				t.Errorf("%s was used twice", command.ClientTRID)
			}
			used[command.ClientTRID] = true
		}
	})
}
