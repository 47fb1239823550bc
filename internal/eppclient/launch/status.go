package launch

import "strings"

// Status is where an application stands, in the words of RFC 8334 section 2.4.
type Status string

// The statuses.
const (
	PendingValidation Status = "pendingValidation"
	Validated         Status = "validated"
	Invalid           Status = "invalid"
	PendingAllocation Status = "pendingAllocation"
	Allocated         Status = "allocated"
	Rejected          Status = "rejected"
	Custom            Status = "custom"
)

// RegistryStatus is a status as the registry sent it.
type RegistryStatus struct {
	Value  string `json:"value"`
	Name   string `json:"name,omitempty"`
	Reason string `json:"reason,omitempty"`
}

// meanings lists every dialect's words, with the status that wins over the others first.
var meanings = []struct {
	status Status
	words  []string
}{
	{Allocated, []string{"allocated"}},
	{Rejected, []string{"rejected", "cancelled", "contestUnsuccessful", "unallocatedReleased"}},
	{Invalid, []string{"invalid"}},
	{PendingAllocation, []string{"pendingAllocation", "pendingAuction", "contestedPendingResolution"}},
	{Validated, []string{"validated", "valid"}},
	{PendingValidation, []string{"pendingValidation", "pending", "applied"}},
}

// Summarize reduces a registry's statuses to one. Words that no dialect defines give Custom.
func Summarize(statuses []RegistryStatus) Status {
	for _, meaning := range meanings {
		for _, word := range meaning.words {
			for _, status := range statuses {
				if strings.EqualFold(status.Value, word) {
					return meaning.status
				}
			}
		}
	}
	return Custom
}
