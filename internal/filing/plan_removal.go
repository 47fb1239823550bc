package filing

import (
	"context"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

// PlannedRemoval is what Remove would do with a filing.
type PlannedRemoval struct {
	// Filing is what the action was decided on. Remove must be given this one.
	Filing   Filing
	Action   lifecycle.Action
	Problems problem.List
}

func (r *PlannedRemoval) givesUp() bool { return r != nil && r.Action.GivesUp() }

func (r *PlannedRemoval) filing() *Filing {
	if r == nil {
		return nil
	}
	return &r.Filing
}

// asEarlier is the filing as the create of its replacement will find it.
func (r *PlannedRemoval) asEarlier() earlier {
	found := earlier{reading: asStored(r.Filing), custody: lifecycle.Forgotten, clearance: lifecycle.Proceed}
	if r.Action == lifecycle.Abandon && !r.Filing.IsInvalid() {
		found.custody, found.clearance = lifecycle.Orphan, lifecycle.Adopt
	}
	return found
}

func (e *Engine) planRemovals(ctx context.Context, changes Changes, preview *Preview) {
	records := make([][]journal.Change, len(changes.Remove))
	filedAgain := changes.namesFiledAgain()
	e.Account.ForEach(ctx, len(changes.Remove), func(ctx context.Context, i int) error {
		removal := changes.Remove[i]
		r, decision, err := e.decideRemoval(ctx, removal, filedAgain[removal.Filing.Name])
		preview.Removals[i] = plannedRemoval(decision, removal, r)
		if err != nil {
			preview.Removals[i].Problems = problem.List{explainOutage(removal.Filing, err)}
		}
		sighting := e.recordCustody(removal.Filing, inState)
		if r.grounds != lifecycle.Stored {
			sighting = e.recordReading(r, inState)
		}
		records[i] = []journal.Change{sighting}
		if decision.Obstacle == lifecycle.HeldElsewhere && !e.mayBeApplying(removal) {
			// A resource that still wants the filing says so again at its next plan.
			records[i] = append(records[i], annotate(removal.Filing, func(entry *journal.Entry) { entry.Wanted = false }))
		}
		return err
	})
	preview.General.Add(e.write(slices.Concat(records...)...)...)
}

// mayBeApplying reports whether this can be the second plan that Terraform makes of an update, at apply. That one has no refresh.
func (e *Engine) mayBeApplying(removal Removal) bool {
	return removal.Cause == Dropped && !e.isRefreshed(removal.Filing)
}

// decideRemoval reads first, since Terraform plans the removal of a block before it refreshes it.
func (e *Engine) decideRemoval(ctx context.Context, removal Removal, isFiledAgain bool) (reading, lifecycle.Decision, error) {
	stored := asStored(removal.Filing)
	terms, err := e.termsOf(removal)
	if err != nil {
		return stored, lifecycle.Decision{}, err
	}
	decision := terms.Plan(stored.verdict())
	// A portfolio's apply goes by its state alone, so its plan must too. Only a refusal is worth a reading.
	if !terms.NeedsReading() || removal.Cause == Dropped && decision.Action != lifecycle.Refuse {
		return stored, decision, nil
	}

	fresh, err := e.readFor(ctx, removal.Filing, false)
	if err == nil && terms.Replacement != nil && isFiledAgain {
		terms.Replacement.IntoRedemption, err = e.Account.HasRedemption(ctx)
	}
	if err != nil {
		return stored, lifecycle.Decision{}, err
	}
	if removal.Cause == Destroyed {
		return fresh, terms.Plan(fresh.verdict()), nil
	}
	// The user has been warned only of what the state shows.
	return fresh, terms.Preview(removal.Filing.Filing, fresh.verdict()), nil
}

func plannedRemoval(decision lifecycle.Decision, removal Removal, r reading) PlannedRemoval {
	planned := PlannedRemoval{Filing: removal.Filing, Action: decision.Action}
	if removal.Cause == Destroyed && r.State.IsKept() {
		planned.Filing = r.Filing
	}
	if decision.Action == lifecycle.Refuse {
		planned.Problems.Add(explainObstacle(decision.Obstacle, removal, r).WithSeverity(problem.Fatal))
	}
	return planned
}

func (p *Planner) planRemovalsOffline(changes Changes, preview *Preview) {
	filedAgain, asked := changes.namesFiledAgain(), changes.asked()
	for i, removal := range changes.Remove {
		terms, stored := p.termsOf(removal), asStored(removal.Filing)
		if terms.Replacement != nil {
			// The greeting cannot be read, and Delete is not told which name follows.
			terms.Replacement.IntoRedemption = filedAgain[removal.Filing.Name]
			terms.Replacement.IsUnsealed = asked.mayRepeat(removal.Filing)
		}
		preview.Removals[i] = plannedRemoval(terms.Plan(stored.verdict()), removal, stored)
	}
}

// termsOf assumes the worst of a journal that cannot be asked.
func (p *Planner) termsOf(removal Removal) lifecycle.Removal {
	if p.engine == nil {
		terms := removal.terms()
		terms.IsTargeted, terms.MayBeShared = p.command.IsTargeted, true
		return terms
	}
	terms, err := p.engine.termsOf(removal)
	terms.MayBeShared = terms.MayBeShared || err != nil
	return terms
}

// guardPossibleRemovals refuses now what the apply of a saved plan would not, since that has no sign of -target.
func (p *Planner) guardPossibleRemovals(changes Changes, preview *Preview) {
	for i, kept := range changes.Keep {
		if !kept.MayLeave {
			continue
		}
		removal, stored := kept.possibleRemoval(), asStored(kept.Filing)
		if decision := p.termsOf(removal).Plan(stored.verdict()); decision.Obstacle == lifecycle.MayBeHeldOutOfSight {
			preview.Kept[i].Add(plannedRemoval(decision, removal, stored).Problems...)
		}
	}
}

// guardAdoptees keeps a replacement from giving up a filing that it would then look for.
func (p Preview) guardAdoptees(changes Changes) {
	if !changes.isReplacement() {
		return
	}
	adoptions := changes.adoptionsByName()
	for i := range p.Removals {
		planned := &p.Removals[i]
		if !planned.givesUp() {
			continue
		}
		switch order := adoptions[planned.Filing.Name]; {
		case order.AdoptUnknown || changes.MayAdoptAny:
			planned.Problems.Add(explainPossibleAdoptee(planned.Filing))
		case order.Adopt != nil && planned.Filing.IsSame(order.Adopt.Filing):
			planned.Problems.Add(explainSpentAdoption(planned.Filing, "this plan gives it up").WithSeverity(problem.Fatal))
		}
	}
}

func (p Preview) refusesReplacement(changes Changes) bool {
	for i, removal := range changes.Remove {
		if removal.Cause == Replaced && p.Removals[i].Problems.Failed() {
			return true
		}
	}
	return false
}
