package provider

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"

	"github.com/launchphase/terraform-provider-epp/internal/registry"
)

// object is the model of a contact or a host.
type object interface {
	key() string
	setsStatuses() bool
	create(context.Context, *registry.Account, *diag.Diagnostics) error
	// read takes the registry's data, and keeps the user's spelling of what has
	// not changed. Even after an error it leaves no value unknown.
	read(context.Context, *registry.Account, *diag.Diagnostics) error
	update(ctx context.Context, account *registry.Account, prior object, diags *diag.Diagnostics) error
	remove(context.Context, *registry.Account) error
}

// objectResource is epp_contact and epp_host.
type objectResource struct {
	accountResource
	noun         string
	schema       func() schema.Schema
	keyAttribute string
	validKey     stringCheck
	newModel     func() object
}

var (
	_ resource.ResourceWithConfigure   = (*objectResource)(nil)
	_ resource.ResourceWithModifyPlan  = (*objectResource)(nil)
	_ resource.ResourceWithImportState = (*objectResource)(nil)
)

func (r *objectResource) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = "epp_" + r.noun
}

func (r *objectResource) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	resp.Schema = r.schema()
}

// ModifyPlan leaves only statuses unknown in an update, and only if they are about to change.
func (r *objectResource) ModifyPlan(_ context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	if req.State.Raw.IsNull() || req.Plan.Raw.IsNull() {
		return
	}
	keepComputed(req, &resp.Plan)
	if !attributesOf(resp.Plan.Raw)["client_statuses"].Equal(attributesOf(req.State.Raw)["client_statuses"]) {
		keepComputed(req, &resp.Plan, "statuses")
	}
}

func (r *objectResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	diags, config := &resp.Diagnostics, r.newModel()
	diags.Append(req.Config.Get(ctx, config)...)
	if diags.HasError() || !r.connected(diags) || !r.succeeded("create", config, config.create(ctx, r.engine.Account, diags), diags) {
		return
	}
	if config.setsStatuses() {
		r.warnAfterWrite(config, config.update(ctx, r.engine.Account, config, diags), diags)
	}
	r.readBack(ctx, req.Plan, &resp.State, diags)
}

func (r *objectResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	diags, config, state := &resp.Diagnostics, r.newModel(), r.newModel()
	diags.Append(slices.Concat(req.Config.Get(ctx, config), req.State.Get(ctx, state))...)
	if !diags.HasError() && r.connected(diags) && r.succeeded("update", config, config.update(ctx, r.engine.Account, state, diags), diags) {
		r.readBack(ctx, req.Plan, &resp.State, diags)
	}
}

func (r *objectResource) readBack(ctx context.Context, plan tfsdk.Plan, state *tfsdk.State, diags *diag.Diagnostics) {
	model := r.newModel()
	diags.Append(plan.Get(ctx, model)...)
	r.warnAfterWrite(model, model.read(ctx, r.engine.Account, diags), diags)
	diags.Append(state.Set(ctx, model)...)
	keepPlanned(plan, state)
}

func (r *objectResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	diags, state := &resp.Diagnostics, r.newModel()
	if diags.Append(req.State.Get(ctx, state)...); diags.HasError() || !r.refreshable(diags) {
		return
	}
	if err := state.read(ctx, r.engine.Account, diags); errors.Is(err, registry.ErrNotFound) {
		resp.State.RemoveResource(ctx)
	} else if r.succeeded("read", state, err, diags) {
		diags.Append(resp.State.Set(ctx, state)...)
	}
}

func (r *objectResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	diags, state := &resp.Diagnostics, r.newModel()
	if diags.Append(req.State.Get(ctx, state)...); !diags.HasError() && r.connected(diags) {
		r.succeeded("delete", state, state.remove(ctx, r.engine.Account), diags)
	}
}

func (r *objectResource) ImportState(ctx context.Context, req resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	if err := r.validKey.check(req.ID); err != nil {
		resp.Diagnostics.AddError("Invalid import ID", fmt.Sprintf("The import ID must be %s: %v.", r.validKey.description, err))
		return
	}
	resource.ImportStatePassthroughID(ctx, path.Root(r.keyAttribute), req, resp)
}

func (r *objectResource) succeeded(verb string, model object, err error, diags *diag.Diagnostics) bool {
	if err != nil {
		summary := fmt.Sprintf("Cannot %s %s %s", verb, r.noun, model.key())
		diags.AddError(summary, fmt.Sprintf("%s: %v.", summary, err))
	}
	return err == nil
}

// warnAfterWrite reports a failure that came after the object was written. An error would taint it.
func (r *objectResource) warnAfterWrite(model object, err error, diags *diag.Diagnostics) {
	if err != nil {
		diags.AddWarning("Not completed: "+model.key(), fmt.Sprintf("The registry has the %s %s, but what followed failed: %v. "+
			"The next plan reads it again and offers what is missing.", r.noun, model.key(), err))
	}
}
