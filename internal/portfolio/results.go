package portfolio

import (
	"cmp"

	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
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
}

// Results keeps those of the failures that still explain why a listed name has no filing.
func (p Portfolio) Results(held Holdings, failures Failures) Results {
	results := Results{
		ApplicationIDs: map[string]string{}, Statuses: map[string]string{}, Unconfirmed: map[string]string{},
		Failures: Failures{}, Reasons: map[string]string{}, Drift: map[string]string{},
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
		if f.Status() == lifecycle.StatusUnconfirmed {
			put(results.Unconfirmed, name, f.ClientTransactionID())
		}
	}
	for _, name := range p.Names {
		switch holding, isHeld := held[name]; {
		case !isHeld:
			put(results.Failures, name, failures[name])
		case holding.Filing.State == lifecycle.Missing:
			put(results.Failures, name, cmp.Or(failures[name], absenceText(holding.Filing)))
		default:
			put(results.Drift, name, holding.Filing.Drift(p.termsOf(name).Wanted.DomainData).String())
		}
	}
	return results
}
