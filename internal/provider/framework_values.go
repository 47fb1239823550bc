package provider

import (
	"context"
	"slices"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-framework/types/basetypes"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
)

// fullyKnown reports whether a value has no unknown anywhere in it.
func fullyKnown(ctx context.Context, value attr.Value) bool {
	raw, err := value.ToTerraformValue(ctx)
	return err == nil && raw.IsFullyKnown()
}

// collection is a list, set or map.
type collection interface {
	attr.Value
	ElementsAs(ctx context.Context, target any, allowUnhandled bool) diag.Diagnostics
}

// decode gives the zero T for a collection that is null or not fully known.
func decode[T any](ctx context.Context, value collection, diags *diag.Diagnostics) T {
	var target T
	if !value.IsNull() && fullyKnown(ctx, value) {
		diags.Append(value.ElementsAs(ctx, &target, false)...)
	}
	return target
}

// decodeObject gives nil for an object that is null or not fully known.
func decodeObject[T any](ctx context.Context, value types.Object, diags *diag.Diagnostics) *T {
	if value.IsNull() || !fullyKnown(ctx, value) {
		return nil
	}
	target := new(T)
	diags.Append(value.As(ctx, target, basetypes.ObjectAsOptions{})...)
	return target
}

// encodeObject returns value in the type of like. A nil value gives null.
func encodeObject[T any](ctx context.Context, like types.Object, value *T, diags *diag.Diagnostics) types.Object {
	object, objectDiags := types.ObjectValueFrom(ctx, like.AttributeTypes(ctx), value)
	diags.Append(objectDiags...)
	return object
}

// mapSlice keeps nil apart from empty, which is "not managed" apart from "none".
func mapSlice[From, To any](items []From, convert func(From) To) []To {
	if items == nil {
		return nil
	}
	converted := make([]To, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

// optional is null for empty text.
func optional(text string) types.String {
	if text == "" {
		return types.StringNull()
	}
	return types.StringValue(text)
}

func optionalTime(instant time.Time) types.String {
	if instant.IsZero() {
		return types.StringNull()
	}
	return types.StringValue(instant.UTC().Format(time.RFC3339Nano))
}

// timeOf reads a value that isInstant or isDate has passed. Null gives the zero time.
func timeOf(value types.String) time.Time {
	instant, _ := parseDate(value.ValueString())
	return instant
}

// asciiOf converts a name that isDomainName has passed, or that a registry sent.
func asciiOf(name string) string { return eppclient.CanonicalName(name) }

func phaseOf(phase, name types.String) launch.Phase {
	return launch.Phase{Value: phase.ValueString(), Name: name.ValueString()}
}

func stringValues(texts []string) []attr.Value {
	return mapSlice(texts, func(text string) attr.Value { return types.StringValue(text) })
}

// setOf drops repeats, which a registry may send and a set may not hold.
func setOf(texts []string) types.Set {
	return types.SetValueMust(types.StringType, stringValues(slices.Compact(slices.Sorted(slices.Values(texts)))))
}

func mapOf(texts map[string]string) types.Map {
	values := make(map[string]attr.Value, len(texts))
	for key, text := range texts {
		values[key] = types.StringValue(text)
	}
	return types.MapValueMust(types.StringType, values)
}

// orEmpty is for computed lists, which are easier to use empty than null.
func orEmpty[T any](items []T) []T {
	if items == nil {
		return []T{}
	}
	return items
}

// knownNumber is nil for a number that is unset or not known yet.
func knownNumber(value types.Int64) *int64 {
	if value.IsUnknown() {
		return nil
	}
	return value.ValueInt64Pointer()
}
