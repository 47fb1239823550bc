// Package fee asks for prices and acknowledges them: RFC 8748, and the drafts
// of it that registries have deployed.
package fee

import (
	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// Version is one version of the extension. Newest returns it; the zero value cannot be used.
type Version struct {
	uri   string
	shape shape
	// nameTag is the element that holds a domain's name.
	nameTag string
	// entryTag is the element that a check of the shape perName has for each name.
	entryTag string
	// credits is set where a quote and a create may hold them.
	credits bool
}

// shape is how a version lays out a check and its reply.
type shape int

const (
	// perName repeats the question for each name. Its reply cannot say that a name has no price.
	perName shape = iota
	// oneCommand asks one question about the names of the domain check.
	oneCommand
	// perCommand puts the period and the fees inside each <command>, and the currency at the top.
	perCommand
)

const draftURI = "urn:ietf:params:xml:ns:fee-"

// versions has the newest first.
var versions = []Version{
	{uri: "urn:ietf:params:xml:ns:epp:fee-1.0", shape: perCommand, nameTag: "objID", credits: true},
	{uri: draftURI + "0.23", shape: perCommand, nameTag: "objID", credits: true},
	{uri: draftURI + "0.12", shape: perCommand, nameTag: "object", credits: true},
	{uri: draftURI + "0.11", shape: oneCommand, nameTag: "object", credits: true},
	{uri: draftURI + "0.9", shape: perName, nameTag: "objID", entryTag: "object", credits: true},
	{uri: draftURI + "0.8", shape: perName, nameTag: "name", entryTag: "domain", credits: true},
	{uri: draftURI + "0.7", shape: perName, nameTag: "name", entryTag: "domain", credits: true},
	{uri: draftURI + "0.6", shape: perName, nameTag: "name", entryTag: "domain"},
	{uri: draftURI + "0.5", shape: perName, nameTag: "name", entryTag: "domain"},
}

// Newest returns the latest version that a greeting offers.
func Newest(greeting eppclient.Greeting) (Version, bool) {
	for _, version := range versions {
		if greeting.Offers(version.uri) {
			return version, true
		}
	}
	return Version{}, false
}

// URI is the extension to declare at login.
func (v Version) URI() string { return v.uri }

func (v Version) namespace() xmltree.Namespace { return xmltree.Namespace{Prefix: "fee", URI: v.uri} }
