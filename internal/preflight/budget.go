package preflight

import (
	"sync"

	"github.com/shopspring/decimal"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

const budgetName = "max_total_fee"

// Budget keeps the creates of one batch under a limit. Money is first reserved for a name, and is spent
// when its create is written. A nil Budget has room for everything. It is safe for concurrent use.
type Budget struct {
	limit fee.Money
	// otherCurrency is one in which earlier creates were charged, and which the limit cannot count.
	otherCurrency string

	mu sync.Mutex
	// spent is part of reserved. Both include what earlier applies have cost.
	reserved, spent decimal.Decimal
	shares          map[string]share
	// isOutgrown is set once prices have risen beyond it. A name whose price rises then waits for
	// the budget to be shared out anew, since the registry's refusals do not come in list order.
	isOutgrown bool
}

// share is one name's part of a budget.
type share struct {
	amount  decimal.Decimal
	isSpent bool
}

// NewBudget returns nil where there is no limit.
func NewBudget(limit *fee.Money, spent fee.Totals) *Budget {
	if limit == nil {
		return nil
	}
	b := &Budget{limit: *limit, reserved: spent[limit.Currency], spent: spent[limit.Currency], shares: map[string]share{}}
	for currency := range spent {
		if currency != limit.Currency {
			b.otherCurrency = max(b.otherCurrency, currency)
		}
	}
	return b
}

// Reserve sets the order's price aside, in the place of any earlier one, or says why it does not fit.
// For a price that is still awaited it holds the order's place, if there is room for its max_fee.
func (b *Budget) Reserve(c *Checked) error {
	if b == nil {
		return nil
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	name := c.order.Name
	before := b.shares[name].amount
	b.set(name, share{})
	if c.AwaitsPrice {
		if limit := c.order.MaxFee; limit != nil && b.check(name, *limit, b.reserved) == nil {
			b.set(name, share{amount: limit.Amount})
		}
		return nil
	}
	if c.Price == nil {
		return explainUncountable(name, "it gave none")
	}
	isRise := !before.IsZero() && c.Price.Amount.GreaterThan(before)
	b.isOutgrown = b.isOutgrown || isRise && !b.hasRoomForRise(before, c.Price.Amount)
	if err := b.check(name, *c.Price, b.reserved); err != nil {
		return err
	}
	if isRise && b.isOutgrown {
		return problem.New(budgetName, "Price has changed", "%s now costs %s, and max_total_fee may not cover the names before it at their new prices. Apply again.", name, c.Price)
	}
	b.set(name, share{amount: c.Price.Amount})
	return nil
}

// hasRoomForRise expects all prices to rise alike.
func (b *Budget) hasRoomForRise(before, after decimal.Decimal) bool {
	rises := after.Sub(before).Mul(decimal.NewFromInt(int64(len(b.shares))))
	return !b.reserved.Add(before).Add(rises).GreaterThan(b.limit.Amount)
}

// Spend comes just before a create is written. It fails if earlier creates were charged more than they had reserved.
func (b *Budget) Spend(name string) error {
	if b == nil {
		return nil
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	own := b.shares[name]
	if own.isSpent {
		return nil
	}
	if err := b.check(name, fee.Money{Amount: own.amount, Currency: b.limit.Currency}, b.spent); err != nil {
		return err
	}
	b.set(name, share{amount: own.amount, isSpent: true})
	return nil
}

// Correct takes what a reply says was charged. charged may be nil.
func (b *Budget) Correct(name string, charged *fee.Money) {
	b.change(name, func(own *share) {
		if charged != nil && charged.Currency == b.limit.Currency {
			own.amount = charged.Amount
		}
	})
}

// Refund is for a create that had no effect. The name keeps its reservation for a further turn.
func (b *Budget) Refund(name string) { b.change(name, func(own *share) { own.isSpent = false }) }

// Release leaves a name's reservation to the others.
func (b *Budget) Release(name string) { b.change(name, func(own *share) { *own = share{} }) }

func (b *Budget) change(name string, edit func(*share)) {
	if b == nil {
		return
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	own := b.shares[name]
	edit(&own)
	b.set(name, own)
}

func (b *Budget) set(name string, next share) {
	old := b.shares[name]
	b.reserved = b.reserved.Sub(old.amount).Add(next.amount)
	b.spent = b.spent.Sub(old.spentAmount()).Add(next.spentAmount())
	b.shares[name] = next
}

func (s share) spentAmount() decimal.Decimal {
	if s.isSpent {
		return s.amount
	}
	return decimal.Zero
}

func (b *Budget) check(name string, price fee.Money, used decimal.Decimal) error {
	left := fee.Money{Amount: decimal.Max(b.limit.Amount.Sub(used), decimal.Zero), Currency: b.limit.Currency}
	switch {
	case price.Currency != b.limit.Currency:
		return explainOtherCurrency(budgetName, name, price, b.limit)
	case b.otherCurrency != "":
		return problem.New(budgetName+".currency", "Spending in another currency", "%s is not filed, because earlier creates were charged in %s, which a max_total_fee in %s cannot count. "+
			"Put the new names into a portfolio of their own.", name, b.otherCurrency, b.limit.Currency)
	case price.Amount.GreaterThan(left.Amount):
		return problem.New(budgetName, "Over max_total_fee", "%s costs %s, and only %s is left of the max_total_fee of %s. Raise max_total_fee, or drop the name.",
			name, price, left, b.limit)
	}
	return nil
}

func explainUncountable(name, reason string) problem.Problem {
	return problem.New(budgetName, "No price to compare with max_total_fee", "%s is not filed, because the registry has not stated its whole price: %s. "+
		"Remove max_total_fee, or put the name into a portfolio without it.", name, reason)
}
