package filing

import (
	"context"
	"errors"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
	"github.com/launchphase/terraform-provider-epp/internal/journal"
)

// job is an order on its way to the registry. Its Filing is set once a create may have arrived there.
type job struct {
	tracked
	// order has only the evidence that is to be sent, once the checks have run.
	order Order
	// dialect and feeVersion are nil at a registry that has none.
	dialect         launch.Dialect
	feeVersion      *fee.Version
	price           *fee.Money
	acknowledgement []xmltree.Element
	adopted         bool
	// lostReply is why the create's outcome is unknown.
	lostReply error
}

func (j *job) toSend() bool { return !j.adopted && !j.problems.Failed() }

func (j *job) fail(err error) { j.problems.add(explain(err, "file", j.order.Name)...) }

// Planned is what File would do with an order.
type Planned struct {
	Problems Problems
	// Adopts is set where an existing filing is taken and no create is sent.
	Adopts bool
	// Price is nil where the registry quotes none.
	Price *fee.Money
}

// Plan runs the checks that come before a create, and sends none. The second
// result holds the problems that concern no single name.
func (e *Engine) Plan(ctx context.Context, batch Batch) ([]Planned, Problems) {
	jobs, general := e.prepare(ctx, batch, false)
	planned := make([]Planned, len(jobs))
	for i, j := range jobs {
		planned[i] = Planned{Problems: j.problems, Adopts: j.adopted, Price: j.price}
	}
	return planned, general
}

// File checks the orders, sends their creates in order, and then reads each back.
// A result has a Filing or a failure and never both: once a create may have
// reached the registry, all that goes wrong is a warning. When ctx ends no new
// create starts, and File still waits for the replies to those already sent.
func (e *Engine) File(ctx context.Context, batch Batch) ([]Result, Problems) {
	jobs, general := e.prepare(ctx, batch, true)
	if general.Failed() {
		return make([]Result, len(jobs)), general
	}
	e.sendAll(ctx, batch.SubmitAt, pending(jobs))
	e.forEach(ctx, len(jobs), func(ctx context.Context, i int) error {
		if jobs[i].ID == "" {
			return nil
		}
		return e.followUp(ctx, jobs[i])
	})

	results := make([]Result, len(jobs))
	var changes []journal.Change
	for i, j := range jobs {
		if j.ID != "" {
			j.remindIfUnconfirmed()
			changes = append(changes, j.record(sameCustody))
		}
		if results[i] = j.result(); results[i].Filing != nil {
			results[i].Problems = j.problems.AsWarnings()
		}
	}
	return results, append(general, e.write(changes...).AsWarnings()...)
}

func pending(jobs []*job) []*job {
	var unsent []*job
	for _, j := range jobs {
		if j.toSend() {
			unsent = append(unsent, j)
		}
	}
	return unsent
}

func (e *Engine) prepare(ctx context.Context, batch Batch, commit bool) ([]*job, Problems) {
	jobs := make([]*job, len(batch.Orders))
	for i, order := range batch.Orders {
		jobs[i] = &job{order: order}
		for _, needed := range order.companions() {
			e.client.Declare(needed.uri)
		}
		for _, extension := range order.Extensions {
			e.client.Declare(extension.namespaces...)
		}
	}
	if len(jobs) == 0 {
		return nil, nil
	}
	if _, err := e.journal.Entries(); err != nil {
		return jobs, Problems{problem("", "Cannot read the journal", "Nothing is filed, because %v.", err)}
	}
	if _, err := e.greeting(ctx); err != nil {
		return jobs, Problems{unreachable(err)}
	}
	e.forEach(ctx, len(jobs), func(ctx context.Context, i int) error {
		if jobs[i].order.Replaces {
			return nil
		}
		err := e.meetEarlier(ctx, jobs[i], commit)
		jobs[i].fail(err)
		return err
	})
	return jobs, e.preflight(ctx, batch, pending(jobs))
}

func unreachable(err error) Problem {
	return problem("", "No session with the registry", "Nothing was sent: %v.", err)
}

const maxPlainResends = 2

// followUp reads a new filing back, since neither 1000 nor 1001 says what was
// made, and then sends what a create cannot carry.
func (e *Engine) followUp(ctx context.Context, j *job) error {
	var err error
	if !j.adopted {
		err = e.readBack(ctx, j)
	}
	if err == nil && j.absence == present && j.unsure == nil && j.Amendable() && j.Seen != nil {
		wanted := j.order.Wanted
		if !j.adopted {
			wanted.Data = Data{ClientStatuses: wanted.ClientStatuses}
		}
		err = e.amend(ctx, &j.tracked, Amendment{Wanted: wanted}, true)
		// Whatever those readings said, the filing goes into state, and the next refresh decides.
		j.absence = present
		for _, p := range explain(err, "update", j.String()) {
			j.problems.warn(p.Attribute, "Filed, and not yet updated", "%s The filing stands, and the next apply sends the update.", p.Detail)
		}
	}
	if j.Status == Unconfirmed && j.lostReply != nil {
		j.problems.warn("", "Reply lost", "No usable reply came to the create for %s: %v.", j.Name, j.lostReply)
	}
	return err
}

func (e *Engine) readBack(ctx context.Context, j *job) error {
	for resends := 0; ; resends++ {
		if err := e.read(ctx, &j.tracked); err != nil {
			cause := err.Error()
			if errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
				cause = "the run was stopped or timed out"
			}
			j.problems.warn("", "Not read back", "The create for %s was sent, but its result was not read: %s. The next plan reads it.", j.Name, cause)
			return err
		}
		if j.absence != neverFiled {
			j.absence = present
			return nil
		}
		if resends == maxPlainResends || !j.free {
			j.problems.add(problem("name", "Not registered", "The create for %s failed (%v), and the registry shows that the name is not ours. It is safe to apply again.", j.Name, j.lostReply))
			return nil
		}
		// A plain create is safe to repeat, since a name can be registered only once.
		j.absence = present
		if err := e.send(ctx, j, nil); j.ID == "" {
			return err
		}
	}
}
