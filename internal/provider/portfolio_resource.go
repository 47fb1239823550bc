package provider

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/filing"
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

func loadHoldings(ctx context.Context, private privateState, diags *diag.Diagnostics) holdings {
	held, ok := loadPrivate[holdings](ctx, private, recordKey, diags)
	if (!ok || held == nil) && !diags.HasError() {
		diags.AddError("Private state is missing", "This portfolio's private state is gone, perhaps because the state file was edited. "+
			"Restore the state from a copy, or remove the portfolio from state and give its application_ids as adopt.")
	}
	return held
}

func (p portfolio) save(ctx context.Context, model portfolioModel, held holdings, failures map[string]string, state *tfsdk.State, private privateState, diags *diag.Diagnostics) {
	p.setResults(&model, held, failures)
	diags.Append(state.Set(ctx, model)...)
	savePrivate(ctx, private, recordKey, held, diags)
}

// Create only warns if it filed anything, since an error with a state would taint the portfolio.
func (r *portfolioResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	diags := &resp.Diagnostics
	var config, plan portfolioModel
	diags.Append(slices.Concat(req.Config.Get(ctx, &config), req.Plan.Get(ctx, &plan))...)
	if diags.HasError() || !r.connected(diags) {
		return
	}
	p, held := newPortfolio(ctx, config, diags), holdings{}
	applyCtx, cancel := limit(ctx, plan.Timeouts.Create, diags)
	defer cancel()
	failures, problems := r.apply(applyCtx, p, held, diags)
	if len(held) > 0 {
		problems = problems.AsWarnings()
	}
	if report(diags, "", problems); !diags.HasError() {
		p.save(ctx, plan, held, failures, &resp.State, resp.Private, diags)
		keepPlanned(req.Plan, &resp.State)
	}
}

// Update saves what it achieved even if it fails, which does not taint.
func (r *portfolioResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	diags := &resp.Diagnostics
	var config, plan, state portfolioModel
	diags.Append(slices.Concat(req.Config.Get(ctx, &config), req.Plan.Get(ctx, &plan), req.State.Get(ctx, &state))...)
	held := loadHoldings(ctx, req.Private, diags)
	if diags.HasError() || !r.connected(diags) {
		return
	}
	p := newPortfolio(ctx, config, diags)
	p.checkPhase(state, held, diags)
	applyCtx, cancel := limit(ctx, plan.Timeouts.Update, diags)
	defer cancel()
	failures, problems := r.apply(applyCtx, p, held, diags)
	if diags.HasError() {
		return
	}
	p.save(ctx, plan, held, failures, &resp.State, resp.Private, diags)
	keepPlanned(req.Plan, &resp.State)
	diags.Append(resp.Private.SetKey(ctx, replacementKey, nil)...)
	report(diags, "", problems)
}

// apply files first, because that is the race. If it leaves an error in diags it has sent nothing.
func (r *portfolioResource) apply(ctx context.Context, p portfolio, held holdings, diags *diag.Diagnostics) (map[string]string, filing.Problems) {
	changes := p.changes(held, diags)
	batch := p.batch(ctx, changes.file, r.signedMarks, diags)
	if diags.HasError() {
		return nil, nil
	}
	var found digest
	failures := map[string]string{}
	keep := func(name string, result filing.Result) {
		held.update(name, result)
		found.add(name, result.Problems)
		if holding, ok := held[name]; ok && p.listed[name] && !result.Problems.Failed() {
			holding.AuthInfoVersion = p.termsOf(name).settings.AuthInfoVersion.ValueInt64Pointer()
			held[name] = holding
		}
	}

	filed, general := r.engine.File(ctx, batch)
	for i, name := range changes.file {
		keep(name, filed[i])
		failures[name] = failureText(slices.Concat(general, filed[i].Problems))
	}
	amended, amendProblems := r.engine.Amend(ctx, changes.amend)
	for i, amendment := range changes.amend {
		keep(amendment.Filing.Name, amended[i])
	}
	for i, result := range r.engine.Withdraw(ctx, changes.remove) {
		keep(changes.remove[i].Filing.Name, result)
	}

	for name, holding := range held {
		if p.listed[name] {
			holding.Policy = p.termsOf(name).ownPolicy
			held[name] = holding
		}
	}
	return failures, slices.Concat(general, amendProblems, found.problems())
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

	failures := map[string]string{}
	maps.Copy(failures, decode[map[string]string](ctx, state.Failures, diags))
	var found digest
	filings := held.filings()
	results, general := r.engine.Refresh(readCtx, filings)
	for i, result := range results {
		name := filings[i].Name
		held.update(name, result)
		found.add(name, result.Problems)
		if result.Filing == nil {
			failures[name] = fmt.Sprintf("The registry does not have %s.", filings[i])
		}
	}
	if report(diags, "", append(general, found.problems()...)); !diags.HasError() {
		newPortfolio(ctx, state, diags).save(ctx, state, held, failures, &resp.State, resp.Private, diags)
	}
}

// Delete leaves in state exactly the names that it could not remove.
func (r *portfolioResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	diags := &resp.Diagnostics
	var state portfolioModel
	diags.Append(req.State.Get(ctx, &state)...)
	held, ok := loadPrivate[holdings](ctx, req.Private, recordKey, diags)
	deleteCtx, cancel := limit(ctx, state.Timeouts.Delete, diags)
	defer cancel()
	if diags.HasError() || !r.connected(diags) {
		return
	}
	if !ok {
		refuseTaintedDelete(ctx, resp)
		return
	}

	p := newPortfolio(ctx, state, diags)
	removals := p.removals(held)
	var found digest
	for i, result := range r.engine.Withdraw(deleteCtx, removals) {
		held.update(removals[i].Filing.Name, result)
		found.add(removals[i].Filing.Name, result.Problems)
	}
	if len(held) > 0 {
		state.Names = types.ListValueMust(types.StringType, stringValues(held.names()))
		p.save(ctx, state, held, nil, &resp.State, resp.Private, diags)
	}
	report(diags, "", found.problems())
}
