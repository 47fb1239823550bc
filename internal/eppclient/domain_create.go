package eppclient

import (
	"strconv"
	"time"
)

// DomainCreate is a domain create (RFC 5731 section 3.2.1).
type DomainCreate struct {
	Name string
	// Years is the period; zero leaves it to the registry.
	Years      int
	Registrant string
	DomainLinks
	NameserverModel NameserverModel
	// AuthInfo is random if empty.
	AuthInfo string
}

// Command builds the create.
func (d DomainCreate) Command() Command {
	create := domainNS.New("create")
	create.AddText("name", d.Name)
	if d.Years > 0 {
		create.AddText("period", strconv.Itoa(d.Years)).SetAttr("unit", "y")
	}
	d.NameserverModel.add(create, d.Nameservers)
	create.AddOptional("registrant", d.Registrant)
	addContacts(create, d.Contacts)
	addAuthInfo(create, d.AuthInfo)
	return objectCommand(create).With(createDSRecords(d.DSRecords)...)
}

// DomainCreatedAt reads the date in a create's reply. It is zero if there is none.
func (r *Response) DomainCreatedAt() time.Time {
	createdAt, _ := r.Find(domainNS, "creData").Child("crDate").Time()
	return createdAt
}
