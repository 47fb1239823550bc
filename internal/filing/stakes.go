package filing

import (
	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

// plannedStake is a stake, and the part of a preview that its conflict goes to.
type plannedStake struct {
	lifecycle.Stake
	problems *problem.List
	// held is nil unless the resource's state has the filing.
	held *Filing
	// isFirstPlan is set for what no apply plans: a destroy, and anything that is not known yet.
	isFirstPlan bool
	isReplaced  bool
	// isOnlyForgotten is set for a removal that sends nothing.
	isOnlyForgotten bool
	// isAdopted is set where the plan has read what it takes, and so puts that in the journal.
	isAdopted bool
}

func stakesOf(changes Changes, preview *Preview) []plannedStake {
	var all []plannedStake
	for i := range changes.Keep {
		kept := &changes.Keep[i]
		all = append(all, plannedStake{Stake: kept.stake(), problems: &preview.Kept[i], held: &kept.Filing, isFirstPlan: kept.MayLeave})
	}
	for i, removal := range changes.Remove {
		planned := &preview.Removals[i]
		stake := lifecycle.Stake{Role: lifecycle.GivesUp, Filing: planned.Filing.Filing}
		if removal.Policy == lifecycle.PolicyAbandon {
			stake.Role = lifecycle.Abandons
		}
		all = append(all, plannedStake{
			Stake: stake, problems: &planned.Problems, held: &planned.Filing,
			isFirstPlan: removal.Cause == Destroyed, isReplaced: removal.Cause == Replaced, isOnlyForgotten: !planned.givesUp(),
		})
	}
	for _, adoption := range changes.MayAdopt {
		all = append(all, plannedStake{Stake: adoption.stake(PlannedOrder{}), problems: &preview.General, isFirstPlan: true})
	}
	for i, order := range changes.File.Orders {
		// A successor stands under the stake of the filing that is kept.
		if order.Succeeds == nil {
			planned := &preview.Orders[i]
			all = append(all, plannedStake{Stake: order.stake(*planned), problems: &planned.Problems, isAdopted: planned.Adopts != nil})
		}
	}
	if changes.NamesUnknown {
		stake := lifecycle.Stake{Role: lifecycle.Wants, Identity: changes.OfUnknownNames, MayTake: changes.MayAdoptAny}
		all = append(all, plannedStake{Stake: stake, problems: &preview.General, isFirstPlan: true})
	}
	for i := range all {
		all[i].Resource = changes.Resource
	}
	return all
}

// enterStakes puts a resource's plan on the roster, and reports its conflicts with other resources.
// It returns the records of the filings that the state has twice.
func (p *Planner) enterStakes(stakes []plannedStake) []journal.Change {
	p.mu.Lock()
	defer p.mu.Unlock()
	var records []journal.Change
	for _, stake := range stakes {
		if stake.IsForUnknownNames() {
			continue
		}
		conflict, found := p.roster.Enter(stake.Stake)
		if !found || p.isPast(conflict) {
			continue
		}
		stake.problems.Add(explainConflict(conflict))
		if conflict.First.Role == lifecycle.Holds && conflict.First.Filing.MayBeSame(conflict.Second.Filing) {
			records = append(records, recordSharing(conflict.First.Filing))
		}
	}
	return records
}

// isPast reports whether this run has already filed the successor of a filing that is gone.
// Under create_before_destroy, Terraform plans the old one's removal again after that.
func (p *Planner) isPast(conflict lifecycle.Conflict) bool {
	return conflict.First.Role == lifecycle.Wants && p.memory.hasSucceeded(conflict.Second.Filing.ID)
}

func (k Kept) stake() lifecycle.Stake {
	stake := lifecycle.Stake{Role: lifecycle.Holds, Filing: k.Filing.Filing, Identity: k.Identity, Policy: k.Policy, IsFiledAnew: k.IsFiledAnew()}
	if k.Filing.JustImported {
		stake.Role = lifecycle.Takes
	}
	stake.MayLeave, stake.MayBeGivenUp = k.MayLeave, k.mayBeGivenUp()
	return stake
}

func (o Order) stake(planned PlannedOrder) lifecycle.Stake {
	stake := lifecycle.Stake{Role: lifecycle.Wants, Identity: o.Identity(), MayTake: o.AdoptUnknown}
	if o.Adopt != nil {
		stake.Role, stake.Filing = lifecycle.Takes, o.Adopt.Filing
	}
	if o.Adopt != nil && planned.Adopts != nil {
		stake.Filing = planned.Adopts.Filing
	}
	return stake
}
