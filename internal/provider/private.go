package provider

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"github.com/launchphase/terraform-provider-epp/internal/filing"
)

const (
	// privateFormat is the version of what this release keeps in private state, and the newest that it reads.
	privateFormat = 1

	recordKey = "record"
	// replacementKey passes from the first plan of a replacement to the second, which has no state to go by.
	replacementKey = "replacement"
)

// privateState is the part of the framework's private data that we use. Its type is not exported.
type privateState interface {
	GetKey(ctx context.Context, key string) ([]byte, diag.Diagnostics)
	SetKey(ctx context.Context, key string, value []byte) diag.Diagnostics
}

type envelope[T any] struct {
	Format int `json:"format"`
	Value  T   `json:"value"`
}

// loadPrivate reports false if the key is absent or cannot be read; the latter is also an error.
func loadPrivate[T any](ctx context.Context, private privateState, key string, diags *diag.Diagnostics) (T, bool) {
	var stored envelope[T]
	data, getDiags := private.GetKey(ctx, key)
	if diags.Append(getDiags...); len(data) == 0 {
		return stored.Value, false
	}
	err := json.Unmarshal(data, &stored)
	switch {
	case stored.Format > privateFormat:
		diags.AddError("State is from a newer release", fmt.Sprintf("This resource's private state has format version %d, and this release reads up to version %d. Upgrade the provider.", stored.Format, privateFormat))
	case err != nil:
		diags.AddError("State is damaged", fmt.Sprintf("This resource's private state cannot be read: %v. Restore the state from a copy.", err))
	default:
		return stored.Value, true
	}
	return stored.Value, false
}

func savePrivate[T any](ctx context.Context, private privateState, key string, value T, diags *diag.Diagnostics) {
	data, err := json.Marshal(envelope[T]{Format: privateFormat, Value: value})
	if err != nil {
		// Not an error, which would taint a new filing. The attributes and the journal still hold its ID.
		diags.AddWarning("Private state not saved", err.Error())
		return
	}
	diags.Append(private.SetKey(ctx, key, data)...)
}

// noteReplacement leaves word for the second plan, in case Terraform goes on to replace the resource.
func noteReplacement(ctx context.Context, private privateState, refusals filing.Problems, diags *diag.Diagnostics) {
	var refusal string
	if len(refusals) > 0 {
		refusal = refusals[0].Detail
	}
	savePrivate(ctx, private, replacementKey, refusal, diags)
}

// checkReplacement reports whether a plan with no state is the second half of a
// replacement, and refuses it if the first half said so. Terraform has no flag for that.
func checkReplacement(ctx context.Context, private privateState, diags *diag.Diagnostics) bool {
	refusal, replacing := loadPrivate[string](ctx, private, replacementKey, diags)
	if refusal != "" {
		diags.AddError("Live filing cannot be replaced", refusal)
	}
	return replacing
}

// refuseTaintedDelete is for a Delete with no private state, which Terraform sends only to replace a tainted resource.
func refuseTaintedDelete(ctx context.Context, resp *resource.DeleteResponse) {
	// An error with no state makes Terraform keep the whole prior object. With
	// a state it would take the private state from this call, and that is empty.
	resp.State.RemoveResource(ctx)
	resp.Diagnostics.AddError("Tainted filing is not replaced", "Replacing a tainted resource would give up its filings before it is known that new ones work, so nothing was sent. "+
		"Run terraform untaint. To file anew, withdraw in one apply and file in the next.")
}
