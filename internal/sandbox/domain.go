package sandbox

import (
	"slices"
	"strconv"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

const maxYears, maxNameservers = 10, 13

func (r *Registry) addDomain(d Domain) *Domain {
	if d.ExpiresAt.IsZero() {
		d.ExpiresAt = addYears(d.CreatedAt, d.Years)
	}
	r.domains[d.Name] = &d
	r.link(&d, +1)
	return &d
}

func (r *Registry) removeDomain(d *Domain, by *command) {
	if !r.inRedemption(d) {
		r.record(Deleted, d, by)
	}
	r.link(d, -1)
	delete(r.domains, d.Name)
	delete(r.redemptions, d.Name)
}

// replaceDomain puts changed in the place of a domain, or of an undecided application's data.
func (r *Registry) replaceDomain(d *Domain, changed Domain) {
	r.link(d, -1)
	*d = changed
	r.link(d, +1)
}

// link counts references, so that "is it in use" needs no search.
func (r *Registry) link(d *Domain, delta int) {
	for _, id := range d.contactIDs() {
		r.contactLinks[id] += delta
	}
	for _, name := range d.Nameservers {
		r.hostLinks[name] += delta
	}
}

// checkDomain checks what a create or update would leave. References that
// before already had are not checked again, as the operator may have set them.
func (r *Registry) checkDomain(d, before Domain) error {
	if err := d.checkSyntax(); err != nil {
		return err
	}
	if len(d.Nameservers) > maxNameservers {
		return wire.Refuse(wire.PolicyError, "A domain may have %d name servers", maxNameservers)
	}
	for _, id := range d.contactIDs() {
		switch {
		case slices.Contains(before.contactIDs(), id):
		case r.config.NoContacts:
			return wire.Refuse(wire.PolicyError, "The registry takes no registrant or contacts")
		case r.contacts[id] == nil:
			return wire.Refuse(wire.ObjectMissing, "There is no contact %s", id)
		}
	}
	for _, name := range d.Nameservers {
		if !r.config.HostAttributes && r.hosts[name] == nil && !slices.Contains(before.Nameservers, name) {
			return wire.Refuse(wire.ObjectMissing, "There is no host %s", name)
		}
	}
	return nil
}

// amendDelegation applies the name servers and contacts under remove and add.
// A create is an amendment that only adds.
func (r *Registry) amendDelegation(d *Domain, remove, add wire.Node) error {
	removed, err := r.readNameservers(remove, map[string][]string{})
	if err != nil {
		return err
	}
	for _, name := range removed {
		delete(d.Glue, name)
	}
	added, err := r.readNameservers(add, d.Glue)
	if err != nil {
		return err
	}
	if d.Nameservers, err = amend("name server", d.Nameservers, removed, added); err != nil {
		return err
	}
	for i, parent := range []wire.Node{remove, add} {
		for _, contact := range parent.All("contact") {
			var change [2][]string
			change[i] = []string{contact.Text()}
			role := contact.Attr("type")
			if d.Contacts[role], err = amend(role+" contact", d.Contacts[role], change[0], change[1]); err != nil {
				return err
			}
			if len(d.Contacts[role]) == 0 {
				delete(d.Contacts, role)
			}
		}
	}
	return nil
}

func (r *Registry) readNameservers(parent wire.Node, glue map[string][]string) ([]string, error) {
	model := "hostObj"
	if r.config.HostAttributes {
		model = "hostAttr"
	}
	var names []string
	for _, node := range parent.Child("ns").Children() {
		if node.Name() != model {
			return nil, wire.Refuse(wire.PolicyError, "The registry takes name servers as %s, not %s", model, node.Name())
		}
		name := strings.ToLower(node.Text() + node.Child("hostName").Text())
		addresses, err := readAddresses(node.All("hostAddr"))
		if err != nil {
			return nil, err
		}
		if len(addresses) > 0 {
			glue[name] = addresses
		}
		names = append(names, name)
	}
	return names, nil
}

// readYears reads the period under parent, which is one year by default.
func readYears(parent wire.Node) (int, error) {
	period := parent.Child("period")
	if !period.Exists() {
		return 1, nil
	}
	count, err := strconv.Atoi(period.Text())
	perYear := map[string]int{"y": 1, "m": 12}[period.Attr("unit")]
	if err != nil || perYear == 0 {
		return 0, wire.Refuse(wire.ValueSyntaxError, "A period is a number with the unit y or m")
	}
	if count < 1 || count%perYear != 0 || count/perYear > maxYears {
		return 0, wire.Refuse(wire.RangeError, "A period is 1 to %d whole years", maxYears)
	}
	return count / perYear, nil
}
