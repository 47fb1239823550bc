package filing

import (
	"slices"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/dnsname"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
	"github.com/launchphase/terraform-provider-epp/internal/tmch"
)

// Batch is names to file, in the order in which their creates are to leave.
type Batch struct {
	Orders []Order
	// SubmitAt holds the first create back until the registry's clock reaches it. It may be zero.
	SubmitAt time.Time
}

// Order asks for one name.
type Order struct {
	Kind launch.Kind
	// Name is in lower-case A-labels.
	Name  string
	Phase launch.Phase
	Wanted
	Evidence
	// Replaces tells Plan that an earlier filing of this name will be removed first.
	Replaces bool
	// Adopt takes an existing filing and sends no create. It comes from Import.
	Adopt *Filing
}

// Wanted is what a filing should be, from its create onward.
type Wanted struct {
	Data
	// AuthInfo is random if empty.
	AuthInfo string
	// Allocate takes the name once it is won, where the dialect leaves that to the registrar.
	Allocate bool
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

// launchElements builds the launch extension. A registry that has none takes only plain registrations.
func (e *Engine) launchElements(dialect launch.Dialect, o Order) ([]xmltree.Element, error) {
	create := launch.Create{
		Kind: o.Kind, Phase: o.Phase, Marks: o.Marks, Notices: o.Notices, ApplicationInfo: o.ApplicationInfo,
		InlineSignedMarks: e.config.InlineSignedMarks,
	}
	for _, mark := range o.SignedMarks {
		create.SignedMarks = append(create.SignedMarks, launch.SignedMark{XML: mark.XML(), Legacy: mark.Legacy})
	}
	if dialect != nil {
		return dialect.Create(create)
	}
	if o.Kind == launch.KindApplication || o.Allocate || o.Phase != (launch.Phase{}) || o.ApplicationInfo != "" ||
		len(o.SignedMarks)+len(o.Marks)+len(o.Notices) > 0 {
		return nil, errNoDialect
	}
	return nil, nil
}

// createCommand builds the whole create, and reports whether it is plain: free
// of every extension that could make an application of it.
func (e *Engine) createCommand(j *job) (eppclient.Command, bool, error) {
	o := j.order
	launchElements, err := e.launchElements(j.dialect, o)
	if err != nil {
		return eppclient.Command{}, false, err
	}
	var unicodeName string
	if o.IDNTable != "" {
		if unicodeName, err = dnsname.ToUnicode(o.Name); err != nil {
			return eppclient.Command{}, false, err
		}
	}
	extensions := slices.Concat(launchElements, j.acknowledgement,
		eppclient.AllocationToken(o.AllocationToken), eppclient.IDNTable(o.IDNTable, unicodeName))
	for _, extension := range o.Extensions {
		extensions = append(extensions, extension.element)
	}
	create := eppclient.DomainCreate{
		Name: o.Name, Years: o.Years, Registrant: o.Registrant, AuthInfo: o.AuthInfo,
		DomainLinks:     eppclient.DomainLinks{Nameservers: o.Nameservers, Contacts: o.Contacts, DSRecords: o.DSRecords},
		NameserverModel: e.config.NameserverModel,
	}
	plain := o.Kind == launch.KindRegistration && len(launchElements)+len(o.Extensions) == 0
	return create.Command().With(extensions...), plain, nil
}
