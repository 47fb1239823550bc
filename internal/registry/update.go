package registry

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
)

// Update is a change to a domain, contact or host, worked out from a fresh reading. The zero Update sends nothing.
type Update struct {
	shown  Shown
	wanted Fields
	// wantedStatuses is nil where they are not managed.
	wantedStatuses []string
	statuses       eppclient.StatusChange
	changesData    bool
	// changesAuthInfo is part of changesData, and no reading shows it.
	changesAuthInfo bool
	// command builds an update with these status changes, and with or without the other changes.
	command func(statuses eppclient.StatusChange, withData bool) eppclient.Command
}

// Empty reports whether there is nothing to send.
func (u Update) Empty() bool { return !u.changesData && u.statuses.Empty() }

const updateLock = eppclient.StatusUpdateProhibited

// SendUpdate sends the update that read returns, and reads again after a lost reply.
// read must bring writes up to date, and so must the caller's next reading.
func (a *Account) SendUpdate(ctx context.Context, writes *Writes, read func(context.Context) (Update, error)) error {
	u := &updater{account: a, writes: writes}
	err := Settle(context.WithoutCancel(ctx), func() error {
		// Once the lock is off, Ctrl-C must not keep it from going back on.
		if u.hasUnlocked {
			ctx = context.WithoutCancel(ctx)
		}
		next, err := read(ctx)
		if err != nil {
			return err
		}
		return u.send(ctx, next)
	})
	if err != nil && writes.OwesLock && !writes.IsPending() {
		return fmt.Errorf("%w; %s was taken off for the update, and the next apply puts it back on", err, updateLock)
	}
	return err
}

// updater works around the client's own lock, under which an update may do
// nothing but remove it (RFC 5731 section 2.3).
type updater struct {
	account     *Account
	writes      *Writes
	hasUnlocked bool
	// lost is the last command, if no reply came to it.
	lost *Write
}

func (u *updater) send(ctx context.Context, next Update) error {
	if next.command == nil {
		return nil
	}
	if u.lost != nil && next.shown.hasPendingUpdate() {
		u.lost.IsPending, u.writes.Open = true, u.lost
		next.changesAuthInfo = next.changesAuthInfo && !u.lost.HasAuthInfo
	}
	u.writes.OwesLock = u.writes.WantsLockBack(next.wantedStatuses)
	isLocked := slices.Contains(next.shown.Statuses, updateLock)
	wantsLock := isLocked || u.writes.OwesLock || slices.Contains(next.statuses.Add, updateLock)
	endsLocked := wantsLock && !slices.Contains(next.statuses.Remove, updateLock)
	statuses := eppclient.StatusChange{Add: without(next.statuses.Add, updateLock), Remove: without(next.statuses.Remove, updateLock)}
	changes := next.changesData || !statuses.Empty()
	switch {
	case !changes && isLocked == endsLocked:
		return nil
	case u.writes.IsPending() || next.shown.hasPendingUpdate():
		return u.awaitPending(next, changes)
	case isLocked:
		if err := u.unlock(ctx, next, changes, endsLocked); err != nil {
			return err
		}
		ctx = context.WithoutCancel(ctx)
	case endsLocked && !u.writes.OwesLock:
		statuses.Add, changes = append(statuses.Add, updateLock), true
	}

	var err error
	if changes {
		err = u.transform(ctx, next.command(statuses, true), u.dataWrite(next))
	}
	if !u.writes.OwesLock || u.writes.IsPending() || errors.Is(err, ErrReadAgain) {
		return err
	}
	relock := lockWrite(slices.Concat(without(next.shown.clientStatuses(), statuses.Remove...), statuses.Add), true)
	if err == nil {
		// One reading has to show what came of both.
		maps.Copy(relock.Wanted, next.wanted)
	}
	lockErr := u.transform(ctx, next.command(eppclient.StatusChange{Add: []string{updateLock}}, false), relock)
	u.writes.OwesLock = lockErr != nil || u.writes.IsPending()
	return errors.Join(err, lockErr)
}

func (u *updater) unlock(ctx context.Context, next Update, isMoreToCome, endsLocked bool) error {
	unlock := lockWrite(next.shown.clientStatuses(), false)
	err := u.transform(ctx, next.command(eppclient.StatusChange{Remove: []string{updateLock}}, false), unlock)
	u.hasUnlocked = err == nil || errors.Is(err, ErrReadAgain)
	u.writes.OwesLock = endsLocked && u.hasUnlocked
	if err == nil && isMoreToCome && u.writes.IsPending() {
		return errUnlockIsPending
	}
	return err
}

func (u *updater) dataWrite(next Update) Write {
	write := Write{Wanted: u.withoutOwedLock(next.wanted), Before: Fields{}, HasAuthInfo: next.changesAuthInfo}
	for _, field := range u.writes.differing(next.shown.Fields, write.Wanted) {
		write.Before[field] = next.shown.Fields[field]
	}
	if u.hasUnlocked && write.Before[fieldStatuses] != "" {
		write.Before[fieldStatuses] = setText(without(next.shown.clientStatuses(), updateLock), asIs)
	}
	return write
}

// lockWrite puts the lock on an object with these client statuses, or takes it off.
func lockWrite(statuses []string, endsLocked bool) Write {
	others := without(statuses, updateLock)
	before, after := setText(append(others, updateLock), asIs), setText(others, asIs)
	if endsLocked {
		before, after = after, before
	}
	return Write{Wanted: Fields{fieldStatuses: after}, Before: Fields{fieldStatuses: before}}
}

// withoutOwedLock leaves out the statuses while they lack a lock on purpose.
func (u *updater) withoutOwedLock(wanted Fields) Fields {
	if u.writes.OwesLock {
		return wanted.without(fieldStatuses)
	}
	return wanted
}

// awaitPending fails unless the pending write has all that is wanted.
func (u *updater) awaitPending(next Update, changes bool) error {
	if !changes && u.writes.IsPending() && u.writes.OwesLock {
		return nil
	}
	if !u.writes.IsPending() || next.changesAuthInfo {
		return errUpdateMustWait
	}
	for _, field := range u.writes.differing(next.shown.Fields, u.withoutOwedLock(next.wanted)) {
		if sent, ok := u.writes.Open.Wanted[field]; !ok || sent != next.wanted[field] {
			return errUpdateMustWait
		}
	}
	return nil
}

// transform opens a write, for the next reading to review.
func (u *updater) transform(ctx context.Context, command eppclient.Command, write Write) error {
	write.At = u.account.Client.Now()
	response, err := u.account.Transform(ctx, command)
	u.lost = nil
	switch {
	case err == nil:
		write.IsPending, write.ServerTransactionID = response.Code == eppclient.CodePending, response.ServerTransactionID
		u.writes.Open = &write
	case errors.Is(err, ErrReadAgain):
		u.lost = &write
	}
	return err
}

func without(statuses []string, removed ...string) []string {
	return slices.DeleteFunc(slices.Clone(statuses), func(status string) bool { return slices.Contains(removed, status) })
}
