package provider

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"
)

const (
	// privateFormat is the version of what this release keeps in private state, and the newest that it reads.
	privateFormat = 1

	recordKey      = "record"
	writesKey      = "writes"
	pastKey        = "past"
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
