package eppclient

import (
	"errors"
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// Namestore is Verisign's extension, which routes every object command to one of a server's registries.
var Namestore = xmltree.Namespace{Prefix: "namestoreExt", URI: "http://www.verisign-grs.com/epp/namestoreExt-1.1"}

var errNoSubProduct = errors.New(`this registry needs a sub-product on every command, and a contact's ID does not give one; set sub_product in the provider block, such as "dotCOM"`)

// WithSubProduct extends an object command that has no sub-product yet. An empty one is made from the top-level domain.
func (c Command) WithSubProduct(subProduct string) (Command, error) {
	objects := c.verb.Elements()
	hasOwn := slices.ContainsFunc(c.extensions, func(extension xmltree.Element) bool { return extension.URI() == Namestore.URI })
	if len(objects) != 1 || hasOwn {
		return c, nil
	}
	if subProduct == "" {
		name := objects[0].Child("name").Text()
		if name == "" {
			return c, notSent(errNoSubProduct)
		}
		subProduct = "dot" + strings.ToUpper(name[strings.LastIndexByte(name, '.')+1:])
	}
	element := Namestore.New("namestoreExt")
	element.AddText("subProduct", subProduct)
	return c.With(element), nil
}

// subProductFault is empty unless a refusal is for the sub-product.
func subProductFault(response *Response) string {
	fault := response.Find(Namestore, "nsExtErrData")
	if !fault.Exists() {
		return ""
	}
	return fault.Text() + " (set sub_product in the provider block)"
}
