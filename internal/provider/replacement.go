package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
)

// replacement travels in private state, since Terraform has no flag for one. It plans
// a replacement twice: once as any other resource, and then with no state but the
// private one. So every first plan leaves this note, the second confirms it, and Delete reads it.
type replacement struct {
	Resource int `json:"resource,omitempty"`
	// Policies are those in state, by name.
	Policies  map[string]lifecycle.Policy `json:"policies,omitempty"`
	Confirmed bool                        `json:"confirmed,omitempty"`
	// Checkpoint is that of the journal which the create will need.
	Checkpoint string `json:"checkpoint,omitempty"`
}

func notePossibleReplacement(ctx context.Context, private privateState, resourceNumber int, removals []filing.Removal, diags *diag.Diagnostics) {
	note := replacement{Resource: resourceNumber, Policies: map[string]lifecycle.Policy{}}
	for _, removal := range removals {
		note.Policies[removal.Filing.Name] = removal.Policy
	}
	savePrivate(ctx, private, replacementKey, note, diags)
}

// confirmReplacement reports whether a plan with no state is the second of a replacement.
func confirmReplacement(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) (replacement, bool) {
	note, ok := loadPrivate[replacement](ctx, req.Private, replacementKey, &resp.Diagnostics)
	if ok {
		note.Confirmed = true
		savePrivate(ctx, resp.Private, replacementKey, note, &resp.Diagnostics)
	}
	return note, ok
}

func clearReplacement(ctx context.Context, private privateState, diags *diag.Diagnostics) {
	diags.Append(private.SetKey(ctx, replacementKey, nil)...)
}

func noteCheckpoint(ctx context.Context, private privateState, checkpoint string, diags *diag.Diagnostics) {
	if note, _ := loadPrivate[replacement](ctx, private, replacementKey, diags); note.Confirmed {
		note.Checkpoint = checkpoint
		savePrivate(ctx, private, replacementKey, note, diags)
	}
}

// causeOfDelete tells the first half of a replacement from a destroy. It is an error if the second half could not follow.
func (a account) causeOfDelete(ctx context.Context, private privateState, diags *diag.Diagnostics) filing.Cause {
	note, _ := loadPrivate[replacement](ctx, private, replacementKey, diags)
	if !note.Confirmed {
		return filing.Destroyed
	}
	if a.engine != nil {
		addProblems(diags, "", a.engine.CheckCheckpoint(note.Checkpoint))
	}
	return filing.Replaced
}

// keepTainted goes with an error from a Delete that has no private state, which Terraform
// sends only to replace a tainted resource. An error with no state makes Terraform keep
// the whole prior object. With a state it would take the private state from this call, and that is empty.
func keepTainted(ctx context.Context, resp *resource.DeleteResponse) { resp.State.RemoveResource(ctx) }

func refuseTaintedDelete(ctx context.Context, resp *resource.DeleteResponse) {
	keepTainted(ctx, resp)
	resp.Diagnostics.AddError("Tainted filing is not replaced",
		"Replacing a tainted resource would give up its filings before it is known that new ones work, so nothing was sent. "+
			"Run terraform untaint. To file again, withdraw in one apply and file in the next.")
}
