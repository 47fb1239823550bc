// Package launch speaks the launch-phase extensions. Each is a Dialect, which
// turns one set of Go values into its own elements and reads its own replies.
package launch

import (
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// Dialect is one launch extension. The methods that build return the elements
// for Command.With, and a *FieldError for what the dialect cannot express.
type Dialect interface {
	// Name is the value of the provider's dialect argument.
	Name() string
	// Namespaces are the extensions to declare at login. The first identifies the dialect in a greeting.
	Namespaces() []string

	// Create returns no element for a registration that needs no launch extension.
	// Its error joins one *FieldError for each field at fault.
	Create(Create) ([]xmltree.Element, error)
	// Created reads a create's reply. What the registry left out is empty.
	Created(*eppclient.Response) Ref

	// Info takes a Ref without an ID only where the dialect allows that.
	Info(ref Ref, includeMarks bool) ([]xmltree.Element, error)
	// Application reads an info reply or a poll message. It reports false if that has no launch data.
	Application(*eppclient.Response) (Application, bool)

	// Update and Delete never return no element and no error, since the bare command would hit the domain.
	Update(Ref) ([]xmltree.Element, error)
	Delete(Ref) ([]xmltree.Element, error)

	// Allocate extends the second create by which a registrar takes a name that it has won.
	Allocate(Ref) ([]xmltree.Element, error)
	// AwaitsAllocate reports whether an application in these statuses is ready for Allocate.
	AwaitsAllocate([]RegistryStatus) bool

	// ClaimsCheck takes a zero Phase as the dialect's own default.
	ClaimsCheck(ClaimsForm, Phase) ([]xmltree.Element, error)
	// Claims reads the reply to ClaimsCheck, by eppclient.CanonicalName.
	Claims(*eppclient.Response) (map[string]Claim, error)
	// AvailabilityCheck narrows a domain check to a phase.
	AvailabilityCheck(Phase) ([]xmltree.Element, error)
}

// FieldError says that a dialect cannot carry a value, or needs one that is missing.
type FieldError struct {
	// Attribute is the path in the provider's schema, such as "marks[0].holders[1].city".
	Attribute string
	// Reason is a sentence that names the dialect and says what to do.
	Reason string
}

func (e *FieldError) Error() string { return e.Attribute + ": " + e.Reason }

// Phase is a launch phase. Name is a sub-phase, or the name of a custom phase.
type Phase struct {
	Value string `json:"value,omitempty"`
	Name  string `json:"name,omitempty"`
}

// String is the phase as messages show it.
func (p Phase) String() string {
	if p.Name == "" {
		return p.Value
	}
	return p.Value + ":" + p.Name
}

// Ref is the handle on an application.
type Ref struct {
	Phase         Phase
	ApplicationID string
}

// Kind is what a create is meant to make.
type Kind string

// The kinds, in the words of RFC 8334 section 3.3. The zero value leaves it to the registry.
const (
	KindApplication  Kind = "application"
	KindRegistration Kind = "registration"
)

// Create is the launch part of a domain create.
type Create struct {
	Kind        Kind
	Phase       Phase
	SignedMarks []SignedMark
	// InlineSignedMarks sends them as XML and not as base64.
	InlineSignedMarks     bool
	Marks                 []Mark
	Notices               []Notice
	ApplicationInfo       string
	ApplicationInfoByType []InfoItem
	// InfoExtensions are those of InfoExtensionURIs that the registry takes.
	InfoExtensions []string
}

// SignedMark is a signed mark's document, which is sent unchanged.
type SignedMark struct {
	XML []byte
	// File, if set, is sent in the place of the base64.
	File string
	// Legacy marks the older format of draft-05.
	Legacy bool
}

// Notice is a claims notice that the registrant has accepted.
type Notice struct {
	ID          string
	ValidatorID string
	NotAfter    time.Time
	AcceptedAt  time.Time
	Source      string
}

// Application is the launch data of an info reply or a poll message.
type Application struct {
	Ref
	Statuses []RegistryStatus
	// Marks never hold a code.
	Marks           []Mark
	ApplicationInfo string
}

// ClaimsForm is the question that a claims check asks (RFC 8334 sections 3.1.1 and 3.1.3).
type ClaimsForm string

// The forms.
const (
	FormClaims    ClaimsForm = "claims"
	FormTrademark ClaimsForm = "trademark"
)

// Claim is the answer to a claims check for one name.
type Claim struct {
	Exists bool
	Keys   []ClaimKey
}

// ClaimKey leads to a notice at a validator. An empty ValidatorID means the TMCH.
type ClaimKey struct {
	Key         string
	ValidatorID string
}
