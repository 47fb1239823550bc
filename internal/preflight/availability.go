package preflight

import (
	"cmp"
	"context"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
)

// checkTaken asks within the phase where it can, and otherwise plainly.
func (r *run) checkTaken(ctx context.Context, candidates []*Checked) error {
	groups := groupBy(candidates, func(o Order) question {
		return question{phase: o.Phase, token: o.AllocationToken, idnTable: o.checkTable()}
	})
	for asked, group := range groups {
		unanswered, err := r.checkTakenInPhase(ctx, group, asked)
		if err != nil {
			return err
		}
		answers, err := r.account.CheckAvailability(ctx, namesOf(unanswered), r.extensionsFor(asked))
		if err != nil {
			return err
		}
		for _, c := range r.judgeTaken(unanswered, answers) {
			c.Problems.Warn("name", "Availability not checked", "It is not known whether %s is free: %v.", c.order.Name, answers[c.order.Name].Err)
		}
	}
	return nil
}

// checkTakenInPhase returns the orders that got no answer.
func (r *run) checkTakenInPhase(ctx context.Context, group []*Checked, asked question) ([]*Checked, error) {
	if r.dialect == nil || asked.phase.Value == "" {
		return group, nil
	}
	inPhase, err := r.dialect.AvailabilityCheck(asked.phase)
	if err != nil {
		return group, nil //nolint:nilerr // The dialect has no such check.
	}
	answers, err := r.account.CheckAvailability(ctx, namesOf(group), slices.Concat(inPhase, r.extensionsFor(asked)))
	if err != nil {
		return nil, err
	}
	unanswered := r.judgeTaken(group, answers)
	for _, c := range unanswered {
		// A refusal is usual: the phase has not opened yet, or the registry has no such check.
		if cause := answers[c.order.Name].Err; !eppclient.Refused(cause) {
			c.Problems.Warn("", "Not checked within the phase",
				"The check for %s in the phase %s got no usable reply: %v. The plain check is used.", c.order.Name, asked.phase, cause)
		}
	}
	return unanswered, nil
}

// judgeTaken returns the orders that got no answer.
func (r *run) judgeTaken(candidates []*Checked, answers map[string]registry.Answer[eppclient.Availability]) []*Checked {
	var unanswered []*Checked
	for _, c := range candidates {
		name := c.order.Name
		answer := answers[name]
		reason := cmp.Or(answer.Value.Reason, "no reason given")
		switch {
		case answer.Err != nil:
			unanswered = append(unanswered, c)
		case answer.Value.Available, c.order.NameIsFreed:
		case c.order.Kind == launch.KindApplication, r.isEve:
			c.Problems.Warn("name", "Name may be taken", "The registry says that %s is not available (%s). Check its spelling and its top-level domain. "+
				"Apply tries it all the same, since registries also say that of a name that has applications or whose phase has not opened.", name, reason)
		default:
			r.flag(c, "name", "Name is taken", "The registry says that %s is not available (%s). %s", name, reason, c.order.AdviceIfOwn())
		}
	}
	return unanswered
}
