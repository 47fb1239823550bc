package portfolio

import (
	"cmp"
	"strings"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/report"
)

// Results are what a portfolio shows of its names. Each map is keyed by name.
type Results struct {
	ApplicationIDs map[string]string
	Statuses       map[string]string
	// Unconfirmed has client transaction IDs.
	Unconfirmed map[string]string
	Failures    Failures
	Reasons     map[string]string
	Drift       map[string]string
	Fees        map[string]string
	// TotalFees is keyed by currency.
	TotalFees map[string]string
	// Rows has the listed names in their order, and then those that have left.
	Rows []report.Row
}

// Results keeps those of the failures that still explain why a listed name has no filing.
func (p Portfolio) Results(record Record, failures Failures) Results {
	held := record.Held
	results := Results{
		ApplicationIDs: map[string]string{}, Statuses: map[string]string{}, Unconfirmed: map[string]string{},
		Failures: p.tableFailures(held), Reasons: map[string]string{}, Drift: map[string]string{},
	}
	put := func(into map[string]string, name, value string) {
		if value != "" {
			into[name] = value
		}
	}
	for name, holding := range held {
		f := holding.Filing
		put(results.Statuses, name, string(f.Status()))
		put(results.Reasons, name, f.Reason())
		put(results.ApplicationIDs, name, f.ApplicationID)
		put(results.Unconfirmed, name, unconfirmedID(f))
	}
	for _, name := range p.Names {
		switch holding, isHeld := held[name]; {
		case !p.IsUndamaged(name) && (!isHeld || holding.Filing.State == lifecycle.Missing):
		case !isHeld:
			put(results.Failures, name, failures[name])
		case holding.Filing.State == lifecycle.Missing:
			put(results.Failures, name, cmp.Or(failures[name], absenceText(holding.Filing)))
		default:
			put(results.Drift, name, p.driftOf(holding.Filing))
		}
	}
	results.Fees, results.TotalFees = feesOf(record.charges())
	results.Rows = p.rows(record, results.Failures)
	return results
}

func (p Portfolio) driftOf(f filing.Filing) string {
	terms := p.termsOf(f.Name)
	drift := f.Drift(terms.Wanted.DomainData).String()
	if due := f.DueRenewal(terms.Renewal); due != nil {
		drift = strings.TrimPrefix(drift+"; renewal: through "+due.Through.Format(time.DateOnly), "; ")
	}
	return drift
}

func feesOf(charges map[string][]fee.Money) (byName, byCurrency map[string]string) {
	byName, byCurrency = map[string]string{}, map[string]string{}
	totals := fee.Totals{}
	for name, ofName := range charges {
		if sum, isStated := fee.Sum(ofName); isStated {
			byName[name] = sum.AmountText()
		}
		for _, charged := range ofName {
			totals.Add(charged)
		}
	}
	for currency := range totals {
		byCurrency[currency] = totals.In(currency).AmountText()
	}
	return byName, byCurrency
}
