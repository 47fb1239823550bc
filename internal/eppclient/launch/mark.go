package launch

import (
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
)

// MarkKind is one of the three sorts of mark in RFC 7848 section 2.2.
type MarkKind string

// The kinds. The zero value acts as Trademark.
const (
	Trademark       MarkKind = "trademark"
	TreatyOrStatute MarkKind = "treaty_or_statute"
	Court           MarkKind = "court"
)

// Mark is an entry of the marks argument: a code, a mark or both. It has the
// fields of all dialects, and each refuses those that it cannot carry.
// The comments give the attributes' names where they are not plain.
type Mark struct {
	Code        string // code_wo
	ValidatorID string

	Kind             MarkKind
	ID               string
	Name             string
	Labels           []string
	Number           string
	Jurisdiction     string
	Region           string
	Classes          []int64
	Entitlement      string
	Issuer           string
	Type             string
	PreValidated     bool
	RegisteredAt     time.Time
	EffectiveAt      time.Time
	ExpiresAt        time.Time
	GoodsAndServices string
	Holders          []Party
	Contacts         []Party

	// Of a trademark.
	ApplicationNumber string
	AppliedAt         time.Time
	// Of a mark under a treaty or statute, or confirmed by a court.
	ProtectedAt time.Time
	// Of a mark under a treaty or statute.
	Protections []Protection
	Title       string
	ExecutedAt  time.Time
	// Of a mark confirmed by a court.
	CourtName string
	Regions   []string
}

// Party is a holder of a mark or a contact for it. Its attributes are name,
// organization, street, city, state_province, postal_code, country_code, voice,
// voice_extension, fax, fax_extension and email.
type Party struct {
	// Role is a holder's entitlement attribute, or a contact's type attribute.
	Role         string
	Name         string
	Organization string
	Address      eppclient.Address
	Voice        eppclient.Phone
	Fax          eppclient.Phone
	Email        string
}

// Protection is a territory in which a treaty or statute protects a mark.
type Protection struct {
	CountryCode string
	Region      string
	Rulings     []string
}
