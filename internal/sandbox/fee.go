package sandbox

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

// FeeVersion is a version of the fee extension, or Charge10.
type FeeVersion string

// Fee10 is RFC 8748, and the rest are its drafts.
const (
	Fee05  FeeVersion = "0.5"
	Fee06  FeeVersion = "0.6"
	Fee07  FeeVersion = "0.7"
	Fee08  FeeVersion = "0.8"
	Fee09  FeeVersion = "0.9"
	Fee011 FeeVersion = "0.11"
	Fee012 FeeVersion = "0.12"
	Fee021 FeeVersion = "0.21"
	Fee023 FeeVersion = "0.23"
	Fee10  FeeVersion = "1.0"
)

// Two values for Config.FeeVersions: all of them, oldest first, and none.
var (
	FeeVersions = []FeeVersion{Fee05, Fee06, Fee07, Fee08, Fee09, Fee011, Fee012, Fee021, Fee023, Fee10}
	NoFees      = []FeeVersion{}
)

// PriceExtensions are all that Config.FeeVersions may hold.
var PriceExtensions = append(slices.Clone(FeeVersions), Charge10)

func (v FeeVersion) extension() extension {
	if v == Charge10 {
		return extension{chargeNS.URI, map[Verb]string{Create: "agreement", Renew: "agreement"}}
	}
	return extending(v.namespace(), Check, Create, Update, Renew)
}

func (v FeeVersion) namespace() wire.Namespace {
	if v == Fee10 {
		return wire.Namespace{Prefix: "fee", URI: "urn:ietf:params:xml:ns:epp:fee-1.0"}
	}
	return wire.Namespace{Prefix: "fee", URI: "urn:ietf:params:xml:ns:fee-" + string(v)}
}

// feeExtension returns a command's fee element and its version. Without one,
// the version is the newest that the session declared, if any.
func feeExtension(c *command) (FeeVersion, wire.Node) {
	var newest FeeVersion
	for _, version := range FeeVersions {
		ns := version.namespace()
		if node := c.extension(ns); node.Exists() {
			return version, node
		}
		if c.session.uses(ns) {
			newest = version
		}
	}
	return newest, wire.Node{}
}

// receiptNames are the elements that say what a command has cost.
var receiptNames = map[Verb]string{Create: "creData", Renew: "renData"}

// acceptPrice checks what a create or a renew acknowledges (RFC 8748 section 4), and returns the receipt.
func (r *Registry) acceptPrice(c *command, charge quote) (*wire.Element, error) {
	if r.habits.FeeCurrencyIgnored {
		charge.currency = cmp.Or(r.habits.QuoteCurrency, charge.currency)
	}
	version, node := feeExtension(c)
	if !node.Exists() && c.session.uses(chargeNS) {
		return r.acceptAgreement(c)
	}
	if node.Exists() {
		if err := r.checkAcknowledgement(node, charge); err != nil {
			return nil, err
		}
	} else if charge.premium && r.premiumNeedsFee() {
		return nil, wire.Refuse(wire.ParameterMissing, "%s is a premium name, so the %s must acknowledge its fee", c.Name, c.Verb)
	}
	if version == "" {
		return nil, nil
	}
	ns := version.namespace()
	return ns.El(receiptNames[c.Verb], ns.Text("currency", charge.currency)).Add(charge.elements(ns)...), nil
}

// premiumNeedsFee reports whether a premium name is sold only through the fee extension.
func (r *Registry) premiumNeedsFee() bool {
	return len(r.config.FeeVersions) > 0 && !r.habits.FeeOptional
}

func (r *Registry) checkAcknowledgement(node wire.Node, charge quote) error {
	total := decimal.Zero
	for _, text := range node.Texts("fee") {
		if !amountPattern.MatchString(text) {
			return wire.Refuse(wire.ValueSyntaxError, "The fee %q is not an amount", text)
		}
		amount, _ := decimal.NewFromString(text) // the pattern admits only decimals
		total = total.Add(amount)
	}
	currency := node.Child("currency")
	otherCurrency := currency.Exists() && currency.Text() != charge.currency
	if !total.Equal(charge.total()) || otherCurrency && !r.habits.FeeCurrencyIgnored {
		return wire.Refuse(wire.RangeError, "The fee is %s %s, which is not what the command acknowledges",
			formatAmount(charge.total()), charge.currency)
	}
	return nil
}

func (q quote) elements(ns wire.Namespace) []*wire.Element {
	elements := make([]*wire.Element, len(q.items))
	for i, item := range q.items {
		elements[i] = ns.Text("fee", formatAmount(item.amount)).Attr("description", item.description)
	}
	return elements
}
