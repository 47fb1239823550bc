package sandbox

import "github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"

func (r *Registry) hostDelete(c *command) (wire.Reply, error) {
	host := r.hosts[c.Name]
	if host == nil {
		return wire.Reply{}, c.missing()
	}
	if err := c.checkDeleteUnlinked(host.Account, host.Statuses, r.hostLinks[c.Name]); err != nil {
		return wire.Reply{}, err
	}
	r.removeHost(c.Name)
	return success(nil)
}
