package provider

import (
	"cmp"
	"context"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
)

type contactResource struct{ accountResource }

var (
	_ resource.ResourceWithConfigure   = (*contactResource)(nil)
	_ resource.ResourceWithModifyPlan  = (*contactResource)(nil)
	_ resource.ResourceWithImportState = (*contactResource)(nil)
)

func (r *contactResource) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = "epp_contact"
}

func (r *contactResource) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	resp.Schema = contactSchema()
}

func (r *contactResource) ModifyPlan(_ context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	planObjectUpdate(req, resp)
}

func (r *contactResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	diags := &resp.Diagnostics
	var config contactModel
	diags.Append(req.Config.Get(ctx, &config)...)
	wanted := config.wanted(ctx, diags)
	if diags.HasError() || !r.connected(diags) {
		return
	}
	if reportObjectError(diags, "create contact", wanted.ID, r.engine.CreateContact(ctx, wanted)); diags.HasError() {
		return
	}
	if len(wanted.ClientStatuses) > 0 {
		warnAfterWrite(diags, "contact "+wanted.ID, r.engine.UpdateContact(ctx, wanted, false))
	}
	r.readBack(ctx, req.Plan, &resp.State, diags)
}

func (r *contactResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	diags := &resp.Diagnostics
	var config, state contactModel
	diags.Append(slices.Concat(req.Config.Get(ctx, &config), req.State.Get(ctx, &state))...)
	wanted := config.wanted(ctx, diags)
	if diags.HasError() || !r.connected(diags) {
		return
	}
	err := r.engine.UpdateContact(ctx, wanted, authInfoChanged(state.AuthInfoVersion, config.AuthInfoVersion))
	if reportObjectError(diags, "update contact", wanted.ID, err); err == nil {
		r.readBack(ctx, req.Plan, &resp.State, diags)
	}
}

func (r *contactResource) readBack(ctx context.Context, plan tfsdk.Plan, state *tfsdk.State, diags *diag.Diagnostics) {
	var model contactModel
	diags.Append(plan.Get(ctx, &model)...)
	held, err := r.engine.Contact(ctx, model.ID.ValueString())
	warnAfterWrite(diags, "contact "+model.ID.ValueString(), err)
	model.refresh(ctx, *cmp.Or(held, &eppclient.Contact{}), diags)
	diags.Append(state.Set(ctx, model)...)
	keepPlanned(plan, state)
}

func (r *contactResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	diags := &resp.Diagnostics
	var state contactModel
	if diags.Append(req.State.Get(ctx, &state)...); diags.HasError() || !r.refreshable(diags) {
		return
	}
	if held, err := r.engine.Contact(ctx, state.ID.ValueString()); readObject(ctx, "contact", state.ID.ValueString(), err, resp) {
		state.refresh(ctx, *held, diags)
		diags.Append(resp.State.Set(ctx, state)...)
	}
}

func (r *contactResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	var id string
	if resp.Diagnostics.Append(req.State.GetAttribute(ctx, path.Root("id"), &id)...); !resp.Diagnostics.HasError() && r.connected(&resp.Diagnostics) {
		reportObjectError(&resp.Diagnostics, "delete contact", id, r.engine.DeleteContact(ctx, id))
	}
}

func (r *contactResource) ImportState(ctx context.Context, req resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	importObject(ctx, "id", isContactID, req, resp)
}
