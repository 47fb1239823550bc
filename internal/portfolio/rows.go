package portfolio

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/report"
)

// rows has one for each name that is listed or held, and one for each other customer whose filing of a name has left.
func (p Portfolio) rows(record Record, failures Failures) []report.Row {
	past := record.pastByName()
	var rows []report.Row
	for _, name := range slices.Concat(p.Names, p.unlisted(record.Held)) {
		row := report.Row{Name: name, Phase: p.Phase.String(), Status: report.StatusFailed, Registrant: p.registrantOf(name)}
		holding, isHeld := record.Held[name]
		if isHeld {
			row = rowOf(holding.Filing)
		}
		row.Reason = cmp.Or(failures[name], row.Reason)
		row.Extras = p.Table.rowOf(name).extrasFor(row.Registrant)
		var costs []filing.Cost
		costs, past[name] = takeCosts(past[name], row.Registrant)
		if isHeld {
			costs = append(costs, holding.Filing.Cost())
		}
		rows = append(rows, withFee(row, costs))
	}
	for _, name := range slices.Sorted(maps.Keys(past)) {
		for left := past[name]; len(left) > 0; {
			gone := left[len(left)-1]
			var costs []filing.Cost
			costs, left = takeCosts(left, gone.Registrant)
			row := report.Row{Name: name, Phase: gone.Phase, Status: report.StatusRemoved, ApplicationID: gone.ApplicationID, Registrant: gone.Registrant}
			rows = append(rows, withFee(row, costs))
		}
	}
	return append(rows, p.namelessRows()...)
}

// takeCosts parts one customer's filings from the rest.
func takeCosts(filings []PastFiling, registrant string) (costs []filing.Cost, rest []PastFiling) {
	for _, past := range filings {
		if strings.EqualFold(past.Registrant, registrant) {
			costs = append(costs, past.Cost)
		} else {
			rest = append(rest, past)
		}
	}
	return costs, rest
}

func withFee(row report.Row, costs []filing.Cost) report.Row {
	var charges []fee.Money
	for _, cost := range costs {
		charges = append(charges, cost.Charges()...)
	}
	if sum, isStated := fee.Sum(charges); isStated {
		row.Fee, row.Currency = sum.AmountText(), sum.Currency
		row.IsFeePartial = slices.ContainsFunc(costs, func(cost filing.Cost) bool { return cost.IsIncomplete })
	}
	return row
}

// registrantOf also goes by a row that is bad for another cause.
func (p Portfolio) registrantOf(name string) string {
	if r := p.Table.rowOf(name); r != nil && r.err != nil && r.has(Registrant) {
		return r.registrant
	}
	return p.termsOf(name).Wanted.Registrant
}

// extrasFor takes the ignored cells from the row of the customer who has the name. The row may be nil.
func (r *row) extrasFor(registrant string) []report.Extra {
	if r == nil {
		return nil
	}
	for _, candidate := range append([]*row{r}, r.seconds...) {
		if strings.EqualFold(candidate.registrant, registrant) {
			return candidate.extras
		}
	}
	return r.extras
}

// namelessRows are the bad rows of the table that have no name of their own.
func (p Portfolio) namelessRows() []report.Row {
	if p.Table == nil {
		return nil
	}
	var rows []report.Row
	for _, r := range p.Table.bad {
		if r.name == "" || r.isSecond {
			rows = append(rows, report.Row{
				Name: cmp.Or(r.name, r.typedName), Phase: p.Phase.String(), Status: report.StatusFailed, Registrant: r.registrant, Reason: r.failure(), Extras: r.extras,
			})
		}
	}
	return rows
}

func rowOf(f filing.Filing) report.Row {
	seen := cmp.Or(f.Seen, &filing.Seen{})
	row := report.Row{
		Name: f.Name, Phase: f.Phase.String(), Status: string(f.Status()), ApplicationID: f.ApplicationID,
		Registrant: cmp.Or(seen.Registrant, f.Registrant), CreatedAt: seen.CreatedAt, ExpiresAt: seen.ExpiresAt, Reason: f.Reason(),
		ClientTransactionID: unconfirmedID(f), IsBeingDeleted: f.State == lifecycle.Deleting,
	}
	if f.RegistryPhase != f.Phase {
		row.RegistryPhase = f.RegistryPhase.String()
	}
	return row
}

// unconfirmedID is the client transaction ID of a filing that is unconfirmed, and empty for any other.
func unconfirmedID(f filing.Filing) string {
	if f.Status() != lifecycle.StatusUnconfirmed {
		return ""
	}
	return f.ClientTransactionID()
}
