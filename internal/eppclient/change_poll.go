package eppclient

import (
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// ChangePoll is the extension of RFC 8590.
var ChangePoll = xmltree.Namespace{Prefix: "changePoll", URI: "urn:ietf:params:xml:ns:changePoll-1.0"}

// IsChange reports whether the message tells of something that the registry did to an object.
// Its data may be those from before, so it decides nothing.
func (m Message) IsChange() bool {
	return m.Decision == nil && m.Response.Find(ChangePoll, "changeData").Exists()
}
