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
			c.Voice = readPhone(node)
		case "fax":
			c.Fax = readPhone(node)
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
	// An address that blankLeftOut took does not stop other changes.
	return c.checkFields(parent.Child("email").Exists())
}

// blankLeftOut treats the numbers and the email address as one value, which a
// chg replaces whole if it sets any part.
func (c *Contact) blankLeftOut(chg wire.Node) {
	voice, fax, email := chg.Child("voice"), chg.Child("fax"), chg.Child("email")
	if voice.Text() == "" && fax.Text() == "" && email.Text() == "" {
		return
	}
	c.Voice = readPhone(voice)
	c.Fax = readPhone(fax)
	c.Email = email.Text()
}

func readPhone(node wire.Node) Phone { return Phone{node.Text(), node.Attr("x")} }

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
