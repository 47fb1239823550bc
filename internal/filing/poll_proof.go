package filing

import (
	"cmp"
	"context"
	"regexp"
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
)

// rejectedByMessage serves registries that purge an application as they reject it.
func (e *Engine) rejectedByMessage(ctx context.Context, t *tracked) bool {
	dialect, ok := launch.ByName(t.Dialect)
	return ok && slices.ContainsFunc(e.messagesFor(ctx, t), func(message eppclient.Message) bool {
		application, _ := dialect.Application(message.Response)
		about := application.ApplicationID == t.ApplicationID || message.Decision != nil && t.decidedBy(message.Decision)
		if about && rejects(message.Decision, application) {
			t.RegistryStatuses = application.Statuses
			return true
		}
		return false
	})
}

func rejects(decision *eppclient.Decision, application launch.Application) bool {
	return decision != nil && decision.Approved != nil && !*decision.Approved || launch.Summarize(application.Statuses) == launch.Rejected
}

func (e *Engine) proveByPoll(ctx context.Context, t *tracked) error {
	dialect, ok := launch.ByName(t.Dialect)
	if !ok || t.Plain {
		return nil
	}
	messages := e.messagesFor(ctx, t)
	tried := map[string]bool{}
	// A decision names our transaction, which is better proof than a likeness.
	for _, message := range messages {
		if decision := message.Decision; decision != nil && t.decidedBy(decision) {
			application, _ := dialect.Application(message.Response)
			return e.confirmDecision(ctx, t, decision, application)
		}
	}
	for _, message := range messages {
		if err := e.tryMessage(ctx, t, dialect, message, tried); err != nil || t.Status != Unconfirmed {
			return err
		}
	}
	return nil
}

func (t *tracked) decidedBy(decision *eppclient.Decision) bool {
	return decision.Name == t.Name &&
		(decision.ClientTransactionID == t.ID || t.ServerTransactionID != "" && decision.ServerTransactionID == t.ServerTransactionID)
}

func (e *Engine) confirmDecision(ctx context.Context, t *tracked, decision *eppclient.Decision, application launch.Application) error {
	t.ServerTransactionID = cmp.Or(t.ServerTransactionID, decision.ServerTransactionID)
	status := launch.PendingValidation
	if rejects(decision, application) {
		status, t.RegistryStatuses = launch.Rejected, application.Statuses
	}
	if application.ApplicationID != "" {
		return e.confirm(ctx, t, application.Ref, status)
	}
	if status == launch.Rejected {
		t.Status = status
	}
	return nil
}

// tryMessage follows up each application ID that a message about this name, or about no name, holds.
func (e *Engine) tryMessage(ctx context.Context, t *tracked, dialect launch.Dialect, message eppclient.Message, tried map[string]bool) error {
	application, hasLaunchData := dialect.Application(message.Response)
	domain, err := message.Response.Domain()
	switch {
	case err == nil && domain.Name != t.Name, message.Decision != nil && message.Decision.Name != t.Name:
		return nil
	case message.Decision != nil && message.Decision.ClientTransactionID != "":
		return nil
	case err == nil && hasLaunchData:
		if err := e.confirmIfOwn(ctx, t, domain, application); err != nil || t.Status != Unconfirmed {
			return err
		}
	}
	candidates := []string{application.ApplicationID}
	if !hasLaunchData {
		candidates = idsInText(message.Text)
	}
	for _, id := range candidates {
		if id == "" || tried[id] {
			continue
		}
		tried[id] = true
		if err := e.tryCandidate(ctx, t, launch.Ref{Phase: t.Ref().Phase, ApplicationID: id}); err != nil || t.Status != Unconfirmed {
			return err
		}
	}
	return nil
}

var (
	idLike      = regexp.MustCompile(`[\pL\pN_/.:-]*\pN[\pL\pN_/.:-]*`)
	aboutLaunch = regexp.MustCompile(`(?i)application`)
)

const maxIDsInText = 4

// idsInText serves registries that write only prose. These are guesses, and each is checked at the registry.
func idsInText(text string) []string {
	if !aboutLaunch.MatchString(text) {
		return nil
	}
	ids := idLike.FindAllString(text, maxIDsInText)
	for i, id := range ids {
		ids[i] = strings.Trim(id, ".:")
	}
	return ids
}
