package lifecycle

import "cmp"

// State is a filing's situation.
type State int

// In these states the registry has the filing, or may have.
const (
	// Unconfirmed is a create that may have arrived. Nothing shows what it made.
	Unconfirmed State = iota
	// Unshown is an application that has an ID, and that the registry has never shown.
	Unshown
	// Undecided is an application that the registry shows, and may yet allocate or reject.
	Undecided
	// Allocated is an application that has won, and whose domain is not recognised yet.
	Allocated
	// Registering is our domain while its creation is pending.
	Registering
	// Registered is our domain.
	Registered
	// Deleting is our domain while its deletion is pending. It may still be restored.
	Deleting

	// Missing is an inference: the registry no longer shows the filing, and the name is free.
	Missing
	// Lost is an inference: the name has gone to someone else. Its absence later on
	// changes nothing, since nobody has asked for a new filing.
	Lost

	// Rejected is proven: the registry or the user has said so of this very filing.
	Rejected
	// Removed is proven: the registry has confirmed our withdrawal or deletion.
	Removed
	// NotFiled is proven: the create had no effect.
	NotFiled
)

// States lists every state.
var States = []State{
	Unconfirmed, Unshown, Undecided, Allocated, Registering, Registered, Deleting,
	Missing, Lost, Rejected, Removed, NotFiled,
}

var stateNames = []string{
	"unconfirmed", "unshown", "undecided", "allocated", "registering", "registered", "deleting",
	"missing", "lost", "rejected", "removed", "not-filed",
}

func (s State) String() string { return stateNames[s] }

// IsLive reports whether the registry has the filing, or may have.
func (s State) IsLive() bool { return s < Missing }

// IsFinal reports whether the filing is proven to be over.
func (s State) IsFinal() bool { return s >= Rejected }

// IsDomain reports whether removing the filing would take a registered domain with it.
func (s State) IsDomain() bool { return s >= Allocated && s <= Deleting }

// IsOpen reports whether the registry may yet allocate or reject the filing.
func (s State) IsOpen() bool { return s <= Undecided }

// IsKept reports whether a Terraform state goes on holding the filing.
func (s State) IsKept() bool { return s != Removed && s != NotFiled }

// Proof is the furthest that the registry's own statements about a filing go.
type Proof int

// The proofs. Where two records disagree, the later one in this list holds.
const (
	NoProof Proof = iota
	// Accepted is a successful reply to the create.
	Accepted
	// Shown is a reply that had the filing in it. Until then "not found" may be a lagging server.
	Shown
	ProvenRejected
	ProvenAllocated
	ProvenRemoved
)

// Status is what the user is shown: a status of RFC 8334 section 2.4, or one of two of our own.
type Status string

// The statuses.
const (
	StatusPendingValidation Status = "pendingValidation"
	StatusValidated         Status = "validated"
	StatusInvalid           Status = "invalid"
	StatusPendingAllocation Status = "pendingAllocation"
	StatusAllocated         Status = "allocated"
	StatusRejected          Status = "rejected"
	StatusCustom            Status = "custom"

	StatusUnconfirmed Status = "unconfirmed"
	StatusMissing     Status = "missing"
)

// Status returns the filing's status.
func (f Filing) Status() Status {
	switch f.State {
	case Unconfirmed:
		return StatusUnconfirmed
	case Unshown, Registering:
		return StatusPendingValidation
	case Undecided:
		return cmp.Or(f.Stage, StatusPendingValidation)
	case Allocated, Registered, Deleting:
		return StatusAllocated
	case Lost, Rejected:
		return StatusRejected
	}
	if f.Proof == NoProof {
		// Nothing says that there ever was something to miss.
		return StatusUnconfirmed
	}
	return StatusMissing
}

// IsInvalid reports whether the application has failed validation, which the registry may yet reverse.
func (f Filing) IsInvalid() bool { return f.Status() == StatusInvalid }
