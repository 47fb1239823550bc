package filing

import (
	"context"
	"errors"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/preflight"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
)

// Update is a filing and what it should become.
type Update struct {
	Filing Filing
	registry.WantedDomain
	// ChangeAuthInfo sends AuthInfo, which cannot be compared with the registry's.
	ChangeAuthInfo bool
	// MayAllocate is set where the plan has said that Allocate takes the name.
	MayAllocate bool
	// Renewal is nil unless the plan has said that the domain is renewed.
	Renewal *WantedRenewal
}

// OnlyRenews reports whether the update asks for nothing but its renewal.
func (u Update) OnlyRenews() bool {
	return !u.ChangeAuthInfo && !u.MayAllocate && u.Filing.Drift(u.DomainData).Empty()
}

// Update reads each filing and sends the difference. Every result has a Filing.
func (e *Engine) Update(ctx context.Context, updates []Update) ([]Result, problem.List) {
	results := make([]Result, len(updates))
	changes := make([]journal.Change, len(updates))
	// After an outage each renewal asks again, and reports it.
	quoted, _ := e.quoteRenewals(ctx, renewalOrdersOf(updates))
	e.Account.ForEach(ctx, len(updates), func(ctx context.Context, i int) error {
		f := updates[i].Filing
		r, problems, err := e.update(ctx, asStored(f), updates[i], quoted[f.Name])
		problems.Add(problem.Explain(err, "update", f.String())...)
		changes[i] = e.recordCustody(f, inState)
		if r.grounds != lifecycle.Stored {
			changes[i] = e.recordReading(r, inState)
		}
		if r.State.IsKept() {
			f = r.Filing
		}
		results[i] = Result{Filing: &f, Problems: problems}
		return err
	})
	return results, e.write(changes...)
}

// updater is one filing in the course of its update.
type updater struct {
	*Engine
	Update
	current reading
	// isFresh is set while nothing has been sent since the current reading.
	isFresh bool
	hasSent bool
	// quoted is the renewal as it was last checked. It may be nil.
	quoted   *preflight.CheckedRenewal
	problems problem.List
}

// update skips its first reading if it is given one. quoted may be nil.
func (e *Engine) update(ctx context.Context, current reading, update Update, quoted *preflight.CheckedRenewal) (reading, problem.List, error) {
	u := &updater{Engine: e, Update: update, current: current, isFresh: current.grounds != lifecycle.Stored, quoted: quoted}
	// An application that awaits allocation takes no update, and its domain does.
	err := u.allocate(ctx)
	// A change may put a lock on renewals, or stay pending. It comes first only where it may have to take that lock off.
	isRenewedFirst := u.current.Seen == nil || !slices.Contains(u.current.Seen.Statuses, renewLock)
	if err == nil && isRenewedFirst {
		err = u.renew(ctx)
	}
	if err == nil {
		err = u.change(ctx)
	}
	if err == nil && !isRenewedFirst {
		err = u.renew(ctx)
	}
	if err == nil && u.hasSent && u.current.State.TakesUpdates() {
		u.readBack(ctx)
	}
	return u.current, u.problems, err
}

func (u *updater) change(ctx context.Context) error {
	if err := u.Account.SendUpdate(ctx, &u.current.Writes, u.next); err != nil || !u.current.State.TakesUpdates() {
		return err
	}
	if u.Registrant != "" && !u.current.Writes.IsPending() {
		u.current.Filing.Filing = u.current.WithRegistrant(u.Registrant)
	}
	if u.hasSent {
		// Until the journal has the new registrant, a reading would recall the old one too.
		u.problems.Add(u.write(u.record(u.current.Filing, sameCustody))...)
	}
	return nil
}

func (u *updater) refresh(ctx context.Context) error {
	if u.isFresh {
		return nil
	}
	r, err := u.read(ctx, u.current.Filing, readOptions{})
	if err == nil {
		u.current, u.isFresh = r, true
		u.problems.Add(slices.DeleteFunc(r.newsOfWrites, func(news problem.Problem) bool { return slices.Contains(u.problems, news) })...)
	}
	return err
}

