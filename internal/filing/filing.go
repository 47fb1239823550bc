package filing

import (
	"cmp"
	"strings"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/journal"
)

// Unconfirmed is the status of a create that was sent and whose outcome is unknown.
const Unconfirmed launch.Status = "unconfirmed"

const importedPrefix = "imported/"

// Filing is all that is known of one application or registration. Its JSON form
// is kept in Terraform's private state: add fields, and never rename one.
type Filing struct {
	// Entry's State, Rejected, Run and Held are the journal's alone, and empty here.
	journal.Entry

	Status           launch.Status           `json:"status,omitempty"`
	RegistryStatuses []launch.RegistryStatus `json:"registry_statuses,omitempty"`
	// Imported is set where the user gave the ID, and so the phase asked for is not known.
	Imported bool `json:"imported,omitempty"`
	// SeenBy is the account and endpoint that sent it or last saw it. It is empty for an import that was never read.
	SeenBy string `json:"seen_by,omitempty"`
	// Seen is nil until the registry has shown the filing.
	Seen *Seen `json:"seen,omitempty"`
}

// Seen is the application or domain as the registry last showed it.
type Seen struct {
	Data
	ROID      string    `json:"roid,omitempty"`
	Statuses  []string  `json:"statuses,omitempty"`
	CreatedAt time.Time `json:"created_at,omitzero"`
	ExpiresAt time.Time `json:"expires_at,omitzero"`
	// DSError says why DSRecords could not be read.
	DSError string `json:"ds_error,omitempty"`
}

// Data is registration data. Where it says what is wanted, an empty Registrant
// or a nil list is not managed, and an empty list that is not nil means none.
type Data struct {
	Registrant     string                    `json:"registrant,omitempty"`
	Contacts       []eppclient.DomainContact `json:"contacts,omitempty"`
	Nameservers    []string                  `json:"nameservers,omitempty"`
	DSRecords      []eppclient.DSRecord      `json:"ds_records,omitempty"`
	ClientStatuses []string                  `json:"client_statuses,omitempty"`
}

// Import returns a filing that the user says exists, for Refresh to verify.
// Without an application ID it is the registered domain.
func Import(kind launch.Kind, name string, phase launch.Phase, applicationID string) Filing {
	return Filing{Imported: true, Entry: journal.Entry{
		ID:                importedPrefix + name + "/" + applicationID,
		Name:              name,
		Kind:              string(kind),
		Phase:             phase.Value,
		PhaseName:         phase.Name,
		RegistryPhase:     phase.Value,
		RegistryPhaseName: phase.Name,
		ApplicationID:     applicationID,
		Registered:        applicationID == "",
	}}
}

// ClientTransactionID is empty for a filing that was made elsewhere.
func (f Filing) ClientTransactionID() string {
	if strings.HasPrefix(f.ID, importedPrefix) {
		return ""
	}
	return f.ID
}

// AskedPhase is the phase in the configuration.
func (f Filing) AskedPhase() launch.Phase { return launch.Phase{Value: f.Phase, Name: f.PhaseName} }

// Ref is the handle to give the registry, with the phase that it answered with.
func (f Filing) Ref() launch.Ref {
	return launch.Ref{Phase: launch.Phase{Value: f.RegistryPhase, Name: f.RegistryPhaseName}, ApplicationID: f.ApplicationID}
}

// learn takes what the registry says of the handle, and keeps what it leaves out.
func (f *Filing) learn(ref launch.Ref) {
	f.ApplicationID = cmp.Or(f.ApplicationID, ref.ApplicationID)
	if ref.Phase.Value != "" {
		f.RegistryPhase, f.RegistryPhaseName = ref.Phase.Value, ref.Phase.Name
	}
}

// IsDomain reports whether removing the filing would take a registered domain
// with it. One that is Registered and rejected was transferred away or never completed.
func (f Filing) IsDomain() bool {
	return f.Status == launch.Allocated || f.Registered && f.Status != launch.Rejected
}

// Undecided reports whether the registry may yet allocate or reject the filing.
func (f Filing) Undecided() bool { return !f.IsDomain() && f.Status != launch.Rejected }

// Amendable reports whether an update may be sent for the filing.
func (f Filing) Amendable() bool { return f.Status != launch.Rejected && f.Status != Unconfirmed }

// PhaseIsLabel reports whether a changed phase is only recorded, and so asks for no new filing.
func (f Filing) PhaseIsLabel() bool { return f.IsDomain() || f.Imported }

// String names the filing in a message.
func (f Filing) String() string {
	switch {
	case f.IsDomain():
		return "the domain " + f.Name
	case f.ApplicationID != "":
		return "application " + f.ApplicationID + " for " + f.Name
	default:
		return "the filing of " + f.Name
	}
}

// see takes in the registry's view of the application or domain.
func (f *Filing) see(domain *eppclient.Domain, account string) {
	f.Seen = &Seen{
		Data: Data{
			Registrant:     domain.Registrant,
			Contacts:       domain.Contacts,
			Nameservers:    domain.Nameservers,
			DSRecords:      domain.DSRecords,
			ClientStatuses: domain.ClientStatuses(),
		},
		ROID:      domain.ROID,
		Statuses:  domain.Statuses,
		CreatedAt: domain.CreatedAt,
		ExpiresAt: domain.ExpiresAt,
	}
	if domain.DSError != nil {
		f.Seen.DSError = domain.DSError.Error()
	}
	if f.SeenBy == "" && f.Registrant == "" {
		f.Registrant = domain.Registrant
	}
	f.SeenBy, f.Shown, f.OtherRegistrant = account, true, ""
	if !strings.EqualFold(domain.Registrant, f.Registrant) {
		f.OtherRegistrant = domain.Registrant
	}
	f.sentBy(domain.CreatedAt)
}

// sentBy moves the time of filing back to a date that the registry gave it. Later
// comparisons are then between the registry's own dates, even if it writes them with no zone.
func (f *Filing) sentBy(createdAt time.Time) {
	if !createdAt.IsZero() && (f.SentAt.IsZero() || createdAt.Before(f.SentAt)) {
		f.SentAt = createdAt
	}
}

// forRegistrant reports whether an entry is, or is becoming, that registrant's.
func forRegistrant(entry journal.Entry, registrant string) bool {
	return strings.EqualFold(entry.Registrant, registrant) ||
		entry.OtherRegistrant != "" && strings.EqualFold(entry.OtherRegistrant, registrant)
}

// Result is what became of one filing.
type Result struct {
	// Filing is what to keep in state, even beside a failure. It is nil if there is nothing to keep.
	Filing   *Filing
	Problems Problems
}

// Reason is the registry's explanation of the status, if it gave one.
func (f Filing) Reason() string {
	var reasons []string
	for _, status := range f.RegistryStatuses {
		if status.Reason != "" {
			reasons = append(reasons, status.Reason)
		}
	}
	return strings.Join(reasons, "; ")
}
