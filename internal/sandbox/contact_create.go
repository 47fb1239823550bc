package sandbox

import (
	"fmt"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

func (r *Registry) contactCreate(c *command) (wire.Reply, error) {
	if r.contacts[c.Name] != nil {
		return wire.Reply{}, wire.Refuse(wire.ObjectExists, "The contact %s exists", c.Name)
	}
	if err := c.body.Require("postalInfo", "email", "authInfo"); err != nil {
		return wire.Reply{}, err
	}
	contact := Contact{ID: c.Name, Account: c.Account}
	if err := contact.change(c.body); err != nil {
		return wire.Reply{}, err
	}
	contact.Record = r.newRecord("C", c.Account)
	r.habits.storeContact(&contact)
	if r.habits.ContactIDAssigned {
		contact.ID = fmt.Sprintf("REG-%d", r.objectCount)
	}
	r.contacts[contact.ID] = &contact
	ns := contactNS
	return success(ns.El("creData", ns.Text("id", contact.ID), ns.Time("crDate", contact.CreatedAt)))
}
