package fee

import (
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
)

// Quote is a registry's price for one command on one name. Its zero value has no price.
type Quote struct {
	Currency string
	Class    string
	// Years is the period that the price is for, or zero if the registry named no whole number of years.
	Years int
	// Fees is empty if there is no price. A create that is free has one fee of zero.
	Fees []Fee
	// Credits are negative.
	Credits []Fee
	Tier    Tier
	// Phase is the one that the registry names with the price. It may be zero.
	Phase launch.Phase
	// OmitsStandardPrice is set where that is due on top of any Fees, and the registry does not state it.
	OmitsStandardPrice bool
	// Reason says why there is no price.
	Reason string
}

// Tier is what a registry says outright of a price, beside its class.
type Tier int

// The tiers.
const (
	TierUnstated Tier = iota
	TierStandard
	TierPremium
)

// Fee is one part of a price.
type Fee struct {
	Amount      decimal.Decimal
	Description string
	// set is what the fee was worked out from, in charge-1.0.
	set chargeSet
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

// Price is the total of a quote that is Priced.
func (q Quote) Price() Money { return Money{Amount: q.Total(), Currency: q.Currency} }

// HasAddedFee reports whether anything is charged beside the name's price, as for early access.
func (q Quote) HasAddedFee() bool {
	charged := slices.DeleteFunc(slices.Clone(q.Fees), func(fee Fee) bool { return fee.Amount.IsZero() })
	return len(charged) > 1 || slices.ContainsFunc(charged, func(fee Fee) bool { return fee.set.isAdded() })
}

// standardClasses are "standard" (RFC 8748 section 3.7) and other words for it.
var standardClasses = []string{"", "standard", "standard-collision", "default", "normal", "regular", "base", "non-premium", "nonpremium"}

// Premium reports whether the registry puts the name outside its standard price. A class that we do
// not know does, unless the registry also calls the price standard.
func (q Quote) Premium() bool {
	class := strings.ToLower(q.Class)
	switch {
	case q.Tier == TierPremium:
		return true
	case slices.Contains(standardClasses, class):
		return false
	}
	return q.Tier != TierStandard || strings.Contains(class, "premium")
}
