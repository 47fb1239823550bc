package filing

import (
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

// enterStakes puts the resource's plan on the roster, and adds its conflicts with other resources to the preview.
func (p *Planner) enterStakes(changes Changes, preview *Preview) []lifecycle.Conflict {
	p.mu.Lock()
	defer p.mu.Unlock()
	var conflicts []lifecycle.Conflict
	enter := func(stake lifecycle.Stake, problems *problem.List) {
		stake.Resource = changes.Resource
		if conflict, found := p.roster.Enter(stake); found && !p.isPast(conflict) {
			problems.Add(explainConflict(conflict))
			conflicts = append(conflicts, conflict)
		}
	}
	for i, kept := range changes.Keep {
		enter(kept.stake(), &preview.Kept[i])
	}
	for i, removal := range changes.Remove {
		stake := lifecycle.Stake{Role: lifecycle.GivesUp, Filing: preview.Removals[i].Filing.Filing}
		if removal.Policy == lifecycle.PolicyAbandon {
			stake.Role = lifecycle.Abandons
		}
		enter(stake, &preview.Removals[i].Problems)
	}
	for _, adoptee := range changes.MayAdopt {
		enter(lifecycle.Stake{Role: lifecycle.Takes, Filing: adoptee.Filing}, &preview.General)
	}
	for i, order := range changes.File.Orders {
		// A successor stands under the stake of the filing that is kept.
		if order.Succeeds == nil {
			enter(order.stake(preview.Orders[i]), &preview.Orders[i].Problems)
		}
	}
	return conflicts
}

// isPast reports whether this run has already filed the successor of a filing that is gone.
// Under create_before_destroy, Terraform plans the old one's removal again after that.
func (p *Planner) isPast(conflict lifecycle.Conflict) bool {
	return p.engine != nil && conflict.First.Role == lifecycle.Wants && p.engine.memory.hasSucceeded(conflict.Second.Filing.ID)
}

func (k Kept) stake() lifecycle.Stake {
	stake := lifecycle.Stake{Role: lifecycle.Holds, Filing: k.Filing.Filing, Identity: k.Identity, Policy: k.Policy}
	if k.Filing.JustImported {
		stake.Role = lifecycle.Takes
	}
	stake.MayLeave, stake.MayBeGivenUp = k.MayLeave, k.mayBeGivenUp()
	return stake
}

func (o Order) stake(planned PlannedOrder) lifecycle.Stake {
	stake := lifecycle.Stake{Role: lifecycle.Wants, Identity: o.Identity()}
	if o.Adopt != nil {
		stake.Role, stake.Filing = lifecycle.Takes, o.Adopt.Filing
	}
	if o.Adopt != nil && planned.Adopts != nil {
		stake.Filing = planned.Adopts.Filing
	}
	return stake
}
