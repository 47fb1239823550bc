package sandbox

import (
	"cmp"
	"errors"
	"fmt"
)

var errRenamed = errors.New("a change cannot rename an object")

// with runs act on a stored object, under the lock.
func with[T any](r *Registry, kind string, objects map[string]*T, key string, act func(*T) error) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	object := objects[key]
	if object == nil {
		return fmt.Errorf("there is no %s %s", kind, key)
	}
	return act(object)
}

func (r *Registry) withApplication(id string, act func(*Application) error) error {
	return with(r, "application", r.applications, id, act)
}

// checkChange checks what the operator made of an object that was called oldKey.
func (r *Registry) checkChange(oldKey, key, accountID string, syntaxErr error) error {
	if key != oldKey {
		return errRenamed
	}
	_, err := r.account(accountID)
	return cmp.Or(err, syntaxErr)
}

func (r *Registry) changedDomain(d *Domain, change func(*Domain)) (Domain, error) {
	changed := d.clone()
	changed.UpdatedAt = r.now()
	change(&changed)
	return changed.clone(), r.checkChange(d.Name, changed.Name, changed.Account, changed.checkSyntax())
}

// ChangeDomain changes a domain behind its registrar's back. The contacts and
// hosts that it names need not exist. change must not call the registry.
func (r *Registry) ChangeDomain(name string, change func(*Domain)) error {
	return with(r, "domain", r.domains, name, func(d *Domain) error {
		changed, err := r.changedDomain(d, change)
		if err == nil {
			r.replaceDomain(d, changed)
		}
		return err
	})
}

// ChangeApplication is ChangeDomain for an undecided application.
func (r *Registry) ChangeApplication(id string, change func(*Domain)) error {
	return r.withApplication(id, func(a *Application) error {
		if a.Stage.Final() {
			return fmt.Errorf("application %s is %s, and can no longer be changed", id, a.Stage)
		}
		changed, err := r.changedDomain(&a.Domain, change)
		if err == nil {
			r.replaceDomain(&a.Domain, changed)
		}
		return err
	})
}

// ChangeContact is ChangeDomain for a contact.
func (r *Registry) ChangeContact(id string, change func(*Contact)) error {
	return with(r, "contact", r.contacts, id, func(c *Contact) error {
		changed := c.clone()
		changed.UpdatedAt = r.now()
		change(&changed)
		syntaxErr := changed.checkFields(changed.Email != c.Email)
		err := r.checkChange(id, changed.ID, changed.Account, syntaxErr)
		if err == nil {
			*c = changed.clone()
		}
		return err
	})
}

// ChangeHost is ChangeDomain for a host.
func (r *Registry) ChangeHost(name string, change func(*Host)) error {
	return with(r, "host", r.hosts, name, func(h *Host) error {
		changed := h.clone()
		changed.UpdatedAt = r.now()
		change(&changed)
		if err := r.checkChange(name, changed.Name, changed.Account, changed.checkSyntax()); err != nil {
			return err
		}
		*h = changed.clone()
		return nil
	})
}

// Transfer gives a domain and its subordinate hosts to another account.
func (r *Registry) Transfer(name, accountID string) error {
	return with(r, "domain", r.domains, name, func(d *Domain) error {
		if _, err := r.account(accountID); err != nil {
			return err
		}
		d.Account, d.TransferredAt = accountID, r.now()
		for _, host := range r.hostsByParent[name] {
			r.hosts[host].Account = accountID
		}
		return nil
	})
}

// Withdraw removes an application. For a decided one, that is a purge, which the ledger does not record.
func (r *Registry) Withdraw(applicationID string) error {
	return r.withApplication(applicationID, func(a *Application) error {
		if !a.Stage.Final() {
			r.record(Withdrawn, &a.Domain, nil)
		}
		r.removeApplication(a)
		return nil
	})
}

// DeleteDomain removes a domain, whatever its statuses. For one in redemption,
// that is a purge, which the ledger does not record.
func (r *Registry) DeleteDomain(name string) error {
	return with(r, "domain", r.domains, name, func(d *Domain) error {
		r.removeDomain(d, nil)
		return nil
	})
}

// DeleteContact removes a contact, even one that is in use.
func (r *Registry) DeleteContact(id string) error {
	return with(r, "contact", r.contacts, id, func(*Contact) error {
		delete(r.contacts, id)
		return nil
	})
}

// DeleteHost removes a host, even one that is in use.
func (r *Registry) DeleteHost(name string) error {
	return with(r, "host", r.hosts, name, func(*Host) error {
		r.removeHost(name)
		return nil
	})
}
