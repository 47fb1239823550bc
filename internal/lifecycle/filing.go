package lifecycle

import (
	"cmp"
	"strings"
	"time"
)

// Kind is what a create asks for.
type Kind string

// The kinds, in the words of RFC 8334 section 3.3.
const (
	Application  Kind = "application"
	Registration Kind = "registration"
)

// Phase is a launch phase. Name is a sub-phase, or the name of a custom phase.
type Phase struct {
	Value string
	Name  string
}

// String is the phase as messages show it.
func (p Phase) String() string {
	if p.Name == "" {
		return p.Value
	}
	return p.Value + ":" + p.Name
}

// Filing is what is known of one application or registration.
type Filing struct {
	// ID is the create's client transaction ID, or a key that starts with ImportedPrefix.
	ID   string
	Name string
	Kind Kind
	// Phase is the one in the configuration, and RegistryPhase the one that the registry answers with.
	Phase         Phase
	RegistryPhase Phase
	Registrant    string
	// OtherRegistrant is one that the registry showed instead, or that an update under way sets.
	OtherRegistrant string
	// Plain is set for a create with no launch extension, which cannot have made an application.
	Plain bool
	// SentAt is by the registry's clock.
	SentAt              time.Time
	ServerTransactionID string
	ApplicationID       string
	// Sponsor is what the registry called our account when it showed this filing.
	Sponsor string
	// Domain is nil until a domain has been recognised as this filing's.
	Domain *Domain
	// Absence is nil unless the filing has seemed to be over, and has not been shown since.
	Absence *Absence

	Proof Proof
	State State
	// Stage is how far an Undecided application has come.
	Stage Status
}

// Domain is the registered domain that a filing has led to.
type Domain struct {
	// ROID is the first that was recorded. It is empty if the registry gives none.
	ROID string
}

// Absence is a reading that found neither the filing nor a domain of its own.
// A domain that appears after it may have been registered by other means.
type Absence struct {
	// ROID is that of the domain which had the name then. It is empty if none was shown.
	ROID string
}

// ImportedPrefix starts the ID of a filing whose create is not known.
const ImportedPrefix = "imported/"

// Import returns a filing that the user says exists, for a reading to verify.
// Without an application ID it is the registered domain.
func Import(kind Kind, name string, phase Phase, applicationID string) Filing {
	f := Filing{
		ID:            ImportedPrefix + name + "/" + applicationID,
		Name:          name,
		Kind:          kind,
		Phase:         phase,
		RegistryPhase: phase,
		ApplicationID: applicationID,
		State:         Unshown,
	}
	if applicationID == "" {
		f.Domain = &Domain{}
		f.State = Registered
	}
	return f
}

// ClientTransactionID is empty for a filing that was made elsewhere.
func (f Filing) ClientTransactionID() string {
	if strings.HasPrefix(f.ID, ImportedPrefix) {
		return ""
	}
	return f.ID
}

// Accept returns the filing as the successful reply to its create leaves it.
// Neither 1000 nor 1001 says what was made, so without an ID it stays unconfirmed.
func (f Filing) Accept(serverTransactionID string, reply Object) Filing {
	f.Proof = Accepted
	f.ServerTransactionID = serverTransactionID
	f.learnHandle(reply)
	f.learnDate(reply)
	if !reply.CreatedAt.IsZero() && reply.CreatedAt.Sub(f.SentAt) < sendingAllowance {
		// Our reckoning of the registry's clock may be behind, and an earlier filing may lie in between.
		f.SentAt = reply.CreatedAt
	}
	f.State = f.livingState()
	return f
}

// Retracted returns the filing of a create that was refused, or never written.
func (f Filing) Retracted() Filing {
	f.State = NotFiled
	return f
}

// ChangingRegistrant returns the filing as it must be recorded before an update
// of its registrant is sent. Until that reads back, it answers to either.
func (f Filing) ChangingRegistrant(from, to string) Filing {
	if !strings.EqualFold(f.Registrant, to) {
		f.Registrant = from
		f.OtherRegistrant = to
	}
	return f
}

// WithRegistrant returns the filing once the registry has taken its registrant.
func (f Filing) WithRegistrant(registrant string) Filing {
	f.Registrant = registrant
	f.OtherRegistrant = ""
	return f
}

