package preflight

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
)

// Pricing is what the price check has found.
type Pricing struct {
	// Price is nil where the registry states none.
	Price *fee.Money
	// OmitsStandardPrice is set where that is due on top of any Price, and the registry does not state it.
	OmitsStandardPrice bool
	// PriceClass is the registry's word for a price that is not the standard one.
	PriceClass string
	// IsUnquoted is set where the registry quotes prices, and has said nothing usable of this name.
	IsUnquoted bool
	// AwaitsPrice is set where the price does not fit yet. The create must not be sent until a revision finds that it does.
	AwaitsPrice bool

	// firstQuote is the price that the first check found, whether or not it fitted. It may be nil.
	firstQuote *fee.Money
	command    fee.Command
	extension  fee.Extension
	agreement  []xmltree.Element
}

// Charge is what the command's reply says was charged, or else the price that the command agreed to.
func (p Pricing) Charge(response *eppclient.Response) *fee.Money {
	if p.extension != nil {
		if charged, ok := p.extension.Charged(p.command, response); ok {
			return &charged
		}
	}
	return p.Price
}

// purchase is a command that costs money, and the words for it.
type purchase struct {
	command fee.Command
	// capName is the argument that caps its price.
	capName string
	// subject makes a sentence's subject of a name.
	subject string
	// waiver says how to do without it.
	waiver string
}

var (
	aFiling  = purchase{command: fee.Create, capName: "max_fee", subject: "%s", waiver: "drop the name"}
	aRenewal = purchase{command: fee.Renew, capName: "renewal.max_fee", subject: "the renewal of %s", waiver: "remove renewal, as a destroy needs too"}
)

func (r *run) subjectOf(c *Checked) string { return fmt.Sprintf(r.purchase.subject, c.order.Name) }

// capOf names the argument that needs a price, if the order has one.
func (r *run) capOf(o Order) (string, *fee.Money) {
	if o.MaxFee == nil && o.MaxTotalFee != nil {
		return budgetName, o.MaxTotalFee
	}
	return r.purchase.capName, o.MaxFee
}

// checkFees holds whatever the provider's preflight setting, since it guards money.
func (r *run) checkFees(ctx context.Context, candidates []*Checked) error {
	extension, offered := r.account.PriceExtension(r.greeting)
	if !offered {
		for _, c := range candidates {
			r.doWithoutPrices(c)
		}
		return nil
	}
	groups := groupBy(candidates, func(o Order) question {
		asked := question{phase: o.Phase, token: o.AllocationToken, idnTable: o.checkTable(), years: o.Years}
		if _, limit := r.capOf(o); limit != nil {
			asked.currency = limit.Currency
		}
		return asked
	})
	for asked, group := range groups {
		query := fee.Query{Command: r.purchase.command, Names: namesOf(group), Years: asked.years, Currency: asked.currency, Phase: asked.phase}
		quotes, err := r.account.CheckPrices(ctx, extension, query, r.extensionsFor(asked))
		if err != nil {
			return err
		}
		for _, c := range group {
			c.command, c.extension = r.purchase.command, extension
			r.judgePrice(c, quotes[c.order.Name])
			r.judgeOwnAgreement(c, query)
		}
	}
	return nil
}

// doWithoutPrices is for a registry with no price extension that can be read.
func (r *run) doWithoutPrices(c *Checked) {
	capName, limit := r.capOf(c.order)
	switch unreadable := fee.Unreadable(r.greeting); {
	case limit == nil:
	case len(unreadable) > 0:
		c.Problems.Add(problem.New(capName, "Prices cannot be read", "This registry gives its prices in %s, which this provider cannot read, so %s cannot protect %s. "+
			"Remove %[2]s to pay whatever the registry charges.", strings.Join(unreadable, " and "), capName, r.subjectOf(c)).WithSeverity(problem.Fatal))
	case c.order.MaxTotalFee != nil:
		c.Problems.Add(explainUncountable(c.order.Name, "it quotes no prices"))
	default:
		c.Problems.Warn(capName, "max_fee cannot be checked", "This registry quotes no prices, so the cap of %s on %s cannot be checked.", limit, r.subjectOf(c))
	}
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
	quote := answer.Value
	if years := c.order.Years; answer.Err == nil && (quote.Years == fee.OddPeriod || years != 0 && quote.Years != 0 && quote.Years != years) {
		answer.Err = errors.New("it quoted for another period than the one asked for")
	}
	c.OmitsStandardPrice = answer.Err == nil && quote.OmitsStandardPrice
	switch {
	case answer.Err != nil:
		r.judgeUnquoted(c, answer.Err.Error())
	case c.OmitsStandardPrice && c.order.MaxTotalFee != nil:
		c.Problems.Add(explainUncountable(c.order.Name, "it does not state its standard price"))
	case quote.Priced():
		r.judgeQuote(c, answer)
	case !c.OmitsStandardPrice:
		r.judgeUnquoted(c, cmp.Or(quote.Reason, "it gave no reason"))
	}
}

