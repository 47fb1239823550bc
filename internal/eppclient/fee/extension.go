// Package fee asks for prices and agrees to them: RFC 8748, the drafts of it
// that registries have deployed, and charge-1.0.
package fee

import (
	"regexp"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// Command is one that costs money.
type Command string

// The commands.
const (
	Create Command = "create"
	Renew  Command = "renew"
)

// Query asks what a command costs for some names.
type Query struct {
	Command Command
	Names   []string
	// Years of zero leaves the period to the registry.
	Years int
	// Currency of "" leaves it to the registry.
	Currency string
	// Phase is left out if it is zero. Some registries refuse any.
	Phase launch.Phase
}

// Extension is a way to ask for prices and to agree to them.
type Extension interface {
	// URI is the namespace to declare at login.
	URI() string
	// Check extends eppclient.CheckDomains for the same names. It is empty where declaring the extension is enough.
	Check(Query) []xmltree.Element
	// Quotes reads the reply, by eppclient.CanonicalName. A name that the registry passed over has no entry.
	Quotes(*eppclient.Response, Query) (map[string]Quote, error)
	// Agree extends the command with a quote that is Priced.
	Agree(Command, Quote) xmltree.Element
	// Agreed reads the most that an agreement of the user's own allows. It reports false if that cannot be read.
	Agreed(agreement xmltree.Element, query Query) (Money, bool)
	// Charged reads what the command cost. It reports false if the reply does not say, or cannot be read.
	Charged(Command, *eppclient.Response) (Money, bool)
}

// extensions has the one to prefer first. currency is that of prices that name none.
func extensions(currency string) []Extension {
	const draft = "urn:ietf:params:xml:ns:fee-"
	return []Extension{
		version{uri: "urn:ietf:params:xml:ns:epp:fee-1.0", shape: perCommand, nameTag: "objID", credits: true},
		version{uri: draft + "0.23", shape: perCommand, nameTag: "objID", credits: true},
		version{uri: draft + "0.21", shape: perCommand, nameTag: "objID", credits: true},
		version{uri: draft + "0.12", shape: perCommand, nameTag: "object", credits: true},
		version{uri: draft + "0.11", shape: oneCommand, nameTag: "object", credits: true},
		version{uri: draft + "0.9", shape: perName, nameTag: "objID", entryTag: "object", credits: true},
		version{uri: draft + "0.8", shape: perName, nameTag: "name", entryTag: "domain", credits: true},
		version{uri: draft + "0.7", shape: perName, nameTag: "name", entryTag: "domain", credits: true},
		version{uri: draft + "0.6", shape: perName, nameTag: "name", entryTag: "domain"},
		version{uri: draft + "0.5", shape: perName, nameTag: "name", entryTag: "domain"},
		charge{currency: currency},
	}
}

// Choose returns the best extension that a greeting offers. currency is that of prices that name none.
func Choose(greeting eppclient.Greeting, currency string) (Extension, bool) {
	for _, extension := range extensions(currency) {
		if greeting.Offers(extension.URI()) {
			return extension, true
		}
	}
	return nil, false
}

// IsReadable reports whether a namespace is that of an extension in this package.
func IsReadable(uri string) bool {
	return slices.ContainsFunc(extensions(""), func(extension Extension) bool { return extension.URI() == uri })
}

var aboutPrices = regexp.MustCompile(`(?i)(\bfees?|\bcharges?|prices?|pricing|premium[a-z]*)([-_/]?v?[0-9.]+)?/?$`)

// Unreadable returns the namespaces in a greeting that seem to be about prices, and that this package cannot read.
func Unreadable(greeting eppclient.Greeting) []string {
	return slices.DeleteFunc(slices.Clone(greeting.Extensions), func(uri string) bool {
		return IsReadable(uri) || !aboutPrices.MatchString(uri)
	})
}
