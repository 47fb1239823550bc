package filing

import (
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/dispatch"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/preflight"
)

// Batch is names to file, in the order in which their creates are to leave.
type Batch struct {
	Orders  []Order
	Opening dispatch.Opening
	// MaxTotalFee is the most that the resource's creates may cost, these and those in Spent. It may be nil.
	MaxTotalFee *fee.Money
	// Spent has what its earlier creates have cost, by the filing's ID.
	Spent map[string]fee.Money
	// Timeout is the apply's, for a plan to hold against the opening. It may be zero.
	Timeout time.Duration
	// Incomplete is set at plan where the checks have to wait for values that are not known yet.
	Incomplete bool
}

// Order asks for one name.
type Order struct {
	preflight.Order
	// At plan, the identity may be known only in part.
	PhaseUnknown      bool
	RegistrantUnknown bool
	// AdoptUnknown is set at plan where it may turn out to have an Adopt.
	AdoptUnknown bool

	// Policy is the configured deletion_policy.
	Policy lifecycle.Policy
	// Renewal follows a first-come registration in the same apply. It may be nil.
	Renewal *WantedRenewal
	// Adopt takes an existing filing and sends no create. It comes from Import.
	Adopt *Filing
	// Succeeds is the resource's own filing of the name, which seems to be missing.
	Succeeds *Filing
	// Seal is the one that the plan gave, at apply.
	Seal Seal
}

// Identity says which filing the order asks for.
func (o Order) Identity() lifecycle.Identity {
	return lifecycle.Identity{
		Name: o.Name, Phase: lifecycle.Phase(o.Phase), Registrant: o.Registrant,
		PhaseUnknown: o.PhaseUnknown, RegistrantUnknown: o.RegistrantUnknown,
	}
}
