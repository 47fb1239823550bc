package registry

import (
	"context"
	"fmt"
	"net/netip"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
)

// WantedHost is what a host should be. Nil lists are not managed.
type WantedHost struct {
	Name           string
	Addresses      []netip.Addr
	ClientStatuses []string
}

const fieldAddresses Field = "addresses"

func (w WantedHost) fields() Fields {
	fields := Fields{}
	putSet(fields, fieldAddresses, w.Addresses, netip.Addr.String)
	putSet(fields, fieldStatuses, w.ClientStatuses, asIs)
	return fields
}

// readHost does not check the sponsor: many registries share external hosts among all registrars.
func (a *Account) readHost(ctx context.Context, name string, o *Object) (*eppclient.Host, Shown, error) {
	response, err := a.objectInfo(ctx, eppclient.HostInfo(name), o)
	if err != nil {
		return nil, Shown{}, err
	}
	held, err := response.Host()
	if err != nil {
		return nil, Shown{}, err
	}
	shown := Shown{Subject: "the host " + name, Fields: WantedHost{Addresses: held.Addresses, ClientStatuses: held.ClientStatuses()}.fields(), Statuses: held.Statuses}
	o.review(a, shown)
	return held, shown, nil
}

// Host reads a host. What the registry is known to store otherwise is given as it is wanted.
func (a *Account) Host(ctx context.Context, wanted WantedHost, o *Object) (*eppclient.Host, error) {
	held, shown, err := a.readHost(ctx, wanted.Name, o)
	if err == nil {
		takeIf(o.Writes.explains(fieldAddresses, shown.Fields, wanted.fields()), &held.Addresses, wanted.Addresses)
		held.Statuses = o.Writes.statusesAsWanted(held.Object, wanted.ClientStatuses)
	}
	return held, err
}

// CreateHost creates a host without its statuses, which a create cannot carry.
func (a *Account) CreateHost(ctx context.Context, wanted WantedHost, o *Object) error {
	_, err := a.createObject(ctx, creation{
		command: eppclient.HostCreate(wanted.Name, wanted.Addresses), wanted: wanted.fields(),
		isAsSent: func() (bool, error) {
			held, _, err := a.readHost(ctx, wanted.Name, &Object{})
			if err != nil {
				return false, err
			}
			add, remove := changes(held.Addresses, wanted.Addresses)
			return a.sponsors(held.Object) && len(add)+len(remove) == 0, nil
		},
	}, o)
	if IsNotFound(err) {
		return fmt.Errorf("%w; a host under a domain of this registry needs that domain first. Register it without this name server, "+
			"give the host depends_on for it, and add the name server in a second apply", err)
	}
	return err
}

// UpdateHost sends the difference.
func (a *Account) UpdateHost(ctx context.Context, wanted WantedHost, o *Object) error {
	return a.SendUpdate(ctx, &o.Writes, func(ctx context.Context) (Update, error) {
		held, shown, err := a.readHost(ctx, wanted.Name, o)
		if err != nil {
			return Update{}, err
		}
		addresses := wanted.Addresses
		takeIf(o.Writes.explains(fieldAddresses, shown.Fields, wanted.fields()), &addresses, held.Addresses)
		add, remove := changes(held.Addresses, addresses)
		update := o.Writes.objectUpdate(shown, held.Object, wanted.fields(), wanted.ClientStatuses)
		update.changesData = len(add)+len(remove) > 0
		update.command = func(statuses eppclient.StatusChange, withData bool) eppclient.Command {
			sent := eppclient.HostUpdate{Name: wanted.Name, Statuses: statuses}
			if withData {
				sent.Add, sent.Remove = add, remove
			}
			return sent.Command()
		}
		return update, nil
	})
}

// DeleteHost deletes a host. One that is gone already is no error.
func (a *Account) DeleteHost(ctx context.Context, name string, o *Object) error {
	return a.deleteObject(ctx, eppclient.HostDelete(name), "the host "+name, o)
}
