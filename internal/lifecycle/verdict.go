package lifecycle

// Verdict is what a reading concludes.
type Verdict struct {
	// Filing has all that the reading proved, even if it could not finish.
	Filing  Filing
	Grounds Grounds
	// Detail is the value that the grounds turn on: a refusal, a sponsor, a registrant or an ID.
	Detail string

	// DataFrom is the question whose answer has the filing's registration data. It may be zero.
	DataFrom Question
	// StatusFrom is the question whose answer has the registry's words for its status.
	// For AboutMessages they are in the message with the index Message.
	StatusFrom Question
	Message    int
}

// Grounds are why a verdict is what it is.
type Grounds int

// Stored is no reading at all, but what a state or the journal has.
const Stored Grounds = 0

// These grounds settle the filing's state, by proof or by inference.
const (
	// ShownByID is the registry's answer for our application ID.
	ShownByID Grounds = iota + 1
	// AnnouncedByMessage is a poll message with our application ID or transaction ID.
	AnnouncedByMessage
	// UsersWord is an entry of resolved_filings.
	UsersWord
	// EarlierProof is proof from before, where the registry no longer shows anything.
	EarlierProof
	// DomainIsOurs is a domain that has the recorded ROID or passes the ownership test.
	DomainIsOurs
	// NoDomain is a name that is free, where the filing is not shown either.
	NoDomain
	// DroppedWhilePending is a registration that vanished before its creation was complete.
	DroppedWhilePending
	// OtherSponsor is a domain of another registrar.
	OtherSponsor
	// HiddenDomain is a name that is taken, by a domain that this account may not read.
	HiddenDomain
	// OtherFiling is a domain of our account that came from another filing.
	OtherFiling
	// RegisteredAnew is a domain with another ROID than ours had.
	RegisteredAnew
	// LikenessRejected is a rejected application that can only be our create's, though it has no ID.
	LikenessRejected
	// NothingShown leaves a create unconfirmed.
	NothingShown
	// Likeness leaves a create unconfirmed too: an application that may be its own, short of proof.
	Likeness

	firstDoubt
)

// These grounds leave a doubt. The registry has answered, and the answers decide nothing.
const (
	// NeverShown is an application ID that the registry gave and has never shown.
	NeverShown = firstDoubt + iota
	// CreationPending is a domain that may be anyone's application.
	CreationPending
	// UnknownSponsor is a domain that fits the filing but for its sponsor, which may be our account's.
	UnknownSponsor
	// DomainRefused is a name that is taken, by a domain that may be ours and is not shown.
	DomainRefused
	// OtherRegistrant is a domain that came after our allocation, and has another registrant.
	OtherRegistrant
	// NoRegistrantToCompare is a registrant on the filing alone, or on the domain alone.
	NoRegistrantToCompare
	// RivalFiling is a domain that another filing of our account fits as well.
	RivalFiling
	// DateDoesNotFit is a creation date that is missing, inexact, or far from our create.
	DateDoesNotFit

	firstFailure
)

// On these grounds the filing could not be read.
const (
	// Unreadable is a refusal or a useless reply that no other reading made up for.
	Unreadable = firstFailure + iota
	// OtherSettings is a filing that is not found by another account or endpoint than last saw it.
	OtherSettings
	// NotFoundAtImport is a filing that the user named and the registry does not show.
	NotFoundAtImport
	// WordDoesNotFit is an application ID in resolved_filings that the registry does not bear out.
	WordDoesNotFit
	// WordIsOfAnotherFiling is an application ID in resolved_filings that is for another create.
	WordIsOfAnotherFiling
	// WordContradicted is "not-filed" for a create that the registry accepted or shows.
	WordContradicted

	// GroundsCount is for tests that walk them all.
	GroundsCount
)

// Settles reports whether a fresh reading has told what the filing's state is.
func (g Grounds) Settles() bool { return g != Stored && g < firstDoubt }

// IsDoubt reports whether the registry's answers decide nothing.
func (g Grounds) IsDoubt() bool { return g >= firstDoubt && g < firstFailure }

// IsFailure reports whether the filing could not be read at all.
func (g Grounds) IsFailure() bool { return g >= firstFailure }

// AsStored is the verdict on a filing that has not been read.
func AsStored(f Filing) Verdict { return Verdict{Filing: f, Grounds: Stored} }

// AfterImport returns the grounds of a filing that the user has named. One that only the journal remembers is not found.
func AfterImport(verdict Verdict) (Grounds, string) {
	if state := verdict.Filing.State; !verdict.Grounds.IsFailure() && (state == Missing || !state.IsKept()) {
		return NotFoundAtImport, "it no longer has it"
	}
	return verdict.Grounds, verdict.Detail
}
