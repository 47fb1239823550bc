package filing

import (
	"encoding/json"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
)

// stored is a filing in Terraform's private state: add fields, and never rename one.
// Of the entry's custody it has only TakenAt.
type stored struct {
	journal.Entry

	Status           lifecycle.Status        `json:"status,omitempty"`
	RegistryStatuses []launch.RegistryStatus `json:"registry_statuses,omitempty"`
	Imported         bool                    `json:"imported,omitempty"`
	JustImported     bool                    `json:"just_imported,omitempty"`
	SeenBy           witness                 `json:"seen_by,omitempty"`
	Seen             *Seen                   `json:"seen,omitempty"`
	Writes           registry.Writes         `json:"writes,omitzero"`
	Predecessors     []journal.Entry         `json:"predecessors,omitempty"`
}

// MarshalJSON writes the form that private state keeps.
func (f Filing) MarshalJSON() ([]byte, error) {
	s := stored{
		Entry: f.facts(), Status: f.Status(), RegistryStatuses: f.RegistryStatuses,
		Imported: f.Imported, JustImported: f.JustImported,
		SeenBy: f.SeenBy, Seen: f.Seen, Writes: f.Writes, Predecessors: f.Predecessors,
	}
	s.TakenAt = f.TakenAt
	if f.State == lifecycle.Missing {
		s.Status = lifecycle.StatusMissing
	}
	return json.Marshal(s)
}

// UnmarshalJSON reads the form that private state keeps, from this release or an earlier one.
func (f *Filing) UnmarshalJSON(data []byte) error {
	var s stored
	if err := json.Unmarshal(data, &s); err != nil {
		return err
	}
	*f = withFacts(s.Entry)
	f.RegistryStatuses, f.Seen, f.SeenBy = s.RegistryStatuses, s.Seen, s.SeenBy
	f.Imported, f.JustImported, f.TakenAt = s.Imported, s.JustImported, s.TakenAt
	f.Predecessors, f.Writes = s.Predecessors, s.Writes
	f.Filing = f.Resume(s.Status, s.Seen != nil && slices.Contains(s.Seen.Statuses, pendingDelete))
	return nil
}

// FromAttributes rebuilds what it can of a filing whose private state Terraform has withheld.
func (e *Engine) FromAttributes(imported Filing, clientTransactionID string, status lifecycle.Status) Filing {
	f := imported
	if clientTransactionID != "" {
		f.ID, f.Imported = clientTransactionID, false
	}
	f.SeenBy, f.Proof = e.witness(), lifecycle.Shown
	f.Filing = f.Resume(status, false)
	return f
}

var proofs = map[lifecycle.Proof]journal.Proof{
	lifecycle.ProvenAllocated: journal.ProvenAllocated,
	lifecycle.ProvenRejected:  journal.ProvenRejected,
	lifecycle.ProvenRemoved:   journal.ProvenRemoved,
}

// facts is what both formats have of a filing.
func (f Filing) facts() journal.Entry {
	entry := journal.Entry{
		ID: f.ID, Name: f.Name, Kind: string(f.Kind), Dialect: f.Dialect, Plain: f.Plain,
		Phase: f.Phase.Value, PhaseName: f.Phase.Name,
		RegistryPhase: f.RegistryPhase.Value, RegistryPhaseName: f.RegistryPhase.Name,
		Registrant: f.Registrant, OtherRegistrant: f.OtherRegistrant, Sponsor: f.Sponsor,
		SentAt: f.SentAt, ServerTransactionID: f.ServerTransactionID, ApplicationID: f.ApplicationID,
		MarkIDs: f.MarkIDs, FeeAmount: f.FeeAmount, FeeCurrency: f.FeeCurrency, FeeIsPartial: f.FeeIsPartial, Renewals: f.Renewals,

		Accepted: f.Proof == lifecycle.Accepted || f.ServerTransactionID != "",
		Shown:    f.Proof >= lifecycle.Shown,
		Proof:    proofs[f.Proof],
	}
	if f.Domain != nil {
		entry.Registered, entry.ROID = true, f.Domain.ROID
	}
	if f.Absence != nil {
		entry.Absent, entry.AbsentBeside = true, f.Absence.ROID
	}
	return entry
}

// withFacts is the inverse of facts. It leaves the state to its caller.
func withFacts(entry journal.Entry) Filing {
	f := Filing{
		Filing: lifecycle.Filing{
			ID: entry.ID, Name: entry.Name, Kind: lifecycle.Kind(entry.Kind), Plain: entry.Plain,
			Phase:         lifecycle.Phase{Value: entry.Phase, Name: entry.PhaseName},
			RegistryPhase: lifecycle.Phase{Value: entry.RegistryPhase, Name: entry.RegistryPhaseName},
			Registrant:    entry.Registrant, OtherRegistrant: entry.OtherRegistrant, Sponsor: entry.Sponsor,
			SentAt: entry.SentAt, ServerTransactionID: entry.ServerTransactionID, ApplicationID: entry.ApplicationID,
			Proof: proofOf(entry),
		},
		Dialect: entry.Dialect, MarkIDs: entry.MarkIDs,
		FeeAmount: entry.FeeAmount, FeeCurrency: entry.FeeCurrency, FeeIsPartial: entry.FeeIsPartial, Renewals: entry.Renewals,
	}
	if entry.Registered {
		f.Domain = &lifecycle.Domain{ROID: entry.ROID}
	}
	if entry.Absent {
		f.Absence = &lifecycle.Absence{ROID: entry.AbsentBeside}
	}
	return f
}

func proofOf(entry journal.Entry) lifecycle.Proof {
	for proof, word := range proofs {
		if entry.Proof == word {
			return proof
		}
	}
	switch {
	case entry.Shown:
		return lifecycle.Shown
	case entry.Accepted:
		return lifecycle.Accepted
	}
	return lifecycle.NoProof
}

// entry is the filing in the journal, without its custody. An entry is ended only once it is given up.
func (f Filing) entry(givenUp bool) journal.Entry {
	entry := f.facts()
	entry.Rejected = f.Status() == lifecycle.StatusRejected
	switch {
	case f.State == lifecycle.NotFiled:
		entry.State = journal.NotFiled
	case givenUp, f.State == lifecycle.Removed:
		entry.State = journal.Ended
	case f.Status() == lifecycle.StatusUnconfirmed:
		entry.State = journal.Sent
	default:
		entry.State = journal.Filed
	}
	return entry
}

// fromEntry returns the filing that a journal entry stands for.
func (e *Engine) fromEntry(entry journal.Entry) Filing {
	f := withFacts(entry)
	f.SeenBy = e.witness()
	var status lifecycle.Status
	switch {
	case entry.Rejected:
		status = lifecycle.StatusRejected
	case entry.State == journal.Ended:
		status = lifecycle.StatusMissing
	}
	f.Filing = f.Resume(status, false)
	return f
}
