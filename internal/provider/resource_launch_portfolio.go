package provider

import (
	"context"
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/portfolio"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

const portfolioTypeName = "epp_launch_portfolio"

type portfolioResource struct{ accountResource }

var (
	_ resource.ResourceWithConfigure  = (*portfolioResource)(nil)
	_ resource.ResourceWithModifyPlan = (*portfolioResource)(nil)
)

func (r *portfolioResource) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = portfolioTypeName
}

func (r *portfolioResource) Schema(ctx context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	resp.Schema = portfolioSchema(ctx)
}

// Create only warns if it filed anything, since an error with a state would taint the portfolio.
func (r *portfolioResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	diags := &resp.Diagnostics
	var config, plan portfolioModel
	diags.Append(slices.Concat(req.Config.Get(ctx, &config), req.Plan.Get(ctx, &plan))...)
	applyCtx, cancel := limit(ctx, plan.Timeouts.Create, diags)
	defer cancel()
	if diags.HasError() || !r.connected(diags) {
		return
	}
	p, record := r.newConfig(ctx, config, diags), portfolio.NewRecord()
	result, problems := r.apply(applyCtx, p, p.Changes(record, p.Portfolio), plan, record, diags)
	if len(record.Held) > 0 {
		problems = problems.WithSeverity(problem.Warning)
	}
	if addProblems(diags, "", problems); !diags.HasError() {
		savePortfolio(ctx, result, record, &resp.State, resp.Private, diags)
		keepPlanned(req.Plan, &resp.State)
	}
}

// Update saves what it achieved even if it fails, which does not taint.
func (r *portfolioResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	diags := &resp.Diagnostics
	var config, plan, state portfolioModel
	diags.Append(slices.Concat(req.Config.Get(ctx, &config), req.Plan.Get(ctx, &plan), req.State.Get(ctx, &state))...)
	record := loadRecord(ctx, req.Private, diags)
	applyCtx, cancel := limit(ctx, plan.Timeouts.Update, diags)
	defer cancel()
	clearReplacement(ctx, resp.Private, diags)
	if diags.HasError() || !r.connected(diags) {
		return
	}
	p, applied := r.newConfig(ctx, config, diags), r.appliedConfig(ctx, state, record.Held)
	p.Portfolio = p.GuardedBy(record.Held, applied.Portfolio)
	addProblems(diags, "", p.checkPhase(state, record.Held))
	changes := p.Changes(record, applied.Portfolio)
	result, problems := r.apply(applyCtx, p, changes, plan, record, diags)
	if diags.HasError() {
		return
	}
	savePortfolio(ctx, result, record, &resp.State, resp.Private, diags)
	keepPlanned(req.Plan, &resp.State)
	if problems.Failed() {
		problems.Add(portfolio.ExplainPartialApply(changes, result.failures(ctx, diags)))
	}
	addProblems(diags, "", problems)
}

// apply returns the plan with its results. If it leaves an error in diags it has sent nothing.
func (r *portfolioResource) apply(ctx context.Context, p portfolioConfig, changes filing.Changes, plan portfolioModel, record portfolio.Record, diags *diag.Diagnostics) (portfolioModel, problem.List) {
	addProblems(diags, "", p.Check(record.Held))
	p.model.schedule(ctx, &changes.File, len(record.Held) == 0)
	p.addEvidence(ctx, &changes.File, r.signedMarks, diags)
	seals := decode[map[string]string](ctx, plan.EarlierFilings, diags)
	for i, order := range changes.File.Orders {
		changes.File.Orders[i].Seal = filing.Seal(seals[order.Name])
	}
	if diags.HasError() {
		return plan, nil
	}
	failures, problems := p.Apply(ctx, r.engine, record, changes)
	return plan.withResults(p.Results(record, failures)), problems
}

func (r *portfolioResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	diags := &resp.Diagnostics
	var state portfolioModel
	diags.Append(req.State.Get(ctx, &state)...)
	record := loadRecord(ctx, req.Private, diags)
	readCtx, cancel := limit(ctx, state.Timeouts.Read, diags)
	defer cancel()
	if diags.HasError() || !r.refreshable(diags) {
		return
	}

	failures := state.failures(ctx, diags)
	if addProblems(diags, "", portfolio.Refresh(readCtx, r.engine, record, failures)); diags.HasError() {
		return
	}
	results := r.appliedConfig(ctx, state, record.Held).Results(record, failures)
	savePortfolio(ctx, state.withResults(results), record, &resp.State, resp.Private, diags)
}

func (m portfolioModel) failures(ctx context.Context, diags *diag.Diagnostics) portfolio.Failures {
	failures := portfolio.Failures{}
	maps.Copy(failures, decode[map[string]string](ctx, m.Failures, diags))
	return failures
}

// Delete leaves in state exactly the names that it could not remove.
func (r *portfolioResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	diags := &resp.Diagnostics
	var state portfolioModel
	diags.Append(req.State.Get(ctx, &state)...)
	record, hasRecord := findRecord(ctx, req.Private, diags)
	cause := r.causeOfDelete(ctx, req.Private, diags)
	deleteCtx, cancel := limit(ctx, state.Timeouts.Delete, diags)
	defer cancel()
	if diags.HasError() || !r.connected(diags) {
		return
	}
	if !hasRecord {
		refuseTaintedDelete(ctx, resp)
		return
	}

	p := r.appliedConfig(ctx, state, record.Held)
	removals := p.Destruction(record.Held, cause)
	problems := portfolio.Remove(deleteCtx, r.engine, record, removals)
	if len(record.Held) > 0 && len(record.Held) < len(removals) {
		if p.Table == nil {
			state.Names = types.ListValueMust(types.StringType, stringValues(record.Held.Names()))
		}
		savePortfolio(ctx, state.withResults(p.Results(record, nil)), record, &resp.State, resp.Private, diags)
	}
	addProblems(diags, "", problems)
}
