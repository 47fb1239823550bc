package portfolio

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/launchphase/terraform-provider-epp/internal/dnsname"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

// summary names what an apply would do, which Terraform's own plan cannot show for unknown maps.
type summary struct {
	file, adopt, skip, change, withdraw, delete, forget []string

	totals map[string]decimal.Decimal
	priced int
	found  problem.Digest
}

// Summarize returns all that a plan tells the user. One name's failure is only a warning.
func Summarize(changes filing.Changes, preview filing.Preview) problem.List {
	s := summary{totals: map[string]decimal.Decimal{}}
	for i, kept := range changes.Keep {
		s.found.Add(kept.Filing.Name, preview.Kept[i].Contained())
	}
	for i, order := range changes.File.Orders {
		s.addOrder(order.Name, preview.Orders[i])
	}
	for _, update := range changes.Update {
		s.change = append(s.change, update.Filing.Name)
	}
	for _, removal := range preview.Removals {
		s.addRemoval(removal)
	}
	if preview.General.Failed() {
		return append(preview.General, s.found.Problems()...)
	}
	return slices.Concat(preview.General, s.overview(), s.found.Problems())
}

func (s *summary) addOrder(name string, planned filing.PlannedOrder) {
	s.found.Add(name, planned.Problems.Contained())
	switch {
	case planned.Problems.Failed():
		s.skip = append(s.skip, name)
	case planned.Adopts != nil:
		s.adopt = append(s.adopt, name)
	default:
		s.file = append(s.file, name)
		if price := planned.Price; price != nil {
			s.totals[price.Currency] = s.totals[price.Currency].Add(price.Amount)
			s.priced++
		}
	}
}

func (s *summary) addRemoval(planned filing.PlannedRemoval) {
	name := planned.Filing.Name
	s.found.Add(name, planned.Problems)
	switch planned.Action {
	case lifecycle.Refuse:
	case lifecycle.Abandon, lifecycle.Forget:
		s.forget = append(s.forget, name)
	case lifecycle.Withdraw:
		s.withdraw = append(s.withdraw, name)
	case lifecycle.Delete:
		s.delete = append(s.delete, name)
	}
}

func (s *summary) overview() problem.List {
	var counts, paragraphs, touched []string
	add := func(verb string, names []string) {
		if len(names) > 0 {
			counts = append(counts, fmt.Sprintf("%d to %s", len(names), verb))
			paragraphs = append(paragraphs, fmt.Sprintf("To %s: %s", verb, spell(names)))
			touched = append(touched, names...)
		}
	}
	add("file", s.file)
	add("adopt", s.adopt)
	add("skip", s.skip)
	if len(s.skip) > 0 {
		paragraphs = append(paragraphs, "Apply checks the skipped names again, and files those that then pass.")
	}
	add("change", s.change)
	add("withdraw", s.withdraw)
	add("delete", s.delete)
	add("forget", s.forget)
	if s.priced > 0 {
		paragraphs = append(paragraphs, s.totalPrice())
	}
	var overview problem.List
	if len(counts) > 0 {
		title := fmt.Sprintf("Portfolio: %s (%s)", strings.Join(counts, ", "), problem.FirstOf(touched))
		overview.Warn("", title, "%s", strings.Join(paragraphs, "\n\n"))
	}
	return overview
}

func (s *summary) totalPrice() string {
	var totals []string
	for _, currency := range slices.Sorted(maps.Keys(s.totals)) {
		totals = append(totals, fee.Money{Amount: s.totals[currency], Currency: currency}.String())
	}
	text := "Total price: " + strings.Join(totals, " and ")
	if unpriced := len(s.file) - s.priced; unpriced > 0 {
		text += fmt.Sprintf(", without the %d that the registry gave no price for", unpriced)
	}
	return text + "."
}

// spell gives both spellings, so that a reader notices a name that a file's encoding has garbled.
func spell(names []string) string {
	spelt := slices.Clone(names)
	for i, name := range names {
		if unicode, err := dnsname.ToUnicode(name); err == nil && unicode != name {
			spelt[i] += " (" + unicode + ")"
		}
	}
	return strings.Join(spelt, ", ")
}

// PossibleRemovals announces what it can while the names or their policies are not known.
func (p Portfolio) PossibleRemovals(held Holdings) problem.List {
	var warnings problem.List
	if names := p.unlisted(held); len(names) > 0 && (p.Unknown.Names || p.Unknown.Policies) {
		warnings.Warn("", "Portfolio may remove names: "+problem.FirstOf(names), "Some of its arguments are known only after apply. "+
			"Each of these that is then not in names is withdrawn, or deleted or forgotten by its deletion_policy: %s", strings.Join(names, ", "))
	}
	return warnings
}
