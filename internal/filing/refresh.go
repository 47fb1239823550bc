package filing

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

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
			if t.absence == neverFiled || t.absence == saidNeverFiled {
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
	t.unsure = nil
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
	if err != nil {
		*t = before
		return err
	}
	if t.unsure != nil {
		t.problems.add(t.unsure.asWarning())
	}
	if t.Status != before.Status && (t.Status == launch.Invalid || t.Status == launch.Rejected) && !t.Registered {
		t.problems.warn("", "Application "+string(t.Status), "The status of %s is now %s. %s It stays in state and is not filed again. "+
			"To try again, change the phase or replace the resource; in a portfolio, remove the name and add it in a later apply.", t, t.Status, t.reasons())
	}
	return nil
}

// recall takes from the journal what the state does not know: the outcome of an
// unconfirmed create, or the history of an imported filing.
func (e *Engine) recall(t *tracked) error {
	if t.Status != Unconfirmed && t.SeenBy != "" {
		return nil
	}
	entries, err := e.entries(t.Name)
	for _, entry := range entries {
		switch {
		case t.Status == Unconfirmed && entry.ID == t.ID && entry.State != journal.Sent:
			kind := t.Kind
			t.Filing = e.fromEntry(entry)
			t.Kind = kind
		case t.SeenBy == "" && entry.State == journal.Filed && t.isImportOf(entry):
			kind := t.Kind
			t.Filing = e.fromEntry(entry)
			t.Kind, t.Imported = kind, true
			t.Registered = t.Registered && !t.includeMarks
		}
	}
	return err
}

func (t *tracked) isImportOf(entry journal.Entry) bool {
	if t.ApplicationID == "" {
		return entry.Registered
	}
	return entry.ApplicationID == t.ApplicationID
}

func (t *tracked) reasons() string {
	var reasons []string
	for _, status := range t.RegistryStatuses {
		if status.Reason != "" {
			reasons = append(reasons, status.Reason)
		}
	}
	if len(reasons) == 0 {
		return "The registry gave no reason."
	}
	return fmt.Sprintf("The registry's reason: %q.", strings.Join(reasons, "; "))
}

var errOtherObject = errors.New("the registry answered with something other than this application")

// applicationInfo asks for the application that ref names, or with no ID for any of the name and phase.
func (e *Engine) applicationInfo(ctx context.Context, t *tracked, ref launch.Ref) (*eppclient.Domain, launch.Application, error) {
	dialect, err := e.dialect(ctx, t.Dialect)
	if err != nil {
		return nil, launch.Application{}, err
	}
	t.Dialect = dialect.Name()
	extension, err := dialect.Info(ref, t.includeMarks)
	if err != nil {
		return nil, launch.Application{}, err
	}
	response, err := e.query(ctx, eppclient.DomainInfo(t.Name).With(extension...))
	if err != nil {
		return nil, launch.Application{}, err
	}
	application, ok := dialect.Application(response)
	if !ok {
		return nil, application, errOtherObject
	}
	domain, err := response.Domain()
	if err != nil {
		return nil, application, err
	}
	// The ID is optional in a reply, but without it "allocated" may speak of anyone's domain.
	id := application.ApplicationID
	sameID := ref.ApplicationID == "" || id == ref.ApplicationID || id == "" && launch.Summarize(application.Statuses) != launch.Allocated
	if !sameID || domain.Name != t.Name || !e.sponsors(domain.Object) && launch.Summarize(application.Statuses) != launch.Allocated {
		return nil, application, errOtherObject
	}
	return domain, application, nil
}

func (e *Engine) readApplication(ctx context.Context, t *tracked) error {
	domain, application, err := e.applicationInfo(ctx, t, t.Ref())
	if notFound(err) || forbidden(err) || errors.Is(err, errOtherObject) {
		return e.applicationMissing(ctx, t, err)
	}
	if err != nil {
		return err
	}
	t.learn(application.Ref)
	t.see(domain, e.account())
	t.application, t.RegistryStatuses = application, application.Statuses
	if len(t.RegistryStatuses) == 0 {
		t.RegistryStatuses = launchStatusesAmong(domain.Statuses)
	}
	if len(t.RegistryStatuses) == 0 {
		return e.inferStatus(ctx, t)
	}
	if t.Status = launch.Summarize(t.RegistryStatuses); t.Status == launch.Allocated {
		return e.readDomain(ctx, t)
	}
	return nil
}

