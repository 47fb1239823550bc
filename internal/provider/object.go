package provider

import (
	"context"
	"errors"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringplanmodifier"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
)

// objectModel is what contacts and hosts have in common.
type objectModel struct {
	ClientStatuses types.Set    `tfsdk:"client_statuses"`
	Statuses       types.Set    `tfsdk:"statuses"`
	ROID           types.String `tfsdk:"roid"`
	CreatedAt      types.String `tfsdk:"created_at"`
}

func objectAttributes(clientStatuses ...string) attributes {
	return attributes{
		"client_statuses": clientStatusesAttribute(true, clientStatuses...),
		"statuses":        schema.SetAttribute{Computed: true, ElementType: types.StringType, MarkdownDescription: "All its EPP statuses, such as `ok` or `linked`."},
		"roid":            computedString("The registry's own identifier for it."),
		"created_at":      computedString("When the registry created it."),
	}
}

func newObjectModel(object eppclient.Object) objectModel {
	return objectModel{
		ClientStatuses: setOf(object.ClientStatuses()), Statuses: setOf(object.Statuses),
		ROID: optional(object.ROID), CreatedAt: optionalTime(object.CreatedAt),
	}
}

// planObjectUpdate leaves only statuses unknown, and only if they are about to change.
func planObjectUpdate(req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	if req.State.Raw.IsNull() || req.Plan.Raw.IsNull() {
		return
	}
	keepComputed(req, &resp.Plan)
	if !attributesOf(resp.Plan.Raw)["client_statuses"].Equal(attributesOf(req.State.Raw)["client_statuses"]) {
		keepComputed(req, &resp.Plan, "statuses")
	}
}

// warnAfterWrite reports a failure that came after the object was written. An error would taint it.
func warnAfterWrite(diags *diag.Diagnostics, object string, err error) {
	if err != nil {
		diags.AddWarning("Not completed: "+object, fmt.Sprintf("The registry has %s, but what followed failed: %v. The next plan reads it again and offers what is missing.", object, err))
	}
}

// readObject reports whether a Read has an object to save, and drops one that is gone from state.
func readObject(ctx context.Context, kind, key string, err error, resp *resource.ReadResponse) bool {
	if errors.Is(err, filing.ErrNotFound) {
		resp.State.RemoveResource(ctx)
		return false
	}
	reportObjectError(&resp.Diagnostics, "read "+kind, key, err)
	return err == nil
}

func importObject(ctx context.Context, attribute string, valid stringCheck, req resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	if err := valid.check(req.ID); err != nil {
		resp.Diagnostics.AddError("Invalid import ID", fmt.Sprintf("The import ID must be %s: %v.", valid.description, err))
		return
	}
	resource.ImportStatePassthroughID(ctx, path.Root(attribute), req, resp)
}

// replaceUnless replaces the object when its key changes, and not when it is only spelt another way.
func replaceUnless(same func(a, b string) bool) planmodifier.String {
	const description = "Another key is another object."
	return stringplanmodifier.RequiresReplaceIf(func(_ context.Context, req planmodifier.StringRequest, resp *stringplanmodifier.RequiresReplaceIfFuncResponse) {
		resp.RequiresReplace = !same(req.PlanValue.ValueString(), req.StateValue.ValueString())
	}, description, description)
}
