package provider

import (
	"cmp"
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/portfolio"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
	"github.com/launchphase/terraform-provider-epp/internal/report"
)

// portfolioConfig is a portfolio's configuration or state, with the Terraform values that it was read from.
type portfolioConfig struct {
	portfolio.Portfolio
	model portfolioModel
	// overrides have the portfolio's values where they have none.
	overrides map[string]settingsModel
}

func (m portfolioModel) kind() launch.Kind {
	return cmp.Or(launch.Kind(m.Kind.ValueString()), launch.KindApplication)
}

func (r *portfolioResource) newConfig(ctx context.Context, model portfolioModel, diags *diag.Diagnostics) portfolioConfig {
	p := portfolioConfig{model: model, overrides: map[string]settingsModel{}}
	p.Portfolio = portfolio.Portfolio{
		Kind: model.kind(), Phase: model.phase(), Policy: model.policy(), MaxTotalFee: capOf(ctx, model.MaxTotalFee, diags),
		MaxWithdrawals: knownNumber(model.MaxWithdrawals),
		Common:         model.terms(ctx, diags), Overrides: map[string]portfolio.Terms{},
		Adopt: map[string]string{},
		Unknown: portfolio.Unknown{
			Names: model.Names.IsUnknown() || model.Table.IsUnknown(), Table: model.Table.IsUnknown(), Phase: !model.phaseKnown(),
			Adopt: model.Adopt.IsUnknown(), AdoptIDs: map[string]bool{},
			Policies: model.DeletionPolicy.IsUnknown() || model.Overrides.IsUnknown(), Renewal: !fullyKnown(ctx, model.Renewal),
		},
	}
	for _, element := range model.Names.Elements() {
		if name, ok := element.(types.String); ok && !name.IsUnknown() {
			p.Names = append(p.Names, asciiOf(name.ValueString()))
		} else {
			p.Unknown.Names = true
		}
	}
	p.Names = distinct(p.Names)
	if !model.Table.IsNull() && !model.Table.IsUnknown() {
		p.Table = r.readTable(ctx, model, diags)
		p.Names = p.Table.Names()
		// Which rows are bad depends on the currency.
		isCurrencyKnown := r.engine != nil && fullyKnown(ctx, model.MaxFee) && fullyKnown(ctx, model.MaxTotalFee)
		p.Unknown.Names = p.Unknown.Names || p.Table.HasCaps() && !isCurrencyKnown
	}
	if model.Overrides.IsUnknown() {
		p.Common.RegistrantUnknown, p.Common.Overridden = true, portfolio.RegistrationFields
	}
	for name, override := range byASCIIName("overrides", model.Overrides.Elements(), diags) {
		p.addOverride(ctx, name, override, diags)
	}
	for name, id := range byASCIIName("adopt", model.Adopt.Elements(), diags) {
		p.addAdoption(name, id, diags)
	}
	return p
}

// appliedConfig reads a state. A table that this release cannot read counts as an empty one, which removes nothing.
func (r *portfolioResource) appliedConfig(ctx context.Context, state portfolioModel, held portfolio.Holdings) portfolioConfig {
	var ignored diag.Diagnostics
	applied := r.newConfig(ctx, state, &ignored)
	applied.Portfolio = applied.GuardedBy(held, applied.Portfolio)
	return applied
}

func (p *portfolioConfig) addAdoption(name string, value attr.Value, diags *diag.Diagnostics) {
	switch id, _ := value.(types.String); {
	case value.IsUnknown():
		p.Unknown.AdoptIDs[name] = true
	case value.IsNull():
		diags.AddAttributeError(path.Root("adopt"), "Adoption has no ID", fmt.Sprintf(`adopt has null for %s. Give its application ID, or "" for a registered domain.`, name))
	default:
		p.Adopt[name] = id.ValueString()
	}
}

