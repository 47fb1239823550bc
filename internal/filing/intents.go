package filing

import (
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
)

// declareIntents adds to the preview the conflicts with the resources of other aliases, and the risks
// of any resource's unknown names. It returns the records of the filings that an alias holds too.
func (p *Planner) declareIntents(changes Changes, stakes []plannedStake, preview *Preview) []journal.Change {
	if p.command.IsDestroy || len(stakes) == 0 || p.isRemovingDeposed(changes) {
		return nil
	}
	intents := p.intentsOf(changes, stakes, preview.Checkpoint != "")
	p.mu.Lock()
	defer p.mu.Unlock()
	if err := p.exchange(note{Intents: intents}); err != nil {
		preview.General.Add(explainNoBoard(err))
		return nil
	}
	var records []journal.Change
	for i, intent := range intents {
		if conflict, found := p.intents.ConflictWith(intent); found && !stakes[i].problems.Failed() {
			mayBeLateReplacement := stakes[i].isReplaced && p.mayBeSecondPlan(stakes[i])
			stakes[i].problems.Add(explainConflictOfProcesses(conflict, mayBeLateReplacement))
		}
		if risk, f := p.riskOf(intent); risk != lifecycle.NoRisk && !stakes[i].problems.Failed() && !preview.General.Failed() {
			preview.General.Add(explainRisk(risk, Filing{Filing: f}, p.mayBeSecondPlan(stakes[i])))
		}
		if p.intents.ShowSecondHolder(intent) {
			records = append(records, recordSharing(intent.Filing))
		}
	}
	return records
}

// riskOf also keeps the intent for the resources that this process plans later.
func (p *Planner) riskOf(intent lifecycle.Intent) (lifecycle.Risk, lifecycle.Filing) {
	p.ownIntents.Hear(intent)
	if risk, f := p.ownIntents.RiskOf(intent, p.command.SavesPlan); risk != lifecycle.NoRisk {
		return risk, f
	}
	return p.intents.RiskOf(intent, p.command.SavesPlan)
}

// isRemovingDeposed reports whether Terraform plans, after the create of a replacement, the removal that the first plan has declared.
func (p *Planner) isRemovingDeposed(changes Changes) bool {
	return p.memory.hasFiled.Load() && len(changes.Remove) > 0 && changes.Remove[0].Cause == Destroyed
}

// intentsOf matches the stakes by index.
func (p *Planner) intentsOf(changes Changes, stakes []plannedStake, needsJournal bool) []lifecycle.Intent {
	filedAgain := changes.namesFiledAgain()
	intents := make([]lifecycle.Intent, len(stakes))
	for i, stake := range stakes {
		intent := lifecycle.Intent{Stake: stake.Stake, Accounts: p.accountsOf(stake.held), MayBeFiledAgain: filedAgain[stake.Name()]}
		if stake.isOnlyForgotten {
			intent.Role = lifecycle.Abandons
		}
		intent.Journal, intent.NeedsJournal = p.journalOf(stake), needsJournal
		// A replacement's removal is sent with no further plan, so nothing may be left for later.
		intent.MayBeSecondPlan = p.mayBeSecondPlan(stake) && !stake.isReplaced
		intents[i] = intent
	}
	return intents
}

func (p *Planner) journalOf(stake plannedStake) string {
	isWrittenByThisPlan := stake.held != nil || stake.isAdopted
	if stake.Role == lifecycle.Wants || isWrittenByThisPlan || p.isInJournal(Filing{Filing: stake.Filing}) {
		return p.journalPlace()
	}
	return ""
}

// mayBeSecondPlan goes by what every second plan has: a known provider block, and no refresh.
func (p *Planner) mayBeSecondPlan(stake plannedStake) bool {
	if !p.command.IsApply || p.engine == nil || stake.isFirstPlan {
		return false
	}
	return stake.held == nil || !p.engine.isRefreshed(*stake.held)
}

// accountsOf takes a nil filing for an order.
func (p *Planner) accountsOf(held *Filing) []lifecycle.Account {
	if held == nil || held.SeenBy == "" {
		return p.accounts
	}
	seenBy := held.SeenBy.account()
	if slices.Contains(p.accounts, seenBy) {
		return p.accounts
	}
	// The state says more than a part of the provider block that is unknown.
	known := slices.DeleteFunc(slices.Clone(p.accounts), func(account lifecycle.Account) bool { return !account.IsKnown() })
	return append(known, seenBy)
}
