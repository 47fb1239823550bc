// Package eppclient is an EPP client: RFC 5730 to RFC 5734, and the extensions
// that go with a domain create. It tells a command that was never sent from one
// whose outcome is unknown, which is what filing at most once rests on.
package eppclient

import (
	"crypto/rand"
	"fmt"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

var (
	eppNS     = xmltree.Namespace{URI: "urn:ietf:params:xml:ns:epp-1.0"}
	domainNS  = xmltree.Namespace{Prefix: "domain", URI: "urn:ietf:params:xml:ns:domain-1.0"}
	contactNS = xmltree.Namespace{Prefix: "contact", URI: "urn:ietf:params:xml:ns:contact-1.0"}
	hostNS    = xmltree.Namespace{Prefix: "host", URI: "urn:ietf:params:xml:ns:host-1.0"}
)

// Command is an EPP command without a transaction ID. It may be sent many times, and concurrently.
type Command struct {
	verb       xmltree.Element
	extensions []xmltree.Element
}

// objectCommand wraps an element such as <domain:info> in the EPP verb of the same name.
func objectCommand(object xmltree.Element) Command {
	return Command{verb: newVerb(object.Tag()).Append(object)}
}

// newVerb returns an element that takes the EPP namespace from the <epp> it is put in.
func newVerb(tag string) xmltree.Element { return eppNS.New("command").Add(tag) }

// With returns the command with more extension elements.
func (c Command) With(extensions ...xmltree.Element) Command {
	c.extensions = slices.Concat(c.extensions, extensions)
	return c
}

// XML writes the command as a document.
func (c Command) XML(clientTransactionID string) ([]byte, error) {
	root := eppNS.New("epp")
	command := root.Add("command").Append(c.verb)
	if len(c.extensions) > 0 {
		command.Add("extension").Append(c.extensions...)
	}
	command.AddText("clTRID", clientTransactionID)
	return root.Bytes()
}

// Request is a command that is ready for the wire, under a transaction ID of its own.
type Request struct {
	ClientTransactionID string

	command Command
	frame   []byte
}

// Prepare gives the command a new, unique transaction ID and builds its frame.
func (c Command) Prepare() (*Request, error) {
	id := "TF-" + rand.Text()
	document, err := c.XML(id)
	if err != nil {
		return nil, notSent(err)
	}
	frame, err := encodeFrame(document)
	if err != nil {
		return nil, notSent(fmt.Errorf("the %s command is too large: %w", c.verb.Tag(), err))
	}
	return &Request{ClientTransactionID: id, command: c, frame: frame}, nil
}
