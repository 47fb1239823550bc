package eppclient

import (
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// DomainContact is a contact in a role: admin, billing or tech.
type DomainContact struct {
	Role string `json:"role"`
	ID   string `json:"id"`
}

// Domain is a domain, or an application in the shape of one (RFC 5731 section 3.1.2).
type Domain struct {
	Object
	Name        string
	Registrant  string
	Contacts    []DomainContact
	Nameservers []string
	DSRecords   []DSRecord
	// DSError says why DSRecords is incomplete. It matters only to those who manage them.
	DSError error
	// ExpiresAt is zero if the registry sent no date that can be read.
	ExpiresAt time.Time
	// GraceStatuses are those of RFC 3915, such as redemptionPeriod.
	GraceStatuses []string
	// TransferredAt is zero unless the domain has changed registrars.
	TransferredAt time.Time
}

// DomainLinks are the lists that a create sets and an update adds to or removes from.
type DomainLinks struct {
	Nameservers []string
	Contacts    []DomainContact
	DSRecords   []DSRecord
}

// NameserverModel is how a registry takes name servers (RFC 5731 section 1.1).
type NameserverModel string

// The models. The zero value acts as HostObjects.
const (
	HostObjects    NameserverModel = "object"
	HostAttributes NameserverModel = "attribute"
)

func (m NameserverModel) add(parent xmltree.Element, nameservers []string) {
	if len(nameservers) == 0 {
		return
	}
	list := parent.Add("ns")
	for _, name := range nameservers {
		if m == HostAttributes {
			list.Add("hostAttr").AddText("hostName", name)
		} else {
			list.AddText("hostObj", name)
		}
	}
}

func addContacts(parent xmltree.Element, contacts []DomainContact) {
	for _, contact := range contacts {
		parent.AddText("contact", contact.ID).SetAttr("type", contact.Role)
	}
}
