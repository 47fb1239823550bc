package filing

import (
	"context"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/preflight"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
)

// job is an order on its way to the registry.
type job struct {
	order    Order
	applying bool
	// replaced is the filing of the name that the same plan removes first.
	replaced *PlannedRemoval

	cleared []earlier
	seal    Seal
	checked *preflight.Checked
	// budget is the batch's, or nil. overBudget says why the job has no share in it.
	budget     *preflight.Budget
	overBudget error

	// filed is set once a create may have arrived, or an earlier filing is adopted.
	filed   *reading
	adopted bool
	// isPending is set where the reply to the create was 1001.
	isPending bool
	// lostReply is why the create's outcome is unknown, and failure why it certainly had no effect.
	lostReply error
	failure   error
	repeats   int
	// noReadBack says why the last attempt to read the filing back failed.
	noReadBack problem.List
	problems   problem.List
}

func (j *job) isToSend() bool { return !j.adopted && !j.problems.Failed() && j.overBudget == nil }

func (j *job) fail(err error) { j.problems.Add(problem.Explain(err, "file", j.order.Name)...) }

func toSend(jobs []*job) []*job {
	return slices.DeleteFunc(slices.Clone(jobs), func(j *job) bool { return !j.isToSend() })
}

// File checks the orders, sends their creates in order, and then reads each back.
// A result has a Filing or a failure and never both: once a create may have
// reached the registry, all that goes wrong is a warning. When ctx ends no new
// create starts, and File still waits for the replies to those already sent.
func (e *Engine) File(ctx context.Context, batch Batch) ([]Result, problem.List) {
	e.memory.hasFiled.Store(true)
	jobs := make([]*job, len(batch.Orders))
	for i, order := range batch.Orders {
		jobs[i] = &job{order: order, applying: true}
	}
	general := e.prepare(ctx, batch, jobs)
	if len(toSend(jobs)) > 0 && !general.Failed() {
		general.Add(e.checkDeadline(ctx, batch.Opening.At)...)
		general.Add(e.checkClaims()...)
	}
	if !general.Failed() {
		e.send(ctx, batch.Opening, toSend(jobs))
		e.settleRegistrations(ctx, batch.Opening, jobs)
		for e.sendWithFreedMoney(ctx, batch.Opening, jobs) {
			e.settleRegistrations(ctx, batch.Opening, jobs)
		}
		e.Account.ForEach(ctx, len(jobs), func(ctx context.Context, i int) error { return e.followUp(ctx, jobs[i]) })
	}

	results := make([]Result, len(jobs))
	var changes []journal.Change
	for i, j := range jobs {
		if j.filed == nil && j.failure != nil {
			j.fail(explainFailedCreate(j.order, j.failure))
		}
		j.fail(j.overBudget)
		results[i] = Result{Problems: j.problems}
		if j.filed != nil {
			j.problems.Add(explainReading(*j.filed)...)
			results[i] = Result{Filing: &j.filed.Filing, Problems: j.problems.WithSeverity(problem.Warning)}
			changes = append(changes, e.record(j.filed.Filing, sameCustody), e.recordRecipient(j.filed.Filing, j.order.Policy))
		}
	}
	return results, append(general, e.write(changes...).WithSeverity(problem.Warning)...)
}

// prepare does all that comes before a create, and returns the problems that concern no single name.
func (e *Engine) prepare(ctx context.Context, batch Batch, jobs []*job) problem.List {
	if len(jobs) == 0 {
		return nil
	}
	if _, err := e.entries(jobs[0].order.Name); err != nil {
		return problem.List{explainUnreadJournal(err)}
	}
	for _, j := range jobs {
		e.Checker.Declare(j.order.Order)
	}
	if !batch.Incomplete {
		if _, err := e.Account.Greeting(ctx); err != nil {
			return problem.List{registry.NoSession(err)}
		}
	}
	e.Account.ForEach(ctx, len(jobs), func(ctx context.Context, i int) error {
		j := jobs[i]
		err := e.meetEarlier(ctx, j)
		if j.fail(err); j.isToSend() && j.order.Seal.forbidsCreate() {
			j.fail(explainBrokenSeal(j.order))
		}
		return err
	})
	if batch.Incomplete {
		return nil
	}

	unsent := toSend(jobs)
	orders := make([]preflight.Order, len(unsent))
	for i, j := range unsent {
		orders[i] = j.order.Order
		orders[i].NameIsFreed = j.replaced != nil && j.replaced.Action == lifecycle.Delete
		orders[i].MaxTotalFee = batch.MaxTotalFee
	}
	checked, general := e.Checker.Check(ctx, orders, batch.Opening)
	for i := range checked {
		unsent[i].checked = checked[i]
		unsent[i].problems.Add(checked[i].Problems...)
	}
	if !general.Failed() {
		reserve(batch, jobs)
	}
	return append(general, e.Account.LoginWarnings()...)
}

// followUp reads a new filing back, since neither 1000 nor 1001 says what was
// made, and then sends what a create cannot carry.
func (e *Engine) followUp(ctx context.Context, j *job) error {
	if j.filed == nil {
		return nil
	}
	update := Update{WantedDomain: j.order.WantedDomain, MayAllocate: true}
	var err error
	if !j.adopted {
		update.DomainData = registry.DomainData{ClientStatuses: j.order.ClientStatuses}
		update.Renewal = j.order.firstRenewal()
		err = e.readBack(ctx, j)
		j.problems.Add(j.noReadBack...)
	}
	if j.filed.Proof == lifecycle.NoProof && j.lostReply != nil {
		j.problems.Warn("", "Reply lost", "No usable reply came to the create for %s: %v.", j.order.Name, j.lostReply)
	}
	if err != nil || !lifecycle.BeforeUpdate(j.filed.verdict()).Sends() {
		return err
	}

	updated, problems, err := e.update(ctx, *j.filed, update, nil)
	if updated.State.IsKept() {
		updated.was = j.filed.was
		j.filed = &updated
	}
	j.problems.Add(problems...)
	for _, p := range problem.Explain(err, "update", j.filed.String()) {
		j.problems.Warn(p.Attribute, "Filed, and not yet updated", "%s The filing stands, and the next apply sends the update.", p.Detail)
	}
	return err
}

// readBack reads a new filing, unless that has been done since its last create.
func (e *Engine) readBack(ctx context.Context, j *job) error {
	if j.filed.grounds != lifecycle.Stored {
		return nil
	}
	sent := j.filed.Filing
	r, err := e.read(ctx, sent, readOptions{readBack: sent.Proof == lifecycle.Accepted, createWasPending: j.isPending})
	if err != nil || r.grounds.IsFailure() {
		j.noReadBack = problem.List{explainNoReadBack(r, err)}
		j.filed = new(asStored(r.Filing))
		return err
	}
	j.filed, j.noReadBack = &r, nil
	j.problems.Add(r.problems...)
	return nil
}