// Removed returns the filing once the registry has answered its withdrawal or deletion.
// A withdrawal that is only pending proves nothing, so the application is read again before a new create.
func (f Filing) Removed(pending bool) Filing {
	if pending && !f.State.IsDomain() {
		f.State = Missing
		return f
	}
	f.Proof = ProvenRemoved
	f.State = Removed
	return f
}

// Merge adds what another record of the same filing knows. Proof counts from the
// moment it is seen, so the journal may have some that no state has saved.
func (f Filing) Merge(other Filing) Filing {
	f.ServerTransactionID = cmp.Or(f.ServerTransactionID, other.ServerTransactionID)
	f.Sponsor = cmp.Or(f.Sponsor, other.Sponsor)
	if f.ApplicationID == "" && other.ApplicationID != "" {
		f.ApplicationID = other.ApplicationID
		f.RegistryPhase = other.RegistryPhase
	}
	// A run may have been killed while it changed the registrant.
	for _, registrant := range []string{other.Registrant, other.OtherRegistrant} {
		if registrant != "" && !f.isFor(registrant) {
			f.OtherRegistrant = registrant
		}
	}
	if f.Domain == nil {
		f.Absence = cmp.Or(f.Absence, other.Absence)
	}
	learnsDomain := f.Domain == nil && other.Domain != nil && f.Proof != ProvenRejected
	if learnsDomain {
		f.Domain = other.Domain
	}
	learnsLoss := other.State == Lost && other.Proof == f.Proof && !f.State.IsFinal()
	if other.Proof > f.Proof || learnsDomain || learnsLoss {
		f.State = other.State
	}
	f.Proof = max(f.Proof, other.Proof)
	return f
}

// isFor reports whether the filing is, or is becoming, that registrant's.
// Some registries change the case of contact IDs.
func (f Filing) isFor(registrant string) bool {
	return strings.EqualFold(f.Registrant, registrant) ||
		f.OtherRegistrant != "" && strings.EqualFold(f.OtherRegistrant, registrant)
}

func (f Filing) hasRegistrant() bool { return f.Registrant != "" || f.OtherRegistrant != "" }

// learnHandle takes what the registry says of the handle, and keeps what it leaves out.
func (f *Filing) learnHandle(shown Object) {
	f.ApplicationID = cmp.Or(f.ApplicationID, shown.ApplicationID)
	if shown.Phase.Value != "" {
		f.RegistryPhase = shown.Phase
	}
}

// learnDate moves the time of filing back to a date that the registry gave it. Later
// comparisons are then between the registry's own dates, even if it writes them with no zone.
func (f *Filing) learnDate(shown Object) {
	if !shown.CreatedAt.IsZero() && (f.SentAt.IsZero() || shown.CreatedAt.Before(f.SentAt)) {
		f.SentAt = shown.CreatedAt
	}
}

// livingState is the state that the filing's facts give it, with no inference that it is gone.
func (f Filing) livingState() State {
	switch {
	case f.Domain != nil:
		return Registered
	case f.Proof == ProvenAllocated:
		return Allocated
	case f.ApplicationID == "":
		return Unconfirmed
	case f.Proof >= Shown:
		return Undecided
	}
	return Unshown
}

// Resume returns a stored filing in the state that its facts and its last status give it.
// The status may be empty. A rejection that was stored without its proof is only an inference.
func (f Filing) Resume(status Status, pendingDelete bool) Filing {
	f.State = f.livingState()
	switch {
	case status == StatusMissing && f.Proof == ProvenRemoved:
		f.State = Removed
	case status == StatusMissing:
		f.State = Missing
	case status == StatusRejected && f.Proof == ProvenRejected:
		f.State = Rejected
	case status == StatusRejected:
		f.State = Lost
	case f.State == Registered && pendingDelete:
		f.State = Deleting
	case f.State == Registered && status == StatusPendingValidation:
		f.State = Registering
	case f.State.IsOpen() && status == StatusAllocated:
		f.State = Allocated
	case f.State == Undecided:
		f.Stage = status
	}
	return f
}

// WithProofOf takes as proof the status that the registry last gave for the application's ID.
// Earlier releases stored that status, and no proof beside it.
func (f Filing) WithProofOf(lastSaid Status) Filing {
	switch {
	case f.ApplicationID == "" || f.Proof > Shown:
	case lastSaid == StatusAllocated:
		f.Proof = ProvenAllocated
	case lastSaid == StatusRejected && f.State == Lost:
		f.Proof = ProvenRejected
		f.State = Rejected
	}
	return f
}
