package registry

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
)

// One look at the queue serves all the filings that are read within this time.
const pollViewLife = 10 * time.Second

const maxAcknowledgements = 3

// MessageStore keeps the poll messages that were taken off the queue.
type MessageStore interface {
	SaveMessage(id, frame string) error
	Messages() ([][]byte, error)
}

// pollQueue is the poll messages that this process can see: those saved earlier, and the head of the queue.
type pollQueue struct {
	store   MessageStore
	creates atomic.Int64

	// turn guards the rest. It is a channel so that waiting for it can be interrupted.
	turn      chan struct{}
	fetchedAt time.Time
	// createsBefore is the count of creates at that time, since each may queue a message.
	createsBefore int64
	news          News
	err           error
}

// News is poll messages, sorted so that a portfolio need not go through all of them for each name.
type News struct {
	ByName map[string][]eppclient.Message
	// Nameless have data, and no domain name in it.
	Nameless []eppclient.Message
	// Prose have nothing but their text.
	Prose []eppclient.Message
}

func sortMessages(messages []eppclient.Message) News {
	news := News{ByName: map[string][]eppclient.Message{}}
	for _, message := range messages {
		switch name := message.DomainName(); {
		case message.IsChange():
		case name != "":
			news.ByName[name] = append(news.ByName[name], message)
		case message.IsProse():
			news.Prose = append(news.Prose, message)
		default:
			news.Nameless = append(news.Nameless, message)
		}
	}
	return news
}

// NoteCreate makes the next look at the poll queue a fresh one.
func (a *Account) NoteCreate() { a.queue.creates.Add(1) }

// Messages returns the head of the poll queue and the messages that were saved from it.
func (a *Account) Messages(ctx context.Context) (News, error) {
	q := &a.queue
	select {
	case q.turn <- struct{}{}:
		defer func() { <-q.turn }()
	case <-ctx.Done():
		return News{}, context.Cause(ctx)
	}
	creates := q.creates.Load()
	if time.Since(q.fetchedAt) < pollViewLife && q.createsBefore == creates {
		return q.news, q.err
	}
	head, err := a.drainQueue(ctx)
	if ctx.Err() != nil {
		return News{}, context.Cause(ctx)
	}
	saved, savedErr := q.savedMessages()
	if err == nil {
		err = savedErr
	}
	q.news, q.err = sortMessages(slices.Concat(head, saved)), err
	q.fetchedAt, q.createsBefore = time.Now(), creates
	return q.news, q.err
}

func (q *pollQueue) savedMessages() ([]eppclient.Message, error) {
	frames, err := q.store.Messages()
	var messages []eppclient.Message
	for _, frame := range frames {
		// The folder is the user's to process, so a file that is no message any more is passed over.
		if response, err := eppclient.ParseResponse(frame); err == nil {
			if message, ok, _ := response.Message(); ok {
				messages = append(messages, message)
			}
		}
	}
	return messages, err
}

// drainQueue returns the message that stays at the head of the queue, if any. The
// queue is the whole registrar's: a message is acknowledged only with consent, and only once it is on disk.
func (a *Account) drainQueue(ctx context.Context) ([]eppclient.Message, error) {
	var previousID string
	for repeats := 0; ; {
		response, err := a.Query(ctx, eppclient.PollRequest())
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
		if !a.Config.ConsumePollQueue || repeats == maxAcknowledgements {
			return []eppclient.Message{head}, nil
		}
		if err := a.queue.store.SaveMessage(head.ID, head.Masked().String()); err != nil {
			return []eppclient.Message{head}, fmt.Errorf("poll message %s was left in the queue: %w", head.ID, err)
		}
		// Whatever comes of it, the next request shows whether the message is gone.
		_, _ = a.Client.Transform(ctx, eppclient.PollAcknowledge(head.ID))
	}
}
