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
)

// sendFirst sends an order's first create. Its error stops the rest of the batch.
func (e *Engine) sendFirst(ctx context.Context, j *job, turn *dispatch.Turn) error {
	switch {
	case ctx.Err() != nil:
		j.fail(explainNotSent(j.order, context.Cause(ctx)))
	case j.restsOnInference():
		// The checks and the wait for submit_at can take hours, and an inference is only as good as it is fresh.
		j.fail(e.meetEarlier(ctx, j))
	}
	if !j.isToSend() {
		return nil
	}
	return e.send(ctx, j, turn)
}

// send is the only place where an order's create is written. It tries again only
// where SafeToResend proves that the last attempt had no effect, and is called
// again only where lifecycle.MayRepeat allows. It leaves the job with a filing or with a failure.
func (e *Engine) send(ctx context.Context, j *job, turn *dispatch.Turn) error {
	create, err := j.checked.Create()
	if err != nil {
		j.fail(err)
		return nil //nolint:nilerr // It costs this name alone, and an error would stop the batch.
	}
	isRepeat := j.filed != nil
	var response *eppclient.Response
	var claimErr error
	err = eppclient.Retry(ctx, eppclient.SafeToResend, func() error {
		var request *eppclient.Request
		if request, claimErr = create.Command.Prepare(); claimErr == nil {
			claimErr = e.claim(j, e.newFiling(j, create, request.ClientTransactionID, turn.SubmitAt))
		}
		if claimErr != nil {
			return claimErr
		}
		response, err = turn.Exchange(ctx, request)
		if err != nil && !eppclient.OutcomeUnknown(err) && !isRepeat {
			e.retract(j)
		}
		return err
	})
	e.Account.NoteCreate()

	switch {
	case err == nil:
		e.accept(j, response)
	case isRepeat, claimErr == nil && eppclient.OutcomeUnknown(err):
		// After a lost reply even a 2302 may mean that the name is ours, so the caller reads it.
		j.lostReply = err
	case claimErr != nil:
		j.fail(explainNotSent(j.order, claimErr))
	case eppclient.CodeOf(err) != 0:
		j.fail(explainRefusal(j.order, err))
	default:
		j.fail(explainNotSent(j.order, err))
		return err
	}
	return nil
}

func (e *Engine) newFiling(j *job, create preflight.Create, transactionID string, submitAt time.Time) Filing {
	o := j.order
	f := Filing{
		Filing: lifecycle.Filing{
			ID: transactionID, Name: o.Name, Kind: lifecycle.Kind(o.Kind), Registrant: o.Registrant,
			Phase: lifecycle.Phase(o.Phase), RegistryPhase: lifecycle.Phase(o.Phase),
			Plain: create.Plain, SentAt: e.Account.Client.Now().Truncate(time.Millisecond),
		},
		MarkIDs: create.MarkIDs, SeenBy: e.witness(), Predecessors: predecessorsOf(j.cleared),
	}
	if dialect := j.checked.Dialect; dialect != nil {
		f.Dialect = dialect.Name()
	}
	if submitAt.After(f.SentAt) {
		f.SentAt = submitAt.UTC()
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
	err := e.journal.Update(journal.Change{Name: f.Name, Decide: func(current []journal.Entry) []journal.Entry {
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
		return explainAlreadyFiled(*rival)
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

// retract takes back the claim of a create that certainly had no effect.
func (e *Engine) retract(j *job) {
	f := j.filed.Filing
	f.Filing = f.Retracted()
	j.problems.Add(e.write(e.record(f, sameCustody)).WithSeverity(problem.Warning)...)
	j.filed = nil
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
	if charge := j.checked.Charge(response); charge != nil {
		f.FeeAmount, f.FeeCurrency = charge.AmountText(), charge.Currency
	}
	j.filed, j.lostReply = new(asStored(f)), nil
	j.isPending = response.Code == eppclient.CodePending
	j.problems.Add(e.write(e.record(f, sameCustody))...)
}
