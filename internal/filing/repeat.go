package filing

import (
	"context"
	"errors"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/dispatch"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
)

const (
	maxRepeats = 2
	// maxExamples bounds the search for a registration that shows how its like are treated.
	maxExamples = 3
)

// settleRegistrations reads the registrations whose replies were lost before anything
// else is read back, and sends again those that may be. Overload is normal at an opening.
func (e *Engine) settleRegistrations(ctx context.Context, opening dispatch.Opening, jobs []*job) {
	for {
		lost := slices.DeleteFunc(slices.Clone(jobs), func(j *job) bool { return !j.isLostRegistration() || j.repeats == maxRepeats })
		if len(lost) == 0 {
			return
		}
		e.Account.ForEach(ctx, len(lost), func(ctx context.Context, i int) error { return e.readBack(ctx, lost[i]) })
		repeats := e.chooseRepeats(ctx, lost, jobs)
		if len(repeats) == 0 {
			return
		}
		for _, j := range repeats {
			j.repeats++
		}
		e.send(ctx, opening, repeats)
		if slices.ContainsFunc(repeats, func(j *job) bool { return j.filed.Proof >= lifecycle.Accepted }) {
			// The registry answers again, so those that were left unsent get their turn.
			e.send(ctx, opening, slices.DeleteFunc(slices.Clone(jobs), func(j *job) bool { return !errors.Is(j.failure, dispatch.ErrStopped) }))
		}
	}
}

func (j *job) isLostRegistration() bool {
	return j.filed != nil && !j.adopted && j.filed.Kind == lifecycle.Registration && j.filed.Proof == lifecycle.NoProof
}

// treatment is what registrations of one batch have in common if a registry treats them alike.
type treatment struct {
	zone       string
	phase      lifecycle.Phase
	priceClass string
	isPlain    bool
}

func (j *job) treatment() treatment {
	return treatment{zone: registry.ZoneOf(j.order.Name), phase: j.filed.Phase, priceClass: j.checked.PriceClass, isPlain: j.filed.Plain}
}

func (e *Engine) chooseRepeats(ctx context.Context, lost, all []*job) []*job {
	examples := map[treatment]*job{}
	var names []string
	for _, j := range lost {
		if !lifecycle.NeedsExample(j.filed.verdict()) || j.checked.IsUnquoted {
			continue
		}
		if _, isSought := examples[j.treatment()]; !isSought {
			examples[j.treatment()] = e.findExample(ctx, j.treatment(), all)
		}
		if example := examples[j.treatment()]; example != nil {
			names = append(names, j.order.Name, example.order.Name)
		}
	}
	// A check that fails has no answers, and so allows no repeat.
	checks, _ := e.Account.CheckAvailability(ctx, names, nil)
	answers := func(j *job, isAvailable bool) bool {
		answer, ok := checks[j.order.Name]
		return ok && answer.Err == nil && answer.Value.Available == isAvailable
	}
	return slices.DeleteFunc(slices.Clone(lost), func(j *job) bool {
		var shown lifecycle.Example
		if example := examples[j.treatment()]; example != nil && !j.checked.IsUnquoted {
			shown = lifecycle.Example{ReadBack: example.filed.verdict(), IsTaken: answers(example, false), NameIsFree: answers(j, true)}
		}
		return !lifecycle.MayRepeat(j.filed.verdict(), shown)
	})
}

// findExample returns nil if no like create of this batch reads back as registered outright.
func (e *Engine) findExample(ctx context.Context, wanted treatment, all []*job) *job {
	tries := 0
	for _, j := range all {
		if j.filed == nil || j.adopted || j.filed.Proof == lifecycle.NoProof || j.checked.IsUnquoted || j.treatment() != wanted {
			continue
		}
		if e.readBack(ctx, j) == nil && !j.isPending && lifecycle.IsRegisteredOutright(j.filed.verdict()) {
			return j
		}
		if tries++; tries == maxExamples {
			break
		}
	}
	return nil
}
