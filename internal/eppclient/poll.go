package eppclient

import "errors"

// Message is an entry of the registrar's poll queue (RFC 5730 section 2.9.2.3).
type Message struct {
	ID   string
	Text string
	// Response carries the message's object data and extensions.
	Response *Response
	// Decision is set where the message ends a pending action on a domain.
	Decision *Decision
}

// Decision is a pending-action notice (RFC 5731 section 3.3).
type Decision struct {
	Name string
	// Approved is nil if the registry's verdict cannot be read.
	Approved *bool
	// The transaction IDs are those of the command that was pending.
	ClientTransactionID string
	ServerTransactionID string
}

// PollRequest builds the command that shows the head of the queue and leaves it there.
func PollRequest() Command { return Command{verb: newVerb("poll").SetAttr("op", "req")} }

// PollAcknowledge builds the command that removes a message from the queue for good.
func PollAcknowledge(id string) Command {
	return Command{verb: newVerb("poll").SetAttr("op", "ack").SetAttr("msgID", id)}
}

// Message reads the reply to PollRequest. It reports false for an empty queue.
func (r *Response) Message() (Message, bool, error) {
	queue := r.body.Child("msgQ")
	if r.Code == CodeNoMessages || !queue.Exists() {
		return Message{}, false, nil
	}
	message := Message{ID: queue.Attr("id"), Text: queue.Child("msg").Text(), Response: r}
	if message.ID == "" {
		return Message{}, false, r.Unreadable(errors.New("its message has no ID"))
	}
	if notice := r.Find(domainNS, "panData"); notice.Exists() {
		ids := notice.Child("paTRID")
		message.Decision = &Decision{
			Name:                CanonicalName(notice.Child("name").Text()),
			ClientTransactionID: ids.ChildIn(eppNS, "clTRID").Text(),
			ServerTransactionID: ids.ChildIn(eppNS, "svTRID").Text(),
		}
		if approved, err := notice.Child("name").Bool("paResult"); err == nil {
			message.Decision.Approved = &approved
		}
	}
	return message, true, nil
}

// DomainName is empty unless the message's data are about a domain.
func (m Message) DomainName() string {
	if m.Decision != nil {
		return m.Decision.Name
	}
	return CanonicalName(m.Response.Find(domainNS, "infData").Child("name").Text())
}

// IsProse reports whether the message has nothing but its text.
func (m Message) IsProse() bool {
	r := m.Response
	return !r.Data.Exists() && !r.Extension.Exists() && !r.body.Child("result").Child("extValue").Exists()
}

// Masked returns the whole frame of the message, without its secrets.
func (m Message) Masked() Masked { return Masked{document: m.Response.document} }
