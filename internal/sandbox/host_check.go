package sandbox

import "github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"

func (r *Registry) hostCheck(c *command) (wire.Reply, error) {
	return r.availability(c, func(name string) string {
		switch {
		case !isHostName(name):
			return "Not a host name"
		case r.hosts[name] != nil:
			return reasonInUse
		}
		return ""
	})
}
