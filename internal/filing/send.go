package filing

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/journal"
)

// turn keeps creates in order: each is written only after the one before it.
type turn struct {
	previous <-chan struct{}
	// pass may be called more than once.
	pass     func()
	submitAt time.Time
}

// sendAll sends the creates in order, with as many in flight as the sessions carry.
func (e *Engine) sendAll(ctx context.Context, submitAt time.Time, jobs []*job) {
	if len(jobs) == 0 {
		return
	}
	if len(jobs) > 1 {
		// A failure here shows again, and is reported, when the first create is sent.
		_ = e.client.Warm(ctx)
	}
	e.approach(ctx, submitAt)

	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	progress := e.newProgress(len(jobs))
	var senders sync.WaitGroup
	previous := make(chan struct{})
	close(previous)
	for _, j := range jobs {
		select {
		case e.window <- struct{}{}:
		case <-ctx.Done():
			j.fail(j.notSent(context.Cause(ctx)))
			continue
		}
		written := make(chan struct{})
		mine := &turn{previous: previous, pass: sync.OnceFunc(func() { close(written) }), submitAt: submitAt}
		previous = written
		senders.Go(func() {
			if outage, ok := errors.AsType[outageError](e.send(ctx, j, mine)); ok {
				stop(outage)
			}
			<-mine.previous
			mine.pass()
			<-e.window
			progress.add(ctx, j)
		})
	}
	senders.Wait()
}

// send is the only place where an order's create is written. It tries again only
// where SafeToResend proves that the last attempt had no effect, and is called
// again only for a plain create. It leaves the job with a Filing or with a failure.
func (e *Engine) send(ctx context.Context, j *job, mine *turn) error {
	command, plain, err := e.createCommand(j)
	if err != nil {
		j.fail(err)
		return err
	}
	// A job that has a filing already is repeating a plain create whose reply was lost.
	repeating := j.ID != ""
	var response *eppclient.Response
	var claimErr error
	err = eppclient.Retry(ctx, eppclient.SafeToResend, func() error {
		var request *eppclient.Request
		if request, claimErr = command.Prepare(); claimErr == nil {
			claimErr = e.claim(j, request.ClientTransactionID, plain, mine)
		}
		if claimErr != nil {
			return claimErr
		}
		response, err = e.exchange(ctx, request, mine)
		if err != nil && !eppclient.OutcomeUnknown(err) && !repeating {
			e.retract(j)
		}
		return err
	})
	e.creates.Add(1)

	switch {
	case claimErr != nil && !repeating:
		j.fail(j.notSent(claimErr))
	case claimErr != nil:
		j.lostReply = claimErr
	case err == nil:
		e.accept(j, response)
	case eppclient.OutcomeUnknown(err), repeating:
		// After a lost reply even a 2302 may mean that the name is ours, so the caller goes and looks.
		j.lostReply = err
	case eppclient.CodeOf(err) != 0:
		j.fail(j.refused(err))
	default:
		j.fail(j.notSent(err))
		return outageError{err}
	}
	return nil
}

func (e *Engine) exchange(ctx context.Context, request *eppclient.Request, mine *turn) (*eppclient.Response, error) {
	if mine != nil {
		<-mine.previous
		e.sleepUntil(ctx, mine.submitAt)
	}
	// Start writes nothing once ctx has ended, so an interrupted sleep never sends early.
	sent, err := e.client.Start(ctx, request)
	if mine != nil {
		mine.pass()
	}
	if err != nil {
		return nil, err
	}
	return sent.Wait()
}

