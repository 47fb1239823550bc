package fee

import (
	"slices"
	"strings"

	"github.com/shopspring/decimal"
)

// Quote is a registry's price for creating one name. Its zero value has no price.
type Quote struct {
	Currency string
	Class    string
	// Years is the period that the price is for, or zero if the registry named no whole number of years.
	Years int
	// Fees is empty if there is no price. A create that is free has one fee of zero.
	Fees []Fee
	// Credits are negative.
	Credits []Fee
	// Nonstandard is set where the registry says outright that this is not its standard fee (RFC 8748 section 5.1.1).
	Nonstandard bool
	// Reason says why there is no price.
	Reason string
}

// Fee is one part of a price.
type Fee struct {
	Amount      decimal.Decimal
	Description string
}

// Priced reports whether the registry gave a price, without which Total means nothing.
func (q Quote) Priced() bool { return len(q.Fees) > 0 }

// Total is the fees less the credits (RFC 8748 section 3.4).
func (q Quote) Total() decimal.Decimal {
	total := decimal.Zero
	for _, part := range slices.Concat(q.Fees, q.Credits) {
		total = total.Add(part.Amount)
	}
	return total
}

// standardClasses are "standard" (RFC 8748 section 3.7) and other words for it.
var standardClasses = []string{"", "standard", "standard-collision", "default", "normal", "regular", "base", "non-premium", "nonpremium"}

// Premium reports whether the registry puts the name outside its standard price. A class that we do not know does.
func (q Quote) Premium() bool {
	return q.Nonstandard || !slices.Contains(standardClasses, strings.ToLower(q.Class))
}
