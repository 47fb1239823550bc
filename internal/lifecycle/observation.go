package lifecycle

import "time"

// Topic is what a question to the registry is about.
type Topic int

// The topics.
const (
	// AboutApplication is an info with the launch extension.
	AboutApplication Topic = iota + 1
	// AboutDomain is a plain info.
	AboutDomain
	// AboutAvailability is a plain check.
	AboutAvailability
	// AboutNobodysName is an info on a name that nobody has. Its answer tells
	// a refusal that speaks of the account from one that speaks of the domain.
	AboutNobodysName
	// AboutMessages is a look at the poll queue, and at the messages saved from it.
	AboutMessages
)

// Question is one thing to ask the registry about a filing's name.
type Question struct {
	Topic Topic
	// ApplicationID and Phase go with AboutApplication. With no ID it asks for any application of that phase.
	ApplicationID string
	Phase         Phase
}

// Reply is the sort of answer that a question got.
type Reply int

// The replies.
const (
	// Unusable is any refusal but those below, and any reply that lacks what was asked for.
	Unusable Reply = iota
	// NotFound is 2303.
	NotFound
	// Forbidden is 2201 or 2202, as for another registrar's object or a suspended account.
	Forbidden
	// NeedsID is 2003 to an info with no application ID: this registry never answers one.
	NeedsID
	// Answered has what was asked for.
	Answered
)

// Answer is what the registry said to a Question.
type Answer struct {
	Reply Reply
	// Cause is the refusal or the fault, in words for the user.
	Cause string

	Object    Object
	Available bool
	Messages  []Message
}

// Observations are the answers that one reading has had so far.
type Observations map[Question]Answer

// Object is an application or a domain as the registry shows it. Whatever it leaves out is empty.
type Object struct {
	ROID       string
	Sponsor    string
	Registrant string
	CreatedAt  time.Time
	// TransferredAt is when it last changed registrars.
	TransferredAt time.Time
	// DateSlack is how far off CreatedAt may be, where the registry gives no zone or only the day.
	DateSlack     time.Duration
	PendingCreate bool
	PendingDelete bool

	ApplicationID string
	Phase         Phase
	Status        Status
}

// Message is a poll message about the filing's name, or about no name.
type Message struct {
	// Object has the application's ID, phase and status, and the rest where the message shows it.
	Object Object
	// Approved is the verdict of a pending-action notice (RFC 5731 section 3.3), if the message is one.
	Approved *bool
	// The transaction IDs are those of the command that such a notice answers.
	ClientTransactionID string
	ServerTransactionID string
	// GuessedIDs are words of a message in prose that may be application IDs.
	GuessedIDs []string
}
