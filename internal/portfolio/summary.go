package portfolio

import (
	"fmt"
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/dnsname"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

// summary names what an apply would do, which Terraform's own plan cannot show for unknown maps.
type summary struct {
	file, adopt, skip, change, renew, unrenewed, withdraw, delete, forget []string

	bill  bill
	found problem.Digest
}

// Summarize returns all that a plan tells the user. One name's failure is only a warning.
func Summarize(changes filing.Changes, preview filing.Preview) problem.List {
	s := summary{bill: newBill(changes)}
	for i, kept := range changes.Keep {
		s.found.Add(kept.Filing.Name, preview.Kept[i].Contained())
	}
	for i, order := range changes.File.Orders {
		s.addOrder(order.Name, preview.Orders[i])
	}
	for _, update := range changes.Update {
		if !update.OnlyRenews() {
			s.change = append(s.change, update.Filing.Name)
		}
	}
	for _, renewal := range preview.Renewals {
		s.addRenewal(renewal)
	}
	for _, removal := range preview.Removals {
		s.addRemoval(removal)
	}
	if preview.General.Failed() {
		return append(preview.General, s.found.Problems()...)
	}
	return slices.Concat(preview.General, s.overview(), s.found.Problems(), unstatedFees(changes.Keep))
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
		s.bill.addCreate(name, planned.Quote)
	}
}

func (s *summary) addRenewal(planned filing.PlannedRenewal) {
	s.found.Add(planned.Name, planned.Problems.Contained())
	if planned.Problems.Failed() {
		s.unrenewed = append(s.unrenewed, planned.Name)
		return
	}
	s.renew = append(s.renew, planned.Name)
	s.bill.add(planned.Name, planned.Quote)
}

func (s *summary) addRemoval(planned filing.PlannedRemoval) {
	name := planned.Filing.Name
	s.found.Add(name, planned.Problems)
	if planned.Action == lifecycle.Abandon && planned.Filing.Writes.OwesLock {
		s.found.Add(name, planned.Announcement())
	}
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

// overview leads with what decides whether to apply: the counts, the total, the skipped names and the dearest ones.
func (s *summary) overview() problem.List {
	groups := []struct {
		verb  string
		names []string
	}{
		{"file", s.file}, {"adopt", s.adopt}, {"skip", s.skip}, {"change", s.change}, {"renew", s.renew},
		{"leave unrenewed", s.unrenewed}, {"withdraw", s.withdraw}, {"delete", s.delete}, {"remove from state", s.forget},
	}
	var counts, lists, touched []string
	for _, group := range groups {
		if len(group.names) == 0 {
			continue
		}
		counts = append(counts, fmt.Sprintf("%d to %s", len(group.names), group.verb))
		touched = append(touched, group.names...)
		switch group.verb {
		case "skip":
		case "change":
			lists = append(lists, fmt.Sprintf("To change: %s\n\nThe drift attribute shows what apply will add (+) or remove (-) at the registry.", spellSome(group.names)))
		case "withdraw", "delete", "remove from state":
			lists = append(lists, fmt.Sprintf("To %s: %s", group.verb, spell(group.names)))
		default:
			lists = append(lists, fmt.Sprintf("To %s: %s", group.verb, spellSome(group.names)))
		}
	}
	if len(counts) == 0 {
		return nil
	}

	var skipped string
	if len(s.skip) > 0 {
		skipped = "To skip: " + spell(s.skip) + "\n\nApply checks the skipped names again, and goes ahead with those that then pass."
	}
	paragraphs := slices.Concat([]string{s.bill.total(), skipped, s.bill.dearest()}, lists)
	paragraphs = slices.DeleteFunc(paragraphs, func(paragraph string) bool { return paragraph == "" })
	var overview problem.List
	overview.Warn("", fmt.Sprintf("Portfolio: %s (%s)", strings.Join(counts, ", "), problem.FirstOf(touched)), "%s", strings.Join(paragraphs, "\n\n"))
	return overview
}

// mostListed keeps the plan of a long list short.
const mostListed = 100

// spellSome lists the first names, and all internationalised ones.
func spellSome(names []string) string {
	first := min(len(names), mostListed)
	international := slices.DeleteFunc(slices.Clone(names[first:]), func(name string) bool { return !strings.Contains(name, "xn--") })
	text := spell(slices.Concat(names[:first], international))
	if rest := len(names) - first - len(international); rest > 0 {
		text += fmt.Sprintf(" and %d more", rest)
	}
	return text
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
			"Each of these that is then not in the list is withdrawn, or deleted or forgotten by its deletion_policy: %s", strings.Join(names, ", "))
	}
	return warnings
}
