package filing

import (
	"context"
	"fmt"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
)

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
		if t.Status == launch.PendingValidation && t.Seen != nil {
			t.Status = launch.Rejected
			t.problems.warn("", "Registration rejected", "The registry dropped %s while its creation was pending. It stays in state and is not filed again.", t.Name)
		}
		if t.Status == launch.Rejected {
			return nil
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
	if err == nil {
		err = sponsoredBy(domain.Object)
	}
	if err := e.mustHaveSeen(t, err); err != nil {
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
