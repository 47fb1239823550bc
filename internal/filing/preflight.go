package filing

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/tmch"
)

// preflight is one run of the checks that can be made before money is spent.
type preflight struct {
	*Engine
	batch    Batch
	greeting eppclient.Greeting
	dialect  launch.Dialect
	// at is when the creates will be sent, by the registry's clock.
	at       time.Time
	verdicts map[*tmch.SignedMark]error
}

// preflight leaves each job's findings in the job, and returns those that concern them all.
func (e *Engine) preflight(ctx context.Context, batch Batch, jobs []*job) Problems {
	if len(jobs) == 0 {
		return nil
	}
	greeting, err := e.greeting(ctx)
	if err != nil {
		return Problems{unreachable(err)}
	}
	p := &preflight{Engine: e, batch: batch, greeting: greeting, at: e.client.Now(), verdicts: map[*tmch.SignedMark]error{}}
	p.dialect, _ = e.chooseDialect(greeting)
	if !batch.SubmitAt.IsZero() && !greeting.ExactTime {
		return Problems{problem("submit_at", "The registry's clock is unknown", "The registry's greeting has no time with a zone, so submit_at cannot be kept. Remove it.")}
	}
	if batch.SubmitAt.After(p.at) {
		p.at = batch.SubmitAt
	}

	for _, j := range jobs {
		j.dialect = p.dialect
		p.checkSignedMarks(j)
		p.checkExpressible(j)
		p.checkOffered(j)
	}
	for _, check := range []func(context.Context, []*job) error{p.checkTaken, p.checkNotices, p.checkFees} {
		if err := check(ctx, pending(jobs)); err != nil {
			return Problems{unreachable(err)}
		}
	}

	var general Problems
	if len(p.verdicts) > 0 {
		for _, stale := range e.config.Trust.Stale(e.client.Now()) {
			general.warn("", "TMCH list is out of date", "%s", stale)
		}
	}
	return general
}

// flag records a failed check, which stops the filing unless the provider is set to warn.
func (p *preflight) flag(j *job, attribute, summary, format string, args ...any) {
	finding := problem(attribute, summary, format, args...)
	finding.Warning = p.config.WarnOnly
	j.problems.add(finding)
}

// checkExpressible builds the create, so that what the dialect cannot carry shows at plan.
func (p *preflight) checkExpressible(j *job) {
	if j.problems.Failed() {
		return
	}
	command, _, err := p.createCommand(j)
	if err == nil {
		_, err = command.Prepare()
	}
	if j.order.Allocate {
		err = errors.Join(err, canAllocate(p.dialect))
	}
	j.fail(err)
}

func canAllocate(dialect launch.Dialect) error {
	if dialect == nil {
		return errNoDialect
	}
	_, err := dialect.Allocate(launch.Ref{ApplicationID: "any"})
	return err
}

// checkOffered can be overridden because greetings are sometimes incomplete.
func (p *preflight) checkOffered(j *job) {
	for _, needed := range j.order.companions() {
		if !p.greeting.Offers(needed.uri) {
			p.flag(j, needed.attribute, "Extension not offered", "%s of %s needs %s, which the registry's greeting does not offer. "+
				"Remove it, or set preflight = \"warn\" if the registry takes it all the same.", needed.attribute, j.order.Name, needed.uri)
		}
	}
	for i, extension := range j.order.Extensions {
		if uri := extension.element.URI(); !p.greeting.Offers(uri) {
			j.problems.warn(fmt.Sprintf("extension_xml[%d]", i), "Extension not offered", "The registry's greeting does not offer %s, so it is not "+
				"declared at login. It is sent with the create for %s all the same.", uri, j.order.Name)
		}
	}
}

// question is what jobs must have in common to share a check command.
type question struct {
	phase    launch.Phase
	token    string
	years    int
	currency string
}

func groupBy(jobs []*job, key func(Order) question) map[question][]*job {
	groups := map[question][]*job{}
	for _, j := range jobs {
		groups[key(j.order)] = append(groups[key(j.order)], j)
	}
	return groups
}

func namesOf(jobs []*job) []string {
	names := make([]string, len(jobs))
	for i, j := range jobs {
		names[i] = j.order.Name
	}
	return names
}

// checkTaken asks within the phase where it can, and otherwise plainly.
func (p *preflight) checkTaken(ctx context.Context, jobs []*job) error {
	for asked, group := range groupBy(jobs, func(o Order) question { return question{phase: o.Phase, token: o.AllocationToken} }) {
		extensions := eppclient.AllocationToken(asked.token)
		if p.dialect != nil && asked.phase.Value != "" {
			if inPhase, err := p.dialect.AvailabilityCheck(asked.phase); err == nil {
				answers, err := p.checkAvailability(ctx, namesOf(group), slices.Concat(inPhase, extensions))
				if err != nil {
					return err
				}
				group = p.judgeTaken(group, answers)
			}
		}
		answers, err := p.checkAvailability(ctx, namesOf(group), extensions)
		if err != nil {
			return err
		}
		for _, j := range p.judgeTaken(group, answers) {
			j.problems.warn("name", "Availability not checked", "It is not known whether %s is free: %v.", j.order.Name, answers[j.order.Name].err)
		}
	}
	return nil
}

// judgeTaken returns the jobs that got no answer.
func (p *preflight) judgeTaken(jobs []*job, answers map[string]answer[eppclient.Availability]) []*job {
	var unanswered []*job
	for _, j := range jobs {
		answer := answers[j.order.Name]
		reason := answer.value.Reason
		if reason == "" {
			reason = "no reason given"
		}
		switch {
		case answer.err != nil:
			unanswered = append(unanswered, j)
		case answer.value.Available, j.order.Replaces:
		case j.order.Kind == launch.KindApplication, p.batch.SubmitAt.After(p.client.Now()):
			j.problems.warn("name", "Name may be taken", "The registry says that %s is not available (%s). It is filed all the same, "+
				"since registries also say that of a name that has applications or whose phase has not opened.", j.order.Name, reason)
		default:
			p.flag(j, "name", "Name is taken", "The registry says that %s is not available (%s). If it is yours, run: terraform import epp_domain.NAME %s",
				j.order.Name, reason, j.order.Name)
		}
	}
	return unanswered
}
