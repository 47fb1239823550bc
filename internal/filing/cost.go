package filing

import (
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/preflight"
)

// Cost is what has been paid for a filing, as far as the registry has stated it.
// Its JSON form is kept in Terraform's private state: add fields, and never rename one.
type Cost struct {
	// Create is nil where the create was not charged, or its price was never stated.
	Create   *fee.Money  `json:"create,omitempty"`
	Renewals []fee.Money `json:"renewals,omitempty"`
	// IsIncomplete is set where a price, or a part of one, was never stated.
	IsIncomplete bool `json:"incomplete,omitempty"`
}

// Cost counts a create whose outcome is unknown, and a renewal only once it is known to have worked.
func (f Filing) Cost() Cost {
	var cost Cost
	if f.MayBeCharged() {
		charged, isStated := fee.ReadMoney(f.FeeAmount, f.FeeCurrency)
		if isStated {
			cost.Create = &charged
		}
		cost.IsIncomplete = !isStated || f.FeeIsPartial
	}
	for _, renewal := range f.Renewals {
		switch charged, isStated := fee.ReadMoney(renewal.FeeAmount, renewal.FeeCurrency); {
		case !renewal.IsAccepted:
		case isStated:
			cost.Renewals = append(cost.Renewals, charged)
		default:
			cost.IsIncomplete = true
		}
	}
	return cost
}

// Charges lists the create's and the renewals', oldest first.
func (c Cost) Charges() []fee.Money {
	if c.Create == nil {
		return c.Renewals
	}
	return append([]fee.Money{*c.Create}, c.Renewals...)
}

// Quote is what a plan knows of the price of a create or a renew.
type Quote struct {
	// Price is nil where the registry states none.
	Price *fee.Money
	// OmitsStandardPrice is set where that is due on top of any Price, and the registry does not state it.
	OmitsStandardPrice bool
	// IsAwaited is set where the price is asked for again at the opening, and IsDeferred where it is first asked for at apply.
	IsAwaited, IsDeferred bool
}

func quoteOf(pricing preflight.Pricing) Quote {
	return Quote{Price: pricing.Price, OmitsStandardPrice: pricing.OmitsStandardPrice, IsAwaited: pricing.AwaitsPrice}
}

// storedFee returns the form in which a charge is recorded. charge may be nil.
func storedFee(charge *fee.Money) (amount, currency string) {
	if charge == nil {
		return "", ""
	}
	return charge.AmountText(), charge.Currency
}
