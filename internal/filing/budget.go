package filing

import (
	"context"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/dispatch"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/preflight"
)

// reserve shares a batch's budget out in list order. A job that does not fit is passed over, and cheaper ones after it still go.
func reserve(batch Batch, jobs []*job) {
	budget := preflight.NewBudget(batch.MaxTotalFee, spentBy(batch, jobs))
	for _, j := range toSend(jobs) {
		j.budget = budget
		j.overBudget = budget.Reserve(j.checked)
	}
}

// spentBy adds the filings that are being adopted, which a killed run may have paid for.
func spentBy(batch Batch, jobs []*job) fee.Totals {
	spent := fee.Totals{}
	for _, charged := range batch.Spent {
		spent.Add(charged)
	}
	for _, j := range jobs {
		if !j.adopted {
			continue
		}
		_, isCounted := batch.Spent[j.filed.ID]
		if charged := j.filed.Cost().Create; charged != nil && !isCounted {
			spent.Add(*charged)
		}
	}
	return spent
}

// sendWithFreedMoney gives the jobs that did not fit a further chance, since refusals
// leave money over and prices fall at an opening. It reports whether any has fitted.
func (e *Engine) sendWithFreedMoney(ctx context.Context, opening dispatch.Opening, jobs []*job) bool {
	passedOver := slices.DeleteFunc(slices.Clone(jobs), func(j *job) bool { return j.overBudget == nil || j.problems.Failed() })
	wasCutShort := slices.ContainsFunc(jobs, func(j *job) bool { return j.filed == nil && j.failure != nil && !eppclient.Refused(j.failure) })
	if len(passedOver) == 0 || wasCutShort || ctx.Err() != nil {
		// The names that were left unsent come first at the next apply.
		return false
	}
	for _, j := range jobs {
		if j.filed == nil {
			j.budget.Release(j.order.Name)
		}
	}
	for _, j := range passedOver {
		// A refusal for the old price no longer says why it is not filed.
		j.failure = nil
	}
	if opening.At.IsZero() {
		for _, j := range passedOver {
			j.overBudget = j.budget.Reserve(j.checked)
		}
		passedOver = toSend(passedOver)
	}
	// At an opening, a revision asks for their prices again and reserves them.
	e.send(ctx, opening, passedOver)
	return len(toSend(passedOver)) > 0
}
