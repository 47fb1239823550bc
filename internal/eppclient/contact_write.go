package eppclient

import (
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// ContactCreate builds a contact create (RFC 5733 section 3.2.1). An empty authInfo gives a random one.
func ContactCreate(id string, data ContactData, authInfo string) Command {
	create := contactNS.New("create")
	create.AddText("id", id)
	data.International.addTo(create, "int", nil)
	data.Localized.addTo(create, "loc", nil)
	data.Voice.AddTo(create, "voice")
	data.Fax.AddTo(create, "fax")
	create.AddText("email", data.Email)
	addAuthInfo(create, authInfo)
	data.Disclosure.addTo(create)
	return objectCommand(create)
}

// ContactUpdate is a contact update (RFC 5733 section 3.2.5). It holds what differs between From and To.
type ContactUpdate struct {
	ID       string
	From     ContactData
	To       ContactData
	Statuses StatusChange
	AuthInfo string
}

// ChangesData reports whether the update holds more than statuses.
func (c ContactUpdate) ChangesData() bool { return len(c.change().Elements()) > 0 }

// Command builds the update.
func (c ContactUpdate) Command() Command {
	update := contactNS.New("update")
	update.AddText("id", c.ID)
	if len(c.Statuses.Add) > 0 {
		addStatuses(update.Add("add"), c.Statuses.Add)
	}
	if len(c.Statuses.Remove) > 0 {
		addStatuses(update.Add("rem"), c.Statuses.Remove)
	}
	if c.ChangesData() {
		update.Append(c.change())
	}
	return objectCommand(update)
}

// change cannot remove a postal info or a disclosure, since EPP has no way to; nil leaves them alone.
func (c ContactUpdate) change() xmltree.Element {
	change := contactNS.New("chg")
	if !c.To.International.Equal(c.From.International) {
		c.To.International.addTo(change, "int", c.From.International)
	}
	if !c.To.Localized.Equal(c.From.Localized) {
		c.To.Localized.addTo(change, "loc", c.From.Localized)
	}
	changePhone := func(tag string, from, to Phone) {
		if to != from {
			change.AddText(tag, to.Number).SetAttr("x", to.Extension)
		}
	}
	changePhone("voice", c.From.Voice, c.To.Voice)
	changePhone("fax", c.From.Fax, c.To.Fax)
	if !strings.EqualFold(c.To.Email, c.From.Email) {
		change.AddOptional("email", c.To.Email)
	}
	if c.AuthInfo != "" {
		addAuthInfo(change, c.AuthInfo)
	}
	if !c.To.Disclosure.Equal(c.From.Disclosure) {
		c.To.Disclosure.addTo(change)
	}
	return change
}

// Equal reports whether two postal infos say the same. Either may be nil.
func (p *PostalInfo) Equal(other *PostalInfo) bool {
	if p == nil || other == nil {
		return p == other
	}
	return slices.Equal(p.lines(), other.lines())
}

func (p *PostalInfo) lines() []string {
	address := p.Address
	lines := append([]string{p.Name, p.Organization, address.City, address.StateProvince, address.PostalCode, strings.ToUpper(address.CountryCode)}, address.Street...)
	for i, line := range lines {
		lines[i] = xmltree.Token(line)
	}
	return lines
}

func (p *PostalInfo) addTo(parent xmltree.Element, form string, replaces *PostalInfo) {
	if p == nil {
		return
	}
	info := parent.Add("postalInfo").SetAttr("type", form)
	info.AddText("name", p.Name)
	if p.Organization != "" || replaces != nil && replaces.Organization != "" {
		info.AddText("org", p.Organization)
	}
	p.Address.AddTo(info)
}

// Equal reports whether two disclosures say the same. Either may be nil.
func (d *Disclosure) Equal(other *Disclosure) bool {
	if d == nil || other == nil {
		return d == other
	}
	return d.Allow == other.Allow && slices.Equal(slices.Sorted(slices.Values(d.Fields)), slices.Sorted(slices.Values(other.Fields)))
}

func (d *Disclosure) addTo(parent xmltree.Element) {
	if d == nil {
		return
	}
	flag := "0"
	if d.Allow {
		flag = "1"
	}
	disclose := parent.Add("disclose").SetAttr("flag", flag)
	for _, field := range DisclosureFields {
		if slices.Contains(d.Fields, field) {
			tag, form, _ := strings.Cut(field, ":")
			disclose.Add(tag).SetAttr("type", form)
		}
	}
}
