package sandbox

import "github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"

func (r *Registry) hostInfo(c *command) (wire.Reply, error) {
	host, ns := r.hosts[c.Name], hostNS
	if host == nil {
		return wire.Reply{}, c.missing()
	}
	return success(ns.El("infData", ns.Text("name", host.Name), ns.Text("roid", host.ROID)).
		Add(statusElements(ns, host.Statuses, r.hostLinks[host.Name] > 0)...).
		Add(addressElements(ns, "addr", host.Addresses)...).
		Add(r.recordElements(ns, host.Record, host.Account)...))
}
