package sandbox

import (
	"cmp"
	"slices"
	"time"
)

// Opening is a phase that opens by itself, beside those that are open by then.
type Opening struct {
	At    time.Time // by the registry's clock
	Phase Phase
	// Price, if it has fees, is from then on the standard price in the phase's TLD, or in all.
	Price Price
	// Claims are labels that join the claims list then.
	Claims []string
}

// Schedule adds an opening.
func (r *Registry) Schedule(opening Opening) error {
	if err := r.checkPhase(opening.Phase); err != nil {
		return err
	}
	for _, label := range opening.Claims {
		if err := r.checkDomainName(label + "." + r.config.TLD); err != nil {
			return err
		}
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(opening.Price.Fees) > 0 {
		var err error
		if opening.Price, err = r.completePrice(opening.Price); err != nil {
			return err
		}
	}
	r.openings = append(r.openings, opening)
	slices.SortStableFunc(r.openings, func(a, b Opening) int { return a.At.Compare(b.At) })
	return nil
}

// Openings returns those that are still to come.
func (r *Registry) Openings() []Opening {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.openWhatIsDue(r.config.Now())
	return slices.Clone(r.openings)
}

// openWhatIsDue runs before each command, so that no timer can make an opening late.
func (r *Registry) openWhatIsDue(now time.Time) {
	for len(r.openings) > 0 && !now.Before(r.openings[0].At) {
		opening := r.openings[0]
		r.openings = r.openings[1:]
		isReplaced := func(phase Phase) bool { return phase.ID() == opening.Phase.ID() && phase.TLD == opening.Phase.TLD }
		r.phases = append(slices.DeleteFunc(r.phases, isReplaced), opening.Phase)
		if len(opening.Price.Fees) > 0 {
			r.setStandardPrice(opening.Phase.TLD, opening.Price)
		}
		for _, label := range opening.Claims {
			// Schedule has checked the label.
			_ = r.TMCH.AddClaim(label)
		}
	}
}

// tld is that of the command's name, or of a check's first.
func (c *command) tld() string {
	if len(c.Names) > 0 {
		return tldOf(cmp.Or(c.Name, c.Names[0]))
	}
	return tldOf(c.Name)
}
