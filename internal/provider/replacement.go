package provider

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"github.com/launchphase/terraform-provider-epp/internal/filing"
)

// replacement passes from the first plan of a replacement to the second, which has
// no state to go by. Terraform has no flag for it, so every first plan leaves one.
type replacement struct {
	Refusal string `json:"refusal,omitempty"`
	// Names are those whose filings are removed before the new ones are made.
	Names []string `json:"names,omitempty"`
}

// allow adds a filing, as its state has it and under the policy that is configured now.
func (r *replacement) allow(removal filing.Removal, configured filing.Policy) {
	f := removal.Filing
	switch refusals := removal.CheckReplace(); {
	case r.Refusal != "":
	case len(refusals) > 0:
		*r = replacement{Refusal: refusals[0].Detail}
	case configured != removal.Policy && (f.IsDomain() || f.Undecided() && configured == filing.Abandon):
		*r = replacement{Refusal: fmt.Sprintf("Replacing would remove %s under the deletion_policy in state, %q, and the configuration has another. Apply the policy on its own first.", f, removal.Policy)}
	default:
		r.Names = append(r.Names, f.Name)
	}
}

// checkReplacement returns the names that a plan with no state replaces, and refuses it if the first plan said so.
func checkReplacement(ctx context.Context, private privateState, diags *diag.Diagnostics) []string {
	noted, _ := loadPrivate[replacement](ctx, private, replacementKey, diags)
	if noted.Refusal != "" {
		diags.AddError("Live filing cannot be replaced", noted.Refusal)
	}
	return noted.Names
}

func markReplaced(batch filing.Batch, replaced []string) {
	for i, order := range batch.Orders {
		batch.Orders[i].Replaces = slices.Contains(replaced, order.Name)
	}
}

// refuseTaintedDelete is for a Delete with no private state, which Terraform sends only to replace a tainted resource.
func refuseTaintedDelete(ctx context.Context, resp *resource.DeleteResponse) {
	// An error with no state makes Terraform keep the whole prior object. With
	// a state it would take the private state from this call, and that is empty.
	resp.State.RemoveResource(ctx)
	resp.Diagnostics.AddError("Tainted filing is not replaced", "Replacing a tainted resource would give up its filings before it is known that new ones work, so nothing was sent. "+
		"Run terraform untaint. To file anew, withdraw in one apply and file in the next.")
}
