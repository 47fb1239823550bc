package idn

import (
	"regexp"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// tagged is CORE's and Tango's extension, which takes a language or a script.
type tagged struct{ uri string }

// A script's code has four letters (ISO 15924), and no language's has.
var scriptCode = regexp.MustCompile(`^[A-Za-z]{4}$`)

func (e tagged) URI() string { return e.uri }

func (e tagged) Check(table string) []xmltree.Element { return e.element("check", table) }

func (e tagged) Create(table string, name Name) []xmltree.Element {
	if !name.IsInternational() {
		return nil
	}
	return e.element("create", table)
}

func (e tagged) element(command, table string) []xmltree.Element {
	tag := "lang"
	if scriptCode.MatchString(table) {
		tag = "script"
	}
	element := xmltree.Namespace{Prefix: "idn", URI: e.uri}.New(command)
	element.AddText(tag, table)
	return []xmltree.Element{element}
}
