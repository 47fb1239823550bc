package idn

import (
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// idnLang is Verisign's extension, whose tags have three letters, such as GER.
type idnLang struct{}

func (idnLang) URI() string { return "http://www.verisign.com/epp/idnLang-1.0" }

func (idnLang) Check(string) []xmltree.Element { return nil }

func (e idnLang) Create(table string, name Name) []xmltree.Element {
	if !name.IsInternational() {
		return nil
	}
	return []xmltree.Element{xmltree.Namespace{Prefix: "idnLang", URI: e.URI()}.New("tag").SetText(table)}
}
