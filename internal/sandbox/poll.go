package sandbox

import (
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

// Message is an entry of an account's poll queue.
type Message struct {
	ID            string
	QueuedAt      time.Time
	Text          string
	Name          string // empty unless it is about an application
	ApplicationID string

	application *Application // as it was then
	shape       PollShape
	isChange    bool
}

// Messages returns an account's poll queue, head first.
func (r *Registry) Messages(accountID string) []Message {
	r.mu.Lock()
	defer r.mu.Unlock()
	if a := r.accounts[accountID]; a != nil {
		return slices.Clone(a.queue)
	}
	return nil
}

// QueueMessage queues a message that holds only text.
func (r *Registry) QueueMessage(accountID, text string) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	a, err := r.account(accountID)
	if err == nil {
		r.enqueue(a, Message{Text: text, shape: PollText})
	}
	return err
}

// Announce queues a message with an application's present status, as Habits.Poll shapes it.
func (r *Registry) Announce(applicationID string) error {
	return r.withApplication(applicationID, func(a *Application) error {
		r.announce(a)
		return nil
	})
}

func (r *Registry) announce(a *Application) {
	shape := r.habits.Poll
	if shape == PollNone || shape == PollFinalOnly && !a.Stage.Final() {
		return
	}
	text := "The status of an application has changed."
	if shape == PollText {
		text = fmt.Sprintf("Application %s for %s is now %s.", a.ID, a.Name, a.LaunchStatuses[0].Value)
	}
	r.enqueue(r.accounts[a.Account], Message{Text: text, Name: a.Name, ApplicationID: a.ID, application: new(a.clone()), shape: shape})
}

func (r *Registry) enqueue(a *account, message Message) {
	r.messageCount++
	message.ID, message.QueuedAt = strconv.Itoa(r.messageCount), r.now()
	a.queue = append(a.queue, message)
}

func (r *Registry) poll(c *command) (wire.Reply, error) {
	switch queue := c.session.account.queue; {
	case c.Name == "ack":
		return r.acknowledge(c)
	case c.Name != "req":
		return wire.Reply{}, wire.Refuse(wire.ValueSyntaxError, "A poll's op is req or ack")
	case len(queue) == 0:
		return wire.Reply{Code: wire.NoMessages}, nil
	default:
		return r.pollReply(c, queue[0], len(queue)), nil
	}
}

// pollReply follows RFC 8334 section 2.5, in the other dialects too.
func (r *Registry) pollReply(c *command, message Message, count int) wire.Reply {
	e, d, a := wire.EPP, domainNS, message.application
	reply := wire.Reply{
		Code:  wire.AckToDequeue,
		Queue: queueElement(count, message.ID).Add(e.Time("qDate", message.QueuedAt), e.Text("msg", message.Text)),
	}
	if message.shape == PollText {
		return reply
	}
	if c.session.uses(r.dialect.namespace) {
		reply.Extensions = append(reply.Extensions, r.dialect.infData(launchView{id: a.ID, phase: a.Phase, statuses: a.LaunchStatuses}))
	}
	if message.isChange && c.session.uses(changePollNS) {
		reply.Extensions = append(reply.Extensions, changeData(message))
	}
	switch {
	case message.shape == PollNoName:
	case a.Stage.Final() && message.shape != PollInfoOnly:
		reply.Data = d.El("panData",
			d.Text("name", a.Name).Flag("paResult", a.Stage == Allocated),
			d.El("paTRID", e.Optional("clTRID", a.ClientTRID), e.Text("svTRID", a.ServerTRID)),
			d.Time("paDate", message.QueuedAt))
	default:
		shown := a.shown()
		shown.AuthInfo = ""
		reply.Data = r.domainInfData(shown, nil, 0)
	}
	return reply
}

func (r *Registry) acknowledge(c *command) (wire.Reply, error) {
	a, id := c.session.account, c.body.Attr("msgID")
	if id == "" {
		return wire.Reply{}, wire.Refuse(wire.ParameterMissing, "An acknowledgement needs a msgID")
	}
	if len(a.queue) == 0 || a.queue[0].ID != id {
		return wire.Reply{}, wire.Refuse(wire.ObjectMissing, "Message %s is not at the head of the queue", id)
	}
	head := a.queue[0]
	r.record(Acknowledged, &Domain{Account: a.ID, Name: head.Name, ApplicationID: head.ApplicationID}, c).MessageID = id
	a.queue = a.queue[1:]
	return wire.Reply{Code: wire.OK, Queue: queueElement(len(a.queue), id)}, nil
}

func queueElement(count int, id string) *wire.Element {
	return wire.EPP.El("msgQ").Attr("count", strconv.Itoa(count)).Attr("id", id)
}
