package filing

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
	"github.com/launchphase/terraform-provider-epp/internal/journal"
)

// Amendment is a filing and what it should become.
type Amendment struct {
	Filing Filing
	Wanted
	// ChangeAuthInfo sends Wanted.AuthInfo, which cannot be compared with the registry's.
	ChangeAuthInfo bool
}

// Amend reads each filing and sends the difference. Every result has a Filing.
func (e *Engine) Amend(ctx context.Context, amendments []Amendment) ([]Result, Problems) {
	results := make([]Result, len(amendments))
	changes := make([]journal.Change, len(amendments))
	e.forEach(ctx, len(amendments), func(ctx context.Context, i int) error {
		t := &tracked{Filing: amendments[i].Filing}
		err := e.amend(ctx, t, amendments[i], false)
		t.problems.add(explain(err, "update", t.String())...)
		results[i], changes[i] = Result{Filing: &t.Filing, Problems: t.problems}, t.record(inState)
		if t.SeenBy != e.account() {
			changes[i].Decide = func([]journal.Entry) []journal.Entry { return nil }
		}
		return err
	})
	return results, e.write(changes...)
}

// AwaitsAllocate reports whether the name is won and the registrar has yet to take it.
func (f Filing) AwaitsAllocate() bool {
	dialect, ok := launch.ByName(f.Dialect)
	return ok && f.Undecided() && dialect.AwaitsAllocate(f.RegistryStatuses)
}

// CheckAllocate refuses allocate = true in a dialect that has no such command.
func (f Filing) CheckAllocate() Problems {
	dialect, ok := launch.ByName(f.Dialect)
	if !ok || !f.Undecided() {
		return nil
	}
	return explain(canAllocate(dialect), "allocate", f.String())
}

// amend skips its first reading if the filing was read just now.
func (e *Engine) amend(ctx context.Context, t *tracked, a Amendment, justRead bool) error {
	if a.ChangeAuthInfo {
		a.AuthInfo = cmp.Or(a.AuthInfo, eppclient.NewAuthInfo())
	}
	sends := false
	err := e.revise(ctx, func(ctx context.Context) (revision, error) {
		if !justRead {
			if err := e.read(ctx, t); err != nil {
				return revision{}, err
			}
		}
		justRead = false
		next, err := e.domainRevision(ctx, t, a)
		sends = sends || next.changesData || !next.statuses.Empty()
		return next, err
	})
	if err == nil && a.Allocate && t.AwaitsAllocate() {
		err, sends = e.allocate(ctx, t, a.AuthInfo), true
	}
	if err != nil || !t.Amendable() {
		return err
	}
	if a.Registrant != "" {
		t.Registrant, t.OtherRegistrant = a.Registrant, ""
	}
	if sends {
		if err := e.read(ctx, t); err != nil {
			t.problems.warn("", "Not read back", "The update of %s was accepted, but reading the result failed: %v. The next plan reads it again.", t, err)
		}
	}
	return nil
}

func (e *Engine) domainRevision(ctx context.Context, t *tracked, a Amendment) (revision, error) {
	switch {
	case t.absence != present:
		return revision{}, errors.New("it has gone from the registry since the plan; plan again")
	case !t.Amendable():
		t.problems.warn("", "Not updated", "The change to %s is recorded in state and not sent, because its status is %s.", t, t.Status)
		return revision{}, nil
	case t.unsure != nil:
		return revision{}, *t.unsure
	case t.Seen == nil, t.Status == launch.Allocated && !t.Registered:
		return revision{}, errors.New("the registry does not show it yet; apply again when it does")
	}
	if problems := t.CheckReadable(a.Data); problems.Failed() {
		return revision{}, problems[0]
	}
	extension, err := e.address(ctx, t, launch.Dialect.Update)
	if err != nil {
		return revision{}, err
	}
	difference := Differ(t.Seen.Data, a.Data)
	if difference.Registrant != "" {
		// Until the outcome is known, the journal must answer to either registrant.
		if !strings.EqualFold(t.Registrant, difference.Registrant) {
			t.Registrant, t.OtherRegistrant = t.Seen.Registrant, difference.Registrant
		}
		if err := e.journal.Update(t.record(sameCustody)); err != nil {
			return revision{}, err
		}
	}
	return revision{
		locked:      eppclient.Object{Statuses: t.Seen.Statuses}.Has(updateLock),
		statuses:    difference.Statuses,
		changesData: difference.changesData() || a.ChangeAuthInfo,
		command: func(statuses eppclient.StatusChange, withData bool) eppclient.Command {
			update := eppclient.DomainUpdate{Name: t.Name, Statuses: statuses, NameserverModel: e.config.NameserverModel}
			if withData {
				update.Add, update.Remove, update.Registrant = difference.Add, difference.Remove, difference.Registrant
				if a.ChangeAuthInfo {
					update.AuthInfo = a.AuthInfo
				}
			}
			return update.Command().With(extension...)
		},
	}, nil
}

// address returns the extension that aims a command at the application. A registered domain needs none.
func (e *Engine) address(ctx context.Context, t *tracked, build func(launch.Dialect, launch.Ref) ([]xmltree.Element, error)) ([]xmltree.Element, error) {
	if t.Registered {
		return nil, nil
	}
	dialect, err := e.dialect(ctx, t.Dialect)
	if err != nil {
		return nil, err
	}
	return build(dialect, t.Ref())
}

// allocate sends the second create. It names the application, so it cannot make another.
func (e *Engine) allocate(ctx context.Context, t *tracked, authInfo string) error {
	extension, err := e.address(ctx, t, launch.Dialect.Allocate)
	if err != nil {
		return err
	}
	err = e.transform(ctx, eppclient.DomainCreate{Name: t.Name, AuthInfo: authInfo}.Command().With(extension...))
	if errors.Is(err, errLookAgain) && e.read(ctx, t) == nil && !t.AwaitsAllocate() {
		return nil
	}
	if err != nil {
		return problem("allocate", "Cannot allocate", "The allocation of %s failed: %v. The next apply tries again if the application still awaits it.", t, err)
	}
	return nil
}