func (u *updater) readBack(ctx context.Context) {
	err := u.refresh(ctx)
	if err == nil && u.current.grounds.IsFailure() {
		err = errors.New(u.current.detail)
	}
	if err != nil {
		u.problems.Warn("", "Not read back",
			"The update of %s was accepted, but reading the result failed: %v. The next plan reads it again.", u.current.Filing, err)
	}
}

// next works the update out from a fresh reading.
func (u *updater) next(ctx context.Context) (registry.Update, error) {
	if err := u.refresh(ctx); err != nil {
		return registry.Update{}, err
	}
	f := u.current.Filing
	var extension []xmltree.Element
	switch lifecycle.BeforeUpdate(u.current.verdict()) {
	case lifecycle.UpdateBlocked:
		return registry.Update{}, explainBlockedUpdate(u.current)
	case lifecycle.UpdateSkipped:
		u.problems.Warn("", "Not updated", "The change to %s is recorded in state and not sent, because its status is %s.", f, f.Status())
		return registry.Update{}, nil
	case lifecycle.UpdateApplication:
		var err error
		if extension, err = u.address(ctx, f, launch.Dialect.Update); err != nil {
			return registry.Update{}, err
		}
	case lifecycle.UpdateDomain:
	}
	if problems := f.CheckWanted(u.WantedDomain); problems.Failed() {
		return registry.Update{}, problems[0]
	}

	difference := f.Drift(u.DomainData)
	if difference.Registrant != "" {
		changing := f
		changing.Filing = f.ChangingRegistrant(f.Seen.Registrant, difference.Registrant)
		if err := u.claimRegistrant(ctx, changing, difference.Registrant); err != nil {
			return registry.Update{}, err
		}
		u.current.Filing = changing
	}
	change := registry.DomainChange{Name: f.Name, Statuses: f.Seen.Statuses, Held: f.Seen.DomainData, Wanted: u.DomainData, Extension: extension}
	if u.ChangeAuthInfo {
		change.AuthInfo = u.Account.AuthInfoOr(u.AuthInfo)
	}
	update := u.Account.DomainUpdate(change, f.Writes)
	u.hasSent = u.hasSent || !update.Empty()
	u.isFresh = !u.hasSent
	return update, nil
}

// address returns the extension that aims a command at the application.
func (e *Engine) address(ctx context.Context, f Filing, build func(launch.Dialect, launch.Ref) ([]xmltree.Element, error)) ([]xmltree.Element, error) {
	dialect, err := e.Account.Dialect(ctx, f.Dialect)
	if err != nil {
		return nil, err
	}
	return build(dialect, f.ref())
}

// allocate sends the second create. It names the application, so it cannot make another.
func (u *updater) allocate(ctx context.Context) error {
	if !u.Allocate || !u.MayAllocate {
		return nil
	}
	if err := u.refresh(ctx); err != nil {
		return err
	}
	f := u.current.Filing
	if !f.AwaitsAllocate() || !lifecycle.BeforeUpdate(u.current.verdict()).Sends() {
		return nil
	}
	extension, err := u.address(ctx, f, launch.Dialect.Allocate)
	if err != nil {
		return err
	}
	u.isFresh = false
	_, err = u.Account.Transform(ctx, eppclient.DomainCreate{Name: f.Name, AuthInfo: u.Account.AuthInfoOr(u.AuthInfo)}.Command().With(extension...))
	if errors.Is(err, registry.ErrReadAgain) && u.refresh(ctx) == nil && !u.current.AwaitsAllocate() {
		return nil
	}
	if err != nil {
		return problem.New("allocate", "Cannot allocate",
			"The allocation of %s failed: %v. The next apply tries again if the application still awaits it.", f, err)
	}
	return nil
}
