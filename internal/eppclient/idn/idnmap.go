package idn

import (
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// idnMap is the extension of draft-ietf-eppext-idnmap.
type idnMap struct{}

func (idnMap) URI() string { return "urn:ietf:params:xml:ns:idn-1.0" }

func (idnMap) Check(string) []xmltree.Element { return nil }

func (e idnMap) Create(table string, name Name) []xmltree.Element {
	data := xmltree.Namespace{Prefix: "idn", URI: e.URI()}.New("data")
	data.AddText("table", table)
	data.AddOptional("uname", name.Unicode)
	return []xmltree.Element{data}
}
