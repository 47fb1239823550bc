package provider

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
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

type filingModel struct {
	Name    types.String `tfsdk:"name"`
	Notices types.List   `tfsdk:"notices"`
	submissionModel
	settingsModel
	outcomeModel
}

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

func filingSchema(ctx context.Context, kind launch.Kind) schema.Schema {
	description := "A name that is registered first come, first served: with claims notices, with a mark in a start-date sunrise, or with no phase at all. " +
		"A `moved` block turns an allocated `epp_launch_application` into one."
	if kind == launch.KindApplication {
		description = "One application for a name in a launch phase. After allocation it goes on managing the domain."
	}
	return schema.Schema{
		MarkdownDescription: description + " It is filed at most once, and a live application is never replaced.",
		Attributes: merge(settingsAttributes(true), submissionAttributes(ctx, "All are sent."), outcomeAttributes(), attributes{
			"name":    requiredString("The domain name, in any case, in Unicode or with `xn--` labels.", isDomainName),
			"notices": optionalObjects("The claims notices that the registrant has accepted. One that the name does not need is left out."+readWhenFiling, noticeAttributes()),
		}),
	}
}

func (m filingModel) asciiName() string { return asciiOf(m.Name.ValueString()) }

// batch must be made from the configuration, the only place that has the write-only values.
func (r *filingResource) batch(ctx context.Context, config filingModel, diags *diag.Diagnostics) filing.Batch {
	order := filing.Order{
		Kind: r.kind, Name: config.asciiName(), Phase: config.phase(),
		Wanted: config.wanted(ctx, diags), Evidence: config.evidence(ctx, diags),
	}
	var unusable filing.Problems
	order.SignedMarks, unusable = config.signedMarks(ctx, r.signedMarks, order.Name, diags)
	report(diags, order.Name, unusable)
	order.Notices = mapSlice(decode[[]noticeModel](ctx, config.Notices, diags), noticeModel.notice)
	return filing.Batch{Orders: []filing.Order{order}, SubmitAt: timeOf(config.SubmitAt)}
}

func saveFiling(ctx context.Context, model filingModel, f filing.Filing, state *tfsdk.State, private privateState, diags *diag.Diagnostics) {
	model.outcomeModel = newOutcomeModel(ctx, f, diags)
	model.refresh(ctx, f, diags)
	diags.Append(state.Set(ctx, model)...)
	savePrivate(ctx, private, recordKey, f, diags)
}

func loadFiling(ctx context.Context, private privateState, diags *diag.Diagnostics) filing.Filing {
	f, ok := loadPrivate[filing.Filing](ctx, private, recordKey, diags)
	if !ok && !diags.HasError() {
		diags.AddError("Private state is missing", "This resource's private state is gone, perhaps because the state file was edited. "+
			"Restore the state from a copy, or remove the resource from state and import it by its id.")
	}
	return f
}

