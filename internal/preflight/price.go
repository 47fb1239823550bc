package preflight

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
)

// checkFees holds whatever the provider's preflight setting, since it guards money.
func (r *run) checkFees(ctx context.Context, candidates []*Checked) error {
	version, offered := fee.Newest(r.greeting)
	if !offered {
		for _, c := range candidates {
			if c.order.MaxFee != nil {
				c.Problems.Warn("max_fee", "max_fee cannot be checked", "This registry quotes no prices, so the cap of %s on %s cannot be checked.", c.order.MaxFee, c.order.Name)
			}
		}
		return nil
	}
	groups := groupBy(candidates, func(o Order) question {
		asked := question{phase: o.Phase, token: o.AllocationToken, years: o.Years}
		if o.MaxFee != nil {
			asked.currency = o.MaxFee.Currency
		}
		return asked
	})
	for asked, group := range groups {
		query := fee.Query{Names: namesOf(group), Years: asked.years, Currency: asked.currency, Phase: asked.phase}
		quotes, err := r.account.CheckPrices(ctx, version, query, asked.token)
		if err != nil {
			return err
		}
		for _, c := range group {
			c.feeVersion = &version
			r.judgePrice(c, quotes[c.order.Name])
		}
	}
	return nil
}

// refusePrice only holds a create back on the eve, since early-access prices fall at an opening.
func (r *run) refusePrice(c *Checked, refusal problem.Problem) {
	if r.isEve {
		c.AwaitsPrice = true
		refusal.Detail += " The price is asked for again from submit_at on, for as long as opening_grace lasts, and the create is sent only if it then fits."
		refusal = refusal.WithSeverity(problem.Warning)
	}
	c.Problems.Add(refusal)
}

func (r *run) judgePrice(c *Checked, answer registry.Price) {
	name, limit, quote := c.order.Name, c.order.MaxFee, answer.Value
	if years := c.order.Years; answer.Err == nil && (quote.Years == fee.OddPeriod || years != 0 && quote.Years != 0 && quote.Years != years) {
		answer.Err = errors.New("it quoted for another period than the one asked for")
	}
	if answer.Err != nil || !quote.Priced() {
		c.IsUnquoted = true
		reason := cmp.Or(quote.Reason, "it gave no reason")
		if answer.Err != nil {
			reason = answer.Err.Error()
		}
		if limit != nil {
			r.refusePrice(c, problem.New("max_fee", "No price to hold max_fee against", "The registry quotes prices, but none for %s: %s. "+
				"Remove max_fee to file at whatever the registry charges.", name, reason))
		} else {
			c.Problems.Warn("max_fee", "Price not known", "The registry quotes prices, but none for %s: %s. It is filed with no price acknowledged.", name, reason)
		}
		return
	}
	price := fee.Money{Amount: quote.Total(), Currency: quote.Currency}
	c.firstQuote = cmp.Or(c.firstQuote, &price)
	switch {
	case limit == nil && quote.Premium():
		c.Problems.Add(explainPremium(name, price))
	case limit == nil && len(quote.Fees) > 1:
		// An early-access fee comes as a second fee on a name of the standard class.
		r.refusePrice(c, explainPremium(name, price))
	case limit != nil && !strings.EqualFold(limit.Currency, price.Currency):
		c.Problems.Add(problem.New("max_fee.currency", "Price in another currency", "The registry quotes %s at %s, and max_fee is in %s. Give max_fee in %s.",
			name, price, limit.Currency, price.Currency))
	case limit != nil && price.Amount.GreaterThan(limit.Amount):
		r.refusePrice(c, problem.New("max_fee.amount", "Price above max_fee", "%s costs %s, which is more than the max_fee of %s. Raise max_fee, or drop the name.", name, price, limit))
	default:
		c.Price = &price
		if quote.Premium() {
			c.PriceClass = cmp.Or(quote.Class, "premium")
		}
		if limit != nil && !answer.InPhase {
			c.Problems.Warn("max_fee", "Price is not the phase's own", "The registry gave no price for %s in the phase %s, so max_fee was held against its general price of %s. "+
				"The create acknowledges only that amount.", name, c.order.Phase, price)
		}
		if len(quote.Fees) > 0 {
			c.acknowledgement = []xmltree.Element{c.feeVersion.Acknowledge(quote)}
		}
	}
}

func explainPremium(name string, price fee.Money) problem.Problem {
	return problem.New("max_fee", "Premium price needs max_fee", "%s has a premium price or an added fee, and costs %s. To agree to that, set max_fee = { amount = %q, currency = %q }.",
		name, price, price.AmountText(), price.Currency)
}
