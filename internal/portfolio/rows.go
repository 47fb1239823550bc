package portfolio

import (
	"cmp"
	"maps"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/report"
)

// rows has one for each name that is listed, is held, or has cost money.
func (p Portfolio) rows(record Record, failures Failures, charges map[string][]fee.Money) []report.Row {
	past := map[string]PastFiling{}
	for _, id := range slices.Sorted(maps.Keys(record.Past)) {
		past[record.Past[id].Name] = record.Past[id]
	}
	listed := p.listed()
	others := slices.DeleteFunc(slices.Sorted(maps.Keys(charges)), func(name string) bool { return listed[name] })

	var rows []report.Row
	for _, name := range slices.Concat(p.Names, others) {
		var row report.Row
		switch holding, isHeld := record.Held[name]; {
		case isHeld:
			row = rowOf(holding.Filing)
		case listed[name]:
			row = report.Row{Name: name, Phase: p.Phase.String(), Status: report.StatusFailed, Registrant: p.termsOf(name).Wanted.Registrant}
		default:
			gone := past[name]
			row = report.Row{Name: name, Phase: gone.Phase, Status: report.StatusRemoved, ApplicationID: gone.ApplicationID, Registrant: gone.Registrant}
		}
		row.Reason = cmp.Or(failures[name], row.Reason)
		if sum, isStated := fee.Sum(charges[name]); isStated {
			row.Fee, row.Currency = sum.AmountText(), sum.Currency
		}
		rows = append(rows, row)
	}
	return rows
}

func rowOf(f filing.Filing) report.Row {
	seen := cmp.Or(f.Seen, &filing.Seen{})
	return report.Row{
		Name: f.Name, Phase: f.Phase.String(), Status: string(f.Status()), ApplicationID: f.ApplicationID,
		Registrant: cmp.Or(seen.Registrant, f.Registrant), CreatedAt: seen.CreatedAt, ExpiresAt: seen.ExpiresAt, Reason: f.Reason(),
		ClientTransactionID: unconfirmedID(f), IsBeingDeleted: f.State == lifecycle.Deleting,
	}
}

// unconfirmedID is the client transaction ID of a filing that is unconfirmed, and empty for any other.
func unconfirmedID(f filing.Filing) string {
	if f.Status() != lifecycle.StatusUnconfirmed {
		return ""
	}
	return f.ClientTransactionID()
}
