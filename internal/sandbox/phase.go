package sandbox

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

// PhaseID names a phase as commands do.
type PhaseID struct {
	Value string // such as "sunrise"
	Name  string // the sub-phase, or the name of a custom phase
}

// String returns "value" or "value:name".
func (id PhaseID) String() string {
	if id.Name == "" {
		return id.Value
	}
	return id.Value + ":" + id.Name
}

// Phase is an open phase and its rules.
type Phase struct {
	Value string
	Name  string
	// TLD is the only one that the phase is open in. Empty means all.
	TLD string
	// Applications compete and await a decision. Otherwise names are first come, first served.
	Applications bool
	// NeedsMark refuses a create that has no mark, code or signed mark.
	NeedsMark bool
	// NeedsNotices refuses a create for a label on the claims list that has
	// neither a mark nor the notices. The claims period lasts while such a phase is open.
	NeedsNotices bool
}

// ID returns the phase's name in commands.
func (p Phase) ID() PhaseID { return PhaseID{p.Value, p.Name} }

// The usual phases. A create with no launch extension goes to the first open
// phase that is first come, first served and needs no mark.
var (
	Sunrise  = Phase{Value: "sunrise", Applications: true, NeedsMark: true}
	Landrush = Phase{Value: "landrush", Applications: true, NeedsNotices: true}
	Claims   = Phase{Value: "claims", NeedsNotices: true}
	Open     = Phase{Value: "open"}
)

// DefaultPhases returns Sunrise, Landrush, Claims (claims1 and claims2 in
// draft-05) and Open.
func DefaultPhases(d Dialect) []Phase {
	if d == Draft05 {
		return []Phase{Sunrise, Landrush, {Value: "claims1", NeedsNotices: true}, {Value: "claims2", NeedsNotices: true}, Open}
	}
	return []Phase{Sunrise, Landrush, Claims, Open}
}

// Phases returns the open phases.
func (r *Registry) Phases() []Phase {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.openWhatIsDue(r.config.Now())
	return slices.Clone(r.phases)
}

// SetPhases opens the given phases and closes all others.
func (r *Registry) SetPhases(phases ...Phase) error {
	for _, phase := range phases {
		if err := r.checkPhase(phase); err != nil {
			return err
		}
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.openWhatIsDue(r.config.Now())
	r.phases = slices.Clone(phases)
	return nil
}

func (r *Registry) checkPhase(phase Phase) error {
	if tlds := r.config.TLDs(); phase.TLD != "" && !slices.Contains(tlds, phase.TLD) {
		return fmt.Errorf("the registry does not serve .%s: use one of %v", phase.TLD, tlds)
	}
	return r.dialect.checkPhase(phase.ID())
}

func (r *Registry) phasesIn(tld string) []Phase {
	return slices.DeleteFunc(slices.Clone(r.phases), func(phase Phase) bool { return phase.TLD != "" && phase.TLD != tld })
}

func (d *dialect) checkPhase(id PhaseID) error {
	switch {
	case d.phaseValues == nil && (id.Value == "" || id.Name != ""):
		return fmt.Errorf("a phase in this dialect is one word with no sub-phase, unlike %q", id)
	case d.phaseValues != nil && !slices.Contains(d.phaseValues, id.Value):
		return fmt.Errorf("this dialect has no phase %q: use one of %v", id.Value, d.phaseValues)
	}
	return nil
}

func (r *Registry) openPhase(tld string, id PhaseID) (Phase, error) {
	for _, phase := range r.phasesIn(tld) {
		if phase.ID() == id {
			return phase, nil
		}
	}
	return Phase{}, r.phaseClosed(tld, "The "+id.String()+" phase")
}

// impliedPhase chooses for a create that names no phase.
func (r *Registry) impliedPhase(tld string, applications, hasMark bool) (Phase, error) {
	var fallback Phase
	for _, phase := range r.phasesIn(tld) {
		if phase.Applications != applications {
			continue
		}
		if phase.NeedsMark == hasMark {
			return phase, nil
		}
		fallback = cmp.Or(fallback, phase)
	}
	switch {
	case fallback != Phase{}:
		return fallback, nil
	case applications:
		return Phase{}, r.phaseClosed(tld, "The application phase")
	case r.habits.PlainCreate2304 && len(r.phasesIn(tld)) > 0:
		return Phase{}, wire.Refuse(wire.StatusProhibits, "The registry takes only applications now")
	}
	return Phase{}, r.phaseClosed(tld, "The general availability phase")
}

func (r *Registry) phaseClosed(tld, subject string) error {
	var open []string
	for _, phase := range r.phasesIn(tld) {
		open = append(open, phase.ID().String())
	}
	return wire.Refuse(wire.PolicyError, "%s is closed (open phases: %s)", subject, cmp.Or(strings.Join(open, ", "), "none"))
}

func (r *Registry) inClaimsPeriod(tld string) bool {
	return slices.ContainsFunc(r.phasesIn(tld), func(p Phase) bool { return p.NeedsNotices })
}

func (r *Registry) supportsApplications() bool {
	return r.applicationCount > 0 || slices.ContainsFunc(r.phases, func(p Phase) bool { return p.Applications })
}