// Create returns an error only if nothing may have been filed, since an error with a state would taint the filing.
func (r *filingResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	diags := &resp.Diagnostics
	var config, plan filingModel
	diags.Append(slices.Concat(req.Config.Get(ctx, &config), req.Plan.Get(ctx, &plan))...)
	if diags.HasError() || !r.connected(diags) {
		return
	}
	batch := r.batch(ctx, config, diags)
	filingCtx, cancel := limit(ctx, plan.Timeouts.Create, diags)
	defer cancel()
	if diags.HasError() {
		return
	}

	results, general := r.engine.File(filingCtx, batch)
	report(diags, config.asciiName(), append(general, results[0].Problems...))
	if f := results[0].Filing; f != nil {
		saveFiling(ctx, plan, *f, &resp.State, resp.Private, diags)
		keepPlanned(req.Plan, &resp.State)
	}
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
	report(diags, f.Name, append(general, results[0].Problems...))
	switch refreshed := results[0].Filing; {
	case diags.HasError():
	case refreshed == nil:
		resp.State.RemoveResource(ctx)
	default:
		// A moved block may have brought an application here.
		if r.kind == launch.KindRegistration && refreshed.Registered {
			refreshed.Kind = string(r.kind)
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
	if diags.HasError() || !r.connected(diags) {
		return
	}
	if changed := changedIdentity(state, config, f); len(changed) > 0 {
		diags.AddAttributeError(changed[0], "Filing cannot be changed: "+f.Name,
			fmt.Sprintf("%s was unknown at plan and turns out to differ from that of %s. Nothing was sent. Plan again.", changed[0], f))
		return
	}
	if config.phase() != state.phase() {
		f.Phase, f.PhaseName = config.phase().Value, config.phase().Name
	}

	if amendment, needed := amendmentOf(ctx, state, config, f, diags); needed {
		results, general := r.engine.Amend(updateCtx, []filing.Amendment{amendment})
		report(diags, f.Name, append(general, results[0].Problems...))
		if f = *results[0].Filing; diags.HasError() {
			savePrivate(ctx, resp.Private, recordKey, f, diags)
			return
		}
	}
	saveFiling(ctx, plan, f, &resp.State, resp.Private, diags)
	keepPlanned(req.Plan, &resp.State)
	diags.Append(resp.Private.SetKey(ctx, replacementKey, nil)...)
}

// amendmentOf reports whether the configuration asks for anything that needs a command.
func amendmentOf(ctx context.Context, state, config filingModel, f filing.Filing, diags *diag.Diagnostics) (filing.Amendment, bool) {
	amendment := filing.Amendment{Filing: f, Wanted: config.wanted(ctx, diags), ChangeAuthInfo: authInfoChanged(state.AuthInfoVersion, config.AuthInfoVersion)}
	differs := !filing.Differ(state.data(ctx, diags), amendment.Data).Empty()
	return amendment, differs || amendment.ChangeAuthInfo || amendment.Allocate && f.AwaitsAllocate()
}

func (r *filingResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	diags := &resp.Diagnostics
	var state filingModel
	diags.Append(req.State.Get(ctx, &state)...)
	f, ok := loadPrivate[filing.Filing](ctx, req.Private, recordKey, diags)
	deleteCtx, cancel := limit(ctx, state.Timeouts.Delete, diags)
	defer cancel()
	switch {
	case diags.HasError() || !r.connected(diags):
	case ok:
		results := r.engine.Withdraw(deleteCtx, []filing.Removal{{Filing: f, Policy: state.policy()}})
		report(diags, f.Name, results[0].Problems)
	case launch.Status(state.Status.ValueString()) != launch.Rejected:
		refuseTaintedDelete(ctx, resp)
	}
}

func (r *filingResource) ImportState(ctx context.Context, req resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	diags := &resp.Diagnostics
	f, err := filing.ParseImportID(r.kind, req.ID)
	if err != nil {
		diags.AddError("Invalid import ID", fmt.Sprintf("%q cannot be imported: %v.", req.ID, err))
		return
	}
	if !r.connected(diags) {
		return
	}
	diags.Append(slices.Concat(
		resp.State.SetAttribute(ctx, path.Root("name"), f.Name),
		resp.State.SetAttribute(ctx, path.Root("phase"), optional(f.Phase)),
		resp.State.SetAttribute(ctx, path.Root("phase_name"), optional(f.PhaseName)),
		resp.State.SetAttribute(ctx, path.Root("deletion_policy"), string(filing.Prevent)),
	)...)
	savePrivate(ctx, resp.Private, recordKey, f, diags)
}

// MoveState cannot insist on allocation, since it runs before the refresh that may show it. ModifyPlan does.
func (r *filingResource) MoveState(ctx context.Context) []resource.StateMover {
	if r.kind != launch.KindRegistration {
		return nil
	}
	source := filingSchema(ctx, launch.KindApplication)
	return []resource.StateMover{{
		SourceSchema: &source,
		StateMover: func(ctx context.Context, req resource.MoveStateRequest, resp *resource.MoveStateResponse) {
			if req.SourceTypeName != applicationTypeName || req.SourceState == nil {
				return
			}
			resp.TargetState.Raw = req.SourceState.Raw
			savePrivate(ctx, resp.TargetPrivate, recordKey, loadFiling(ctx, req.SourcePrivate, &resp.Diagnostics), &resp.Diagnostics)
		},
	}}
}
