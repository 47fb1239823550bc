package registry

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
func (a *Account) Contact(ctx context.Context, id string) (*eppclient.Contact, error) {
	response, err := a.objectInfo(ctx, eppclient.ContactInfo(id))
	if err != nil {
		return nil, err
	}
	contact, err := response.Contact()
	if err == nil && !a.sponsors(contact.Object) {
		err = fmt.Errorf("its sponsor is %q (if that is this account, set sponsor_id in the provider block)", contact.Sponsor)
	}
	return contact, err
}

// Host reads a host. Its sponsor is not checked: many registries share external hosts among all registrars.
func (a *Account) Host(ctx context.Context, name string) (*eppclient.Host, error) {
	response, err := a.objectInfo(ctx, eppclient.HostInfo(name))
	if err != nil {
		return nil, err
	}
	return response.Host()
}

func (a *Account) objectInfo(ctx context.Context, info eppclient.Command) (*eppclient.Response, error) {
	response, err := a.Query(ctx, info)
	if IsNotFound(err) {
		return nil, ErrNotFound
	}
	return response, err
}

// CreateContact creates a contact, without the statuses, which a create cannot carry.
func (a *Account) CreateContact(ctx context.Context, wanted WantedContact) error {
	return a.createObject(ctx, eppclient.ContactCreate(wanted.ID, wanted.ContactData, wanted.AuthInfo), func() (bool, error) {
		held, err := a.Contact(ctx, wanted.ID)
		return err == nil && !eppclient.ContactUpdate{From: held.ContactData, To: wanted.ContactData}.ChangesData(), err
	})
}

// CreateHost creates a host, without the statuses, which a create cannot carry.
func (a *Account) CreateHost(ctx context.Context, wanted WantedHost) error {
	return a.createObject(ctx, eppclient.HostCreate(wanted.Name, wanted.Addresses), func() (bool, error) {
		held, err := a.Host(ctx, wanted.Name)
		if err != nil {
			return false, err
		}
		add, remove := changes(held.Addresses, wanted.Addresses)
		return a.sponsors(held.Object) && len(add)+len(remove) == 0, nil
	})
}

// createObject may send the create again after a lost reply, since an ID or a name exists only once.
func (a *Account) createObject(ctx context.Context, create eppclient.Command, isAsSent func() (bool, error)) error {
	lostReply := false
	return Settle(ctx, func() error {
		if lostReply {
			if done, err := isAsSent(); done || err != nil && !errors.Is(err, ErrNotFound) {
				return err
			}
		}
		_, err := a.Transform(ctx, create)
		lostReply = errors.Is(err, ErrReadAgain)
		if eppclient.CodeOf(err) == eppclient.CodeObjectExists {
			return fmt.Errorf("%w; if it is yours, bring it in with terraform import", err)
		}
		return err
	})
}

// UpdateContact sends the difference, and the auth info if asked to.
func (a *Account) UpdateContact(ctx context.Context, wanted WantedContact, changeAuthInfo bool) error {
	update := eppclient.ContactUpdate{ID: wanted.ID, To: wanted.ContactData}
	if changeAuthInfo {
		update.AuthInfo = cmp.Or(wanted.AuthInfo, eppclient.NewAuthInfo())
	}
	return a.SendUpdate(ctx, func(ctx context.Context) (Update, error) {
		held, err := a.Contact(ctx, wanted.ID)
		if err != nil {
			return Update{}, err
		}
		update.From = held.ContactData
		return objectUpdate(held.Object, wanted.ClientStatuses, update.ChangesData(), func(statuses eppclient.StatusChange, withData bool) eppclient.Command {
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
func (a *Account) UpdateHost(ctx context.Context, wanted WantedHost) error {
	return a.SendUpdate(ctx, func(ctx context.Context) (Update, error) {
		held, err := a.Host(ctx, wanted.Name)
		if err != nil {
			return Update{}, err
		}
		add, remove := changes(held.Addresses, wanted.Addresses)
		return objectUpdate(held.Object, wanted.ClientStatuses, len(add)+len(remove) > 0, func(statuses eppclient.StatusChange, withData bool) eppclient.Command {
			sent := eppclient.HostUpdate{Name: wanted.Name, Statuses: statuses}
			if withData {
				sent.Add, sent.Remove = add, remove
			}
			return sent.Command()
		}), nil
	})
}

func objectUpdate(held eppclient.Object, statuses []string, changesData bool, command func(eppclient.StatusChange, bool) eppclient.Command) Update {
	add, remove := changes(held.ClientStatuses(), statuses)
	return Update{locked: held.Has(updateLock), statuses: eppclient.StatusChange{Add: add, Remove: remove}, changesData: changesData, command: command}
}

// DeleteContact deletes a contact. One that is gone already is no error.
func (a *Account) DeleteContact(ctx context.Context, id string) error {
	return a.deleteObject(ctx, eppclient.ContactDelete(id))
}

// DeleteHost deletes a host. One that is gone already is no error.
func (a *Account) DeleteHost(ctx context.Context, name string) error {
	return a.deleteObject(ctx, eppclient.HostDelete(name))
}

func (a *Account) deleteObject(ctx context.Context, command eppclient.Command) error {
	err := Settle(ctx, func() error {
		_, err := a.Transform(ctx, command)
		return err
	})
	switch eppclient.CodeOf(err) {
	case eppclient.CodeObjectDoesNotExist:
		return nil
	case eppclient.CodeAssociationProhibits:
		return fmt.Errorf("%w; a domain or an application still uses it, so change that first, or forget this object with a removed block that has destroy = false", err)
	default:
		return err
	}
}
