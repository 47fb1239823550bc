package filing

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
)

// revision is an update of a domain, contact or host, worked out from a fresh reading.
type revision struct {
	locked      bool
	statuses    eppclient.StatusChange
	changesData bool
	// command builds an update with these status changes, and with or without the other changes.
	command func(statuses eppclient.StatusChange, withData bool) eppclient.Command
}

const updateLock = eppclient.StatusUpdateProhibited

// revise sends the revision that look returns, and looks again after a lost reply.
func (e *Engine) revise(ctx context.Context, look func(context.Context) (revision, error)) error {
	r := &reviser{engine: e}
	err := settle(context.WithoutCancel(ctx), func() error {
		// Once the lock is off, Ctrl-C must not keep it from going back on.
		if r.owesLock {
			ctx = context.WithoutCancel(ctx)
		}
		next, err := look(ctx)
		if err != nil {
			return err
		}
		return r.apply(ctx, next)
	})
	if err != nil && r.owesLock {
		return fmt.Errorf("%w; %s was taken off for the update, so check that it is back on", err, updateLock)
	}
	return err
}

// reviser works around the client's own lock, under which an update may do
// nothing but remove it (RFC 5731 section 2.3).
type reviser struct {
	engine *Engine
	// owesLock is set while a lock that should stay may be off.
	owesLock bool
}

func (r *reviser) apply(ctx context.Context, next revision) error {
	endsLocked := (next.locked || r.owesLock || slices.Contains(next.statuses.Add, updateLock)) && !slices.Contains(next.statuses.Remove, updateLock)
	statuses := eppclient.StatusChange{Add: without(next.statuses.Add, updateLock), Remove: without(next.statuses.Remove, updateLock)}
	changes := next.changesData || !statuses.Empty()
	if !changes && next.locked == endsLocked {
		r.owesLock = false
		return nil
	}

	if next.locked {
		err := r.engine.transform(ctx, next.command(eppclient.StatusChange{Remove: []string{updateLock}}, false))
		r.owesLock = endsLocked && (err == nil || errors.Is(err, errLookAgain))
		if err != nil {
			return err
		}
		ctx = context.WithoutCancel(ctx)
	} else if endsLocked && !r.owesLock {
		statuses.Add, changes = append(statuses.Add, updateLock), true
	}

	var err error
	if changes {
		err = r.engine.transform(ctx, next.command(statuses, true))
	}
	if !r.owesLock || errors.Is(err, errLookAgain) {
		return err
	}
	lockErr := r.engine.transform(ctx, next.command(eppclient.StatusChange{Add: []string{updateLock}}, false))
	r.owesLock = lockErr != nil
	return errors.Join(err, lockErr)
}

func without(statuses []string, status string) []string {
	return slices.DeleteFunc(slices.Clone(statuses), func(other string) bool { return other == status })
}
