package filing

import (
	"context"
	"slices"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/dispatch"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/preflight"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
)

// send hands jobs to the dispatcher. Either all are first creates, or all are repeats that lifecycle.MayRepeat allows.
func (e *Engine) send(ctx context.Context, opening dispatch.Opening, jobs []*job) {
	batch := dispatch.Batch{
		Opening: opening,
		Send:    func(ctx context.Context, i int, turn *dispatch.Turn) { e.takeTurn(ctx, jobs[i], turn, opening.At) },
	}
	for _, j := range jobs {
		batch.Creates = append(batch.Creates, dispatch.Create{
			Name: j.order.Name, Zone: registry.ZoneOf(j.order.Name), Phase: j.order.Phase.String(),
			AwaitsPrice: j.checked.AwaitsPrice || j.overBudget != nil,
		})
		batch.AreRepeats = j.filed != nil
	}
	if !batch.AreRepeats && !opening.At.IsZero() {
		batch.OnLull = func(ctx context.Context, done []int) { e.settleRegistrations(ctx, opening, pick(jobs, done)) }
		batch.Revise = func(ctx context.Context, indexes []int) []dispatch.Revision {
			return e.revise(ctx, opening, pick(jobs, indexes))
		}
	}
	for i, err := range e.dispatcher.Send(ctx, batch) {
		jobs[i].failure = err
	}
}

func pick(jobs []*job, indexes []int) []*job {
	picked := make([]*job, len(indexes))
	for i, index := range indexes {
		picked[i] = jobs[index]
	}
	return picked
}

func (e *Engine) revise(ctx context.Context, opening dispatch.Opening, jobs []*job) []dispatch.Revision {
	stale := make([]*preflight.Checked, len(jobs))
	for i, j := range jobs {
		stale[i] = j.checked
	}
	revisions := e.Checker.Revise(ctx, stale, opening)
	for i, j := range jobs {
		if revisions[i] == dispatch.Changed || revisions[i] == dispatch.Dropped {
			j.problems.Add(j.checked.Problems...)
		}
		if revisions[i] == dispatch.Dropped {
			j.budget.Release(j.order.Name)
		} else if j.overBudget = j.budget.Reserve(j.checked); j.overBudget != nil {
			revisions[i] = dispatch.Dropped
		}
	}
	return revisions
}

// bareKnockEvery is how often a knock leaves out the notices that may be needless.
const bareKnockEvery = 4

// takeTurn is the only place where an order's create is written.
func (e *Engine) takeTurn(ctx context.Context, j *job, turn *dispatch.Turn, opensAt time.Time) {
	if j.filed == nil && j.restsOnInference() {
		// The checks and the wait for submit_at can take hours, and an inference is only as good as it is fresh.
		j.fail(e.meetEarlier(ctx, j))
		if !j.isToSend() {
			return
		}
	}
	checked := j.checked
	if turn.Refusals%bareKnockEvery == 1 {
		checked = checked.WithoutDoubtedNotices()
	}
	first := j.filed
	if err := j.budget.Spend(j.order.Name); err != nil {
		j.fail(err)
		return
	}
	request, err := e.prepareCreate(j, checked, opensAt)
	if err != nil {
		j.fail(explainNotSent(j.order, err))
		return
	}

	response, err := turn.Exchange(ctx, request)
	switch {
	case err == nil:
		e.Account.NoteCreate()
		e.accept(j, response)
	case eppclient.OutcomeUnknown(err):
		e.Account.NoteCreate()
		j.lostReply = err
	default:
		e.retract(j, first)
	}
}

// prepareCreate returns a request that is in the journal.
func (e *Engine) prepareCreate(j *job, checked *preflight.Checked, opensAt time.Time) (*eppclient.Request, error) {
	create, err := checked.Create()
	if err != nil {
		return nil, err
	}
	request, err := e.Account.Client.Prepare(create.Command)
	if err != nil {
		return nil, err
	}
	return request, e.claim(j, e.newFiling(j, create, request.ClientTransactionID, opensAt))
}

