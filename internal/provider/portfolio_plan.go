package provider

import (
	"context"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"github.com/launchphase/terraform-provider-epp/internal/filing"
)

var portfolioResults = []string{"application_ids", "statuses", "unconfirmed", "failures", "reasons", "drift"}

func (r *portfolioResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	diags := &resp.Diagnostics
	var state, config portfolioModel
	var replaced []string
	held := holdings{}
	if req.State.Raw.IsNull() {
		replaced = checkReplacement(ctx, req.Private, diags)
	} else {
		diags.Append(req.State.Get(ctx, &state)...)
		held = loadHoldings(ctx, req.Private, diags)
	}
	if diags.HasError() {
		return
	}
	r.hold(held.filings(), diags)
	if req.Plan.Raw.IsNull() {
		var summary planSummary
		summary.addRemovals(r.account, newPortfolio(ctx, state, diags).removals(held))
		summary.report(diags)
		return
	}

	if diags.Append(req.Config.Get(ctx, &config)...); diags.HasError() {
		return
	}
	p := newPortfolio(ctx, config, diags)
	if !req.State.Raw.IsNull() {
		p.planAgainst(ctx, state, held, resp)
	}
	if !checksCanRun(req.Config) {
		planResults(req, resp, portfolioResults)
		r.previewInPart(ctx, p, held, diags)
		return
	}

	changes := p.changes(held, diags)
	switch {
	case len(changes.file)+len(changes.remove) > 0 || !config.fullyKnown(ctx) || config.AuthInfoVersion.IsUnknown():
		planResults(req, resp, portfolioResults)
	case len(changes.amend) > 0:
		planResults(req, resp, []string{"statuses", "failures", "reasons", "drift"})
	default:
		// The configuration may have been changed to match the registry, or have dropped a name that failed.
		expected := state
		p.setResults(&expected, held, nil)
		if expected.Drift.Equal(state.Drift) && expected.Failures.Equal(state.Failures) {
			planResults(req, resp, nil)
		} else {
			planResults(req, resp, []string{"failures", "drift"})
		}
	}
	if !changes.empty() && !diags.HasError() {
		r.preview(ctx, p, changes, replaced, diags)
	}
}

// planResults plans a map that will change as wholly unknown: a planned key that failed to appear would taint the portfolio.
func planResults(req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse, changing []string) {
	if !req.State.Raw.IsNull() {
		keepComputed(req, &resp.Plan, changing...)
	}
}

// planAgainst makes the checks that compare the configuration with the last one applied.
func (p portfolio) planAgainst(ctx context.Context, state portfolioModel, held holdings, resp *resource.ModifyPlanResponse) {
	diags := &resp.Diagnostics
	p.checkPhase(state, held, diags)
	var replaced replacement
	prior, undecided := newPortfolio(ctx, state, diags), false
	for _, removal := range prior.removals(held) {
		f := removal.Filing
		undecided = undecided || f.Undecided() && !f.Imported
		replaced.allow(removal, p.termsOf(f.Name).settings.policy())
	}
	savePrivate(ctx, resp.Private, replacementKey, replaced, diags)
	if undecided {
		warnOfEvidence(changedEvidence(ctx, state.settingsModel, p.model.settingsModel), "the names that are filed already", diags)
	}
}

// previewInPart says what it can of removals while other values are unknown.
func (r *portfolioResource) previewInPart(ctx context.Context, p portfolio, held holdings, diags *diag.Diagnostics) {
	namesKnown := fullyKnown(ctx, p.model.Names)
	dropped := p.dropped(held)
	switch {
	case len(dropped) == 0:
	case namesKnown && fullyKnown(ctx, p.model.Overrides) && !p.model.DeletionPolicy.IsUnknown():
		var summary planSummary
		summary.addRemovals(r.account, dropped)
		summary.report(diags)
	default:
		names := mapSlice(dropped, func(removal filing.Removal) string { return removal.Filing.Name })
		diags.AddWarning("Portfolio may remove names: "+firstOf(names), "Some of its arguments are known only after apply. Each of these that is then not in names "+
			"is withdrawn, or dealt with by its deletion_policy: "+strings.Join(names, ", "))
	}
}

func (r *portfolioResource) preview(ctx context.Context, p portfolio, changes portfolioChanges, replaced []string, diags *diag.Diagnostics) {
	var summary planSummary
	summary.addRemovals(r.account, changes.remove)
	summary.change = mapSlice(changes.amend, func(a filing.Amendment) string { return a.Filing.Name })
	if r.engine == nil {
		summary.file = changes.file
		summary.report(diags)
		return
	}
	batch := p.batch(ctx, changes.file, r.signedMarks, diags)
	if markReplaced(batch, replaced); diags.HasError() {
		return
	}
	planned, general := r.engine.Plan(ctx, batch)
	if report(diags, "", general); diags.HasError() {
		return
	}
	for i, name := range changes.file {
		summary.addFiling(name, planned[i])
	}
	summary.report(diags)
}
