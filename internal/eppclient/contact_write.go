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

// CreatedContactID reads the ID in a create's reply, which a registry may have chosen itself. It is empty if there is none.
func (r *Response) CreatedContactID() string { return r.Find(contactNS, "creData").Child("id").Text() }

// ContactUpdate is a contact update (RFC 5733 section 3.2.5). It turns From into To.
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
	changesDisclosure := c.To.Disclosure != nil && !c.To.DisclosesAs(c.From)
	changesReach := c.To.Voice != c.From.Voice || c.To.Fax != c.From.Fax || !strings.EqualFold(c.To.Email, c.From.Email)
	if changesReach || changesDisclosure || c.AuthInfo != "" || len(change.Elements()) > 0 {
		// Some registries blank those of the three that a change leaves out.
		addPhone := func(tag string, from, to Phone) {
			if to.Number != "" || from.Number != "" {
				change.AddText(tag, to.Number).SetAttr("x", to.Extension)
			}
		}
		addPhone("voice", c.From.Voice, c.To.Voice)
		addPhone("fax", c.From.Fax, c.To.Fax)
		change.AddOptional("email", c.To.Email)
	}
	if c.AuthInfo != "" {
		addAuthInfo(change, c.AuthInfo)
	}
	if changesDisclosure {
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

// String is the same for two that are Equal. It is empty for nil.
func (p *PostalInfo) String() string {
	if p == nil {
		return ""
	}
	lines := p.lines()
	for i, label := range []string{"name", "organization", "city", "state", "postal code", "country"} {
		if lines[i] != "" {
			lines[i] = label + " " + lines[i]
		}
	}
	return strings.Join(slices.DeleteFunc(lines, func(line string) bool { return line == "" }), ", ")
}

func (p *PostalInfo) lines() []string {
	address := p.Address
	postalCode := strings.ToUpper(strings.NewReplacer(" ", "", "-", "").Replace(address.PostalCode))
	lines := append([]string{p.Name, p.Organization, address.City, address.StateProvince, postalCode, strings.ToUpper(address.CountryCode)}, address.Street...)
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

// DisclosesAs reports whether two contacts' disclosures say the same. A registry may list the fields that are shown for those that are withheld.
func (c ContactData) DisclosesAs(other ContactData) bool {
	own, others := c.Disclosure, other.Disclosure
	if own == nil || others == nil || own.Allow == others.Allow {
		return own.String() == others.String()
	}
	return !slices.ContainsFunc(c.filledFields(), func(field string) bool {
		return slices.Contains(own.Fields, field) == slices.Contains(others.Fields, field)
	})
}

// filledFields are those of DisclosureFields that have a value.
func (c ContactData) filledFields() []string {
	fields := []string{"email"}
	add := func(isFilled bool, names ...string) {
		if isFilled {
			fields = append(fields, names...)
		}
	}
	add(c.Voice.Number != "", "voice")
	add(c.Fax.Number != "", "fax")
	for form, info := range map[string]*PostalInfo{":int": c.International, ":loc": c.Localized} {
		add(info != nil, "name"+form, "addr"+form)
		add(info != nil && info.Organization != "", "org"+form)
	}
	return fields
}

// String is empty for nil.
func (d *Disclosure) String() string {
	if d == nil {
		return ""
	}
	verb := "withhold "
	if d.Allow {
		verb = "show "
	}
	return verb + strings.Join(slices.Compact(slices.Sorted(slices.Values(d.Fields))), " ")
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
