package sandbox

import (
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

// change applies the fields that a create, or an update's <chg>, holds.
func (c *Contact) change(parent wire.Node) error {
	for _, node := range parent.Children() {
		switch node.Name() {
		case "postalInfo":
			c.changePostalInfo(node)
		case "voice":
			c.Voice = Phone{node.Text(), node.Attr("x")}
		case "fax":
			c.Fax = Phone{node.Text(), node.Attr("x")}
		case "email":
			c.Email = node.Text()
		case "authInfo":
			c.AuthInfo = readAuthInfo(parent)
		case "disclose":
			var err error
			if c.Disclose, err = node.XML(); err != nil {
				return err
			}
		}
	}
	return c.checkSyntax()
}

func (c *Contact) changePostalInfo(node wire.Node) {
	index := slices.IndexFunc(c.PostalInfo, func(p PostalInfo) bool { return p.Type == node.Attr("type") })
	if index < 0 {
		index, c.PostalInfo = len(c.PostalInfo), append(c.PostalInfo, PostalInfo{Type: node.Attr("type")})
	}
	info := &c.PostalInfo[index]
	if name := node.Child("name"); name.Exists() {
		info.Name = name.Text()
	}
	if org := node.Child("org"); org.Exists() {
		info.Org = org.Text()
	}
	if address := node.Child("addr"); address.Exists() {
		info.Street, info.City = without(address.Texts("street"), ""), address.Child("city").Text()
		info.Province, info.PostalCode = address.Child("sp").Text(), address.Child("pc").Text()
		info.CountryCode = address.Child("cc").Text()
	}
}
