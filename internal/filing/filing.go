package filing

import (
	"strings"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/preflight"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
)

// Filing is one application or registration: what the life cycle goes by, and what is only shown or sent.
type Filing struct {
	lifecycle.Filing

	Dialect string
	MarkIDs []string
	// FeeAmount is what the create was charged or, until its reply, what it agreed to. It is empty if the registry stated none.
	FeeAmount   string
	FeeCurrency string
	// FeeIsPartial is set where a standard price that the registry did not state came on top.
	FeeIsPartial bool
	Renewals     []journal.Renewal

	RegistryStatuses []launch.RegistryStatus
	Writes           registry.Writes
	// Seen is nil until the registry has shown the filing.
	Seen *Seen
	// SeenBy is the account and endpoint that sent it or last saw it. It is empty for an import that was never read.
	SeenBy witness

	// Imported is set where the user gave the ID, and so the phase asked for is not known.
	Imported bool
	// JustImported is set by an import's first reading, which may belong to a plan that is never applied.
	JustImported bool
	// TakenAt is when this resource imported or adopted it, and zero in the one that filed it.
	TakenAt time.Time
	// Predecessors are earlier applications that were given up without proof when this one was filed.
	Predecessors []journal.Entry
}

// Seen is the application or domain as the registry last showed it.
type Seen struct {
	registry.DomainData
	ROID          string    `json:"roid,omitempty"`
	Statuses      []string  `json:"statuses,omitempty"`
	GraceStatuses []string  `json:"grace_statuses,omitempty"`
	CreatedAt     time.Time `json:"created_at,omitzero"`
	ExpiresAt     time.Time `json:"expires_at,omitzero"`
	// DSError says why DSRecords could not be read.
	DSError string `json:"ds_error,omitempty"`
	// HasRedemption is set where the registry keeps a deleted domain's name for a time.
	HasRedemption bool `json:"has_redemption,omitempty"`
}

// Result is what became of one filing.
type Result struct {
	// Filing is what to keep in state, even beside a failure. It is nil if there is nothing to keep.
	Filing *Filing
	// Dropped is the last that was known of a filing that is not to be kept. It may be nil.
	Dropped  *Filing
	Problems problem.List
}

func resultOf(f Filing, problems problem.List) Result {
	if !f.State.IsKept() {
		return Result{Dropped: &f, Problems: problems}
	}
	return Result{Filing: &f, Problems: problems}
}

// Import returns a filing that the user says exists, for Refresh to verify.
// Without an application ID it is the registered domain.
func Import(kind launch.Kind, name string, phase launch.Phase, applicationID string) Filing {
	return Filing{Filing: lifecycle.Import(lifecycle.Kind(kind), name, lifecycle.Phase(phase), applicationID), Imported: true}
}

func (f Filing) ref() launch.Ref {
	return launch.Ref{Phase: launch.Phase(f.RegistryPhase), ApplicationID: f.ApplicationID}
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

// Drift is how the filing, as last seen, differs from what is wanted. A filing that takes no updates has none.
func (f Filing) Drift(wanted registry.DomainData) registry.Difference {
	if f.Seen == nil || !f.State.TakesUpdates() {
		return registry.Difference{}
	}
	return f.Writes.Drift(f.Seen.DomainData, wanted)
}

// AwaitsAllocate reports whether the name is won and the registrar has yet to take it.
func (f Filing) AwaitsAllocate() bool {
	dialect, ok := launch.ByName(f.Dialect)
	return ok && f.State == lifecycle.Undecided && dialect.AwaitsAllocate(f.RegistryStatuses)
}

// CheckWanted refuses what no update could bring about: DS records that
// cannot be read, and allocate = true in a dialect that has no such command.
func (f Filing) CheckWanted(wanted registry.WantedDomain) problem.List {
	var problems problem.List
	if f.Seen != nil && f.Seen.DSError != "" && wanted.DSRecords != nil {
		problems.Add(problem.New("ds_records", "DS records cannot be read",
			"The DS records of %s cannot be compared: %s. Remove ds_records to leave them unmanaged.", f, f.Seen.DSError))
	}
	if dialect, ok := launch.ByName(f.Dialect); ok && wanted.Allocate && f.State.IsOpen() {
		problems.Add(problem.Explain(preflight.CanAllocate(dialect), "allocate", f.String())...)
	}
	return problems
}

func newSeen(domain *eppclient.Domain) *Seen {
	seen := &Seen{
		DomainData: registry.DomainData{
			Registrant:     domain.Registrant,
			Contacts:       domain.Contacts,
			Nameservers:    domain.Nameservers,
			DSRecords:      domain.DSRecords,
			ClientStatuses: domain.ClientStatuses(),
		},
		ROID:          domain.ROID,
		Statuses:      domain.Statuses,
		GraceStatuses: domain.GraceStatuses,
		CreatedAt:     domain.CreatedAt,
		ExpiresAt:     domain.ExpiresAt,
	}
	if domain.DSError != nil {
		seen.DSError = domain.DSError.Error()
	}
	return seen
}
