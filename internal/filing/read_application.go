package filing

import (
	"context"
	"errors"
	"fmt"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
)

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
	if !sameID || domain.Name != t.Name {
		return nil, application, errOtherObject
	}
	if !e.sponsors(domain.Object) && launch.Summarize(application.Statuses) != launch.Allocated {
		return nil, application, fmt.Errorf("%w: %w", errOtherObject, sponsoredBy(domain.Object))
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
		e.applicationVanished(ctx, t)
	}
	return nil
}

// applicationVanished takes a missing application for withdrawn only if the
// registry once showed it, and no message says that it was rejected.
func (e *Engine) applicationVanished(ctx context.Context, t *tracked) {
	switch {
	case e.rejectedByMessage(ctx, t):
		t.Status = launch.Rejected
	case t.Shown:
		t.absence = ended
		t.problems.warn("", "Application withdrawn elsewhere", "The registry no longer has %s, and the name is not registered. "+
			"It is dropped from state, so the plan offers a new filing, with a new fee. The journal keeps the ID.", t)
	case e.config.ResolvedFilings[t.ID] == Rejected:
		t.Status, t.onWord = launch.Rejected, true
	default:
		t.unsure = new(problem("", "Application not shown", "The registry gave the ID of %s, but has never shown it. It stays in state and is not filed again. "+
			"If this lasts, ask the registry. If it confirms that the application is gone, add this to the provider block:\n\n  resolved_filings = { %q = %q }", t, t.ID, Rejected))
	}
}
