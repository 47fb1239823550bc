// Package report says where filings stand, what they have cost and what to do next, as a spreadsheet.
package report

import (
	"slices"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/dnsname"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
)

// Row is one name. Its JSON form is kept in a portfolio's state: add fields, and never rename one.
type Row struct {
	Name          string    `json:"name"`
	Phase         string    `json:"phase,omitempty"`
	Status        string    `json:"status"`
	ApplicationID string    `json:"application_id,omitempty"`
	Registrant    string    `json:"registrant,omitempty"`
	Fee           string    `json:"fee,omitempty"`
	Currency      string    `json:"currency,omitempty"`
	CreatedAt     time.Time `json:"created_at,omitzero"`
	ExpiresAt     time.Time `json:"expires_at,omitzero"`
	Reason        string    `json:"reason,omitempty"`

	// These three go into the next step.
	ClientTransactionID string `json:"client_transaction_id,omitempty"`
	IsBeingDeleted      bool   `json:"is_being_deleted,omitempty"`
	IsFeePartial        bool   `json:"is_fee_partial,omitempty"`

	// RegistryPhase is set where it is not Phase. It is in no report, and tells a state's filings apart.
	RegistryPhase string `json:"registry_phase,omitempty"`

	Extras []Extra `json:"extras,omitempty"`
}

// Extra is a cell of the user's table that the provider has no use for.
type Extra struct {
	Column string `json:"column"`
	Value  string `json:"value"`
}

// The statuses of a name that has no filing.
const (
	StatusFailed  = "failed"
	StatusRemoved = "removed"
)

var header = []string{
	"name", "unicode_name", "phase", "status", "application_id", "registrant", "fee", "currency", "created_at", "expires_at", "reason", "next_step",
}

// CSV returns the report. The extra columns of all rows follow its own.
func CSV(rows []Row) string {
	headers, placeOf := slices.Clone(header), map[string]int{}
	for _, row := range rows {
		for _, extra := range row.Extras {
			if _, isPlaced := placeOf[extra.Column]; !isPlaced {
				placeOf[extra.Column], headers = len(headers), append(headers, freeHeader(headers, extra.Column))
			}
		}
	}
	records := [][]string{headers}
	for _, row := range rows {
		cells := append(row.cells(), make([]string, len(headers)-len(header))...)
		for _, extra := range row.Extras {
			cells[placeOf[extra.Column]] = extra.Value
		}
		records = append(records, cells)
	}
	return Spreadsheet(records)
}

func freeHeader(taken []string, wanted string) string {
	for slices.Contains(taken, wanted) {
		wanted = "other_" + wanted
	}
	return wanted
}

func (r Row) cells() []string {
	unicodeName, err := dnsname.ToUnicode(r.Name)
	if err != nil {
		unicodeName = r.Name
	}
	return []string{
		r.Name, unicodeName, r.Phase, r.Status, r.ApplicationID, r.Registrant, r.Fee, r.Currency,
		formatTime(r.CreatedAt), formatTime(r.ExpiresAt), r.Reason, r.nextStep() + r.feeAdvice(),
	}
}

func formatTime(instant time.Time) string {
	if instant.IsZero() {
		return ""
	}
	return instant.UTC().Format(time.RFC3339Nano)
}

var nextSteps = map[string]string{
	string(lifecycle.StatusPendingValidation): "Wait for the registry to validate it.",
	string(lifecycle.StatusValidated):         "Wait for the registry to allocate the name.",
	string(lifecycle.StatusInvalid):           "Give the registry what it asks for. It may yet be validated.",
	string(lifecycle.StatusPendingAllocation): "Wait for the registry's decision, and answer any invitation to an auction.",
	string(lifecycle.StatusCustom):            "Ask the registry what its status means.",
	string(lifecycle.StatusRejected):          "Nothing more is sent. Filing it again costs a new fee.",
	string(lifecycle.StatusMissing):           "Ask the registry why it is gone. The next apply files it again, for a new fee.",
	StatusFailed:                              "Fix the problem in the reason column, and apply again.",
	StatusRemoved:                             "None. It is no longer in the list.",
}

func (r Row) nextStep() string {
	switch status := lifecycle.Status(r.Status); {
	case r.IsBeingDeleted:
		return "The domain is being deleted. Ask the registry now to restore it, if you want to keep it."
	case status == lifecycle.StatusUnconfirmed:
		return "Ask the registry about transaction " + r.ClientTransactionID + ", and put its answer in resolved_filings."
	case status == lifecycle.StatusAllocated && r.ExpiresAt.IsZero():
		return "None. The name is won."
	case status == lifecycle.StatusAllocated:
		return "Renew it before " + r.ExpiresAt.UTC().Format(time.DateOnly) + "."
	}
	return nextSteps[r.Status]
}

func (r Row) feeAdvice() string {
	if !r.IsFeePartial {
		return ""
	}
	return " Check the fee against the registry's invoice: it leaves out a price that was not stated."
}
