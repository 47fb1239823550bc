package filing

import (
	"cmp"
	"context"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/journal"
)

// Refresh reads filings that a state holds. After a failure a filing is returned
// as it was. The second result holds the problems that concern no single name.
func (e *Engine) Refresh(ctx context.Context, filings []Filing) ([]Result, Problems) {
	all := make([]*tracked, len(filings))
	e.forEach(ctx, len(filings), func(ctx context.Context, i int) error {
		t := &tracked{Filing: filings[i]}
		all[i] = t
		err := e.read(ctx, t)
		t.problems.add(explain(err, "read", t.String())...)
		return err
	})
	results := make([]Result, len(filings))
	var changes []journal.Change
	for i, t := range all {
		if !t.problems.Failed() {
			t.remindIfUnconfirmed()
			e.noted.add(reminded, t.Filing)
			if filings[i].SeenBy == "" {
				t.problems.add(e.noteMove(arriving, t.Filing)...)
			}
			if t.absence == neverFiled {
				t.problems.warn("", "Never filed", "Transaction %s did not file %s. It is dropped from state, so the plan offers a new filing.", t.ID, t.Name)
			}
			changes = append(changes, t.record(inState))
		}
		results[i] = t.result()
	}
	return results, e.write(changes...)
}

// Lookup reads an application that need not be in any state, with its marks.
func (e *Engine) Lookup(ctx context.Context, f Filing) (Filing, launch.Application, Problems) {
	t := &tracked{Filing: f, includeMarks: true}
	err := e.read(ctx, t)
	if eppclient.Refused(err) {
		// Not every registry shows marks, and the rest is still worth having.
		t.includeMarks = false
		err = e.read(ctx, t)
	}
	if err == nil && t.absence != present {
		err = problem("application_id", "No such application", "The registry no longer has %s.", f)
	}
	return t.Filing, t.application, explain(err, "read", f.String())
}

// read brings a filing up to date. After an error it is unchanged.
func (e *Engine) read(ctx context.Context, t *tracked) error {
	before := *t
	t.unsure, t.onWord = nil, false
	err := e.recall(t)
	if err == nil {
		switch {
		case t.Status == Unconfirmed:
			err = e.resolve(ctx, t)
		case t.Registered:
			err = e.readDomain(ctx, t)
		case t.ApplicationID != "":
			err = e.readApplication(ctx, t)
		}
	}
	if err == nil && before.SeenBy == "" && before.ApplicationID == "" {
		err = e.recallDomain(t)
	}
	if err != nil {
		*t = before
		return err
	}
	if t.unsure != nil {
		t.problems.add(t.unsure.asWarning())
	}
	if t.Status != before.Status && (t.Status == launch.Invalid || t.Status == launch.Rejected) && !t.Registered {
		t.problems.warn("", "Application "+string(t.Status), "The status of %s is now %s. The registry's reason: %q. It stays in state and is not filed again. "+
			"To try again, change the phase or replace the resource; in a portfolio, remove the name and add it in a later apply.", t, t.Status, cmp.Or(t.Reason(), "none given"))
	}
	return nil
}

// mustHaveSeen keeps a wrong setting or a mistyped ID from passing for a withdrawal.
func (e *Engine) mustHaveSeen(t *tracked, cause error) error {
	switch t.SeenBy {
	case e.account():
		return nil
	case "":
		return problem("", "Not found at the registry", "%s does not show %s: %v. Check the name, the phase and the ID, and that this account made the filing.",
			e.account(), t, cause)
	default:
		return problem("", "Not found with these settings", "%s last saw %s, and %s does not find it: %v. State is unchanged. "+
			"Check endpoint and client_id in the provider block.", t.SeenBy, t, e.account(), cause)
	}
}
