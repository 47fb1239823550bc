package sandbox

import "github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"

func (r *Registry) contactUpdate(c *command) (wire.Reply, error) {
	contact := r.contacts[c.Name]
	if contact == nil {
		return wire.Reply{}, c.missing()
	}
	changed := contact.clone()
	var err error
	if changed.Statuses, err = c.updateStatuses(contact.Account, contact.Statuses); err != nil {
		return wire.Reply{}, err
	}
	if err := changed.change(c.body.Child("chg")); err != nil {
		return wire.Reply{}, err
	}
	if r.habits.ContactChangeBlanks {
		changed.blankLeftOut(c.body.Child("chg"))
	}
	changed.UpdatedBy, changed.UpdatedAt = c.Account, r.now()
	r.habits.storeContact(&changed)
	return r.commitUpdate(&contact.Statuses, func() { *contact = changed })
}