func (r *run) judgeUnquoted(c *Checked, reason string) {
	c.IsUnquoted = true
	capName, limit := r.capOf(c.order)
	if limit == nil {
		c.Problems.Warn(capName, "Price not known", "The registry quotes prices, but none for %s: %s. It is sent with no price acknowledged.", r.subjectOf(c), reason)
		return
	}
	r.refusePrice(c, problem.New(capName, "No price to compare with "+capName, "The registry quotes prices, but none for %s: %s. "+
		"Remove %s to pay whatever the registry charges.", r.subjectOf(c), reason, capName))
}

func (r *run) judgeQuote(c *Checked, answer registry.Price) {
	quote, price := answer.Value, answer.Value.Price()
	capName, limit := r.purchase.capName, c.order.MaxFee
	_, hasOwnAgreement := c.order.extensionIn(c.extension.URI())
	needsCap := limit == nil && !hasOwnAgreement
	c.firstQuote = cmp.Or(c.firstQuote, &price)
	switch {
	case needsCap && quote.Premium():
		c.Problems.Add(r.explainPremium(c, answer))
	case needsCap && quote.HasAddedFee():
		r.refusePrice(c, r.explainPremium(c, answer))
	case limit != nil && limit.Currency != price.Currency:
		c.Problems.Add(explainOtherCurrency(capName, r.subjectOf(c), price, *limit))
	case limit != nil && price.Amount.GreaterThan(limit.Amount):
		r.refusePrice(c, problem.New(capName+".amount", "Price above max_fee", "The registry says that %s costs %s, which is more than the %s of %s. Raise %[3]s, or %[5]s.",
			r.subjectOf(c), price, capName, limit, r.purchase.waiver))
	default:
		c.Price = &price
		if quote.Premium() {
			c.PriceClass = cmp.Or(quote.Class, "premium")
		}
		if limit != nil && !answer.InPhase {
			c.Problems.Warn(capName, "Price is not the phase's own", "The registry gave no price for %s in the phase %s, so max_fee was compared with its general price of %s. "+
				"The create acknowledges only that amount.%s", c.order.Name, c.order.Phase, price, c.advicePhase(quote))
		}
		if !hasOwnAgreement {
			c.agreement = []xmltree.Element{c.extension.Agree(c.command, quote)}
		}
	}
}

// judgeOwnAgreement counts all that extension_xml agrees to, since the price may rise to that before the create arrives.
func (r *run) judgeOwnAgreement(c *Checked, query fee.Query) {
	own, _ := c.order.extensionIn(c.extension.URI())
	agreed, isStated := c.extension.Agreed(own.element, query)
	if !isStated || c.Problems.Failed() || c.AwaitsPrice || c.Price != nil && isAtMost(&agreed, *c.Price) {
		return
	}
	if limit := c.order.MaxFee; limit != nil && !isAtMost(&agreed, *limit) {
		c.Problems.Add(problem.New("max_fee", "Agreement above max_fee", "extension_xml agrees to %s for %s, which is more than the max_fee of %s. "+
			"Remove the agreement, so that the provider sends its own, or raise max_fee.", agreed, c.order.Name, limit))
		return
	}
	c.Price, c.firstQuote = &agreed, &agreed
}

func (r *run) explainPremium(c *Checked, answer registry.Price) problem.Problem {
	price := answer.Value.Price()
	return problem.New(r.purchase.capName, "Premium price needs max_fee",
		"The registry says that %s has a premium price or an added fee, and costs %s. To agree to that, set %s = { amount = %q, currency = %q }.%s",
		r.subjectOf(c), price, r.purchase.capName, price.AmountText(), price.Currency, c.advicePhase(answer.Value))
}

// advicePhase is for a name that the registry sells only in a sub-phase for its tier.
func (c *Checked) advicePhase(quote fee.Quote) string {
	if c.command != fee.Create || quote.Phase.Name == "" || quote.Phase == c.order.Phase {
		return ""
	}
	return fmt.Sprintf(" That price is for phase = %q with phase_name = %q, which the create may have to name.", quote.Phase.Value, quote.Phase.Name)
}

func explainOtherCurrency(capName, subject string, price, limit fee.Money) problem.Problem {
	return problem.New(capName+".currency", "Price in another currency", "The registry quotes %s at %s, and %s is in %s. Give %[3]s in %[5]s. "+
		"If the registry's prices name no currency, set the provider's currency instead.", subject, price, capName, limit.Currency, price.Currency)
}
