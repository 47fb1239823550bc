package fee

import (
	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// Acknowledge extends a create with a quote that is Priced (RFC 8748 section 5.2.1).
// It repeats no terms such as refundable, which some registries refuse in a command.
func (v Version) Acknowledge(quote Quote) xmltree.Element {
	create := v.namespace().New("create")
	create.AddText("currency", quote.Currency)
	addFees(create, "fee", quote.Fees)
	addFees(create, "credit", quote.Credits)
	return create
}

// Charged reads what a create cost, delayed fees included. It reports false if
// the reply does not say, or cannot be read: the create has happened either way.
func (v Version) Charged(response *eppclient.Response) (Money, bool) {
	data := response.Find(v.namespace(), "creData")
	var charge Quote
	if err := v.readPrice(data, data.Child("currency").Text(), &charge); err != nil || !charge.Priced() {
		return Money{}, false
	}
	return Money{Amount: charge.Total(), Currency: charge.Currency}, true
}
