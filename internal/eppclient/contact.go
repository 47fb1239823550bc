package eppclient

import (
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// Address is a postal address, in the form that contacts (RFC 5733) and marks (RFC 7848) share.
type Address struct {
	Street        []string
	City          string
	StateProvince string
	PostalCode    string
	CountryCode   string
}

// AddTo appends the address to parent as <addr>.
func (a Address) AddTo(parent xmltree.Element) {
	address := parent.Add("addr")
	address.AddEach("street", a.Street)
	address.AddOptional("city", a.City)
	address.AddOptional("sp", a.StateProvince)
	address.AddOptional("pc", a.PostalCode)
	address.AddOptional("cc", a.CountryCode)
}

// ReadAddress reads the <addr> in parent.
func ReadAddress(parent xmltree.Element) Address {
	element := parent.Child("addr")
	address := Address{
		City:          element.Child("city").Text(),
		StateProvince: element.Child("sp").Text(),
		PostalCode:    element.Child("pc").Text(),
		CountryCode:   strings.ToUpper(element.Child("cc").Text()),
	}
	for _, line := range element.Texts("street") {
		if line != "" {
			address.Street = append(address.Street, line)
		}
	}
	return address
}

// Phone is a number such as +1.7035555555 (RFC 5733 section 2.5).
type Phone struct {
	Number    string
	Extension string
}

// AddTo appends the number to parent, unless it is empty.
func (p Phone) AddTo(parent xmltree.Element, tag string) {
	if p.Number != "" {
		parent.AddText(tag, p.Number).SetAttr("x", p.Extension)
	}
}

// ReadPhone reads a <voice> or <fax> element.
func ReadPhone(element xmltree.Element) Phone {
	return Phone{Number: element.Text(), Extension: element.Attr("x")}
}

// PostalInfo is a contact's name and address in one script.
type PostalInfo struct {
	Name         string
	Organization string
	Address      Address
}

// Disclosure is an exception to the registry's disclosure policy (RFC 5733 section 2.9).
type Disclosure struct {
	Allow bool
	// Fields are of DisclosureFields.
	Fields []string
}

// DisclosureFields are in the schema's order. A suffix names the form of the postal info.
var DisclosureFields = []string{"name:int", "name:loc", "org:int", "org:loc", "addr:int", "addr:loc", "voice", "fax", "email"}

// ContactData is what a sponsor says about a contact.
type ContactData struct {
	// International is in ASCII; Localized may be in any script. One of them may be nil.
	International *PostalInfo
	Localized     *PostalInfo
	Voice         Phone
	Fax           Phone
	Email         string
	Disclosure    *Disclosure
}

// Contact is a contact object (RFC 5733).
type Contact struct {
	Object
	ID string
	ContactData
}

// ContactInfo builds a contact info (RFC 5733 section 3.1.2).
func ContactInfo(id string) Command { return namedCommand(contactNS, "info", "id", id) }

// ContactDelete builds a contact delete (RFC 5733 section 3.2.2).
func ContactDelete(id string) Command { return namedCommand(contactNS, "delete", "id", id) }

// Contact reads the reply to ContactInfo.
func (r *Response) Contact() (*Contact, error) {
	data, err := r.required(contactNS, "infData")
	if err != nil {
		return nil, err
	}
	contact := &Contact{ID: data.Child("id").Text(), ContactData: ContactData{
		Voice: ReadPhone(data.Child("voice")),
		Fax:   ReadPhone(data.Child("fax")),
		Email: data.Child("email").Text(),
	}}
	if contact.Object, err = readObject(data); err != nil {
		return nil, r.Unreadable(err)
	}
	for _, element := range data.Children("postalInfo") {
		info := &PostalInfo{Name: element.Child("name").Text(), Organization: element.Child("org").Text(), Address: ReadAddress(element)}
		if element.Attr("type") == "loc" {
			contact.Localized = info
		} else {
			contact.International = info
		}
	}
	disclose := data.Child("disclose")
	if allow, err := disclose.Bool("flag"); err == nil {
		contact.Disclosure = &Disclosure{Allow: allow}
		for _, field := range disclose.Elements() {
			if name := strings.TrimSuffix(field.Tag()+":"+field.Attr("type"), ":"); slices.Contains(DisclosureFields, name) {
				contact.Disclosure.Fields = append(contact.Disclosure.Fields, name)
			}
		}
	}
	return contact, nil
}
