package preflight

import (
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/dnsname"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
	"github.com/launchphase/terraform-provider-epp/internal/tmch"
)

// Order asks for one name.
type Order struct {
	Kind launch.Kind
	// Name is in lower-case A-labels.
	Name  string
	Phase launch.Phase
	registry.WantedDomain
	Evidence
	// NameIsFreed is set where our own domain of that name is deleted first, so that it is no obstacle.
	NameIsFreed bool
	// MaxTotalFee is the limit of the Budget that it is paid from. It may be nil.
	MaxTotalFee *fee.Money
}

// Evidence is read only when filing.
type Evidence struct {
	SignedMarks []*tmch.SignedMark
	// ChooseSignedMark sends only one of SignedMarks, and fails a name that none covers.
	ChooseSignedMark bool
	Marks            []launch.Mark
	Notices          []launch.Notice
	ApplicationInfo  string
	Years            int
	AllocationToken  string
	IDNTable         string
	Extensions       []Extension
	MaxFee           *fee.Money
}

// Extension is an element of a registry's own extension.
type Extension struct {
	element    xmltree.Element
	namespaces []string
}

// ParseExtension reads an entry of extension_xml.
func ParseExtension(text string) (Extension, error) {
	element, namespaces, err := eppclient.ParseExtension(text)
	return Extension{element: element, namespaces: namespaces}, err
}

// MarkIDs returns the IDs of the signed marks, and of the marks that have one.
func (e Evidence) MarkIDs() []string {
	var ids []string
	for _, mark := range e.SignedMarks {
		ids = append(ids, mark.ID)
	}
	for _, mark := range e.Marks {
		if mark.ID != "" {
			ids = append(ids, mark.ID)
		}
	}
	return ids
}

func (o Order) label() string { return dnsname.Label(o.Name) }

// companion is an extension that an argument needs beside the launch extension.
type companion struct{ attribute, uri string }

func (o Order) companions() []companion {
	var needed []companion
	if len(o.DSRecords) > 0 {
		needed = append(needed, companion{"ds_records", eppclient.SecDNS.URI})
	}
	if o.AllocationToken != "" {
		needed = append(needed, companion{"allocation_token_wo", eppclient.AllocationTokens.URI})
	}
	if o.IDNTable != "" {
		needed = append(needed, companion{"idn_table", eppclient.IDN.URI})
	}
	return needed
}

// hasExtension reports whether extension_xml has an element in the namespace, which then takes the place of ours.
func (o Order) hasExtension(uri string) bool {
	return slices.ContainsFunc(o.Extensions, func(extension Extension) bool { return extension.element.URI() == uri })
}
