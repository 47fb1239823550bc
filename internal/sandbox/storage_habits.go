package sandbox

import (
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

// These are the habits of a registry that stores or shows other data than it was sent.

func (h Habits) storeDomain(d *Domain) {
	if h.OnlyTechContact {
		delete(d.Contacts, "admin")
		delete(d.Contacts, "billing")
	}
}

func (h Habits) storeContact(c *Contact) {
	if h.DiscloseDropped {
		c.Disclose = ""
	}
	for i := range c.PostalInfo {
		info := &c.PostalInfo[i]
		if h.PostalCodeUpperCase {
			info.PostalCode = strings.ToUpper(info.PostalCode)
		}
		if h.StreetDropped {
			info.Street = nil
		}
	}
}

// disclosure lists, under Habits.DiscloseInverted, the fields that the contact's own list leaves out.
func (h Habits) disclosure(c *Contact) *wire.Element {
	sent, err := wire.Parse([]byte(c.Disclose))
	if !h.DiscloseInverted || err != nil {
		return wire.Verbatim(c.Disclose)
	}
	inverted := contactNS.El("disclose").Flag("flag", !wire.IsTrue(sent.Attr("flag")))
	addUnlisted := func(name, form string) {
		if !slices.ContainsFunc(sent.All(name), func(node wire.Node) bool { return node.Attr("type") == form }) {
			inverted.Add(contactNS.El(name).Attr("type", form))
		}
	}
	for _, name := range []string{"name", "org", "addr"} {
		for _, info := range c.PostalInfo {
			addUnlisted(name, info.Type)
		}
	}
	for _, name := range []string{"voice", "fax", "email"} {
		addUnlisted(name, "")
	}
	return inverted
}
