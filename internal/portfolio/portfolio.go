// Package portfolio works out, from a list of names and the filings that are held,
// which names to file, update and remove, and keeps account of what came of them.
package portfolio

import (
	"cmp"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
)

// Portfolio is a portfolio's configuration. All names are in lower-case A-labels.
type Portfolio struct {
	Kind  launch.Kind
	Phase launch.Phase
	// Names has no repeats, and the most wanted first.
	Names []string
	// Table is nil where the names are given as a list.
	Table  *Table
	Policy lifecycle.Policy
	Common Terms
	// Overrides has the whole terms of each name that has any of its own.
	Overrides map[string]Terms
	// MaxTotalFee may be nil.
	MaxTotalFee *fee.Money
	// MaxWithdrawals may be nil.
	MaxWithdrawals *int64
	// Adopt has an application ID or an import ID, or "" for a registered domain.
	Adopt map[string]string

	Unknown Unknown

	// frozen says, by name, what damage to the table keeps it from being changed or filed. GuardedBy sets it.
	frozen map[string]string
	// rowFields has the fields that a frozen name's row had before the damage.
	rowFields map[string][]Field
	isCutOff  bool
}

// Unknown says what a plan does not know yet.
type Unknown struct {
	// Names is set where the list may have more than Portfolio.Names.
	Names bool
	// Table is set beside Names where any name may have a registrant of its own.
	Table    bool
	Phase    bool
	Policies bool
	// Adopt is set where not even its keys are known, and AdoptIDs has the keys whose values are not.
	Adopt    bool
	AdoptIDs map[string]bool
	Renewal  bool
	// Evidence is anything that the checks before a create depend on.
	Evidence bool
}

// Terms are the settings of one name, or of all that have no override.
type Terms struct {
	Wanted            registry.WantedDomain
	RegistrantUnknown bool
	// OwnPolicy is empty unless an override sets it.
	OwnPolicy lifecycle.Policy
	// AuthInfoVersion is nil where it is unset.
	AuthInfoVersion *int64
	// Renewal is nil where it is unset.
	Renewal *filing.WantedRenewal
	// Overridden are the fields that an override sets, or may set once it is known.
	Overridden []Field
}

// IsOverridden reports whether an override takes the place of the table's value.
func (t Terms) IsOverridden(field Field) bool { return slices.Contains(t.Overridden, field) }

func (p Portfolio) termsOf(name string) Terms {
	terms := p.ownTerms(name)
	if _, isFrozen := p.frozen[name]; isFrozen {
		// Only a renewal still goes out, since it does not depend on the row and the name must not lapse.
		return Terms{OwnPolicy: terms.OwnPolicy, Renewal: terms.Renewal}
	}
	return terms.withRow(p.Table.rowOf(name))
}

// ownTerms leaves the table out.
func (p Portfolio) ownTerms(name string) Terms {
	if terms, ok := p.Overrides[name]; ok {
		return terms
	}
	return p.Common
}

func (p Portfolio) listed() map[string]bool {
	listed := make(map[string]bool, len(p.Names))
	for _, name := range p.Names {
		listed[name] = true
	}
	return listed
}

// policyOf is for a name in the list.
func (p Portfolio) policyOf(name string) lifecycle.Policy {
	return cmp.Or(p.ownTerms(name).OwnPolicy, p.Policy)
}

// RemovalPolicy is for a name that leaves, whose override has usually left with it.
func (p Portfolio) RemovalPolicy(held Holding) lifecycle.Policy {
	return cmp.Or(p.ownTerms(held.Filing.Name).OwnPolicy, held.Policy, p.Policy)
}
