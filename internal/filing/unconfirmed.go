package filing

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/journal"
)

// The answers in resolved_filings that are no application ID.
const (
	// NotFiled is for a create that the registry never carried out.
	NotFiled = "not-filed"
	// Rejected is for an application that the registry made and no longer has.
	Rejected = "rejected"
)

// An application is taken for ours only if it was created while we were sending.
// The allowance before is short, since an earlier filing of ours may lie just there.
const sendingAllowance = 2 * time.Second

// resolve looks for proof of what became of an unconfirmed create. Without proof the filing stays as it is.
func (e *Engine) resolve(ctx context.Context, t *tracked) error {
	if t.SeenBy != e.account() {
		return e.mustHaveSeen(t, errors.New("an unconfirmed filing can be settled only where it was sent"))
	}
	for _, prove := range []func(context.Context, *tracked) error{e.proveByAnswer, e.proveByPoll, e.proveByDomain, e.proveByInfo} {
		if err := prove(ctx, t); err != nil || t.Status != Unconfirmed || t.absence != present {
			return err
		}
	}
	switch answer := e.config.ResolvedFilings[t.ID]; {
	case answer == NotFiled && (t.exists || t.Accepted):
		return problem("", "resolved_filings contradicts the registry", "resolved_filings says that %s was not filed, but the registry accepted transaction %s, or shows an "+
			"application of that name, phase and registrant from that time. Ask it for the ID and enter that, or %q if the application is gone.", t.Name, t.ID, Rejected)
	case answer == NotFiled:
		t.absence, t.onWord, t.unsure = neverFiled, true, nil
	case answer == Rejected:
		t.Status, t.onWord, t.unsure = launch.Rejected, true, nil
	}
	return nil
}

func (e *Engine) proveByAnswer(ctx context.Context, t *tracked) error {
	id := e.config.ResolvedFilings[t.ID]
	if id == "" || id == NotFiled || id == Rejected {
		return nil
	}
	wrong := func(why string) error {
		return problem("", "resolved_filings does not fit", "resolved_filings gives %s as the application of transaction %s for %s, but %s. "+
			"Check the ID with the registry. If it has rejected and purged the application, enter %q.", id, t.ID, t.Name, why, Rejected)
	}
	switch taken, err := e.belongsToAnother(t, id); {
	case err != nil:
		return err
	case taken:
		return wrong("the journal has that ID for another filing")
	}
	domain, _, err := e.applicationInfo(ctx, t, launch.Ref{Phase: t.Ref().Phase, ApplicationID: id})
	switch {
	case eppclient.Refused(err) || errors.Is(err, errOtherObject):
		// It may have been allocated and purged since.
		holder, domainErr := e.takeIfOurs(ctx, t)
		if domainErr == nil && holder != us {
			return wrong(err.Error())
		}
		t.learn(launch.Ref{ApplicationID: id})
		return domainErr
	case err != nil:
		return err
	case domain.Registrant != "" && t.Registrant != "" && !forRegistrant(t.Entry, domain.Registrant) && !e.createdWhileSending(t, domain, domain.CreatedAtSlack):
		return wrong("that application is from another time, and for the registrant " + domain.Registrant)
	}
	return e.confirm(ctx, t, launch.Ref{ApplicationID: id}, launch.PendingValidation)
}

func (e *Engine) proveByDomain(ctx context.Context, t *tracked) error {
	holder, err := e.takeIfOurs(ctx, t)
	// Only a plain create cannot have left an application behind.
	if err == nil && t.Plain && !t.Accepted && (holder == nobody || holder == someoneElse) {
		t.absence, t.free = neverFiled, holder == nobody
	}
	return err
}

func (e *Engine) proveByInfo(ctx context.Context, t *tracked) error {
	if t.Plain {
		return nil
	}
	return e.tryCandidate(ctx, t, t.Ref())
}

// tryCandidate confirms the filing if the application that ref leads to is its own.
func (e *Engine) tryCandidate(ctx context.Context, t *tracked, ref launch.Ref) error {
	domain, application, err := e.applicationInfo(ctx, t, ref)
	if _, ok := errors.AsType[outageError](err); ok {
		return err
	}
	if err != nil {
		return nil //nolint:nilerr // Many registries refuse such a question, and a refusal proves nothing.
	}
	if application.ApplicationID == "" {
		application.ApplicationID = ref.ApplicationID
	}
	return e.confirmIfOwn(ctx, t, domain, application)
}

func (e *Engine) confirmIfOwn(ctx context.Context, t *tracked, domain *eppclient.Domain, application launch.Application) error {
	phase := application.Phase
	if domain.Name != t.Name || !forRegistrant(t.Entry, domain.Registrant) ||
		phase.Value != "" && t.Phase != "" && phase != t.AskedPhase() && phase != t.Ref().Phase ||
		!domain.CreatedAt.IsZero() && !e.createdWhileSending(t, domain, domain.CreatedAtSlack) {
		return nil
	}
	if taken, err := e.belongsToAnother(t, application.ApplicationID); taken || err != nil {
		return err
	}
	if application.ApplicationID == "" || !e.createdWhileSending(t, domain, 0) {
		t.exists = true
		return nil
	}
	return e.confirm(ctx, t, application.Ref, launch.PendingValidation)
}

func (e *Engine) createdWhileSending(t *tracked, domain *eppclient.Domain, slack time.Duration) bool {
	return !domain.CreatedAt.Before(t.SentAt.Add(-sendingAllowance-slack)) &&
		!domain.CreatedAt.After(t.SentAt.Add(e.config.Client.CommandTimeout+clockAllowance+slack))
}

func (e *Engine) belongsToAnother(t *tracked, applicationID string) (bool, error) {
	entries, err := e.entries(t.Name)
	return slices.ContainsFunc(entries, func(entry journal.Entry) bool {
		return entry.ID != t.ID && applicationID != "" && entry.ApplicationID == applicationID && (Filing{Entry: entry}).ClientTransactionID() != ""
	}), err
}

// confirm gives the filing its ID and reads it. The status holds if the registry has purged it.
func (e *Engine) confirm(ctx context.Context, t *tracked, ref launch.Ref, status launch.Status) error {
	t.learn(ref)
	t.Status, t.unsure = status, nil
	return e.readApplication(ctx, t)
}

// remindIfUnconfirmed is repeated at every plan, until the filing is resolved.
func (t *tracked) remindIfUnconfirmed() {
	if t.Status != Unconfirmed || t.absence != present {
		return
	}
	known := "and it is not known whether the registry took it"
	switch {
	case t.exists:
		known = "and the registry shows such an application, but not its ID or not when it was made"
	case t.Accepted:
		known = "and the registry accepted it (server transaction ID " + t.ServerTransactionID + "), but gave no application ID and has not shown the domain to be ours"
	}
	t.problems.warn("", "Filing unconfirmed", "The create for %s was sent at %s as client transaction %s, %s. It will not be sent again, and each plan looks for proof. "+
		"To settle it now, ask the registry about that transaction and add its answer to the provider block:\n\n%s",
		t.Name, t.SentAt.Format(time.RFC3339), t.ID, known, t.resolutionHint())
}

func (f Filing) resolutionHint() string {
	otherwise := NotFiled
	if f.Accepted {
		otherwise = Rejected
	}
	return fmt.Sprintf(`  resolved_filings = { %q = "APPLICATION-ID" } # or %q`, f.ID, otherwise)
}
