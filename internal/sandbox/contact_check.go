package sandbox

import "github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"

func (r *Registry) contactCheck(c *command) (wire.Reply, error) {
	return r.availability(c, func(id string) string {
		if r.contacts[id] != nil {
			return reasonInUse
		}
		return ""
	})
}
