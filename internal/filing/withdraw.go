package filing

import (
	"context"
	"fmt"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
)

// Policy is what becomes of a registered domain when its filing is removed.
type Policy string

// The policies. Any other value acts as Prevent.
const (
	Prevent Policy = "prevent"
	// Abandon also spares an application: nothing is sent, whatever the status.
	Abandon Policy = "abandon"
	Delete  Policy = "delete"
)

// Removal is a filing that is to leave the state.
type Removal struct {
	Filing Filing
	Policy Policy
}

// Preview says what Withdraw would do with the filing as last seen, or why it would refuse.
func (r Removal) Preview() Problems {
	f := r.Filing
	var problems Problems
	switch err := r.refusal(); {
	case err != nil:
		return explain(err, "remove", f.String())
	case f.Status == launch.Rejected:
	case r.Policy == Abandon:
		problems.warn("", "Filing will be abandoned", "Terraform will forget %s and send nothing, so it stays at the registry.", f)
	case f.IsDomain():
		problems.warn("", "Domain will be deleted", "Applying this plan deletes %s, because deletion_policy is \"delete\". Anyone may then be able to register it.", f)
	default:
		problems.warn("", "Application will be withdrawn", "Applying this plan withdraws %s. Its place in the queue cannot be had back, and its fee may not be refunded.", f)
	}
	return problems
}

func (r Removal) refusal() error {
	f := r.Filing
	switch {
	case r.Policy == Abandon:
		return nil
	case f.Status == Unconfirmed:
		return problem("", "Unconfirmed filing cannot be destroyed", "The registry may hold an application for %s that could not be withdrawn without its ID. Ask the registry about "+
			"client transaction %s and add its answer to the provider block, or apply deletion_policy = \"abandon\" to forget it.\n\n%s", f.Name, f.ID, f.resolutionHint())
	case f.IsDomain() && r.Policy != Delete:
		return problem("deletion_policy", "Registered domain is protected", "%s is registered, and its deletion_policy is \"prevent\". To keep the domain and stop managing it, "+
			"set deletion_policy = \"abandon\"; to delete it, set \"delete\". Apply that first, and remove it afterwards. In a portfolio, set it in the name's override.", f.Name)
	}
	return nil
}

// CheckReplace refuses to replace a live filing. Terraform deletes before it
// learns whether the new create works, and a place in the queue cannot be had back.
func (r Removal) CheckReplace() Problems {
	f := r.Filing
	switch {
	case f.Status == launch.Rejected, f.Status == launch.Invalid, f.IsDomain() && (r.Policy == Abandon || r.Policy == Delete):
		return nil
	case f.IsDomain():
		return explain(r.refusal(), "replace", f.String())
	}
	return Problems{problem("", "Live filing cannot be replaced", "Replacing would give up %s, which is %s, before it is known that a new filing works. "+
		"Undo the change, or withdraw it in one apply and file in the next.", f, f.Status)}
}

// Withdraw removes filings. A result keeps its Filing only if that failed.
func (e *Engine) Withdraw(ctx context.Context, removals []Removal) []Result {
	results := make([]Result, len(removals))
	e.forEach(ctx, len(removals), func(ctx context.Context, i int) error {
		t := &tracked{Filing: removals[i].Filing}
		err := e.withdraw(ctx, t, removals[i].Policy)
		if results[i].Problems = t.problems; err != nil {
			results[i] = Result{Filing: &t.Filing, Problems: explain(err, "remove", t.String())}
		}
		return err
	})
	return results
}

func (e *Engine) withdraw(ctx context.Context, t *tracked, policy Policy) error {
	switch {
	case e.noted.has(adopted, t.Filing):
		t.problems.warn("", "Not withdrawn", "Another resource has adopted %s in this run, so it stays at the registry.", t)
		return nil
	case policy == Abandon:
		if t.SeenBy == e.account() {
			t.problems.add(e.write(t.record(released)).AsWarnings()...)
		}
		return nil
	}
	if err := settle(ctx, func() error { return e.withdrawOnce(ctx, t, policy) }); err != nil {
		return err
	}
	if t.onWord = false; t.absence == present {
		t.absence = ended
	}
	// What the readings found has been acted on, so it is no news.
	t.problems = e.write(t.record(sameCustody)).AsWarnings()
	return nil
}

// withdrawOnce looks first, because the name may have been allocated since the plan.
func (e *Engine) withdrawOnce(ctx context.Context, t *tracked, policy Policy) error {
	if err := e.read(ctx, t); err != nil || t.absence != present || t.Status == launch.Rejected {
		return err
	}
	if t.unsure != nil {
		return *t.unsure
	}
	if err := (Removal{Filing: t.Filing, Policy: policy}).refusal(); err != nil {
		return err
	}
	if t.IsDomain() && (!t.Registered || eppclient.Object{Statuses: t.Seen.Statuses}.Has("pendingDelete")) {
		return nil
	}
	extension, err := e.address(ctx, t, launch.Dialect.Delete)
	if err != nil {
		return err
	}
	switch err := e.transform(ctx, eppclient.DomainDelete(t.Name).With(extension...)); {
	case notFound(err):
		return fmt.Errorf("%w: %w", errLookAgain, err)
	case eppclient.Refused(err):
		return problem("deletion_policy", "Registry refused the removal", "The registry still has %s: %v. If client_statuses has clientDeleteProhibited, remove that first. "+
			"To stop managing it and leave it there, apply deletion_policy = \"abandon\".", t, err)
	default:
		return err
	}
}
