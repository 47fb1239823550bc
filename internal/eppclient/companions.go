package eppclient

import (
	"errors"
	"fmt"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// AllocationTokens is the extension of RFC 8495.
var AllocationTokens = xmltree.Namespace{Prefix: "allocationToken", URI: "urn:ietf:params:xml:ns:allocationToken-1.0"}

// AllocationToken extends a check or a create. An empty token gives no element.
func AllocationToken(token string) []xmltree.Element {
	if token == "" {
		return nil
	}
	return []xmltree.Element{AllocationTokens.New("allocationToken").SetText(token)}
}

// ParseExtension reads an element of a registry's own extension, and returns the namespaces that it uses.
func ParseExtension(text string) (xmltree.Element, []string, error) {
	element, err := xmltree.Parse([]byte(text))
	if err != nil {
		return element, nil, err
	}
	namespaces, err := element.Namespaces()
	if err != nil {
		return element, nil, err
	}
	if element.URI() == eppNS.URI {
		return element, nil, errors.New("give what goes inside <extension>, not an element of EPP itself")
	}
	if _, err := element.Bytes(); err != nil {
		return element, nil, fmt.Errorf("it cannot be sent: %w", err)
	}
	return element, namespaces, nil
}
