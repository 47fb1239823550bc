package filing

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// checkFees holds whatever the provider's preflight setting, since it guards money.
func (p *preflight) checkFees(ctx context.Context, jobs []*job) error {
	version, offered := fee.Newest(p.greeting)
	if !offered {
		for _, j := range jobs {
			if j.order.MaxFee != nil {
				j.problems.warn("max_fee", "max_fee cannot be checked", "This registry quotes no prices, so the cap of %s on %s cannot be checked.", j.order.MaxFee, j.order.Name)
			}
		}
		return nil
	}
	groups := groupBy(jobs, func(o Order) question {
		asked := question{phase: o.Phase, token: o.AllocationToken, years: o.Years}
		if o.MaxFee != nil {
			asked.currency = o.MaxFee.Currency
		}
		return asked
	})
	for asked, group := range groups {
		query := fee.Query{Names: namesOf(group), Years: asked.years, Currency: asked.currency, Phase: asked.phase}
		quotes, err := p.checkPrices(ctx, version, query, asked.token)
		if err != nil {
			return err
		}
		for _, j := range group {
			j.feeVersion = &version
			j.judgePrice(quotes[j.order.Name])
		}
	}
	return nil
}

func (j *job) judgePrice(answer priced) {
	name, limit, quote := j.order.Name, j.order.MaxFee, answer.value
	if years := j.order.Years; answer.err == nil && (quote.Years == fee.OddPeriod || years != 0 && quote.Years != 0 && quote.Years != years) {
		answer.err = errors.New("it quoted for another period than the one asked for")
	}
	if answer.err != nil || !quote.Priced() {
		reason := cmp.Or(quote.Reason, "it gave no reason")
		if answer.err != nil {
			reason = answer.err.Error()
		}
		if limit != nil {
			j.problems.add(problem("max_fee", "No price to hold max_fee against", "The registry quotes prices, but none for %s: %s. "+
				"Remove max_fee to file at whatever the registry charges.", name, reason))
		} else {
			j.problems.warn("max_fee", "Price not known", "The registry quotes prices, but none for %s: %s. It is filed with no price acknowledged.", name, reason)
		}
		return
	}
	price := fee.Money{Amount: quote.Total(), Currency: quote.Currency}
	switch {
	// An early-access fee comes as a second fee on a name of the standard class.
	case limit == nil && (quote.Premium() || len(quote.Fees) > 1):
		j.problems.add(problem("max_fee", "Premium price needs max_fee", "%s has a premium price or an added fee, and costs %s. To agree to that, set max_fee = { amount = %q, currency = %q }.",
			name, price, price.AmountText(), price.Currency))
	case limit != nil && !strings.EqualFold(limit.Currency, price.Currency):
		j.problems.add(problem("max_fee.currency", "Price in another currency", "The registry quotes %s at %s, and max_fee is in %s. Give max_fee in %s.",
			name, price, limit.Currency, price.Currency))
	case limit != nil && price.Amount.GreaterThan(limit.Amount):
		j.problems.add(problem("max_fee.amount", "Price above max_fee", "%s costs %s, which is more than the max_fee of %s. Raise max_fee, or drop the name.", name, price, limit))
	default:
		j.price = &price
		if limit != nil && !answer.inPhase {
			j.problems.warn("max_fee", "Price is not the phase's own", "The registry gave no price for %s in the phase %s, so max_fee was held against its general price of %s. "+
				"The create acknowledges only that amount.", name, j.order.Phase, price)
		}
		if len(quote.Fees) > 0 {
			j.acknowledgement = []xmltree.Element{j.feeVersion.Acknowledge(quote)}
		}
	}
}

// charge is what the create's reply says was charged, or else the price that the create acknowledged.
func (j *job) charge(response *eppclient.Response) *fee.Money {
	if j.feeVersion != nil {
		if charged, ok := j.feeVersion.Charged(response); ok {
			return &charged
		}
	}
	return j.price
}
