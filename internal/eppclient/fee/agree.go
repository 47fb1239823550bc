package fee

import (
	"cmp"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// Agree follows RFC 8748 sections 5.2.1 and 5.2.3. It repeats no terms such as refundable, which some registries refuse in a command.
func (v version) Agree(command Command, quote Quote) xmltree.Element {
	agreement := v.namespace().New(string(command))
	agreement.AddText("currency", quote.Currency)
	addFees(agreement, "fee", quote.Fees)
	addFees(agreement, "credit", quote.Credits)
	return agreement
}

func (v version) Agreed(agreement xmltree.Element, query Query) (Money, bool) {
	var agreed Quote
	err := v.readPrice(agreement, cmp.Or(agreement.Child("currency").Text(), query.Currency), &agreed)
	return agreed.Price(), err == nil && agreed.Priced()
}

var receiptTags = map[Command]string{Create: "creData", Renew: "renData"}

// Charged counts delayed fees too.
func (v version) Charged(command Command, response *eppclient.Response) (Money, bool) {
	data := response.Find(v.namespace(), receiptTags[command])
	var charged Quote
	if err := v.readPrice(data, data.Child("currency").Text(), &charged); err != nil || !charged.Priced() {
		return Money{}, false
	}
	return charged.Price(), true
}
