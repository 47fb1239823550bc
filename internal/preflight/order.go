package preflight

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/dnsname"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/idn"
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
	// IsInPortfolio only decides what advice is given.
	IsInPortfolio bool
	// MaxTotalFee is the limit of the Budget that it is paid from. It may be nil.
	MaxTotalFee *fee.Money
}

// Evidence is read only when filing.
type Evidence struct {
	SignedMarks []*tmch.SignedMark
	// ChooseSignedMark sends only one of SignedMarks, and fails a name that none covers.
	ChooseSignedMark      bool
	Marks                 []launch.Mark
	Notices               []launch.Notice
	ApplicationInfo       string
	ApplicationInfoByType []launch.InfoItem
	Years                 int
	AllocationToken       string
	IDNTable              string
	Extensions            []Extension
	MaxFee                *fee.Money
}

// Extension is an element of a registry's own extension.
type Extension struct {
	text       string
	element    xmltree.Element
	namespaces []string
}

// ParseExtension reads an entry of extension_xml.
func ParseExtension(text string) (Extension, error) {
	element, namespaces, err := eppclient.ParseExtension(text)
	return Extension{text: text, element: element, namespaces: namespaces}, err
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

func (e Evidence) hasApplicationInfo() bool {
	return e.ApplicationInfo != "" || len(e.ApplicationInfoByType) > 0
}

// checkTable is the IDN table that a check of the name goes by. It may be empty.
func (o Order) checkTable() string {
	if !(idn.Name{ASCII: o.Name}).IsInternational() {
		return ""
	}
	return o.IDNTable
}

func (o Order) label() string { return dnsname.Label(o.Name) }

// companion is an extension that an argument needs beside the launch extension.
type companion struct{ attribute, uri string }

func (o Order) companions(idnExtension idn.Extension) []companion {
	var needed []companion
	if len(o.DSRecords) > 0 {
		needed = append(needed, companion{"ds_records", eppclient.SecDNS.URI})
	}
	if o.AllocationToken != "" {
		needed = append(needed, companion{"allocation_token_wo", eppclient.AllocationTokens.URI})
	}
	if o.IDNTable != "" {
		needed = append(needed, companion{"idn_table", idnExtension.URI()})
	}
	return needed
}

// extensionIn finds the element of extension_xml in a namespace, which then takes the place of ours.
func (o Order) extensionIn(uri string) (Extension, bool) {
	for _, extension := range o.Extensions {
		if extension.element.URI() == uri {
			return extension, true
		}
	}
	return Extension{}, false
}

// AdviceIfOwn says how to take over a domain that turns out to be the user's already.
func (o Order) AdviceIfOwn() string {
	if o.IsInPortfolio {
		return fmt.Sprintf(`If it is yours, add adopt = { %q = "" } to the portfolio. Otherwise take it off the list.`, o.Name)
	}
	return "If it is yours, run: terraform import epp_domain.NAME " + o.Name
}

// ChangedFrom names the arguments whose evidence differs, but for what is never stored.
func (e Evidence) ChangedFrom(old Evidence) []string {
	isSameNotice := func(a, b launch.Notice) bool {
		return a.ID == b.ID && validator(a.ValidatorID) == validator(b.ValidatorID) && a.Source == b.Source && a.NotAfter.Equal(b.NotAfter) && a.AcceptedAt.Equal(b.AcceptedAt)
	}
	isSameMark := func(a, b launch.Mark) bool {
		a.Code, b.Code = "", ""
		return reflect.DeepEqual(a, b)
	}
	isSameExtension := func(a, b Extension) bool { return a.text == b.text }
	var changed []string
	for name, isSame := range map[string]bool{
		"application_info":         e.ApplicationInfo == old.ApplicationInfo,
		"application_info_by_type": slices.Equal(e.ApplicationInfoByType, old.ApplicationInfoByType),
		"period":                   e.Years == old.Years,
		"idn_table":                e.IDNTable == old.IDNTable,
		"extension_xml":            slices.EqualFunc(e.Extensions, old.Extensions, isSameExtension),
		"max_fee":                  isSameMoney(e.MaxFee, old.MaxFee),
		"marks":                    slices.EqualFunc(e.Marks, old.Marks, isSameMark),
		"notices":                  slices.EqualFunc(e.Notices, old.Notices, isSameNotice),
	} {
		if !isSame {
			changed = append(changed, name)
		}
	}
	slices.Sort(changed)
	return changed
}

func isSameMoney(a, b *fee.Money) bool {
	if a == nil || b == nil {
		return a == b
	}
	return a.Currency == b.Currency && a.Amount.Equal(b.Amount)
}
