package provider

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
)

// holding is what a portfolio keeps in private state for one name.
type holding struct {
	Filing filing.Filing `json:"filing"`
	// Policy is the name's own, kept because its override usually leaves the configuration with it.
	Policy          filing.Policy `json:"deletion_policy,omitempty"`
	AuthInfoVersion *int64        `json:"auth_info_wo_version,omitempty"`
}

// holdings are keyed by A-label name.
type holdings map[string]holding

func (h holdings) names() []string { return slices.Sorted(maps.Keys(h)) }

func (h holdings) filings() []filing.Filing {
	return mapSlice(h.names(), func(name string) filing.Filing { return h[name].Filing })
}

// update keeps a result's filing, or forgets the name if it has none.
func (h holdings) update(name string, result filing.Result) {
	if result.Filing == nil {
		delete(h, name)
		return
	}
	held := h[name]
	held.Filing = *result.Filing
	h[name] = held
}

// terms are the settings of one name, or of all that have no override.
type terms struct {
	settings settingsModel
	wanted   filing.Wanted
	// ownPolicy is empty unless an override sets it.
	ownPolicy filing.Policy
}

// portfolio is a portfolio's configuration, by A-label name.
type portfolio struct {
	model     portfolioModel
	names     []string
	listed    map[string]bool
	common    *terms
	overrides map[string]*terms
	adopt     map[string]string
}

func newPortfolio(ctx context.Context, model portfolioModel, diags *diag.Diagnostics) portfolio {
	p := portfolio{
		model: model, listed: map[string]bool{}, overrides: map[string]*terms{},
		common: &terms{settings: model.settingsModel, wanted: model.wanted(ctx, diags)},
		adopt:  byASCIIName("adopt", decode[map[string]string](ctx, model.Adopt, diags), diags),
	}
	for _, element := range model.Names.Elements() {
		if name, ok := element.(types.String); ok && !name.IsUnknown() {
			p.names = append(p.names, asciiOf(name.ValueString()))
		}
	}
	p.names = distinct(p.names)
	for _, name := range p.names {
		p.listed[name] = true
	}
	for name, override := range byASCIIName("overrides", decode[map[string]settingsModel](ctx, model.Overrides, diags), diags) {
		settings := override.over(model.settingsModel)
		p.overrides[name] = &terms{settings: settings, wanted: settings.wanted(ctx, diags), ownPolicy: filing.Policy(override.DeletionPolicy.ValueString())}
	}
	return p
}

func byASCIIName[T any](attribute string, bySpelling map[string]T, diags *diag.Diagnostics) map[string]T {
	byName := make(map[string]T, len(bySpelling))
	for spelling, value := range bySpelling {
		name := asciiOf(spelling)
		if _, twice := byName[name]; twice {
			diags.AddAttributeError(path.Root(attribute), "Name given twice", fmt.Sprintf("%s has two spellings of %s. Keep one.", attribute, name))
		}
		byName[name] = value
	}
	return byName
}

func (p portfolio) kind() launch.Kind {
	return cmp.Or(launch.Kind(p.model.Kind.ValueString()), launch.KindApplication)
}

func (p portfolio) termsOf(name string) *terms { return cmp.Or(p.overrides[name], p.common) }

func (p portfolio) removal(name string, held holding) filing.Removal {
	return filing.Removal{Filing: held.Filing, Policy: cmp.Or(p.termsOf(name).ownPolicy, held.Policy, p.model.policy())}
}

// setResults fills the computed maps. Of the failures it keeps those that still explain a missing filing.
func (p portfolio) setResults(model *portfolioModel, held holdings, failures map[string]string) {
	ids, statuses, unconfirmed, drift := map[string]string{}, map[string]string{}, map[string]string{}, map[string]string{}
	reasons := map[string]string{}
	for name, holding := range held {
		f := holding.Filing
		statuses[name] = string(f.Status)
		if reason := f.Reason(); reason != "" {
			reasons[name] = reason
		}
		if f.ApplicationID != "" {
			ids[name] = f.ApplicationID
		}
		if f.Status == filing.Unconfirmed {
			unconfirmed[name] = f.ClientTransactionID()
		}
		if difference := f.Drift(p.termsOf(name).wanted.Data); p.listed[name] && !difference.Empty() {
			drift[name] = difference.String()
		}
	}
	maps.DeleteFunc(failures, func(name, _ string) bool {
		_, filed := held[name]
		return filed || !p.listed[name]
	})
	model.ApplicationIDs, model.Statuses, model.Unconfirmed = mapOf(ids), mapOf(statuses), mapOf(unconfirmed)
	model.Failures, model.Reasons, model.Drift = mapOf(failures), mapOf(reasons), mapOf(drift)
}
