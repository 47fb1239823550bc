package fee

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

var chargeNS = xmltree.Namespace{Prefix: "charge", URI: "http://www.unitedtld.com/epp/charge-1.0"}

// charge is charge-1.0. Its replies name no currency and no period, and leave out a name that has the standard price.
type charge struct{ currency string }

// chargeSet is one line of a name's price list, with its amount for one command.
type chargeSet struct {
	category, tier string
	kind, kindName string
	amount         decimal.Decimal
}

const (
	earlyAccess = "earlyAccess"
	yearlyPrice = "price"
	credit      = "credit"
)

func (s chargeSet) isAdded() bool { return s.kind != "" && !s.isPrice() }

// isPrice reports whether it is the name's own price, and not something on top of that.
func (s chargeSet) isPrice() bool {
	return s.kind == yearlyPrice && !strings.EqualFold(s.category, earlyAccess)
}

func (charge) URI() string { return chargeNS.URI }

func (charge) Check(Query) []xmltree.Element { return nil }

// Quotes also reads the reply to a domain info, which has the price list of a name that is registered.
func (c charge) Quotes(response *eppclient.Response, query Query) (map[string]Quote, error) {
	lists, err := priceLists(response)
	if err != nil {
		return nil, err
	}
	quotes := map[string]Quote{}
	for name, sets := range lists {
		if quotes[name], err = c.quote(sets, query); err != nil {
			return nil, response.Unreadable(fmt.Errorf("in the price of %s, %w", name, err))
		}
	}
	return quotes, nil
}

// priceLists has an entry, with or without sets, for each name that the reply is about.
func priceLists(response *eppclient.Response) (map[string][]xmltree.Element, error) {
	if domain, err := response.Domain(); err == nil {
		return map[string][]xmltree.Element{domain.Name: response.Find(chargeNS, "infData").Children("set")}, nil
	}
	checked, err := response.Availability()
	if err != nil {
		return nil, err
	}
	lists := map[string][]xmltree.Element{}
	for name := range checked {
		lists[name] = nil
	}
	for _, entry := range response.Find(chargeNS, "chkData").Children("cd") {
		name := eppclient.CanonicalName(entry.Child("name").Text())
		if name == "" || !entry.Child("set").Exists() {
			return nil, response.Unreadable(errors.New("one of its price lists has no name or no price"))
		}
		lists[name] = append(lists[name], entry.Children("set")...)
	}
	return lists, nil
}

// quote counts a price for each year and a fee once. No source says how a credit counts, so it is agreed to and not deducted.
func (c charge) quote(sets []xmltree.Element, query Query) (Quote, error) {
	quote := Quote{Currency: c.currency, Years: query.Years, Tier: TierStandard, OmitsStandardPrice: true}
	var hasPremiumAmount bool
	for _, element := range sets {
		set, isCharged, err := readChargeSet(element, query.Command)
		if err != nil {
			return Quote{}, err
		}
		if !slices.Contains(standardClasses, strings.ToLower(set.category)) && !strings.EqualFold(set.category, earlyAccess) {
			quote.Tier, quote.Class = TierPremium, strings.TrimSpace(set.category+" "+set.tier)
			hasPremiumAmount = hasPremiumAmount || isCharged
		}
		if isCharged {
			quote.Fees = append(quote.Fees, Fee{Amount: set.costFor(cmp.Or(query.Years, 1)), set: set})
			quote.OmitsStandardPrice = quote.OmitsStandardPrice && !set.isPrice()
		}
	}
	if quote.Tier == TierPremium && !hasPremiumAmount {
		return Quote{Class: quote.Class, Tier: TierPremium, Reason: fmt.Sprintf("its premium price list has no amount for a %s", query.Command)}, nil
	}
	if !quote.Priced() {
		quote.Reason = "it does not state its standard price"
	}
	quote.Class = cmp.Or(quote.Class, "standard")
	return quote, nil
}

func (s chargeSet) costFor(years int) decimal.Decimal {
	switch s.kind {
	case yearlyPrice:
		return s.amount.Mul(decimal.NewFromInt(int64(years)))
	case credit:
		return decimal.Zero
	}
	return s.amount
}

// readChargeSet also reports whether the set has an amount for the command.
func readChargeSet(element xmltree.Element, command Command) (chargeSet, bool, error) {
	category, kind := element.Child("category"), element.Child("type")
	set := chargeSet{category: category.Text(), tier: category.Attr("name"), kind: kind.Text(), kindName: kind.Attr("name")}
	amounts := element.Children("amount")
	i := slices.IndexFunc(amounts, func(amount xmltree.Element) bool { return amount.Attr("command") == string(command) })
	if i < 0 {
		return set, false, nil
	}
	var ok bool
	if set.amount, ok = parseDecimal(schemaDecimal, amounts[i].Text()); !ok || set.kind == "" || set.amount.IsNegative() && set.kind != credit {
		return set, false, fmt.Errorf("%.50q is no amount for the type %.20q", amounts[i].Text(), set.kind)
	}
	return set, true, nil
}

// Agree echoes each set with one year's amount, whatever the period.
func (charge) Agree(command Command, quote Quote) xmltree.Element {
	agreement := chargeNS.New("agreement")
	for _, fee := range quote.Fees {
		set := agreement.Add("set")
		set.AddText("category", fee.set.category).SetAttr("name", fee.set.tier)
		set.AddText("type", fee.set.kind).SetAttr("name", fee.set.kindName)
		set.AddText("amount", asQuoted(fee.set.amount)).SetAttr("command", string(command))
	}
	return agreement
}

func (c charge) Agreed(agreement xmltree.Element, query Query) (Money, bool) {
	agreed, err := c.quote(agreement.Children("set"), query)
	return agreed.Price(), err == nil && agreed.Priced()
}

// Charged never knows: a reply repeats the whole price list, and not what was paid.
func (charge) Charged(Command, *eppclient.Response) (Money, bool) { return Money{}, false }
