package portfolio

import (
	"fmt"
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

// mostDearest is how many names a summary gives the prices of.
const mostDearest = 5

// bill is what a plan would spend.
type bill struct {
	items                      []item
	totals                     fee.Totals
	unstated, partial, awaited []string
	deferred                   int

	// limit is max_total_fee, or nil. creates is what counts against it once the plan is applied.
	limit   *fee.Money
	creates fee.Totals
}

type item struct {
	name  string
	price fee.Money
}

func newBill(changes filing.Changes) bill {
	b := bill{totals: fee.Totals{}, limit: changes.File.MaxTotalFee, creates: fee.Totals{}}
	for _, charged := range changes.File.Spent {
		b.creates.Add(charged)
	}
	return b
}

func (b *bill) addCreate(name string, quote filing.Quote) {
	b.add(name, quote)
	if quote.Price != nil {
		b.creates.Add(*quote.Price)
	}
}

func (b *bill) add(name string, quote filing.Quote) {
	switch {
	case quote.IsDeferred:
		b.deferred++
	case quote.IsAwaited:
		b.awaited = append(b.awaited, name)
	case quote.Price == nil:
		b.unstated = append(b.unstated, name)
	default:
		b.items = append(b.items, item{name, *quote.Price})
		b.totals.Add(*quote.Price)
		if quote.OmitsStandardPrice {
			b.partial = append(b.partial, name)
		}
	}
}

// total is empty where nothing is spent.
func (b *bill) total() string {
	var sentences []string
	say := func(when bool, format string, args ...any) {
		if when {
			sentences = append(sentences, fmt.Sprintf(format, args...))
		}
	}
	say(len(b.items) > 0, "Total price: %s.", b.totals)
	say(len(b.unstated) > 0, "The registry states no price for %d, so they are left out of the total: %s.", len(b.unstated), spellSome(b.unstated))
	say(len(b.partial) > 0, "For %d it states only an added fee, so their standard price is left out of the total: %s.", len(b.partial), spellSome(b.partial))
	say(len(b.awaited) > 0, "Filed only if the price fits after the opening, and left out of the total: %s.", spellSome(b.awaited))
	say(b.deferred > 0, "The price of %d is asked for at apply, because some arguments are not known yet.", b.deferred)
	if b.limit != nil && len(sentences) > 0 {
		say(true, "The portfolio's creates will then have cost %s of the max_total_fee of %s.", b.creates.In(b.limit.Currency), b.limit)
	}
	return strings.Join(sentences, " ")
}

// dearest is empty where all cost the same.
func (b *bill) dearest() string {
	if !slices.ContainsFunc(b.items, func(other item) bool { return !other.price.Amount.Equal(b.items[0].price.Amount) }) {
		return ""
	}
	items := slices.Clone(b.items)
	slices.SortStableFunc(items, func(x, y item) int { return y.price.Amount.Cmp(x.price.Amount) })
	var prices []string
	for _, dear := range items[:min(len(items), mostDearest)] {
		prices = append(prices, fmt.Sprintf("%s at %s", dear.name, dear.price))
	}
	return "Most expensive: " + strings.Join(prices, ", ") + "."
}

// unstatedFees is heard at every plan, since a total that leaves names out looks like any other.
func unstatedFees(held []filing.Kept) problem.List {
	var names []string
	for _, kept := range held {
		if kept.Filing.Cost().IsIncomplete {
			names = append(names, kept.Filing.Name)
		}
	}
	var warnings problem.List
	if len(names) > 0 {
		warnings.Warn("", "Totals leave out unstated prices: "+problem.FirstOf(names),
			"fees, total_fees and max_total_fee count only the prices that the registry has stated to this provider. It stated none, or only a part, for: %s", spellSome(names))
	}
	return warnings
}
