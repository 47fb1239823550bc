package sandbox

import (
	"cmp"
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

func (r *Registry) hostUpdate(c *command) (wire.Reply, error) {
	host := r.hosts[c.Name]
	if host == nil {
		return wire.Reply{}, c.missing()
	}
	statuses, statusErr := c.updateStatuses(host.Account, host.Statuses)
	removed, removeErr := readAddresses(c.body.Child("rem").All("addr"))
	added, addErr := readAddresses(c.body.Child("add").All("addr"))
	addresses, amendErr := amend("address", host.Addresses, removed, added)
	changed := *host
	changed.Name = cmp.Or(strings.ToLower(c.body.Child("chg").Child("name").Text()), host.Name)
	changed.Statuses, changed.Addresses = statuses, addresses
	if err := cmp.Or(statusErr, removeErr, addErr, amendErr, r.checkHost(changed, host.Name)); err != nil {
		return wire.Reply{}, err
	}
	changed.UpdatedBy, changed.UpdatedAt = c.Account, r.now()
	return r.commitUpdate(&host.Statuses, func() {
		r.removeHost(host.Name)
		r.addHost(changed)
		if changed.Name != host.Name {
			r.followRename(host.Name, changed.Name)
		}
	})
}

func (r *Registry) followRename(from, to string) {
	rename := func(d *Domain) {
		if i := slices.Index(d.Nameservers, from); i >= 0 {
			d.Nameservers[i] = to
		}
	}
	for _, d := range r.domains {
		rename(d)
	}
	for _, a := range r.applications {
		rename(&a.Domain)
	}
	r.hostLinks[to] += r.hostLinks[from]
	delete(r.hostLinks, from)
}
