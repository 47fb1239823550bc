package provider

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/shopspring/decimal"

	"github.com/launchphase/terraform-provider-epp/internal/dnsname"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
)

// planSummary names what an apply would do, which Terraform's own plan cannot show for unknown maps.
type planSummary struct {
	file, adopt, skip, change, withdraw, remove, forget []string

	totals map[string]decimal.Decimal
	priced int
	found  digest
}

func (s *planSummary) addFiling(name string, planned filing.Planned) {
	// One name's failure must not stop the rest, unless the rest of the plan could withdraw that name.
	s.found.add(name, mapSlice(planned.Problems, func(problem filing.Problem) filing.Problem {
		problem.Warning = !problem.Conflict
		return problem
	}))
	switch {
	case planned.Problems.Failed():
		s.skip = append(s.skip, name)
	case planned.Adopts:
		s.adopt = append(s.adopt, name)
	default:
		s.file = append(s.file, name)
		if price := planned.Price; price != nil {
			if s.totals == nil {
				s.totals = map[string]decimal.Decimal{}
			}
			s.totals[price.Currency] = s.totals[price.Currency].Add(price.Amount)
			s.priced++
		}
	}
}

func (s *planSummary) addRemovals(a account, removals []filing.Removal) {
	for _, removal := range removals {
		f := removal.Filing
		switch problems := a.planRemoval(removal); {
		case problems.Failed():
			s.found.add(f.Name, problems)
		case removal.Policy == filing.Abandon || f.Status == launch.Rejected:
			s.forget = append(s.forget, f.Name)
		case f.IsDomain():
			s.remove = append(s.remove, f.Name)
		default:
			s.withdraw = append(s.withdraw, f.Name)
		}
	}
}

func (s *planSummary) report(diags *diag.Diagnostics) {
	var counts, lists, touched []string
	add := func(verb string, names []string) {
		if len(names) > 0 {
			counts = append(counts, fmt.Sprintf("%d to %s", len(names), verb))
			touched = append(touched, names...)
			lists = append(lists, fmt.Sprintf("To %s: %s", verb, strings.Join(mapSlice(names, bothSpellings), ", ")))
		}
	}
	add("file", s.file)
	add("adopt", s.adopt)
	add("skip", s.skip)
	add("change", s.change)
	add("withdraw", s.withdraw)
	add("delete", s.remove)
	add("forget", s.forget)
	if s.priced > 0 {
		totals := mapSlice(slices.Sorted(maps.Keys(s.totals)), func(currency string) string {
			return fee.Money{Amount: s.totals[currency], Currency: currency}.String()
		})
		total := "Total price: " + strings.Join(totals, " and ")
		if unpriced := len(s.file) - s.priced; unpriced > 0 {
			total += fmt.Sprintf(", without the %d that the registry gave no price for", unpriced)
		}
		lists = append(lists, total+".")
	}
	if len(counts) > 0 {
		diags.AddWarning(fmt.Sprintf("Portfolio: %s (%s)", strings.Join(counts, ", "), firstOf(touched)), strings.Join(lists, "\n\n"))
	}
	report(diags, "", s.found.problems())
}

// bothSpellings lets a reader notice a name that a file's encoding has garbled.
func bothSpellings(name string) string {
	if unicode, err := dnsname.ToUnicode(name); err == nil && unicode != name {
		return name + " (" + unicode + ")"
	}
	return name
}
