package sandbox

import "github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"

func (r *Registry) contactInfo(c *command) (wire.Reply, error) {
	contact := r.contacts[c.Name]
	if contact == nil {
		return wire.Reply{}, c.missing()
	}
	readsAll, err := c.mayReadAll(contact.Account, contact.AuthInfo)
	if err != nil {
		return wire.Reply{}, err
	}
	if !readsAll {
		return wire.Reply{}, c.checkSponsor(contact.Account)
	}
	c.offSchema = contact.Email == "" // after Habits.ContactChangeBlanks
	ns := contactNS
	data := ns.El("infData", ns.Text("id", contact.ID), ns.Text("roid", contact.ROID)).
		Add(statusElements(ns, contact.Statuses, r.contactLinks[contact.ID] > 0)...)
	for _, info := range contact.PostalInfo {
		address := ns.El("addr", ns.Each("street", info.Street)...).Add(ns.Text("city", info.City),
			ns.Optional("sp", info.Province), ns.Optional("pc", info.PostalCode), ns.Text("cc", info.CountryCode))
		data.Add(ns.El("postalInfo", ns.Text("name", info.Name), ns.Optional("org", info.Org), address).Attr("type", info.Type))
	}
	data.Add(
		ns.Optional("voice", contact.Voice.Number).Attr("x", contact.Voice.Extension),
		ns.Optional("fax", contact.Fax.Number).Attr("x", contact.Fax.Extension),
		ns.Text("email", contact.Email)).
		Add(r.recordElements(ns, contact.Record, contact.Account)...)
	if contact.Account == c.Account { // RFC 5733 section 3.1.2
		data.Add(authInfoElement(ns, contact.AuthInfo))
	}
	return success(data.Add(r.habits.disclosure(contact)))
}
