package filing

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
)

// One look at the queue serves all the filings that are read within this time.
const mailboxLife = 10 * time.Second

// mailbox is the poll messages that this process can see: those saved earlier, and the head of the queue.
type mailbox struct {
	// turn guards the rest. It is a channel so that waiting for it can be interrupted.
	turn      chan struct{}
	fetchedAt time.Time
	// creates is the engine's count of creates at that time, since each may queue a message.
	creates  int64
	messages []eppclient.Message
}

func (e *Engine) messages(ctx context.Context) ([]eppclient.Message, error) {
	m := &e.mailbox
	select {
	case m.turn <- struct{}{}:
		defer func() { <-m.turn }()
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
	creates := e.creates.Load()
	if time.Since(m.fetchedAt) < mailboxLife && m.creates == creates {
		return m.messages, nil
	}
	messages, err := e.drainQueue(ctx)
	if err != nil {
		return nil, err
	}
	saved, err := e.journal.Messages()
	if err != nil {
		return nil, err
	}
	for _, frame := range saved {
		// The folder is the user's to process, so a file that is no message any more is passed over.
		if response, err := eppclient.ParseResponse(frame); err == nil {
			if message, ok, _ := response.Message(); ok {
				messages = append(messages, message)
			}
		}
	}
	m.messages, m.fetchedAt, m.creates = messages, time.Now(), creates
	return messages, nil
}

// drainQueue returns the message that stays at the head of the queue, if any. The
// queue is the whole registrar's: a message is acknowledged only with consent, and only once it is on disk.
func (e *Engine) drainQueue(ctx context.Context) ([]eppclient.Message, error) {
	var previousID string
	for repeats := 0; ; {
		response, err := e.query(ctx, eppclient.PollRequest())
		if eppclient.Refused(err) {
			return nil, nil
		}
		if err != nil {
			return nil, err
		}
		head, ok, err := response.Message()
		if !ok || err != nil {
			return nil, nil //nolint:nilerr // A message that cannot be read proves nothing, and must not be acknowledged.
		}
		if repeats++; head.ID != previousID {
			previousID, repeats = head.ID, 0
		}
		if !e.config.ConsumePollQueue || repeats == maxAcknowledgements {
			return []eppclient.Message{head}, nil
		}
		if err := e.journal.SaveMessage(head.ID, head.Masked().String()); err != nil {
			return nil, fmt.Errorf("poll message %s was left in the queue: %w", head.ID, err)
		}
		// Whatever comes of it, the next request shows whether the message is gone.
		_, _ = e.client.Transform(ctx, eppclient.PollAcknowledge(head.ID))
	}
}

const maxAcknowledgements = 3

func (e *Engine) proveByPoll(ctx context.Context, t *tracked) error {
	dialect, ok := launch.ByName(t.Dialect)
	if !ok || t.Plain {
		return nil
	}
	messages, err := e.messages(ctx)
	if err != nil {
		return err
	}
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
	if decision.Approved != nil && !*decision.Approved {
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
