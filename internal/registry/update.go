package registry

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
)

// Update is a change to a domain, contact or host, worked out from a fresh reading. The zero Update sends nothing.
type Update struct {
	locked      bool
	statuses    eppclient.StatusChange
	changesData bool
	// command builds an update with these status changes, and with or without the other changes.
	command func(statuses eppclient.StatusChange, withData bool) eppclient.Command
}

// Empty reports whether there is nothing to send.
func (u Update) Empty() bool { return !u.changesData && u.statuses.Empty() }

const updateLock = eppclient.StatusUpdateProhibited

// SendUpdate sends the update that read returns, and reads again after a lost reply.
func (a *Account) SendUpdate(ctx context.Context, read func(context.Context) (Update, error)) error {
	u := &updater{account: a}
	err := Settle(context.WithoutCancel(ctx), func() error {
		// Once the lock is off, Ctrl-C must not keep it from going back on.
		if u.owesLock {
			ctx = context.WithoutCancel(ctx)
		}
		next, err := read(ctx)
		if err != nil {
			return err
		}
		return u.send(ctx, next)
	})
	if err != nil && u.owesLock {
		return fmt.Errorf("%w; %s was taken off for the update, so check that it is back on", err, updateLock)
	}
	return err
}

// updater works around the client's own lock, under which an update may do
// nothing but remove it (RFC 5731 section 2.3).
type updater struct {
	account *Account
	// owesLock is set while a lock that should stay may be off.
	owesLock bool
}

func (u *updater) send(ctx context.Context, next Update) error {
	if next.command == nil {
		return nil
	}
	wantsLock := next.locked || u.owesLock || slices.Contains(next.statuses.Add, updateLock)
	endsLocked := wantsLock && !slices.Contains(next.statuses.Remove, updateLock)
	statuses := eppclient.StatusChange{Add: without(next.statuses.Add, updateLock), Remove: without(next.statuses.Remove, updateLock)}
	changes := next.changesData || !statuses.Empty()
	if !changes && next.locked == endsLocked {
		u.owesLock = false
		return nil
	}

	if next.locked {
		_, err := u.account.Transform(ctx, next.command(eppclient.StatusChange{Remove: []string{updateLock}}, false))
		u.owesLock = endsLocked && (err == nil || errors.Is(err, ErrReadAgain))
		if err != nil {
			return err
		}
		ctx = context.WithoutCancel(ctx)
	} else if endsLocked && !u.owesLock {
		statuses.Add, changes = append(statuses.Add, updateLock), true
	}

	var err error
	if changes {
		_, err = u.account.Transform(ctx, next.command(statuses, true))
	}
	if !u.owesLock || errors.Is(err, ErrReadAgain) {
		return err
	}
	_, lockErr := u.account.Transform(ctx, next.command(eppclient.StatusChange{Add: []string{updateLock}}, false))
	u.owesLock = lockErr != nil
	return errors.Join(err, lockErr)
}

func without(statuses []string, status string) []string {
	return slices.DeleteFunc(slices.Clone(statuses), func(other string) bool { return other == status })
}
