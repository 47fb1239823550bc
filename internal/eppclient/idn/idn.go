// Package idn tells a registry which script or language an internationalised name is in.
package idn

import (
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// Extension is a way to name the table of an internationalised name.
type Extension interface {
	// URI is the namespace to declare at login.
	URI() string
	// Check extends a check of internationalised names that share the table. It may be empty.
	Check(table string) []xmltree.Element
	// Create extends the create of a name. It may be empty.
	Create(table string, name Name) []xmltree.Element
}

// Name is a domain name in its two spellings.
type Name struct{ ASCII, Unicode string }

// IsInternational reports whether the name's own label needs a table.
func (n Name) IsInternational() bool { return strings.HasPrefix(n.ASCII, "xn--") }

// extensions has the one to prefer first.
var extensions = []Extension{
	idnMap{},
	idnLang{},
	tagged{"http://xmlns.corenic.net/epp/idn-1.0"},
	tagged{"http://xmlns.tango-rs.net/epp/idn-1.0"},
}

// URIs returns the namespace of each extension.
func URIs() []string {
	var uris []string
	for _, extension := range extensions {
		uris = append(uris, extension.URI())
	}
	return uris
}

// Choose returns the best extension that a greeting offers. With none it returns the commonest, since greetings can be incomplete.
func Choose(greeting eppclient.Greeting) Extension {
	for _, extension := range extensions {
		if greeting.Offers(extension.URI()) {
			return extension
		}
	}
	return extensions[0]
}
