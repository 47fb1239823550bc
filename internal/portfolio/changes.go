package portfolio

import (
	"maps"
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/preflight"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

// Changes returns the work that brings the holdings into line with the configuration.
// applied is the configuration in state. The orders have no evidence yet.
func (p Portfolio) Changes(record Record, applied Portfolio) filing.Changes {
	held := record.Held
	changes := filing.Changes{NamesUnknown: p.Unknown.Names, RenewalUnknown: p.Unknown.Renewal, File: filing.Batch{Incomplete: p.Unknown.Evidence}}
	if p.MaxTotalFee != nil {
		changes.File.MaxTotalFee, changes.File.Spent = p.MaxTotalFee, record.spent()
	}
	for _, name := range p.Names {
		holding, isHeld := held[name]
		if !isHeld {
			if p.IsUndamaged(name) {
				changes.File.Orders = append(changes.File.Orders, p.order(name))
			}
			continue
		}
		kept := p.kept(holding, applied)
		changes.Keep = append(changes.Keep, kept)
		if kept.IsFiledAnew() && p.IsUndamaged(name) {
			order := p.order(name)
			order.Succeeds = &holding.Filing
			changes.File.Orders = append(changes.File.Orders, order)
		} else if update, isNeeded := p.update(holding); isNeeded {
			changes.Update = append(changes.Update, update)
		}
	}
	for _, name := range p.unlisted(held) {
		if p.Unknown.Names || p.Unknown.Policies || p.removesNothing() != "" {
			changes.Keep = append(changes.Keep, p.keptAsItIs(held[name], applied))
			continue
		}
		removal := filing.Removal{Filing: held[name].Filing, Policy: p.RemovalPolicy(held[name]), Cause: filing.Dropped}
		changes.Remove = append(changes.Remove, removal)
	}
	if p.Unknown.Names {
		changes.MayAdopt, changes.MayAdoptAny = p.unlistedAdoptions(held), p.Unknown.Adopt
		changes.OfUnknownNames = p.identityOfUnknownNames()
	}
	return changes
}

// identityOfUnknownNames has a registrant only where no row and no override can give another.
func (p Portfolio) identityOfUnknownNames() lifecycle.Identity {
	identity := p.order("").Identity()
	identity.RegistrantUnknown = identity.RegistrantUnknown || p.Table != nil
	for _, terms := range p.Overrides {
		identity.RegistrantUnknown = identity.RegistrantUnknown || terms.RegistrantUnknown || terms.Wanted.Registrant != identity.Registrant
	}
	return identity
}

func (p Portfolio) unlistedAdoptions(held Holdings) []filing.Order {
	var adoptions []filing.Order
	listed := p.listed()
	for _, name := range slices.Concat(slices.Sorted(maps.Keys(p.Adopt)), slices.Sorted(maps.Keys(p.Unknown.AdoptIDs))) {
		if _, isHeld := held[name]; !isHeld && !listed[name] {
			adoptions = append(adoptions, p.order(name))
		}
	}
	return adoptions
}

// Destruction returns the removal of all that is held. The portfolio is the one in state.
func (p Portfolio) Destruction(held Holdings, cause filing.Cause) []filing.Removal {
	var removals []filing.Removal
	for _, name := range held.Names() {
		policy := p.RemovalPolicy(held[name])
		removals = append(removals, filing.Removal{Filing: held[name].Filing, Policy: policy, Cause: cause, NewPolicy: policy})
	}
	return removals
}

// Replacement returns the work of making the portfolio anew. policies are those in state, by name.
func (p Portfolio) Replacement(held Holdings, policies map[string]lifecycle.Policy) filing.Changes {
	changes := p.Changes(NewRecord(), p)
	for _, name := range held.Names() {
		removal := filing.Removal{Filing: held[name].Filing, Policy: policies[name], Cause: filing.Replaced, NewPolicy: p.policyOf(name)}
		changes.Remove = append(changes.Remove, removal)
	}
	return changes
}

func (p Portfolio) unlisted(held Holdings) []string {
	listed := p.listed()
	return slices.DeleteFunc(held.Names(), func(name string) bool { return listed[name] })
}

func (p Portfolio) order(name string) filing.Order {
	terms := p.termsOf(name)
	isAdoptUnknown := p.Unknown.Adopt || p.Unknown.AdoptIDs[name]
	order := filing.Order{
		Order: preflight.Order{Kind: p.Kind, Name: name, Phase: p.Phase, WantedDomain: terms.Wanted, IsInPortfolio: true},
		// An adoption that is not known yet may be of a filing in any phase.
		PhaseUnknown: p.Unknown.Phase || isAdoptUnknown, RegistrantUnknown: terms.RegistrantUnknown || p.Unknown.Table, AdoptUnknown: isAdoptUnknown,
		Policy: p.policyOf(name), Renewal: terms.Renewal,
	}
	if _, ok := p.Adopt[name]; ok {
		order.Adopt = new(p.adoptee(name))
	}
	return order
}

// adoptee takes an import ID too, for an application that the registry keeps under another phase.
func (p Portfolio) adoptee(name string) filing.Filing {
	id := p.Adopt[name]
	if f, err := filing.ParseImportID(launch.KindApplication, id); err == nil && f.Name == name {
		return filing.Import(p.Kind, name, launch.Phase(f.Phase), f.ApplicationID)
	}
	return filing.Import(p.Kind, name, p.Phase, id)
}

func (p Portfolio) kept(holding Holding, applied Portfolio) filing.Kept {
	name := holding.Filing.Name
	kept := filing.Kept{
		Filing: holding.Filing, Identity: p.order(name).Identity(),
		Policy: p.policyOf(name), AppliedPolicy: applied.RemovalPolicy(holding), Renewal: p.ownTerms(name).Renewal,
	}
	// Whatever adopt turns out to be, a name that is held takes no other filing.
	kept.Identity.PhaseUnknown = p.Unknown.Phase
	if _, isFrozen := p.frozen[name]; isFrozen {
		kept.Identity = holding.Filing.Identity()
	}
	return kept
}

// keptAsItIs is for a name that the list may no longer have, and so says nothing of.
func (p Portfolio) keptAsItIs(holding Holding, applied Portfolio) filing.Kept {
	return filing.Kept{
		Filing: holding.Filing, Identity: holding.Filing.Identity(),
		Policy: p.RemovalPolicy(holding), AppliedPolicy: applied.RemovalPolicy(holding),
		MayLeave: p.Unknown.Names || p.Unknown.Policies, PolicyUnknown: p.Unknown.Policies,
		IsNeverGivenUp: p.MaxWithdrawals != nil && *p.MaxWithdrawals == 0,
	}
}

// update reports whether the configuration asks for anything that needs a command.
func (p Portfolio) update(holding Holding) (filing.Update, bool) {
	f := holding.Filing
	terms := p.termsOf(f.Name)
	update := filing.Update{Filing: f, WantedDomain: terms.Wanted, MayAllocate: terms.Wanted.Allocate && f.AwaitsAllocate()}
	update.Renewal = f.DueRenewal(terms.Renewal)
	// A version that was only removed changes nothing.
	if version := terms.AuthInfoVersion; version != nil && f.State.TakesUpdates() {
		update.ChangeAuthInfo = holding.AuthInfoVersion == nil || *holding.AuthInfoVersion != *version
	}
	return update, update.Renewal != nil || !update.OnlyRenews()
}

// Check refuses a configuration that no apply could bring about, or that has a
// mistyped key, which would have a name filed twice or with the wrong data.
func (p Portfolio) Check(held Holdings) problem.List {
	var found problem.Digest
	for _, name := range p.Names {
		if holding, ok := held[name]; ok {
			found.Add(name, holding.Filing.CheckWanted(p.termsOf(name).Wanted))
		}
	}
	problems := found.Problems()
	listed := p.listed()
	// A name that the table's damage hides is no mistyped key.
	mayBeHidden := p.removesNothing() != ""
	for _, name := range slices.Sorted(maps.Keys(p.Overrides)) {
		// A deletion_policy may stay for a name that is being removed.
		if !listed[name] && !mayBeHidden && p.Overrides[name].OwnPolicy == "" {
			problems.Add(problem.New("overrides", "Override for no name", "overrides has %s, which is not in the list. Correct the key, or remove it.", name))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(p.Adopt)) {
		holding, isHeld := held[name]
		switch id := p.adoptee(name).ApplicationID; {
		case !listed[name] && !mayBeHidden:
			problems.Add(problem.New("adopt", "Adoption of no name", "adopt has %s, which is not in the list. Add it there, or remove it from adopt.", name))
		case isHeld && id != "" && id != holding.Filing.ApplicationID && holding.Filing.State == lifecycle.Missing:
			problems.Add(problem.New("adopt", "Name has another filing", "adopt gives %s for %s, but the portfolio still holds %s, which is missing. "+
				"Take the name off the list and out of adopt, and apply. Then put it back in both. Left on the list alone, it would be filed again.", id, name, holding.Filing))
		case isHeld && id != "" && id != holding.Filing.ApplicationID:
			problems.Add(problem.New("adopt", "Name has another filing", "adopt gives %s for %s, but the portfolio holds %s, which is %s. "+
				"Remove the entry from adopt. An unconfirmed filing takes its ID from the provider's resolved_filings.", id, name, holding.Filing, holding.Filing.Status()))
		}
	}
	return problems
}

// CheckUndecided keeps undecided filings from being taken for those of another phase or kind.
func (h Holdings) CheckUndecided(changedAttribute string) problem.List {
	undecided := slices.DeleteFunc(h.Names(), func(name string) bool { return !h[name].Filing.State.IsOpen() })
	if len(undecided) == 0 {
		return nil
	}
	return problem.List{problem.New(changedAttribute, "Portfolio has undecided filings", "%s cannot change while these are undecided: %s. "+
		"Undo the change and use a second portfolio, or withdraw them in an apply of their own.", changedAttribute, strings.Join(undecided, ", "))}
}

// CheckWithdrawals holds a plan to max_withdrawals. A deleted domain counts too.
func (p Portfolio) CheckWithdrawals(preview filing.Preview) problem.List {
	var names []string
	for _, removal := range preview.Removals {
		if removal.Action == lifecycle.Withdraw || removal.Action == lifecycle.Delete {
			names = append(names, removal.Filing.Name)
		}
	}
	if p.MaxWithdrawals == nil || int64(len(names)) <= *p.MaxWithdrawals {
		return nil
	}
	return problem.List{problem.New("max_withdrawals", "More withdrawals than max_withdrawals", "This would give up %d names, and max_withdrawals is %d. Nothing is sent. "+
		"Put them back in the list, or raise max_withdrawals for this apply: %s", len(names), *p.MaxWithdrawals, spellSome(names))}
}
