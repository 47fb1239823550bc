package sandbox

import (
	"slices"
	"time"
)

// Event is a kind of ledger entry.
type Event string

// Applied and Registered are the accepted domain creates. They are charged, and so is a registrar's renew.
const (
	Applied      Event = "applied"      // a create made an application
	Registered   Event = "registered"   // a create made a domain
	Awarded      Event = "awarded"      // an application became a domain, by ARI's second create too
	Renewed      Event = "renewed"      // a domain's expiry was moved by a renew, or by the registry itself
	Withdrawn    Event = "withdrawn"    // an application was deleted
	Deleted      Event = "deleted"      // a domain was deleted
	Acknowledged Event = "acknowledged" // a poll message was dequeued
)

// Entry is a line of the ledger, which only grows. Seeded objects have none.
type Entry struct {
	Event         Event
	At            time.Time
	ByOperator    bool
	Account       string
	Name          string
	Phase         PhaseID // for a create, the phase that took it, whatever the reply said
	Registrant    string
	ApplicationID string // even if the reply hid it
	ClientTRID    string
	Fee           string // the total charged, such as "10.00"
	Currency      string
	MessageID     string
}

// Command is a line of the log of every frame received.
type Command struct {
	Session       int
	Account       string // empty before login; for a login, the one that was tried
	Verb          Verb   // empty if the frame could not be read
	Object        Object
	Name          string   // the object's name or ID; for a poll, "req" or "ack"
	Names         []string // all the names of a check
	ApplicationID string   // the one that an info, update or delete names
	Extensions    []string // namespaces; for a login, those declared
	ClientTRID    string
	At            time.Time // arrival, by the registry's clock
	Code          int       // the result, sent or not; 0 if there is none
	Fault         FaultKind
}

// Stats counts connections and sessions. A session is a connection that has logged in.
type Stats struct {
	Connections, OpenConnections  int
	Logins, FailedLogins, Logouts int
	OpenSessions, PeakSessions    int
}

// Ledger returns the entries of the given events, or all entries, oldest first.
func (r *Registry) Ledger(events ...Event) []Entry {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(r.ledger), func(e Entry) bool {
		return len(events) > 0 && !slices.Contains(events, e.Event)
	})
}

// Creates returns the ledger's accepted domain creates.
func (r *Registry) Creates() []Entry { return r.Ledger(Applied, Registered) }

// Commands returns the commands with the given verbs, or all of them, in order of arrival.
func (r *Registry) Commands(verbs ...Verb) []Command {
	r.mu.Lock()
	defer r.mu.Unlock()
	var commands []Command
	for _, c := range r.commands {
		if len(verbs) == 0 || slices.Contains(verbs, c.Verb) {
			c.Names, c.Extensions = slices.Clone(c.Names), slices.Clone(c.Extensions)
			commands = append(commands, c)
		}
	}
	return commands
}

// Stats returns the counts so far.
func (r *Registry) Stats() Stats {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.stats
}

// record appends to the ledger. by is nil when the operator acts.
func (r *Registry) record(event Event, d *Domain, by *command) *Entry {
	entry := Entry{
		Event: event, At: r.now(), ByOperator: by == nil,
		Account: d.Account, Name: d.Name, Phase: d.Phase, Registrant: d.Registrant, ApplicationID: d.ApplicationID,
	}
	if by != nil {
		entry.ClientTRID = by.ClientTRID
	}
	r.ledger = append(r.ledger, entry)
	return &r.ledger[len(r.ledger)-1]
}