func (p *portfolioConfig) addOverride(ctx context.Context, name string, value attr.Value, diags *diag.Diagnostics) {
	if value.IsUnknown() {
		p.Overrides[name], p.Unknown.Policies = portfolio.Terms{RegistrantUnknown: true, Overridden: portfolio.RegistrationFields}, true
		return
	}
	var override settingsModel
	diags.Append(tfsdk.ValueAs(ctx, value, &override)...)
	p.overrides[name] = override.over(p.model.settingsModel)
	terms := p.overrides[name].terms(ctx, diags)
	terms.OwnPolicy, terms.Overridden = lifecycle.Policy(override.DeletionPolicy.ValueString()), override.tableFields()
	p.Overrides[name] = terms
	p.Unknown.Policies = p.Unknown.Policies || override.DeletionPolicy.IsUnknown()
	p.Unknown.Renewal = p.Unknown.Renewal || !fullyKnown(ctx, override.Renewal)
}

func (m settingsModel) terms(ctx context.Context, diags *diag.Diagnostics) portfolio.Terms {
	return portfolio.Terms{
		Wanted: m.wanted(ctx, diags), RegistrantUnknown: m.Registrant.IsUnknown(),
		AuthInfoVersion: m.AuthInfoVersion.ValueInt64Pointer(), Renewal: m.renewal(ctx, diags),
	}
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

// checkPhase refuses another phase or kind while filings of the old one are undecided.
func (p portfolioConfig) checkPhase(state portfolioModel, held portfolio.Holdings) problem.List {
	switch {
	case p.model.phaseKnown() && p.Phase != state.phase():
		return held.CheckUndecided("phase")
	case !p.model.Kind.IsUnknown() && p.Kind != state.kind():
		return held.CheckUndecided("kind")
	}
	return nil
}

func (m portfolioModel) withResults(results portfolio.Results) portfolioModel {
	m.ApplicationIDs, m.Statuses, m.Unconfirmed = mapOf(results.ApplicationIDs), mapOf(results.Statuses), mapOf(results.Unconfirmed)
	m.Failures, m.Reasons, m.Drift = mapOf(results.Failures), mapOf(results.Reasons), mapOf(results.Drift)
	m.Fees, m.TotalFees = mapOf(results.Fees), mapOf(results.TotalFees)
	m.ReportData = types.StringValue(report.Repack(m.ReportData.ValueString(), results.Rows))
	m.JournalCheckpoint = optional(m.JournalCheckpoint.ValueString())
	if m.EarlierFilings.IsUnknown() {
		m.EarlierFilings = types.MapNull(types.StringType)
	}
	return m
}

func savePortfolio(ctx context.Context, model portfolioModel, record portfolio.Record, state *tfsdk.State, private privateState, diags *diag.Diagnostics) {
	diags.Append(state.Set(ctx, model)...)
	savePrivate(ctx, private, recordKey, record.Held, diags)
	if len(record.Past) == 0 {
		diags.Append(private.SetKey(ctx, pastKey, nil)...)
		return
	}
	savePrivate(ctx, private, pastKey, record.Past, diags)
}

// findRecord reports false where Terraform has withheld the private state.
func findRecord(ctx context.Context, private privateState, diags *diag.Diagnostics) (portfolio.Record, bool) {
	record := portfolio.NewRecord()
	if past, _ := loadPrivate[portfolio.PastFilings](ctx, private, pastKey, diags); past != nil {
		record.Past = past
	}
	record.Held, _ = loadPrivate[portfolio.Holdings](ctx, private, recordKey, diags)
	return record, record.Held != nil
}

func loadRecord(ctx context.Context, private privateState, diags *diag.Diagnostics) portfolio.Record {
	record, ok := findRecord(ctx, private, diags)
	if !ok && !diags.HasError() {
		diags.AddError("Private state is missing", "This portfolio's private state is gone, perhaps because the state file was edited. "+
			"Restore the state from a copy, or remove the portfolio from state and give its application_ids as adopt.")
	}
	return record
}
