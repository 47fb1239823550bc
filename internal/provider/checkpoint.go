package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/filing"
)

const checkpointName = "journal_checkpoint"

func checkpointAttribute() schema.Attribute {
	return computedString("Ties a saved plan to its journal, where what it files is not fully known and may repeat a filing in that journal. " +
		"An apply with another journal stops before it sends anything for this resource.")
}

// planCheckpoint comes last, since it must not turn a plan with no changes into an update.
func (a account) planCheckpoint(ctx context.Context, preview filing.Preview, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	var planned types.String
	switch command := a.planner.Command(); {
	case command.AppliesSavedPlan && !preview.MayBeTied && !hasChanges(req.State, resp.Plan):
		// Terraform makes an update of a value that has only become sensitive, which the first plan took for no change.
		return
	case command.AppliesSavedPlan, preview.Checkpoint != "":
		planned = optional(preview.Checkpoint)
		noteCheckpoint(ctx, resp.Private, preview.Checkpoint, &resp.Diagnostics)
	case command.SavesPlan && hasChanges(req.State, resp.Plan):
		// The apply cannot tell whether this plan needed a checkpoint, so it plans one for every change.
		planned = types.StringUnknown()
	default:
		return
	}
	resp.Diagnostics.Append(resp.Plan.SetAttribute(ctx, path.Root(checkpointName), planned)...)
}

func hasChanges(state tfsdk.State, plan tfsdk.Plan) bool {
	return !plan.Raw.IsFullyKnown() || !isSameValue(plan.Raw, state.Raw)
}
