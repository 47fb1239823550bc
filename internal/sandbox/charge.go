package sandbox

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

// Charge10 is the price extension of Identity Digital and ZA. It has no currency and no period.
const Charge10 FeeVersion = "charge-1.0"

var chargeNS = wire.Namespace{Prefix: "charge", URI: "http://www.unitedtld.com/epp/charge-1.0"}

const standardCategory = "standard"

// chargeSet is a yearly price, or a fee that a create pays once.
type chargeSet struct {
	category, tier, kind string
	amounts              map[Verb]decimal.Decimal
}

func (r *Registry) chargeSets(name string) []chargeSet {
	price := r.priceOf(name)
	yearly := chargeSet{category: standardCategory, kind: "price", amounts: map[Verb]decimal.Decimal{}}
	if price.Premium {
		yearly.category, yearly.tier = "premium", "Tier A"
	}
	var once decimal.Decimal
	for _, fee := range price.Fees {
		if fee.Once {
			once = once.Add(fee.amountFor(Create))
			continue
		}
		for _, verb := range []Verb{Create, Renew} {
			yearly.amounts[verb] = yearly.amounts[verb].Add(fee.amountFor(verb))
		}
	}

	var sets []chargeSet
	if len(yearly.amounts) > 0 && (price.Premium || r.habits.ChargeListsStandard) {
		sets = append(sets, yearly)
	}
	if once.IsPositive() {
		sets = append(sets, chargeSet{category: "earlyAccess", kind: "fee", amounts: map[Verb]decimal.Decimal{Create: once}})
	}
	return sets
}

func chargeElements(sets []chargeSet) []*wire.Element {
	ns := chargeNS
	var elements []*wire.Element
	for _, set := range sets {
		element := ns.El("set", ns.Text("category", set.category).Attr("name", set.tier), ns.Text("type", set.kind))
		for _, verb := range []Verb{Create, Renew} {
			if amount, ok := set.amounts[verb]; ok {
				element.Add(ns.Text("amount", formatAmount(amount)).Attr("command", string(verb)))
			}
		}
		elements = append(elements, element)
	}
	return elements
}

// chargeCheck goes with every check of a session that has declared the extension. It leaves out a name that has no sets.
func (r *Registry) chargeCheck(c *command) *wire.Element {
	if !c.session.uses(chargeNS) {
		return nil
	}
	var entries []*wire.Element
	for _, name := range inReplyOrder(r, c, c.Names) {
		if sets := r.chargeSets(name); len(sets) > 0 {
			entries = append(entries, chargeNS.El("cd", chargeNS.Text("name", name)).Add(chargeElements(sets)...))
		}
	}
	if len(entries) == 0 {
		return nil
	}
	return chargeNS.El("chkData", entries...)
}

// chargeList is the name's whole price list, whatever the command has cost.
func (r *Registry) chargeList(c *command, element string) *wire.Element {
	if !c.session.uses(chargeNS) {
		return nil
	}
	sets := r.chargeSets(c.Name)
	if len(sets) == 0 {
		return nil
	}
	return chargeNS.El(element, chargeElements(sets)...)
}

// acceptAgreement wants each set that is not the standard one, and no other, with its amount for the command.
func (r *Registry) acceptAgreement(c *command) (*wire.Element, error) {
	agreed := c.extension(chargeNS).All("set")
	due := slices.DeleteFunc(r.chargeSets(c.Name), func(set chargeSet) bool {
		_, isCharged := set.amounts[c.Verb]
		return !isCharged
	})
	for _, node := range agreed {
		if !slices.ContainsFunc(due, func(set chargeSet) bool { return set.isAgreedBy(node, c.Verb) }) {
			return nil, wire.Refuse(wire.RangeError, "The agreement has a price that is not that of %s", c.Name)
		}
	}
	for _, set := range due {
		isAgreed := slices.ContainsFunc(agreed, func(node wire.Node) bool { return set.isAgreedBy(node, c.Verb) })
		if !isAgreed && set.category != standardCategory && r.premiumNeedsFee() {
			return nil, wire.Refuse(wire.ParameterMissing, "The %s of %s must agree to its %s %s", c.Verb, c.Name, set.category, set.kind)
		}
	}
	return r.chargeList(c, receiptNames[c.Verb]), nil
}

func (s chargeSet) isAgreedBy(node wire.Node, verb Verb) bool {
	category, amounts := node.Child("category"), node.All("amount")
	if len(amounts) != 1 || amounts[0].Attr("command") != string(verb) || !amountPattern.MatchString(amounts[0].Text()) {
		return false
	}
	amount, _ := decimal.NewFromString(amounts[0].Text()) // the pattern admits only decimals
	isSameSet := category.Text() == s.category && category.Attr("name") == s.tier && node.Child("type").Text() == s.kind
	return isSameSet && amount.Equal(s.amounts[verb])
}
