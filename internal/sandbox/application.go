package sandbox

import (
	"fmt"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

func (r *Registry) addApplication(d Domain) *Application {
	r.applicationCount++
	d.ApplicationID = fmt.Sprintf("APP-%06d", r.applicationCount)
	first := r.dialect.statuses[0]
	a := &Application{Domain: d, ID: d.ApplicationID, Stage: first.stage, LaunchStatuses: []Status{{Value: first.word}}}
	r.applications[a.ID] = a
	r.applicationsByName[a.Name] = append(r.applicationsByName[a.Name], a)
	r.link(&a.Domain, +1)
	return a
}

func (r *Registry) removeApplication(a *Application) {
	if !a.Stage.Final() {
		r.link(&a.Domain, -1)
	}
	delete(r.applications, a.ID)
	r.applicationsByName[a.Name] = without(r.applicationsByName[a.Name], a)
}

// setStatuses changes an undecided application. A decided one lets go of its contacts and hosts.
func (r *Registry) setStatuses(a *Application, statuses []Status) {
	a.LaunchStatuses, a.Stage = statuses, r.dialect.stageOf(statuses)
	if a.Stage.Final() {
		r.link(&a.Domain, -1)
	}
}

// move is setStatuses for a step of the registry's, which the registrar is told of.
func (r *Registry) move(a *Application, statuses ...Status) {
	r.setStatuses(a, statuses)
	r.announce(a)
	if a.Stage.Final() && r.settings.PurgeDecided {
		r.removeApplication(a)
	}
}

// allocate takes by, ARI's second create, or nil when the operator acts.
func (r *Registry) allocate(a *Application, statuses []Status, by *command) error {
	if r.domains[a.Name] != nil {
		return wire.Refuse(wire.ObjectExists, "%s is already registered", a.Name)
	}
	r.dropUpdateOf(&a.Statuses)
	d := a.Domain.clone()
	d.Record = r.newRecord("D", a.Account)
	r.record(Awarded, r.addDomain(d), by)
	r.move(a, statuses...)
	for _, rival := range r.applicationsByName[a.Name] {
		if !rival.Stage.Final() {
			r.move(rival, Status{Value: r.dialect.wordFor(Rejected), Reason: "The name was allocated to another application"})
		}
	}
	return nil
}

// shown returns the application as a domain info presents it (RFC 8334 section 2.4).
func (a *Application) shown() Domain {
	d := a.Domain
	if !a.Stage.Final() {
		d.Statuses = append(slices.Clone(d.Statuses), "pendingCreate")
	}
	return d
}

func (r *Registry) readTarget(c *command) (launchTarget, error) {
	target, err := r.dialect.readTarget(c)
	c.ApplicationID = target.id
	return target, err
}

// findApplication returns the application that a command names, if the session may see it.
func (r *Registry) findApplication(c *command, target launchTarget) (*Application, error) {
	unknown := func(code int) error {
		if code == wire.ObjectMissing && r.habits.UnknownApplication2201 {
			code = wire.AuthorizationError
		}
		return wire.Refuse(code, "You have no application %s for %s", target.id, c.Name)
	}
	a := r.applications[target.id]
	switch {
	case a == nil:
		return nil, unknown(wire.ObjectMissing)
	case a.Account != c.Account:
		return nil, unknown(r.dialect.foreignCode)
	case a.Name != c.Name:
		return nil, unknown(r.dialect.wrongNameCode)
	case target.phase != PhaseID{} && target.phase != a.Phase:
		return nil, wire.Refuse(wire.PolicyError, "Application %s is not of the %s phase", a.ID, target.phase)
	}
	return a, nil
}

// hasApplication reports whether one of the account's applications fits all that a command names.
func (r *Registry) hasApplication(c *command, target launchTarget) bool {
	return slices.ContainsFunc(r.applicationsByName[c.Name], func(a *Application) bool {
		sameID := target.id == "" || target.id == a.ID
		samePhase := target.phase == PhaseID{} || target.phase == a.Phase
		return a.Account == c.Account && sameID && samePhase
	})
}

// findChangeable is findApplication for an update or a delete.
func (r *Registry) findChangeable(c *command, target launchTarget) (*Application, error) {
	if r.habits.ApplicationsFixed {
		return nil, wire.Refuse(wire.UnimplementedOption, "An application can be neither updated nor deleted")
	}
	if !r.supportsApplications() {
		return nil, wire.Refuse(wire.UnimplementedOption, "The registry takes no applications") // RFC 8334 section 3.4
	}
	a, err := r.findApplication(c, target)
	if err != nil {
		return nil, err
	}
	for _, status := range a.LaunchStatuses {
		if rule := r.dialect.rule(status.Value); rule.locks || rule.stage.Final() {
			return nil, wire.Refuse(wire.StatusProhibits, "Application %s is %s", a.ID, status.Value)
		}
	}
	return a, nil
}
