package eppclient

import (
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// StatusChange is the part of an update that all objects share.
type StatusChange struct {
	Add    []string
	Remove []string
}

// Empty reports whether no status changes.
func (s StatusChange) Empty() bool { return len(s.Add)+len(s.Remove) == 0 }

// DomainUpdate is a domain update (RFC 5731 section 3.2.5). What is empty stays as it is.
type DomainUpdate struct {
	Name            string
	Add             DomainLinks
	Remove          DomainLinks
	Statuses        StatusChange
	NameserverModel NameserverModel
	Registrant      string
	AuthInfo        string
}

// Command builds the update.
func (d DomainUpdate) Command() Command {
	update := domainNS.New("update")
	update.AddText("name", d.Name)
	d.addLists(update, "add", d.Add, d.Statuses.Add)
	d.addLists(update, "rem", d.Remove, d.Statuses.Remove)
	if d.Registrant != "" || d.AuthInfo != "" {
		change := update.Add("chg")
		change.AddOptional("registrant", d.Registrant)
		if d.AuthInfo != "" {
			addAuthInfo(change, d.AuthInfo)
		}
	}
	return objectCommand(update).With(updateDSRecords(d.Add.DSRecords, d.Remove.DSRecords)...)
}

func (d DomainUpdate) addLists(update xmltree.Element, tag string, links DomainLinks, statuses []string) {
	if len(links.Nameservers)+len(links.Contacts)+len(statuses) == 0 {
		return
	}
	lists := update.Add(tag)
	d.NameserverModel.add(lists, links.Nameservers)
	addContacts(lists, links.Contacts)
	addStatuses(lists, statuses)
}
