package journal

import (
	"time"
)

// State is how far a filing has come.
type State string

// The states. Sent is on disk before the create is written to the socket.
const (
	// Sent means that the create may have reached the registry.
	Sent State = "sent"
	// Filed means that the application's ID is known, or that the domain is ours.
	Filed State = "filed"
	// NotFiled means that the create certainly had no effect.
	NotFiled State = "not-filed"
	// Ended means given up, with proof or without. The entry stays as the record of its ID.
	Ended State = "ended"
)

// Entry is all that the journal knows of one filing. It holds no secrets.
// Its JSON form is the file format: add fields, and never rename one.
type Entry struct {
	// ID is the create's client transaction ID, or a made-up key for an imported filing.
	ID    string `json:"id"`
	State State  `json:"state,omitempty"`

	Name       string `json:"name"`
	Phase      string `json:"phase,omitempty"`
	PhaseName  string `json:"phase_name,omitempty"`
	Registrant string `json:"registrant,omitempty"`
	// OtherRegistrant is one that the registry showed instead, or that an update under way sets.
	OtherRegistrant string `json:"other_registrant,omitempty"`

	Kind    string `json:"kind,omitempty"`
	Dialect string `json:"dialect,omitempty"`
	// Plain is set for a create with no launch extension.
	Plain bool `json:"plain,omitempty"`
	// SentAt is by the registry's clock.
	SentAt  time.Time `json:"sent_at,omitzero"`
	MarkIDs []string  `json:"mark_ids,omitempty"`

	// Accepted is set once the registry has answered the create with success.
	Accepted            bool   `json:"accepted,omitempty"`
	ServerTransactionID string `json:"server_transaction_id,omitempty"`
	ApplicationID       string `json:"application_id,omitempty"`
	RegistryPhase       string `json:"registry_phase,omitempty"`
	RegistryPhaseName   string `json:"registry_phase_name,omitempty"`
	FeeAmount           string `json:"fee_amount,omitempty"`
	FeeCurrency         string `json:"fee_currency,omitempty"`
	// FeeIsPartial is set where a standard price that the registry did not state came on top of the fee.
	FeeIsPartial bool      `json:"fee_is_partial,omitempty"`
	Renewals     []Renewal `json:"renewals,omitempty"`
	// Shown is set once the registry has shown the filing. Until then "not found" is no withdrawal.
	Shown bool `json:"shown,omitempty"`
	// Rejected outlasts the registry's own record, and a plan that saved no state. Without Proof it is an inference.
	Rejected bool `json:"rejected,omitempty"`
	// Registered is set once the domain was seen to be this filing's, and ROID is that domain's.
	Registered bool   `json:"registered,omitempty"`
	ROID       string `json:"roid,omitempty"`
	// Absent is set while the filing has seemed to be over, and AbsentBeside is the ROID that had the name then.
	Absent       bool   `json:"absent,omitempty"`
	AbsentBeside string `json:"absent_beside,omitempty"`
	// Proof is the outcome that the registry has stated, if any.
	Proof Proof `json:"proof,omitempty"`
	// Sponsor is what the registry called our account when it showed the filing.
	Sponsor string `json:"sponsor,omitempty"`

	// Run is the process that filed or adopted it.
	Run string `json:"run,omitempty"`
	// Held is set once the filing was seen in a Terraform state.
	Held bool `json:"held,omitempty"`
	// TakenAt is when its holder imported or adopted it. The last to do so is the holder.
	TakenAt time.Time `json:"taken_at,omitzero"`
	// Recipients are the resources that it was handed to, and that have not let go of it.
	Recipients []Recipient `json:"recipients,omitempty"`
	// Shared is set for good once a second resource got it, and the first was not known to have let go.
	Shared bool `json:"shared,omitempty"`
	// Wanted is set by a plan that would adopt it, until that is applied or the holder's plan has seen it.
	Wanted bool `json:"wanted,omitempty"`
	// OnlyPlanned is an application that only a plan has shown: one that it would adopt, or that a removed block lets go.
	OnlyPlanned bool `json:"only_planned,omitempty"`
	// SetAside is an invalid application that was abandoned in order to file anew.
	SetAside bool `json:"set_aside,omitempty"`
	// UnappliedPolicy is a deletion_policy that the last plan saw, where that is safer than the state's.
	UnappliedPolicy string `json:"unapplied_policy,omitempty"`
	// Checkpoint is the journal's, and says nothing of the filing. An entry that is written without it keeps it.
	Checkpoint string `json:"checkpoint,omitempty"`
	// Copied has a digest of each entry of another journal that went into this one.
	Copied []string `json:"copied,omitempty"`
}

// Renewal is a renew of the filing's domain. It is on disk before it is sent.
type Renewal struct {
	From        time.Time `json:"from"`
	Through     time.Time `json:"through"`
	Years       int       `json:"years"`
	IsAccepted  bool      `json:"accepted,omitempty"`
	FeeAmount   string    `json:"fee_amount,omitempty"`
	FeeCurrency string    `json:"fee_currency,omitempty"`
}

// Recipient is a resource that has filed, adopted or imported a filing, whether or not its state was then saved.
type Recipient struct {
	// TakenAt tells it from the other recipients. It is zero for the one that filed.
	TakenAt   time.Time `json:"taken_at,omitzero"`
	Workspace string    `json:"workspace,omitempty"`
	// Policy is its deletion_policy at the time, and empty for an import.
	Policy string `json:"policy,omitempty"`
}

// Proof is an outcome that the registry or the user has stated of this very filing.
type Proof string

// The proofs.
const (
	ProvenAllocated Proof = "allocated"
	ProvenRejected  Proof = "rejected"
	ProvenRemoved   Proof = "removed"
)

// Live reports whether the registry may hold the filing.
func (e Entry) Live() bool { return e.State == Sent || e.State == Filed }