// launchStatusesAmong serves registries that put the launch status among the domain's.
func launchStatusesAmong(domainStatuses []string) []launch.RegistryStatus {
	var statuses []launch.RegistryStatus
	for _, value := range domainStatuses {
		if status := (launch.RegistryStatus{Value: value}); launch.Summarize([]launch.RegistryStatus{status}) != launch.Custom {
			statuses = append(statuses, status)
		}
	}
	return statuses
}

// inferStatus is for an application whose reply has no status.
func (e *Engine) inferStatus(ctx context.Context, t *tracked) error {
	holder, err := e.takeIfOurs(ctx, t)
	switch holder {
	case someoneElse:
		t.Status = launch.Rejected
	case nobody, cannotTell:
		t.Status = launch.PendingValidation
	}
	return err
}

func (e *Engine) applicationMissing(ctx context.Context, t *tracked, cause error) error {
	if err := e.mustHaveSeen(t, cause); err != nil || t.Status == launch.Rejected {
		return err
	}
	holder, err := e.takeIfOurs(ctx, t)
	switch {
	case err != nil:
		return err
	case holder == us:
		t.RegistryStatuses = nil
	case holder == someoneElse:
		t.Status, t.RegistryStatuses = launch.Rejected, nil
	case holder == nobody && !notFound(cause):
		return cause
	case holder == nobody:
		t.absence = ended
		t.problems.warn("", "Application withdrawn elsewhere", "The registry no longer has %s, and the name is not registered. "+
			"It is dropped from state, so the plan offers a new filing, with a new fee. The journal keeps the ID.", t)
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

// readDomain reads a domain that is known to be ours, so another registrant on it is only drift.
func (e *Engine) readDomain(ctx context.Context, t *tracked) error {
	domain, _, err := e.domainInfo(ctx, t.Name)
	switch {
	case notFound(err) && !t.Registered:
		t.problems.warn("", "Allocated, and no domain yet", "The registry says that application %s is allocated, but it has no domain %s. Ask the registry if this lasts.", t.ApplicationID, t.Name)
		return nil
	case notFound(err):
		if err := e.mustHaveSeen(t, err); err != nil {
			return err
		}
		t.absence = ended
		t.problems.warn("", "Domain deleted elsewhere", "The registry no longer has %s. It is dropped from state, so the plan offers a new filing, with a new fee.", t)
		return nil
	case err != nil && !forbidden(err):
		return err
	case err == nil && e.sponsors(domain.Object) && (t.ROID == "" || domain.ROID == "" || domain.ROID == t.ROID):
		t.register(domain, e.account())
		return nil
	}
	if err := e.mustHaveSeen(t, cmp.Or(err, errors.New("it is someone else's"))); err != nil {
		return err
	}
	if t.Status != launch.Rejected {
		t.problems.warn("", "Domain transferred away", "%s was transferred away, or deleted and registered anew. It stays in state as rejected, and nothing is "+
			"sent for it or filed again. Remove it from the configuration.", t.Name)
	}
	t.Status, t.Registered = launch.Rejected, true
	return nil
}

func (e *Engine) domainInfo(ctx context.Context, name string) (*eppclient.Domain, *eppclient.Response, error) {
	response, err := e.query(ctx, eppclient.DomainInfo(name))
	if err != nil {
		return nil, nil, err
	}
	domain, err := response.Domain()
	if err == nil && domain.Name != name {
		err = fmt.Errorf("the registry answered for %s", domain.Name)
	}
	return domain, response, err
}

// register notes that the domain is this filing's.
func (t *tracked) register(domain *eppclient.Domain, account string) {
	t.see(domain, account)
	t.Registered, t.ROID, t.Status = true, domain.ROID, launch.Allocated
	if slices.Contains(domain.Statuses, "pendingCreate") {
		t.Status = launch.PendingValidation
	}
}
