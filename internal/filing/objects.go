package filing

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/netip"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
)

// ErrNotFound says that this account has no such contact or host.
var ErrNotFound = errors.New("the registry has no such object")

// WantedContact is what a contact should be. Nil ClientStatuses are not managed.
type WantedContact struct {
	ID string
	eppclient.ContactData
	ClientStatuses []string
	// AuthInfo is random if empty.
	AuthInfo string
}

// WantedHost is what a host should be. Nil lists are not managed.
type WantedHost struct {
	Name           string
	Addresses      []netip.Addr
	ClientStatuses []string
}

// Contact reads a contact that this account sponsors.
func (e *Engine) Contact(ctx context.Context, id string) (*eppclient.Contact, error) {
	response, err := e.objectInfo(ctx, eppclient.ContactInfo(id))
	if err != nil {
		return nil, err
	}
	contact, err := response.Contact()
	if err == nil && !e.sponsors(contact.Object) {
		err = sponsoredBy(contact.Object)
	}
	return contact, err
}

// Host reads a host. Its sponsor is not checked: many registries share external hosts among all registrars.
func (e *Engine) Host(ctx context.Context, name string) (*eppclient.Host, error) {
	response, err := e.objectInfo(ctx, eppclient.HostInfo(name))
	if err != nil {
		return nil, err
	}
	return response.Host()
}

func (e *Engine) objectInfo(ctx context.Context, info eppclient.Command) (*eppclient.Response, error) {
	response, err := e.query(ctx, info)
	if notFound(err) {
		return nil, ErrNotFound
	}
	return response, err
}

// CreateContact creates a contact, without the statuses, which a create cannot carry.
func (e *Engine) CreateContact(ctx context.Context, wanted WantedContact) error {
	return e.createObject(ctx, eppclient.ContactCreate(wanted.ID, wanted.ContactData, wanted.AuthInfo), func() (bool, error) {
		held, err := e.Contact(ctx, wanted.ID)
		return err == nil && !eppclient.ContactUpdate{From: held.ContactData, To: wanted.ContactData}.ChangesData(), err
	})
}

// CreateHost creates a host, without the statuses, which a create cannot carry.
func (e *Engine) CreateHost(ctx context.Context, wanted WantedHost) error {
	return e.createObject(ctx, eppclient.HostCreate(wanted.Name, wanted.Addresses), func() (bool, error) {
		held, err := e.Host(ctx, wanted.Name)
		if err != nil {
			return false, err
		}
		add, remove := changes(held.Addresses, wanted.Addresses)
		return e.sponsors(held.Object) && len(add)+len(remove) == 0, nil
	})
}

// createObject may send the create again after a lost reply, since an ID or a name exists only once.
func (e *Engine) createObject(ctx context.Context, create eppclient.Command, isAsSent func() (bool, error)) error {
	lostReply := false
	return settle(ctx, func() error {
		if lostReply {
			if done, err := isAsSent(); done || err != nil && !errors.Is(err, ErrNotFound) {
				return err
			}
		}
		err := e.transform(ctx, create)
		lostReply = errors.Is(err, errLookAgain)
		if eppclient.CodeOf(err) == eppclient.CodeObjectExists {
			return fmt.Errorf("%w; if it is yours, bring it in with terraform import", err)
		}
		return err
	})
}

// UpdateContact sends the difference, and the auth info if asked to.
func (e *Engine) UpdateContact(ctx context.Context, wanted WantedContact, changeAuthInfo bool) error {
	update := eppclient.ContactUpdate{ID: wanted.ID, To: wanted.ContactData}
	if changeAuthInfo {
		update.AuthInfo = cmp.Or(wanted.AuthInfo, eppclient.NewAuthInfo())
	}
	return e.revise(ctx, func(ctx context.Context) (revision, error) {
		held, err := e.Contact(ctx, wanted.ID)
		if err != nil {
			return revision{}, err
		}
		update.From = held.ContactData
		return objectRevision(held.Object, wanted.ClientStatuses, update.ChangesData(), func(statuses eppclient.StatusChange, withData bool) eppclient.Command {
			sent := eppclient.ContactUpdate{ID: wanted.ID}
			if withData {
				sent = update
			}
			sent.Statuses = statuses
			return sent.Command()
		}), nil
	})
}

// UpdateHost sends the difference.
func (e *Engine) UpdateHost(ctx context.Context, wanted WantedHost) error {
	return e.revise(ctx, func(ctx context.Context) (revision, error) {
		held, err := e.Host(ctx, wanted.Name)
		if err != nil {
			return revision{}, err
		}
		add, remove := changes(held.Addresses, wanted.Addresses)
		return objectRevision(held.Object, wanted.ClientStatuses, len(add)+len(remove) > 0, func(statuses eppclient.StatusChange, withData bool) eppclient.Command {
			sent := eppclient.HostUpdate{Name: wanted.Name, Statuses: statuses}
			if withData {
				sent.Add, sent.Remove = add, remove
			}
			return sent.Command()
		}), nil
	})
}

func objectRevision(held eppclient.Object, statuses []string, changesData bool, command func(eppclient.StatusChange, bool) eppclient.Command) revision {
	add, remove := changes(held.ClientStatuses(), statuses)
	return revision{locked: held.Has(updateLock), statuses: eppclient.StatusChange{Add: add, Remove: remove}, changesData: changesData, command: command}
}

// DeleteContact deletes a contact. One that is gone already is no error.
func (e *Engine) DeleteContact(ctx context.Context, id string) error {
	return e.deleteObject(ctx, eppclient.ContactDelete(id))
}

// DeleteHost deletes a host. One that is gone already is no error.
func (e *Engine) DeleteHost(ctx context.Context, name string) error {
	return e.deleteObject(ctx, eppclient.HostDelete(name))
}

func (e *Engine) deleteObject(ctx context.Context, command eppclient.Command) error {
	err := settle(ctx, func() error { return e.transform(ctx, command) })
	switch eppclient.CodeOf(err) {
	case eppclient.CodeObjectDoesNotExist:
		return nil
	case eppclient.CodeAssociationProhibits:
		return fmt.Errorf("%w; a domain or an application still uses it, so change that first, or forget this object with a removed block that has destroy = false", err)
	default:
		return err
	}
}
