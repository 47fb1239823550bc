package provider

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
)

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
		resp.State.SetAttribute(ctx, path.Root("phase"), optional(f.Phase.Value)),
		resp.State.SetAttribute(ctx, path.Root("phase_name"), optional(f.Phase.Name)),
		resp.State.SetAttribute(ctx, path.Root("deletion_policy"), string(lifecycle.PolicyPrevent)),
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
