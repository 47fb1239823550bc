package eppclient

import (
	"errors"
	"slices"
)

var contactRoles = []string{"admin", "billing", "tech"}

// DomainInfo builds a domain info (RFC 5731 section 3.1.2).
func DomainInfo(name string) Command { return namedCommand(domainNS, "info", "name", name) }

// Domain reads the domain in an info reply or a poll message.
func (r *Response) Domain() (*Domain, error) {
	data, err := r.required(domainNS, "infData")
	if err != nil {
		return nil, err
	}
	domain := &Domain{Name: CanonicalName(data.Child("name").Text()), Registrant: data.Child("registrant").Text()}
	if domain.Name == "" {
		return nil, r.Unreadable(errors.New("it names no domain"))
	}
	if domain.Object, err = readObject(data); err != nil {
		return nil, r.Unreadable(err)
	}
	domain.ExpiresAt, _ = data.Child("exDate").Time()
	domain.TransferredAt, _ = data.Child("trDate").Time()
	for _, contact := range data.Children("contact") {
		// A role of the registry's own cannot be named in an update, so it is left alone.
		if role := contact.Attr("type"); slices.Contains(contactRoles, role) {
			domain.Contacts = append(domain.Contacts, DomainContact{Role: role, ID: contact.Text()})
		}
	}
	for _, name := range data.Child("ns").Texts("hostObj") {
		domain.Nameservers = append(domain.Nameservers, CanonicalName(name))
	}
	for _, host := range data.Child("ns").Children("hostAttr") {
		domain.Nameservers = append(domain.Nameservers, CanonicalName(host.Child("hostName").Text()))
	}
	domain.DSRecords, domain.DSError = readDSRecords(r)
	domain.GraceStatuses = readGraceStatuses(r)
	return domain, nil
}
