package filing_test

import (
	"slices"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

func inEveryDialect(t *testing.T, tell func(*workspace)) {
	t.Helper()
	for _, dialect := range sandbox.Dialects {
		t.Run(string(dialect), func(t *testing.T) { story(t, sandbox.Config{Dialect: dialect}, tell) })
	}
}

// applicationsInDialect adds the mark without which draft-05 has no create.
func (w *workspace) applicationsInDialect(names ...string) resource {
	r := applications(names...)
	if w.Config().Dialect == sandbox.Draft05 {
		r.evidence.Marks = []launch.Mark{{Name: "Acme"}}
	}
	return r
}

func (w *workspace) wantNameserver(want string) {
	w.t.Helper()
	if application, _ := w.Application(w.id(acme)); !slices.Equal(application.Nameservers, []string{want}) {
		w.t.Fatalf("the name servers are %v, want %s", application.Nameservers, want)
	}
}

func TestLifeCycleInEveryDialect(t *testing.T) {
	inEveryDialect(t, func(w *workspace) {
		three := w.applicationsInDialect(acme, "lost.example", "left.example").under(lifecycle.PolicyDelete)
		w.file(three.withNameserver(hosts[0]))
		w.wantID(acme, w.id(acme))
		w.wantStatus(acme, "pendingValidation")

		w.must(w.Advance(w.id(acme), sandbox.Validated, ""))
		w.must(w.ChangeApplication(w.id(acme), func(d *sandbox.Domain) { d.Nameservers = hosts[1:] }))
		w.apply().succeeds()
		w.wantStatus(acme, "validated")
		w.wantNameserver(hosts[0])
		w.wantSent(sandbox.Update, 1)

		w.file(three.withNameserver(hosts[1]))
		w.wantNameserver(hosts[1])
		w.wantSent(sandbox.Update, 4)

		w.must(w.Allocate(w.id(acme)))
		w.must(w.Reject(w.id("lost.example"), "outbid"))
		w.apply().succeeds().warns("lost.example", "outbid")
		w.wantStatus(acme, "allocated")
		w.wantStatus("lost.example", "rejected")

		w.destroy().succeeds()
		w.wantSent(sandbox.Create, 3)
		w.wantSent(sandbox.Delete, 2)
		w.wantLedger(sandbox.Deleted, 1)
		w.wantLedger(sandbox.Withdrawn, 1)
	})
}

func TestPipelinedPortfoliosInEveryDialect(t *testing.T) {
	inEveryDialect(t, func(w *workspace) {
		w.settings.Registry.Client.PipelineDepth = 4
		w.arm(sandbox.Fault{Kind: sandbox.Fail2400After, Verb: sandbox.Create, Name: "b.example"})
		open := domains("d.example", "e.example").under(lifecycle.PolicyDelete)
		open.Phase.Value = "open"
		w.config["open"] = open
		landrush := w.applicationsInDialect("a.example", "b.example", "c.example").under(lifecycle.PolicyAbandon)
		w.file(landrush)

		results := landrush.Results(w.state[this].record(), nil)
		if len(results.ApplicationIDs) != 2 || results.Statuses["b.example"] != "unconfirmed" || results.Unconfirmed["b.example"] == "" {
			w.t.Errorf("%+v", results)
		}
		w.wantStatus("e.example", "allocated")
		w.destroy().succeeds()
		w.wantSent(sandbox.Create, 5)
		w.wantLedger(sandbox.Applied, 3)
		w.wantLedger(sandbox.Deleted, 2)
	})
}

func TestPremiumNameInEveryFeeVersion(t *testing.T) {
	price := sandbox.Price{Premium: true, Fees: []sandbox.Fee{
		{Description: "create", Amount: "300.10"},
		{Description: "application", Amount: "50.20", Once: true},
	}}
	for _, version := range sandbox.PriceExtensions {
		t.Run(string(version), func(t *testing.T) {
			story(t, sandbox.Config{FeeVersions: []sandbox.FeeVersion{version}}, func(w *workspace) {
				w.must(w.SetPrice(acme, price))
				premium := domains(acme)
				premium.evidence.Years = 2
				premium.evidence.MaxFee = &fee.Money{Amount: decimal.RequireFromString("650.40"), Currency: "USD"}
				w.file(premium)
				if recorded, charged := w.held(acme).FeeAmount, w.Creates()[0].Fee; recorded != "650.40" || charged != "650.40" {
					t.Errorf("%s was recorded, and %s charged", recorded, charged)
				}
			})
		})
	}
}
