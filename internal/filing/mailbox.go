package filing

import (
	"context"
	"fmt"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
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

// messagesFor only warns of a failure: the queue is one source of proof among several.
func (e *Engine) messagesFor(ctx context.Context, t *tracked) []eppclient.Message {
	messages, err := e.messages(ctx)
	if err != nil {
		t.problems.warn("", "Poll queue not read", "The poll queue may have news of %s, and cannot be read: %v.", t, err)
	}
	return messages
}
