package sandbox

import (
	"maps"
	"slices"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/clearinghouse"
)

// Record is the history that every object has. The registry fills it in.
type Record struct {
	ROID      string
	CreatedBy string
	CreatedAt time.Time
	UpdatedBy string
	UpdatedAt time.Time
}

// Domain is a registered name, or what an application asks to register.
type Domain struct {
	Name        string
	Account     string // the sponsor
	Registrant  string
	Contacts    map[string][]string // role (admin, billing, tech) => contact IDs
	Nameservers []string
	Glue        map[string][]string // name server => addresses, with Config.HostAttributes
	Statuses    []string            // those that were set; ok, inactive and pendingCreate are derived
	DS          []DS
	AuthInfo    string
	Years       int

	Phase           PhaseID // as the registry answers it
	ApplicationID   string  // of the application, or of the one that the domain was allocated to
	Marks           []Mark
	Notices         []clearinghouse.Notice
	ApplicationInfo string
	IntendedUse     string // of eligibility-1.0
	AllocationToken string
	IDNTable        string
	Extensions      []Extension // those of the create and of each update

	Record
	ExpiresAt     time.Time
	TransferredAt time.Time
}

// Application is a request for a name that awaits, or has had, a decision.
type Application struct {
	Domain
	ID             string
	Stage          Stage
	LaunchStatuses []Status // in the dialect's own words
	ClientTRID     string
	ServerTRID     string
}

// DS is a delegation signer record (RFC 5910).
type DS struct {
	KeyTag     uint16
	Algorithm  uint8
	DigestType uint8
	Digest     string // upper-case hexadecimal
}

// Mark is one piece of trademark evidence, in any dialect.
type Mark struct {
	Name        string
	Code        string // <launch:code> or <pvrc>
	ValidatorID string
	XML         string // <mark:mark>, CORE's <claim>, or draft-00's fields
	SMDID       string // set for a signed mark
	Inline      bool   // the signed mark came as XML, not as base64
	encoded     string
}

// Extension is an extension element that came with a command.
type Extension struct {
	Namespace string
	XML       string // only for Config.ExtraExtensions
}

// Contact is an RFC 5733 object.
type Contact struct {
	ID         string
	Account    string
	PostalInfo []PostalInfo
	Voice, Fax Phone
	Email      string
	AuthInfo   string
	Disclose   string // the <contact:disclose> element
	Statuses   []string
	Record
}

// PostalInfo is a contact's name and address in one form.
type PostalInfo struct {
	Type                                    string // "int" or "loc"
	Name, Org                               string
	Street                                  []string
	City, Province, PostalCode, CountryCode string
}

// Phone is a telephone number such as +1.5555550100.
type Phone struct{ Number, Extension string }

// Host is an RFC 5732 object.
type Host struct {
	Name      string
	Account   string
	Addresses []string
	Statuses  []string
	Record
}

func (d Domain) clone() Domain {
	d.Contacts, d.Glue = cloneLists(d.Contacts), cloneLists(d.Glue)
	d.Nameservers, d.Statuses = slices.Clone(d.Nameservers), slices.Clone(d.Statuses)
	d.DS, d.Marks = slices.Clone(d.DS), slices.Clone(d.Marks)
	d.Notices, d.Extensions = slices.Clone(d.Notices), slices.Clone(d.Extensions)
	return d
}

// cloneLists never returns nil, so that a change can assign to the result.
func cloneLists(lists map[string][]string) map[string][]string {
	clone := make(map[string][]string, len(lists))
	for key, list := range lists {
		clone[key] = slices.Clone(list)
	}
	return clone
}

func (a Application) clone() Application {
	a.Domain, a.LaunchStatuses = a.Domain.clone(), slices.Clone(a.LaunchStatuses)
	return a
}

func (c Contact) clone() Contact {
	c.PostalInfo, c.Statuses = slices.Clone(c.PostalInfo), slices.Clone(c.Statuses)
	for i := range c.PostalInfo {
		c.PostalInfo[i].Street = slices.Clone(c.PostalInfo[i].Street)
	}
	return c
}

func (h Host) clone() Host {
	h.Addresses, h.Statuses = slices.Clone(h.Addresses), slices.Clone(h.Statuses)
	return h
}

// contactIDs lists the registrant and every contact.
func (d Domain) contactIDs() []string {
	ids := slices.Concat(slices.Collect(maps.Values(d.Contacts))...)
	if d.Registrant != "" {
		ids = append(ids, d.Registrant)
	}
	return ids
}
