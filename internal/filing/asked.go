package filing

import (
	"maps"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
)

// asked is what a resource may send creates for.
type asked struct {
	byName map[string]lifecycle.Identity
	// ofUnknownNames is nil where all the names are known.
	ofUnknownNames *lifecycle.Identity
}

func (c Changes) asked() asked {
	all := asked{byName: map[string]lifecycle.Identity{}}
	for _, order := range c.File.Orders {
		if order.Adopt == nil {
			all.byName[order.Name] = order.Identity()
		}
	}
	if c.NamesUnknown {
		all.ofUnknownNames = &c.OfUnknownNames
	}
	return all
}

// unjudged leaves out the orders whose earlier filings the plan reads, and seals.
func (p *Planner) unjudged(changes Changes) asked {
	all := changes.asked()
	if p.engine != nil {
		maps.DeleteFunc(all.byName, func(_ string, identity lifecycle.Identity) bool { return identity.IsKnown() })
	}
	return all
}

// withRegistrantChanges adds what the resource's own applications may become.
func (a asked) withRegistrantChanges(changes Changes) asked {
	a.byName = maps.Clone(a.byName)
	for _, kept := range changes.Keep {
		if kept.stake().MayChangeRegistrant() {
			a.byName[kept.Filing.Name] = kept.Identity
		}
	}
	return a
}

// known leaves out all that only the apply will tell.
func (a asked) known() asked {
	byName := maps.Clone(a.byName)
	maps.DeleteFunc(byName, func(_ string, identity lifecycle.Identity) bool { return !identity.IsKnown() })
	return asked{byName: byName}
}

func (a asked) identities() []lifecycle.Identity {
	all := slices.Collect(maps.Values(a.byName))
	if a.ofUnknownNames != nil {
		all = append(all, *a.ofUnknownNames)
	}
	return all
}

func (a asked) isEmpty() bool { return len(a.byName) == 0 && a.ofUnknownNames == nil }

func (a asked) mayRepeat(f Filing) bool {
	identity, isOrdered := a.byName[f.Name]
	if !isOrdered && a.ofUnknownNames != nil {
		identity = *a.ofUnknownNames
		identity.Name = f.Name
	}
	return f.Duplicates(identity)
}