func (e *Engine) newFiling(j *job, create preflight.Create, transactionID string, opensAt time.Time) Filing {
	o := j.order
	f := Filing{
		Filing: lifecycle.Filing{
			ID: transactionID, Name: o.Name, Kind: lifecycle.Kind(o.Kind), Registrant: o.Registrant,
			Phase: lifecycle.Phase(o.Phase), RegistryPhase: lifecycle.Phase(o.Phase),
			Plain: create.Plain, SentAt: e.Account.Client.Now().Truncate(time.Millisecond),
		},
		MarkIDs: create.MarkIDs, SeenBy: e.witness(), Predecessors: predecessorsOf(j.cleared),
	}
	f.FeeAmount, f.FeeCurrency = storedFee(j.checked.Price)
	f.FeeIsPartial = j.checked.OmitsStandardPrice && j.checked.Price != nil
	if dialect := j.checked.Dialect; dialect != nil {
		f.Dialect = dialect.Name()
	}
	if opensAt.After(f.SentAt) {
		f.SentAt = opensAt.UTC()
	}
	if j.filed != nil {
		// The first attempt may yet turn out to have made the domain.
		f.SentAt = j.filed.SentAt
	}
	return f
}

// claim puts the create on disk, unless the journal by now has a filing that the job has not cleared.
func (e *Engine) claim(j *job, f Filing) error {
	var rival *Filing
	err := e.journal.Update(journal.Change{Name: f.Name, IsClaim: true, Decide: func(current []journal.Entry) []journal.Entry {
		rival = nil
		intent := f.entry(false)
		intent.Run = e.journal.Run()
		changed := []journal.Entry{intent}
		for _, entry := range current {
			other := e.fromEntry(entry)
			switch {
			case j.filed != nil && entry.ID == j.filed.ID:
				// The repeat stands for both attempts.
				entry.State = journal.NotFiled
			case !entry.Live() || !other.Duplicates(f.Identity()):
				continue
			case j.hasCleared(other):
				entry.State = journal.Ended
			default:
				rival = &other
				return nil
			}
			changed = append(changed, entry)
		}
		return changed
	}})
	switch {
	case err != nil:
		return err
	case rival != nil:
		return explainAlreadyFiled(j.order, *rival)
	}
	for _, found := range j.cleared {
		e.memory.keepSucceeded(found.ID)
	}
	j.filed = new(asStored(f))
	return nil
}

func (j *job) restsOnInference() bool {
	return slices.ContainsFunc(j.cleared, func(found earlier) bool { return !found.State.IsFinal() })
}

func (j *job) hasCleared(f Filing) bool {
	return slices.ContainsFunc(j.cleared, func(found earlier) bool { return found.IsSame(f.Filing) })
}

// retract takes back the claim of a create that certainly had no effect. A refused repeat says
// nothing of the first create: even its 2302 may mean that the name is ours, so that is read again.
func (e *Engine) retract(j *job, first *reading) {
	f := j.filed.Filing
	f.Filing = f.Retracted()
	changes := []journal.Change{e.record(f, sameCustody)}
	j.filed = nil
	if first == nil {
		j.budget.Refund(f.Name)
	} else {
		j.filed = new(asStored(first.Filing))
		changes = append(changes, e.record(first.Filing, sameCustody), annotate(first.Filing, func(entry *journal.Entry) { entry.Run = e.journal.Run() }))
	}
	j.problems.Add(e.write(changes...).WithSeverity(problem.Warning)...)
}

// accept records a successful reply before anything else is done with it.
func (e *Engine) accept(j *job, response *eppclient.Response) {
	f := j.filed.Filing
	made := lifecycle.Object{CreatedAt: response.DomainCreatedAt()}
	if dialect := j.checked.Dialect; dialect != nil {
		ref := dialect.Created(response)
		made.ApplicationID, made.Phase = ref.ApplicationID, lifecycle.Phase(ref.Phase)
	}
	f.Filing = f.Accept(response.ServerTransactionID, made)
	f.Writes = registry.Created(j.order.Fields(), e.Account.Client.Now())
	charge := j.checked.Charge(response)
	f.FeeAmount, f.FeeCurrency = storedFee(charge)
	j.budget.Correct(f.Name, charge)
	j.filed, j.lostReply = new(asStored(f)), nil
	j.isPending = response.Code == eppclient.CodePending
	j.problems.Add(e.write(e.record(f, sameCustody))...)
}
