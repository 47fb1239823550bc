package provider

import (
	"context"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/portfolio"
)

var portfolioResults = []string{"application_ids", "statuses", "unconfirmed", "failures", "reasons", "drift"}

func (r *portfolioResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	diags := &resp.Diagnostics
	var state, config portfolioModel
	var held portfolio.Holdings
	if !req.State.Raw.IsNull() {
		diags.Append(req.State.Get(ctx, &state)...)
		held = loadHoldings(ctx, req.Private, diags)
	}
	if !req.Plan.Raw.IsNull() {
		diags.Append(req.Config.Get(ctx, &config)...)
	}
	if diags.HasError() {
		return
	}
	if req.Plan.Raw.IsNull() {
		r.planDestroy(ctx, state, held, resp)
		return
	}

	p := newPortfolioConfig(ctx, config, diags)
	p.Unknown.Evidence = !r.checksCanRun(req.Config)
	if !p.Unknown.Names && !p.Unknown.Policies {
		report(diags, "", p.Check(held))
	}
	var changes filing.Changes
	if req.State.Raw.IsNull() {
		changes = r.planCreate(ctx, p, req, resp)
	} else {
		changes = r.planUpdate(ctx, p, state, held, req, resp)
	}
	config.schedule(ctx, &changes.File, req.State.Raw.IsNull())
	if p.addEvidence(ctx, &changes.File, r.signedMarks, diags); diags.HasError() {
		return
	}
	preview := r.planner.Plan(ctx, changes)
	report(diags, "", append(portfolio.Summarize(changes, preview), p.PossibleRemovals(held)...))
	planSeals(ctx, preview.Seals(changes), resp)
}

func (r *portfolioResource) planDestroy(ctx context.Context, state portfolioModel, held portfolio.Holdings, resp *resource.ModifyPlanResponse) {
	diags := &resp.Diagnostics
	changes := filing.Changes{Resource: r.planner.NewResource()}
	changes.Remove = newPortfolioConfig(ctx, state, diags).Destruction(held, filing.Destroyed)
	preview := r.planner.Plan(ctx, changes)
	report(diags, "", portfolio.Summarize(changes, preview))
	// Delete is given this private state, and does no more than was decided on it.
	for _, removal := range preview.Removals {
		held.Put(removal.Filing)
	}
	savePrivate(ctx, resp.Private, recordKey, held, diags)
	clearReplacement(ctx, resp.Private, diags)
}

func (r *portfolioResource) planCreate(ctx context.Context, p portfolioConfig, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) filing.Changes {
	if note, isReplacement := confirmReplacement(ctx, req, resp); isReplacement {
		changes := p.Replacement(loadHoldings(ctx, req.Private, &resp.Diagnostics), note.Policies)
		changes.Resource = note.Resource
		return changes
	}
	changes := p.Changes(nil, p.Portfolio)
	changes.Resource = r.planner.NewResource()
	return changes
}

func (r *portfolioResource) planUpdate(ctx context.Context, p portfolioConfig, state portfolioModel, held portfolio.Holdings, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) filing.Changes {
	diags := &resp.Diagnostics
	report(diags, "", p.checkPhase(state, held))
	applied := newPortfolioConfig(ctx, state, diags)
	changes := p.Changes(held, applied.Portfolio)
	changes.Resource = r.planner.NewResource()
	notePossibleReplacement(ctx, resp.Private, changes.Resource, applied.Destruction(held, filing.Replaced), diags)
	keepComputed(req, &resp.Plan, p.changingResults(ctx, state, held, changes, diags)...)

	hasOwnUndecided := slices.ContainsFunc(changes.Keep, func(kept filing.Kept) bool { return kept.Filing.State.IsOpen() && !kept.Filing.Imported })
	if hasOwnUndecided {
		warnOfEvidence(changedEvidence(ctx, state.settingsModel, p.model.settingsModel), "the names that are filed already", diags)
	}
	return changes
}

// changingResults names the maps to plan as wholly unknown: a planned key that failed to appear would taint the portfolio.
func (p portfolioConfig) changingResults(ctx context.Context, state portfolioModel, held portfolio.Holdings, changes filing.Changes, diags *diag.Diagnostics) []string {
	switch {
	case len(changes.File.Orders) > 0, p.Unknown.Names:
		return append([]string{"earlier_filings"}, portfolioResults...)
	case len(changes.Remove) > 0, p.hasUnknownSettings(ctx):
		return portfolioResults
	case len(changes.Update) > 0:
		return []string{"statuses", "failures", "reasons", "drift"}
	}
	// The configuration may have been changed to match the registry, or have dropped a name that failed.
	expected := state.withResults(p.Results(held, state.failures(ctx, diags)))
	if expected.Drift.Equal(state.Drift) && expected.Failures.Equal(state.Failures) {
		return nil
	}
	return []string{"failures", "drift"}
}

func (p portfolioConfig) hasUnknownSettings(ctx context.Context) bool {
	m := p.model
	return p.Unknown.Policies || !m.fullyKnown(ctx) || m.AuthInfoVersion.IsUnknown() || m.Allocate.IsUnknown() || !fullyKnown(ctx, m.Overrides)
}

// planSeals leaves the map unknown where there is no seal.
func planSeals(ctx context.Context, seals map[string]filing.Seal, resp *resource.ModifyPlanResponse) {
	if seals == nil {
		return
	}
	values := map[string]types.String{}
	for name, seal := range seals {
		values[name] = sealValue(seal)
	}
	resp.Diagnostics.Append(resp.Plan.SetAttribute(ctx, path.Root("earlier_filings"), values)...)
}

func sealValue(seal filing.Seal) types.String {
	if seal == filing.SealNotKnown {
		return types.StringUnknown()
	}
	return types.StringValue(string(seal))
}
