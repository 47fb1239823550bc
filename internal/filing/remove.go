package filing

import (
	"context"
	"fmt"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
)

// Removal is a filing that is to leave a resource.
type Removal struct {
	// Filing is as the plan had it.
	Filing Filing
	Policy lifecycle.Policy
	Cause  Cause
	// NewPolicy is the configured one, where the resource is replaced.
	NewPolicy lifecycle.Policy
}

// Cause is why a filing leaves its resource.
type Cause int

// The causes.
const (
	// Destroyed is a resource that goes, with all that it holds.
	Destroyed Cause = iota
	// Replaced is a resource that Terraform makes anew.
	Replaced
	// Dropped is a name that leaves a portfolio's list.
	Dropped
)

// terms has what the removal says itself, with nothing from the journal.
func (r Removal) terms() lifecycle.Removal {
	terms := lifecycle.Removal{Policy: r.Policy}
	if r.Cause == Replaced {
		terms.Replacement = &lifecycle.Replacement{NewPolicy: r.NewPolicy}
	}
	return terms
}

// termsOf adds what other plans have left in the journal.
func (e *Engine) termsOf(removal Removal) (lifecycle.Removal, error) {
	f, terms := removal.Filing, removal.terms()
	entries, err := e.entries(f.Name)
	terms.IsTargeted, terms.MayBeShared = e.config.Invocation.IsTargeted, f.mayBeShared(entries)
	for _, entry := range entriesOf(f, entries) {
		// A plan of this resource's own may have left the mark, when it took the filing over.
		isWanted := entry.Wanted && !f.TakenAt.After(entry.TakenAt)
		terms.HeldElsewhere = terms.HeldElsewhere || isWanted || entry.TakenAt.After(f.TakenAt)
		terms.Recipients = append(terms.Recipients, e.otherRecipients(f, entry)...)
		if removal.Cause == Destroyed && entry.ID == f.ID {
			// Terraform shows a destroy no configuration.
			terms.UnappliedPolicy = lifecycle.Policy(entry.UnappliedPolicy)
		}
	}
	return terms, err
}

// Remove takes filings out of a resource. A result keeps its Filing only if that failed.
func (e *Engine) Remove(ctx context.Context, removals []Removal) []Result {
	results := make([]Result, len(removals))
	e.Account.ForEach(ctx, len(removals), func(ctx context.Context, i int) error {
		r := &remover{Engine: e, Removal: removals[i], current: asStored(removals[i].Filing)}
		err := r.remove(ctx)
		results[i] = Result{Dropped: &r.current.Filing, Problems: r.problems}
		if err != nil {
			results[i] = Result{Filing: &r.Filing, Problems: append(r.problems, problem.Explain(err, "remove", r.Filing.String())...)}
		}
		return err
	})
	return results
}

// remover is one filing in the course of its removal.
type remover struct {
	*Engine
	Removal
	current reading
	action  lifecycle.Action
	// hasSent is set once a delete may have had an effect.
	hasSent  bool
	problems problem.List
}

func (r *remover) remove(ctx context.Context) error {
	r.memory.dropGlimpse(r.Filing)
	if !r.terms().NeedsReading() {
		r.action = lifecycle.Abandon
		r.writeDown(r.recordCustody(r.Filing, r.custodyAfter()))
		return nil
	}
	if err := registry.Settle(ctx, func() error { return r.attempt(ctx) }); err != nil {
		if r.current.grounds != lifecycle.Stored {
			r.writeDown(r.recordReading(r.current, sameCustody))
		}
		return err
	}
	if r.action == lifecycle.Forget && !r.current.State.IsFinal() {
		r.problems.Add(explainForgetting(r.current.Filing))
	}
	if r.Cause == Replaced && !r.Filing.State.IsFinal() {
		r.memory.keepReplaced(r.Filing)
	}
	r.writeDown(r.record(r.current.Filing, r.custodyAfter()))
	return nil
}

func (r *remover) writeDown(change journal.Change) {
	r.problems.Add(r.write(change).WithSeverity(problem.Warning)...)
}

func (r *remover) custodyAfter() custodyChange {
	switch {
	case r.action != lifecycle.Abandon:
		return forgotten
	case r.current.IsInvalid() && r.Cause != Destroyed:
		// Dropping a name and adding it again is how a portfolio replaces one.
		return setAside
	}
	return abandoned
}

// attempt reads first, because the plan may be old, and the last attempt may have worked.
func (r *remover) attempt(ctx context.Context) error {
	terms, err := r.termsOf(r.Removal)
	if err != nil {
		return err
	}
	fresh, err := r.read(ctx, r.current.Filing, readOptions{})
	if err != nil {
		return err
	}
	r.current, terms.Sent = fresh, r.hasSent
	decision := terms.Apply(r.Filing.Filing, fresh.verdict())
	r.action = decision.Action

	var extension []xmltree.Element
	switch decision.Action {
	case lifecycle.Refuse:
		return explainObstacle(decision.Obstacle, r.Removal, fresh)
	case lifecycle.Abandon, lifecycle.Forget:
		return nil
	case lifecycle.Withdraw:
		if extension, err = r.address(ctx, fresh.Filing, launch.Dialect.Delete); err != nil {
			return err
		}
	case lifecycle.Delete:
	}
	if err := r.checkGuards(); err != nil {
		return err
	}
	response, err := r.Account.Transform(ctx, eppclient.DomainDelete(fresh.Name).With(extension...))
	r.hasSent = r.hasSent || !registry.IsNotFound(err)
	switch {
	case err == nil:
		r.current.Filing.Filing = fresh.Removed(response.Code == eppclient.CodePending)
	case registry.IsNotFound(err):
		return fmt.Errorf("%w: %w", registry.ErrReadAgain, err)
	case eppclient.Refused(err):
		return explainRefusedRemoval(fresh.Filing, err)
	}
	return err
}
