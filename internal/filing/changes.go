package filing

import (
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
)

// Changes is all that one resource means to do with its filings.
type Changes struct {
	// Resource tells the resources of a plan apart. It comes from Planner.NewResource.
	Resource int
	Keep     []Kept
	File     Batch
	Update   []Update
	Remove   []Removal
	// NamesUnknown is set at plan where more names may be filed than File has.
	NamesUnknown bool
	// OfUnknownNames is the phase and the registrant that those would have.
	OfUnknownNames lifecycle.Identity
	// MayAdopt are the adoptions that the apply makes if the unknown names include theirs.
	MayAdopt []Order
	// MayAdoptAny is set where it is not even known which those are.
	MayAdoptAny bool
	// RenewalUnknown is set at plan where a renewal may be due that it cannot work out.
	RenewalUnknown bool
}

// Empty reports whether an apply would do nothing.
func (c Changes) Empty() bool { return len(c.File.Orders)+len(c.Update)+len(c.Remove) == 0 }

// ownFilings are a resource's, by name.
type ownFilings map[string]*Filing

func (c Changes) ownFilings() ownFilings {
	own := ownFilings{}
	for i := range c.Keep {
		own[c.Keep[i].Filing.Name] = &c.Keep[i].Filing
	}
	for i := range c.Remove {
		own[c.Remove[i].Filing.Name] = &c.Remove[i].Filing
	}
	return own
}

func (own ownFilings) has(f Filing) bool { return own[f.Name] != nil && own[f.Name].IsSame(f.Filing) }

// isReplacement reports whether the resource is made anew, in which case every removal has that cause.
func (c Changes) isReplacement() bool { return len(c.Remove) > 0 && c.Remove[0].Cause == Replaced }

// namesFiledAgain has those that a replacement removes, and wants or may want again.
func (c Changes) namesFiledAgain() map[string]bool {
	if !c.isReplacement() {
		return nil
	}
	ordered := map[string]bool{}
	for _, order := range c.File.Orders {
		ordered[order.Name] = true
	}
	names := map[string]bool{}
	for _, removal := range c.Remove {
		name := removal.Filing.Name
		if ordered[name] || c.NamesUnknown {
			names[name] = true
		}
	}
	return names
}

// adoptionsByName has the orders that adopt, or may.
func (c Changes) adoptionsByName() map[string]Order {
	adoptions := map[string]Order{}
	for _, order := range slices.Concat(c.File.Orders, c.MayAdopt) {
		if order.Adopt != nil || order.AdoptUnknown {
			adoptions[order.Name] = order
		}
	}
	return adoptions
}

// Kept is a filing that stays in its resource, with or without an update or a successor.
type Kept struct {
	Filing Filing
	// Identity and Policy are the configuration's, and AppliedPolicy is the state's.
	Identity      lifecycle.Identity
	Policy        lifecycle.Policy
	AppliedPolicy lifecycle.Policy
	// Renewal is the configured one, whether or not it is due. It may be nil.
	Renewal *WantedRenewal
	// MayLeave is set where only the apply will tell whether it stays, and PolicyUnknown where the same goes for Policy.
	MayLeave      bool
	PolicyUnknown bool
	// IsNeverGivenUp is set where the apply would be refused if it came to that.
	IsNeverGivenUp bool
}

// possibleRemoval is the most that an apply can do with a filing that may leave.
func (k Kept) possibleRemoval() Removal {
	removal := Removal{Filing: k.Filing, Policy: k.Policy, Cause: Dropped}
	if k.PolicyUnknown {
		removal.Policy = lifecycle.PolicyDelete
	}
	return removal
}

func (k Kept) mayBeGivenUp() bool {
	return k.MayLeave && !k.IsNeverGivenUp && k.possibleRemoval().terms().Plan(lifecycle.AsStored(k.Filing.Filing)).Action.GivesUp()
}

// IsFiledAnew reports whether the plan gives the filing a successor.
func (k Kept) IsFiledAnew() bool { return k.Filing.IsFiledAnew(k.Policy, k.AppliedPolicy) }
