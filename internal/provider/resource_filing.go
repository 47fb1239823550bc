package provider

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
)

// filingResource is epp_launch_application and epp_domain, which differ only in what the create asks for.
type filingResource struct {
	accountResource
	kind launch.Kind
}

var (
	_ resource.ResourceWithConfigure   = (*filingResource)(nil)
	_ resource.ResourceWithModifyPlan  = (*filingResource)(nil)
	_ resource.ResourceWithImportState = (*filingResource)(nil)
	_ resource.ResourceWithMoveState   = (*filingResource)(nil)
)

const applicationTypeName = "epp_launch_application"

func (r *filingResource) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = "epp_domain"
	if r.kind == launch.KindApplication {
		resp.TypeName = applicationTypeName
	}
}

func (r *filingResource) Schema(ctx context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	resp.Schema = filingSchema(ctx, r.kind)
}

// Create returns an error only if nothing may have been filed, since an error with a state would taint the filing.
func (r *filingResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	diags := &resp.Diagnostics
	var config, plan filingModel
	diags.Append(slices.Concat(req.Config.Get(ctx, &config), req.Plan.Get(ctx, &plan))...)
	createCtx, cancel := limit(ctx, plan.Timeouts.Create, diags)
	defer cancel()
	if diags.HasError() || !r.connected(diags) {
		return
	}
	if f := r.file(createCtx, config, plan, nil, diags); f != nil {
		saveFiling(ctx, plan, *f, &resp.State, resp.Private, diags)
		keepPlanned(req.Plan, &resp.State)
	}
}

// file returns nil if nothing was filed. succeeds may be nil.
func (r *filingResource) file(ctx context.Context, config, plan filingModel, succeeds *filing.Filing, diags *diag.Diagnostics) *filing.Filing {
	batch := r.batch(ctx, config, succeeds, true, diags)
	if diags.HasError() {
		return nil
	}
	batch.Orders[0].Seal = filing.Seal(plan.EarlierFiling.ValueString())
	results, general := r.engine.File(ctx, batch)
	addProblems(diags, config.asciiName(), append(general, results[0].Problems...))
	return results[0].Filing
}

func (r *filingResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	diags := &resp.Diagnostics
	var state filingModel
	diags.Append(req.State.Get(ctx, &state)...)
	f := loadFiling(ctx, req.Private, diags)
	readCtx, cancel := limit(ctx, state.Timeouts.Read, diags)
	defer cancel()
	if diags.HasError() || !r.refreshable(diags) {
		return
	}

	results, general := r.engine.Refresh(readCtx, []filing.Filing{f})
	problems := results[0].Problems
	if state.policy() == lifecycle.PolicyAbandon {
		// A filing that cannot be read must not stand in the way of being abandoned.
		problems = problems.Contained()
	}
	addProblems(diags, f.Name, append(general, problems...))
	switch refreshed := results[0].Filing; {
	case diags.HasError():
	case refreshed == nil:
		resp.State.RemoveResource(ctx)
	default:
		// A moved block may have brought an application here.
		if r.kind == launch.KindRegistration && refreshed.Domain != nil {
			refreshed.Kind = lifecycle.Registration
		}
		saveFiling(ctx, state, *refreshed, &resp.State, resp.Private, diags)
	}
}

func (r *filingResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	diags := &resp.Diagnostics
	var config, plan, state filingModel
	diags.Append(slices.Concat(req.Config.Get(ctx, &config), req.Plan.Get(ctx, &plan), req.State.Get(ctx, &state))...)
	f := loadFiling(ctx, req.Private, diags)
	updateCtx, cancel := limit(ctx, plan.Timeouts.Update, diags)
	defer cancel()
	clearReplacement(ctx, resp.Private, diags)
	if diags.HasError() || !r.connected(diags) {
		return
	}

	f = r.update(updateCtx, state, config, plan, f, diags)
	if diags.HasError() {
		// Terraform keeps the old state, in which a policy may stand that the user has taken back.
		savePrivate(ctx, resp.Private, recordKey, f, diags)
		setPolicy(ctx, &resp.State, lifecycle.Safer(state.policy(), plan.policy()), diags)
		return
	}
	saveFiling(ctx, plan, f, &resp.State, resp.Private, diags)
	keepPlanned(req.Plan, &resp.State)
}

func (r *filingResource) update(ctx context.Context, state, config, plan filingModel, f filing.Filing, diags *diag.Diagnostics) filing.Filing {
	if changed := changedIdentity(state, config, f); len(changed) > 0 {
		diags.AddAttributeError(changed[0], "Filing cannot be changed: "+f.Name,
			fmt.Sprintf("%s was unknown at plan and turns out to differ from that of %s. Nothing was sent. Plan again.", changed[0], f))
		return f
	}
	f.JustImported = false
	if f.IsFiledAnew(config.policy(), state.policy()) {
		if successor := r.file(ctx, config, plan, &f, diags); successor != nil {
			return *successor
		}
		return f
	}
	if config.phase() != state.phase() {
		f.Phase = lifecycle.Phase(config.phase())
	}
	update, isNeeded := updateOf(ctx, state, config, f, diags)
	if !isNeeded {
		return f
	}
	results, general := r.engine.Update(ctx, []filing.Update{update})
	addProblems(diags, f.Name, append(general, results[0].Problems...))
	return *results[0].Filing
}

func (r *filingResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	diags := &resp.Diagnostics
	var state filingModel
	diags.Append(req.State.Get(ctx, &state)...)
	f, hasRecord := loadPrivate[filing.Filing](ctx, req.Private, recordKey, diags)
	removal := filing.Removal{Filing: f, Policy: state.policy(), Cause: r.causeOfDelete(ctx, req.Private, diags), NewPolicy: state.policy()}
	deleteCtx, cancel := limit(ctx, state.Timeouts.Delete, diags)
	defer cancel()
	if diags.HasError() || !r.connected(diags) {
		return
	}
	if !hasRecord {
		removal.Filing, removal.Cause = state.taintedFiling(r.engine, r.kind), filing.Replaced
		if removal.Filing.State.IsLive() {
			refuseTaintedDelete(ctx, resp)
			return
		}
	}
	results := r.engine.Remove(deleteCtx, []filing.Removal{removal})
	if addProblems(diags, removal.Filing.Name, results[0].Problems); diags.HasError() && !hasRecord {
		keepTainted(ctx, resp)
	}
}

func setPolicy(ctx context.Context, state *tfsdk.State, policy lifecycle.Policy, diags *diag.Diagnostics) {
	diags.Append(state.SetAttribute(ctx, path.Root("deletion_policy"), string(policy))...)
}
