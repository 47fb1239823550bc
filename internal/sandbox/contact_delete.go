package sandbox

import "github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"

func (r *Registry) contactDelete(c *command) (wire.Reply, error) {
	contact := r.contacts[c.Name]
	if contact == nil {
		return wire.Reply{}, c.missing()
	}
	if err := c.checkDeleteUnlinked(contact.Account, contact.Statuses, r.contactLinks[c.Name]); err != nil {
		return wire.Reply{}, err
	}
	delete(r.contacts, c.Name)
	return success(nil)
}
