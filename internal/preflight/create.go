package preflight

import (
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/dnsname"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/idn"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
)

// Checked is an order that has been through the checks. Unless its problems have failed it, it can be sent.
type Checked struct {
	Problems problem.List
	// Dialect is nil at a registry that has none.
	Dialect launch.Dialect
	Pricing

	// order has only the evidence that is to be sent.
	order        Order
	givenNotices []launch.Notice
	// doubtedNotices are sent although nothing on the eve showed that they are needed.
	doubtedNotices []launch.Notice
	account        *registry.Account
	idn            idn.Extension
	noDialect      error
}

// Create is a whole domain create.
type Create struct {
	Command eppclient.Command
	// Plain is set where it is free of every extension that could make an application of it.
	Plain   bool
	MarkIDs []string
}

// WithoutDoubtedNotices is for a knock, since a needless notice is refused just as a closed phase is.
func (c *Checked) WithoutDoubtedNotices() *Checked {
	trimmed := *c
	trimmed.order.Notices = slices.DeleteFunc(slices.Clone(c.order.Notices), func(notice launch.Notice) bool {
		return slices.Contains(c.doubtedNotices, notice)
	})
	if _, err := trimmed.launchElements(); err != nil {
		return c
	}
	return &trimmed
}

// Create builds the command. A batch does that name by name, since a signed mark makes it large.
func (c *Checked) Create() (Create, error) {
	o := c.order
	launchElements, err := c.launchElements()
	if err != nil {
		return Create{}, err
	}
	idnElements, err := c.idnElements()
	if err != nil {
		return Create{}, err
	}
	extensions := slices.Concat(launchElements, c.agreement, eppclient.AllocationToken(o.AllocationToken), idnElements)
	extensions = slices.DeleteFunc(extensions, c.isSupplanted)
	for _, extension := range o.Extensions {
		extensions = append(extensions, extension.element)
	}
	create := eppclient.DomainCreate{
		Name: o.Name, Years: o.Years, Registrant: o.Registrant, AuthInfo: c.account.AuthInfoOr(o.AuthInfo),
		DomainLinks:     eppclient.DomainLinks{Nameservers: o.Nameservers, Contacts: o.Contacts, DSRecords: o.DSRecords},
		NameserverModel: c.account.Config.NameserverModel,
	}
	return Create{
		Command: create.Command().With(extensions...),
		Plain:   o.Kind == launch.KindRegistration && len(launchElements)+len(o.Extensions) == 0,
		MarkIDs: o.MarkIDs(),
	}, nil
}

// isSupplanted reports whether extension_xml has its own element for one of ours. The launch extension, which says what is filed, never gives way.
func (c *Checked) isSupplanted(element xmltree.Element) bool {
	_, hasOwn := c.order.extensionIn(element.URI())
	return hasOwn && (c.Dialect == nil || !slices.Contains(c.Dialect.Namespaces(), element.URI()))
}

func (c *Checked) idnElements() ([]xmltree.Element, error) {
	o := c.order
	if o.IDNTable == "" {
		return nil, nil
	}
	unicodeName, err := dnsname.ToUnicode(o.Name)
	return c.idn.Create(o.IDNTable, idn.Name{ASCII: o.Name, Unicode: unicodeName}), err
}

// launchElements builds the launch extension. A registry that has none takes only plain registrations.
func (c *Checked) launchElements() ([]xmltree.Element, error) {
	o, encoding := c.order, c.account.Config.SignedMarkEncoding
	create := launch.Create{
		Kind: o.Kind, Phase: o.Phase, Marks: o.Marks, Notices: o.Notices, ApplicationInfo: o.ApplicationInfo,
		ApplicationInfoByType: o.ApplicationInfoByType, InlineSignedMarks: encoding == registry.MarksInline,
	}
	if o.hasApplicationInfo() {
		create.InfoExtensions = slices.DeleteFunc(launch.InfoExtensionURIs(), func(uri string) bool { return !c.account.Client.Uses(uri) })
	}
	for _, mark := range o.SignedMarks {
		sent := launch.SignedMark{XML: mark.XML(), Legacy: mark.Legacy}
		if encoding == registry.MarksAsFiles {
			sent.File = mark.File()
		}
		create.SignedMarks = append(create.SignedMarks, sent)
	}
	if c.Dialect != nil {
		return c.Dialect.Create(create)
	}
	hasEvidence := o.hasApplicationInfo() || len(o.SignedMarks)+len(o.Marks)+len(o.Notices) > 0
	if o.Kind == launch.KindApplication || o.Allocate || o.Phase != (launch.Phase{}) || hasEvidence {
		return nil, c.noDialect
	}
	return nil, nil
}
