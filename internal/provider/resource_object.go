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
	// clientStatuses is nil where they are not managed.
	clientStatuses(context.Context, *diag.Diagnostics) []string
	// keepKey takes over the key under which the registry keeps the same object.
	keepKey(from object)
	create(context.Context, operation) error
	// read takes the registry's data, and keeps the user's spelling of what has
	// not changed. Even after an error it leaves no value unknown.
	read(context.Context, operation) error
	update(ctx context.Context, op operation, prior object) error
	remove(context.Context, operation) error
}

// operation is one call of Terraform's on a contact or a host.
type operation struct {
	account *registry.Account
	object  *registry.Object
	diags   *diag.Diagnostics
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
func (r *objectResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	diags, config := &resp.Diagnostics, r.newModel()
	if req.State.Raw.IsNull() || req.Plan.Raw.IsNull() {
		return
	}
	diags.Append(req.Config.Get(ctx, config)...)
	writes, _ := loadPrivate[registry.Writes](ctx, req.Private, writesKey, diags)
	keepComputed(req, &resp.Plan)
	changesStatuses := !attributesOf(resp.Plan.Raw)["client_statuses"].Equal(attributesOf(req.State.Raw)["client_statuses"])
	if changesStatuses || writes.WantsLockBack(config.clientStatuses(ctx, diags)) {
		keepComputed(req, &resp.Plan, "statuses")
	}
}

// begin returns an operation, and the function that reports its news and keeps its writes.
func (r *objectResource) begin(ctx context.Context, model object, private privateState, diags *diag.Diagnostics) (operation, func()) {
	op := operation{account: r.engine.Account, object: &registry.Object{}, diags: diags}
	op.object.Writes, _ = loadPrivate[registry.Writes](ctx, private, writesKey, diags)
	return op, func() {
		addProblems(diags, model.key(), op.object.News)
		savePrivate(ctx, private, writesKey, op.object.Writes, diags)
	}
}

func (r *objectResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	diags, config := &resp.Diagnostics, r.newModel()
	if diags.Append(req.Config.Get(ctx, config)...); diags.HasError() || !r.connected(diags) {
		return
	}
	op, end := r.begin(ctx, config, resp.Private, diags)
	defer end()
	if !r.succeeded("create", config, config.create(ctx, op), diags) {
		return
	}
	if len(config.clientStatuses(ctx, diags)) > 0 {
		r.warnAfterWrite(config, config.update(ctx, op, config), diags)
	}
	r.readBack(ctx, op, config, req.Plan, &resp.State)
}

func (r *objectResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	diags, config, state := &resp.Diagnostics, r.newModel(), r.newModel()
	if diags.Append(slices.Concat(req.Config.Get(ctx, config), req.State.Get(ctx, state))...); diags.HasError() || !r.connected(diags) {
		return
	}
	config.keepKey(state)
	op, end := r.begin(ctx, config, resp.Private, diags)
	defer end()
	if r.succeeded("update", config, config.update(ctx, op, state), diags) {
		r.readBack(ctx, op, config, req.Plan, &resp.State)
	}
}

func (r *objectResource) readBack(ctx context.Context, op operation, written object, plan tfsdk.Plan, state *tfsdk.State) {
	model := r.newModel()
	op.diags.Append(plan.Get(ctx, model)...)
	model.keepKey(written)
	r.warnAfterWrite(model, model.read(ctx, op), op.diags)
	op.diags.Append(state.Set(ctx, model)...)
	keepPlanned(plan, state)
}

func (r *objectResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	diags, state := &resp.Diagnostics, r.newModel()
	if diags.Append(req.State.Get(ctx, state)...); diags.HasError() || !r.refreshable(diags) {
		return
	}
	op, end := r.begin(ctx, state, resp.Private, diags)
	defer end()
	switch err := state.read(ctx, op); {
	case errors.Is(err, registry.ErrNotFound):
		resp.State.RemoveResource(ctx)
	case errors.Is(err, registry.ErrCreateIsPending):
		r.warnAfterWrite(state, err, diags)
	case r.succeeded("read", state, err, diags):
		diags.Append(resp.State.Set(ctx, state)...)
	}
}

func (r *objectResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	diags, state := &resp.Diagnostics, r.newModel()
	if diags.Append(req.State.Get(ctx, state)...); diags.HasError() || !r.connected(diags) {
		return
	}
	op := operation{account: r.engine.Account, object: &registry.Object{}, diags: diags}
	r.succeeded("delete", state, state.remove(ctx, op), diags)
	addProblems(diags, state.key(), op.object.News)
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
	switch {
	case errors.Is(err, registry.ErrCreateIsPending):
		diags.AddWarning("Create is pending: "+model.key(), fmt.Sprintf("The %s %s cannot be used yet: %v. It is not sent again.", r.noun, model.key(), err))
	case err != nil:
		diags.AddWarning("Not completed: "+model.key(), fmt.Sprintf("The registry has the %s %s, but what followed failed: %v. "+
			"The next plan reads it again and offers what is missing.", r.noun, model.key(), err))
	}
}