// claim puts the create on disk, unless the journal has the same filing by now.
func (e *Engine) claim(j *job, transactionID string, plain bool, mine *turn) error {
	o := j.order
	f := Filing{Status: Unconfirmed, SeenBy: e.account(), Entry: journal.Entry{
		ID: transactionID, Name: o.Name, Kind: string(o.Kind), Registrant: o.Registrant,
		Phase: o.Phase.Value, PhaseName: o.Phase.Name, RegistryPhase: o.Phase.Value, RegistryPhaseName: o.Phase.Name,
		Plain: plain, MarkIDs: o.MarkIDs(), SentAt: e.client.Now().Truncate(time.Millisecond),
	}}
	if j.dialect != nil {
		f.Dialect = j.dialect.Name()
	}
	if mine != nil && mine.submitAt.After(f.SentAt) {
		f.SentAt = mine.submitAt.UTC()
	}
	f.sentBy(j.SentAt)

	var rival *journal.Entry
	err := e.journal.Update(journal.Change{Name: o.Name, Decide: func(current []journal.Entry) []journal.Entry {
		if i := slices.IndexFunc(current, func(entry journal.Entry) bool { return entry.ID != j.ID && o.duplicates(entry) }); i >= 0 {
			rival = &current[i]
			return nil
		}
		rival = nil
		intent := f.Entry
		intent.State, intent.Run = journal.Sent, e.journal.Run()
		if superseded, ok := findEntry(current, j.ID); ok {
			superseded.State = journal.NotFiled
			return []journal.Entry{intent, superseded}
		}
		return []journal.Entry{intent}
	}})
	switch {
	case err != nil:
		return err
	case rival != nil:
		return e.fromEntry(*rival).alreadyFiled()
	}
	j.Filing = f
	return nil
}

// retract takes back the claim of a create that certainly had no effect.
func (e *Engine) retract(j *job) {
	retracted := tracked{Filing: j.Filing, absence: neverFiled}
	j.problems.add(e.write(retracted.record(sameCustody)).AsWarnings()...)
	j.Filing = Filing{}
}

// accept records a successful reply before anything else is done with it.
func (e *Engine) accept(j *job, response *eppclient.Response) {
	j.Accepted, j.ServerTransactionID, j.lostReply = true, response.ServerTransactionID, nil
	j.sentBy(response.DomainCreatedAt())
	if j.dialect != nil {
		j.learn(j.dialect.Created(response))
	}
	if j.ApplicationID != "" {
		j.Status = launch.PendingValidation
	}
	if charge := j.charge(response); charge != nil {
		j.FeeAmount, j.FeeCurrency = charge.AmountText(), charge.Currency
	}
	j.problems.add(e.write(j.record(sameCustody))...)
}

func (j *job) notSent(cause error) error {
	if _, ok := errors.AsType[Problem](cause); ok {
		return cause
	}
	if errors.Is(cause, context.Canceled) || errors.Is(cause, context.DeadlineExceeded) {
		return problem("", "Not sent", "The run was interrupted or timed out before the create for %s was sent. Apply again to file it.", j.order.Name)
	}
	return problem("", "Not sent", "The create for %s was not sent: %v. It is safe to apply again.", j.order.Name, cause)
}

func (j *job) refused(err error) error {
	o := j.order
	attribute, advice := "name", "Correct what the registry names and apply again."
	switch eppclient.CodeOf(err) {
	case eppclient.CodeObjectExists:
		advice = "The name is taken. If it is yours, run: terraform import epp_domain.NAME " + o.Name
	case eppclient.CodeObjectDoesNotExist:
		advice = "Check that the registrant, the contacts and the name servers exist at the registry; epp_contact and epp_host create them."
	case eppclient.CodeBillingFailure:
		advice = "Check the account's balance with the registry."
	case eppclient.CodeSessionLimit:
		advice = "The registry is under load. Lower max_sessions or set commands_per_second, and apply again."
	case eppclient.CodePolicyError, eppclient.CodeStatusProhibits, eppclient.CodeUseError, eppclient.CodeUnimplementedCommand:
		// Registries have no common code for a closed phase.
		attribute, advice = "phase", "Unless the registry names another cause, check that the phase \""+o.Phase.String()+"\" is open and that the evidence is what it asks for."
		if o.Phase.Value == "" {
			advice = "Unless the registry names another cause, check whether it is in a launch phase, and set phase if so."
		}
	}
	return problem(attribute, "Registry refused the filing", "%s was not filed: %v. %s", o.Name, err, advice)
}
