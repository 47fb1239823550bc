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

var portfolioResults = []string{"application_ids", "statuses", "unconfirmed", "failures", "reasons", "drift", "fees", "total_fees", "report_data"}

func (r *portfolioResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	diags := &resp.Diagnostics
	var state, config portfolioModel
	var record portfolio.Record
	if !req.State.Raw.IsNull() {
		diags.Append(req.State.Get(ctx, &state)...)
		record = loadRecord(ctx, req.Private, diags)
	}
	held := record.Held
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

	p := r.newConfig(ctx, config, diags)
	if diags.HasError() {
		return
	}
	var applied portfolioConfig
	if !req.State.Raw.IsNull() {
		applied = r.appliedConfig(ctx, state, held)
	}
	p.Portfolio = p.GuardedBy(held, applied.Portfolio)
	p.Unknown.Evidence = !r.checksCanRun(req.Config)
	if !p.Unknown.Names && !p.Unknown.Policies {
		addProblems(diags, "", p.Check(held))
	}
	var changes filing.Changes
	if req.State.Raw.IsNull() {
		changes = r.planCreate(ctx, p, req, resp)
	} else {
		changes = r.planUpdate(ctx, p, applied, record, req, resp)
	}
	config.schedule(ctx, &changes.File, req.State.Raw.IsNull())
	if p.addEvidence(ctx, &changes.File, r.signedMarks, diags); diags.HasError() {
		return
	}
	preview := r.planner.Plan(ctx, changes)
	addProblems(diags, "", slices.Concat(portfolio.Summarize(changes, preview), p.PossibleRemovals(held), p.DescribeTable(held), p.CheckWithdrawals(preview)))
	if !changes.Empty() || !config.Table.Equal(state.Table) {
		addProblems(diags, "", p.Table.DescribeColumns(applied.Table))
	}
	planSeals(ctx, preview.Seals(changes), resp)
	r.planCheckpoint(ctx, preview, req, resp)
}

func (r *portfolioResource) planDestroy(ctx context.Context, state portfolioModel, held portfolio.Holdings, resp *resource.ModifyPlanResponse) {
	diags := &resp.Diagnostics
	changes := filing.Changes{Resource: r.planner.NewResource()}
	changes.Remove = r.appliedConfig(ctx, state, held).Destruction(held, filing.Destroyed)
	preview := r.planner.Plan(ctx, changes)
	addProblems(diags, "", portfolio.Summarize(changes, preview))
	// Delete is given this private state, and does no more than was decided on it.
	for _, removal := range preview.Removals {
		held.Put(removal.Filing)
	}
	savePrivate(ctx, resp.Private, recordKey, held, diags)
	clearReplacement(ctx, resp.Private, diags)
}

func (r *portfolioResource) planCreate(ctx context.Context, p portfolioConfig, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) filing.Changes {
	if note, isReplacement := confirmReplacement(ctx, req, resp); isReplacement {
		held := loadRecord(ctx, req.Private, &resp.Diagnostics).Held
		addProblems(&resp.Diagnostics, "", p.CheckReplacement(held))
		changes := p.Replacement(held, note.Policies)
		changes.Resource = note.Resource
		return changes
	}
	changes := p.Changes(portfolio.NewRecord(), p.Portfolio)
	changes.Resource = r.planner.NewResource()
	return changes
}

func (r *portfolioResource) planUpdate(ctx context.Context, p, applied portfolioConfig, record portfolio.Record, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) filing.Changes {
	diags, state, held := &resp.Diagnostics, applied.model, record.Held
	addProblems(diags, "", p.checkPhase(state, held))
	changes := p.Changes(record, applied.Portfolio)
	changes.Resource = r.planner.NewResource()
	notePossibleReplacement(ctx, resp.Private, changes.Resource, applied.Destruction(held, filing.Replaced), diags)
	keepComputed(req, &resp.Plan, p.changingResults(ctx, state, record, changes, diags)...)

	if isEvidenceKnown(req.Config) {
		addProblems(diags, "", p.warnOfChangedEvidence(ctx, applied, held, r.signedMarks))
	}
	return changes
}

// changingResults names the maps to plan as wholly unknown: a planned key that failed to appear would taint the portfolio.
func (p portfolioConfig) changingResults(ctx context.Context, state portfolioModel, record portfolio.Record, changes filing.Changes, diags *diag.Diagnostics) []string {
	switch {
	case len(changes.File.Orders) > 0, p.Unknown.Names:
		return append([]string{"earlier_filings"}, portfolioResults...)
	case len(changes.Remove) > 0, p.hasUnknownSettings(ctx):
		return portfolioResults
	case len(changes.Update) > 0:
		return resultsOfUpdates(changes.Update)
	}
	// The configuration may have been changed to match the registry, or have dropped a name that failed.
	expected := state.withResults(p.Results(record, state.failures(ctx, diags)))
	var changing []string
	if !expected.Drift.Equal(state.Drift) || !expected.Failures.Equal(state.Failures) {
		changing = []string{"failures", "drift"}
	}
	// A state from an earlier release has none until it is refreshed.
	if !state.ReportData.IsNull() && !expected.ReportData.Equal(state.ReportData) {
		changing = append(changing, "report_data")
	}
	return changing
}

// resultsOfUpdates keeps the large maps known where it can, since Terraform prints every line of one that is not.
func resultsOfUpdates(updates []filing.Update) []string {
	changing := []string{"failures", "drift", "report_data"}
	if slices.ContainsFunc(updates, func(update filing.Update) bool { return update.MayAllocate }) {
		changing = append(changing, "statuses", "reasons")
	}
	if slices.ContainsFunc(updates, func(update filing.Update) bool { return update.Renewal != nil }) {
		changing = append(changing, "fees", "total_fees")
	}
	return changing
}

func (p portfolioConfig) hasUnknownSettings(ctx context.Context) bool {
	m := p.model
	return p.Unknown.Policies || !m.fullyKnown(ctx) || m.AuthInfoVersion.IsUnknown() || m.Allocate.IsUnknown() ||
		!fullyKnown(ctx, m.Renewal) || !fullyKnown(ctx, m.Overrides)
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
