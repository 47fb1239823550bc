package sandbox

import (
	"errors"
	"fmt"
	"slices"
)

// Stage is where an application stands, in RFC 8334's words in every dialect.
type Stage string

// The stages.
const (
	PendingValidation Stage = "pendingValidation"
	Validated         Stage = "validated"
	Invalid           Stage = "invalid"
	PendingAllocation Stage = "pendingAllocation"
	Allocated         Stage = "allocated"
	Rejected          Stage = "rejected"
	Custom            Stage = "custom"
)

// Final reports whether the application is decided.
func (s Stage) Final() bool { return s == Allocated || s == Rejected }

// Status is a launch status as the wire carries it.
type Status struct {
	Value  string
	Name   string // a sub-status, or the name of a custom status
	Reason string
}

const cancelledReason = "cancelled by the registrar"

// statusRule is a state of a dialect's status machine.
type statusRule struct {
	word  string
	stage Stage
	next  []Stage // besides its own and Custom; nil allows all
	locks bool    // the registrar can neither update nor withdraw
}

func (d *dialect) rule(word string) statusRule {
	for _, rule := range d.statuses {
		if rule.word == word {
			return rule
		}
	}
	return statusRule{word: word, stage: Custom}
}

// translate turns a status in the dialect's words or RFC 8334's into the dialect's.
func (d *dialect) translate(status Status) (Status, error) {
	hasNames := d.namespace == launchNS
	if status.Value == string(Custom) {
		if status.Name == "" {
			return status, errors.New("a custom status needs a name")
		}
		if d.freeStatuses {
			return Status{Value: status.Name, Reason: status.Reason}, nil
		}
	}
	index := slices.IndexFunc(d.statuses, func(r statusRule) bool { return r.word == status.Value })
	if index < 0 {
		index = slices.IndexFunc(d.statuses, func(r statusRule) bool { return string(r.stage) == status.Value })
	}
	if index < 0 {
		words := make([]string, len(d.statuses))
		for i, rule := range d.statuses {
			words[i] = rule.word
		}
		return status, fmt.Errorf("this dialect has no status %q: use one of %v", status.Value, words)
	}
	if status.Name != "" && !hasNames {
		return status, errors.New("this dialect has no sub-statuses")
	}
	status.Value = d.statuses[index].word
	return status, nil
}

// stageOf picks the most advanced of several statuses.
func (d *dialect) stageOf(statuses []Status) Stage {
	for _, stage := range []Stage{Allocated, Rejected, Invalid, PendingAllocation, Validated, PendingValidation} {
		if slices.ContainsFunc(statuses, func(s Status) bool { return d.rule(s.Value).stage == stage }) {
			return stage
		}
	}
	return Custom
}

func (d *dialect) checkMove(a *Application, to Stage) error {
	for _, status := range a.LaunchStatuses {
		rule := d.rule(status.Value)
		if rule.stage.Final() || rule.next != nil && to != rule.stage && to != Custom && !slices.Contains(rule.next, to) {
			return fmt.Errorf("application %s is %s, and cannot become %s", a.ID, status.Value, to)
		}
	}
	return nil
}

// wordFor returns the dialect's first word for a stage that it has.
func (d *dialect) wordFor(stage Stage) string {
	return d.statuses[slices.IndexFunc(d.statuses, func(r statusRule) bool { return r.stage == stage })].word
}

// SetStatus moves an application along its dialect's status machine and queues
// a poll message. A Value is the dialect's own word or a Stage. Only ARI takes
// several. Allocation creates the domain and rejects the rival applications.
func (r *Registry) SetStatus(applicationID string, statuses ...Status) error {
	if len(statuses) == 0 || len(statuses) > 1 && !r.dialect.severalStatuses {
		return fmt.Errorf("an application cannot have %d statuses in this dialect", len(statuses))
	}
	own := make([]Status, len(statuses))
	for i, status := range statuses {
		var err error
		if own[i], err = r.dialect.translate(status); err != nil {
			return err
		}
	}
	return r.withApplication(applicationID, func(a *Application) error {
		stage := r.dialect.stageOf(own)
		if err := r.dialect.checkMove(a, stage); err != nil {
			return err
		}
		if stage == Allocated {
			return r.allocate(a, own, nil)
		}
		r.move(a, own...)
		return nil
	})
}

// Advance is SetStatus for one stage, with a reason that may be empty.
func (r *Registry) Advance(applicationID string, stage Stage, reason string) error {
	return r.SetStatus(applicationID, Status{Value: string(stage), Reason: reason})
}

// Allocate is Advance to Allocated.
func (r *Registry) Allocate(applicationID string) error {
	return r.Advance(applicationID, Allocated, "")
}

// Reject is Advance to Rejected.
func (r *Registry) Reject(applicationID, reason string) error {
	return r.Advance(applicationID, Rejected, reason)
}
