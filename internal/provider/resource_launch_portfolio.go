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

type portfolioResource struct{ accountResource }

var (
	_ resource.ResourceWithConfigure  = (*portfolioResource)(nil)
	_ resource.ResourceWithModifyPlan = (*portfolioResource)(nil)
)

func (r *portfolioResource) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = "epp_launch_portfolio"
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
	p, held := newPortfolioConfig(ctx, config, diags), portfolio.Holdings{}
	result, problems := r.apply(applyCtx, p, p.Changes(held, p.Portfolio), plan, held, diags)
	if len(held) > 0 {
		problems = problems.WithSeverity(problem.Warning)
	}
	if report(diags, "", problems); !diags.HasError() {
		savePortfolio(ctx, result, held, &resp.State, resp.Private, diags)
		keepPlanned(req.Plan, &resp.State)
	}
}

// Update saves what it achieved even if it fails, which does not taint.
func (r *portfolioResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	diags := &resp.Diagnostics
	var config, plan, state portfolioModel
	diags.Append(slices.Concat(req.Config.Get(ctx, &config), req.Plan.Get(ctx, &plan), req.State.Get(ctx, &state))...)
	held := loadHoldings(ctx, req.Private, diags)
	applyCtx, cancel := limit(ctx, plan.Timeouts.Update, diags)
	defer cancel()
	clearReplacement(ctx, resp.Private, diags)
	if diags.HasError() || !r.connected(diags) {
		return
	}
	p := newPortfolioConfig(ctx, config, diags)
	report(diags, "", p.checkPhase(state, held))
	changes := p.Changes(held, newPortfolioConfig(ctx, state, diags).Portfolio)
	result, problems := r.apply(applyCtx, p, changes, plan, held, diags)
	if diags.HasError() {
		return
	}
	savePortfolio(ctx, result, held, &resp.State, resp.Private, diags)
	keepPlanned(req.Plan, &resp.State)
	report(diags, "", problems)
}

// apply returns the plan with its results. If it leaves an error in diags it has sent nothing.
func (r *portfolioResource) apply(ctx context.Context, p portfolioConfig, changes filing.Changes, plan portfolioModel, held portfolio.Holdings, diags *diag.Diagnostics) (portfolioModel, problem.List) {
	report(diags, "", p.Check(held))
	p.model.schedule(ctx, &changes.File, len(held) == 0)
	p.addEvidence(ctx, &changes.File, r.signedMarks, diags)
	seals := decode[map[string]string](ctx, plan.EarlierFilings, diags)
	for i, order := range changes.File.Orders {
		changes.File.Orders[i].Seal = filing.Seal(seals[order.Name])
	}
	if diags.HasError() {
		return plan, nil
	}
	failures, problems := p.Apply(ctx, r.engine, held, changes)
	return plan.withResults(p.Results(held, failures)), problems
}

func (r *portfolioResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	diags := &resp.Diagnostics
	var state portfolioModel
	diags.Append(req.State.Get(ctx, &state)...)
	held := loadHoldings(ctx, req.Private, diags)
	readCtx, cancel := limit(ctx, state.Timeouts.Read, diags)
	defer cancel()
	if diags.HasError() || !r.refreshable(diags) {
		return
	}

	failures := state.failures(ctx, diags)
	if report(diags, "", portfolio.Refresh(readCtx, r.engine, held, failures)); diags.HasError() {
		return
	}
	results := newPortfolioConfig(ctx, state, diags).Results(held, failures)
	savePortfolio(ctx, state.withResults(results), held, &resp.State, resp.Private, diags)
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
	held, hasRecord := loadPrivate[portfolio.Holdings](ctx, req.Private, recordKey, diags)
	cause := causeOfDelete(ctx, req.Private, diags)
	deleteCtx, cancel := limit(ctx, state.Timeouts.Delete, diags)
	defer cancel()
	if diags.HasError() || !r.connected(diags) {
		return
	}
	if !hasRecord {
		refuseTaintedDelete(ctx, resp)
		return
	}

	p := newPortfolioConfig(ctx, state, diags)
	removals := p.Destruction(held, cause)
	problems := portfolio.Remove(deleteCtx, r.engine, held, removals)
	if len(held) > 0 && len(held) < len(removals) {
		state.Names = types.ListValueMust(types.StringType, stringValues(held.Names()))
		savePortfolio(ctx, state.withResults(p.Results(held, nil)), held, &resp.State, resp.Private, diags)
	}
	report(diags, "", problems)
}
