package registry

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

// ErrNotFound says that this account has no such contact or host.
var ErrNotFound = errors.New("the registry has no such object")

// Object is a contact or a host in the course of one operation.
type Object struct {
	Writes Writes
	// News is what its readings have to tell the user.
	News problem.List

	hasLostCreate bool
}

func (o *Object) review(a *Account, shown Shown) {
	var news problem.List
	o.Writes, news = o.Writes.Review(shown, a.Client.Now())
	o.News.Add(news...)
}

// ErrCreateIsPending says that the registry has accepted a contact or a host, and does not show it yet.
var ErrCreateIsPending = errors.New("the registry has accepted its create, and has not carried it out yet")

func (a *Account) objectInfo(ctx context.Context, info eppclient.Command, o *Object) (*eppclient.Response, error) {
	response, err := a.Query(ctx, info)
	switch open := o.Writes.Open; {
	case !IsNotFound(err):
		return response, err
	case o.Writes.IsPending() && open.IsCreate && a.Client.Now().Sub(open.At) < longestPending:
		return nil, ErrCreateIsPending
	}
	return nil, ErrNotFound
}

// creation is the create of a contact or a host.
type creation struct {
	command eppclient.Command
	wanted  Fields
	// isAsSent reads the object after a lost reply.
	isAsSent func() (bool, error)
}

// createObject may send the create again after a lost reply, since an ID or a name exists only once. It then has no response.
func (a *Account) createObject(ctx context.Context, create creation, o *Object) (response *eppclient.Response, err error) {
	lostReply := false
	err = Settle(ctx, func() error {
		if lostReply {
			if done, err := create.isAsSent(); done || err != nil && !errors.Is(err, ErrNotFound) {
				return err
			}
		}
		var err error
		response, err = a.Transform(ctx, create.command)
		if lostReply = errors.Is(err, ErrReadAgain); lostReply {
			o.hasLostCreate = true
		}
		if eppclient.CodeOf(err) == eppclient.CodeObjectExists {
			return fmt.Errorf("%w; if it is yours, bring it in with terraform import", err)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	o.Writes = Created(create.wanted, a.Client.Now())
	o.Writes.Open.IsPending = response != nil && response.Code == eppclient.CodePending
	return response, nil
}

// objectUpdate has all but the data's part of an update.
func (w Writes) objectUpdate(shown Shown, held eppclient.Object, wanted Fields, statuses []string) Update {
	update := Update{shown: shown, wanted: wanted, wantedStatuses: statuses}
	if !w.explains(fieldStatuses, shown.Fields, wanted) {
		update.statuses.Add, update.statuses.Remove = changes(held.ClientStatuses(), statuses)
	}
	return update
}

// statusesAsWanted puts the wanted client statuses in the place of those that the registry is known to store for them.
func (w Writes) statusesAsWanted(held eppclient.Object, wanted []string) []string {
	if !w.explains(fieldStatuses, Fields{fieldStatuses: setText(held.ClientStatuses(), asIs)}, Fields{fieldStatuses: setText(wanted, asIs)}) {
		return held.Statuses
	}
	others := slices.DeleteFunc(slices.Clone(held.Statuses), func(status string) bool { return slices.Contains(held.ClientStatuses(), status) })
	return append(others, wanted...)
}

// deleteObject takes one that is gone already for no error.
func (a *Account) deleteObject(ctx context.Context, command eppclient.Command, subject string, o *Object) error {
	err := Settle(ctx, func() error {
		response, err := a.Transform(ctx, command)
		if err == nil && response.Code == eppclient.CodePending {
			o.News.Warn("", "Deletion is pending", "The registry has accepted the deletion of %s, and has not carried it out yet (server transaction ID %s). It leaves the state now.",
				subject, response.ServerTransactionID)
		}
		return err
	})
	switch eppclient.CodeOf(err) {
	case eppclient.CodeObjectDoesNotExist:
		return nil
	case eppclient.CodeAssociationProhibits:
		return fmt.Errorf("%w; a domain or an application still uses it, so change that first. "+
			"To replace it, give it lifecycle { create_before_destroy = true }. To leave it at the registry, forget it with a removed block that has destroy = false", err)
	default:
		return err
	}
}
