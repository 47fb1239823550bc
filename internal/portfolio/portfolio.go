// Package portfolio works out, from a list of names and the filings that are held,
// which names to file, update and remove, and keeps account of what came of them.
package portfolio

import (
	"cmp"
	"maps"
	"slices"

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
	Names  []string
	Policy lifecycle.Policy
	Common Terms
	// Overrides has the whole terms of each name that has any of its own.
	Overrides map[string]Terms
	// Adopt has an application ID or an import ID, or "" for a registered domain.
	Adopt map[string]string

	Unknown Unknown
}

// Unknown says what a plan does not know yet.
type Unknown struct {
	// Names is set where the list may have more than Portfolio.Names.
	Names    bool
	Phase    bool
	Policies bool
	Adopt    bool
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
}

func (p Portfolio) termsOf(name string) Terms {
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
	return cmp.Or(p.termsOf(name).OwnPolicy, p.Policy)
}

// RemovalPolicy is for a name that leaves, whose override has usually left with it.
func (p Portfolio) RemovalPolicy(held Holding) lifecycle.Policy {
	return cmp.Or(p.termsOf(held.Filing.Name).OwnPolicy, held.Policy, p.Policy)
}

// Holding is what a portfolio keeps for one name. Its JSON form is kept in
// Terraform's private state: add fields, and never rename one.
type Holding struct {
	Filing filing.Filing `json:"filing"`
	// Policy is the one that the name's override last had.
	Policy          lifecycle.Policy `json:"deletion_policy,omitempty"`
	AuthInfoVersion *int64           `json:"auth_info_wo_version,omitempty"`
}

// Holdings are keyed by name.
type Holdings map[string]Holding

// Names returns the names in alphabetical order.
func (h Holdings) Names() []string { return slices.Sorted(maps.Keys(h)) }

// Put keeps a filing, with the settings that its name had.
func (h Holdings) Put(f filing.Filing) {
	held := h[f.Name]
	held.Filing = f
	h[f.Name] = held
}

// keep puts a result's filing, or forgets the name if it has none.
func (h Holdings) keep(name string, result filing.Result) {
	if result.Filing == nil {
		delete(h, name)
		return
	}
	h.Put(*result.Filing)
}
