package provider

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-framework/types/basetypes"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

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

// attributesOf returns a copy of the top level of a plan, state or configuration.
func attributesOf(object tftypes.Value) map[string]tftypes.Value {
	var attributes map[string]tftypes.Value
	if object.As(&attributes) != nil {
		return nil
	}
	return maps.Clone(attributes)
}

// keepPlanned puts back each value that the plan knew. Terraform taints a
// resource whose result departs from its plan; the next refresh shows the truth.
func keepPlanned(plan tfsdk.Plan, state *tfsdk.State) {
	result := attributesOf(state.Raw)
	for name, planned := range attributesOf(plan.Raw) {
		if planned.IsFullyKnown() {
			result[name] = planned
		}
	}
	state.Raw = tftypes.NewValue(plan.Raw.Type(), result)
}

// keepComputed undoes the framework's marking of all computed values as unknown, except for those that will change.
func keepComputed(req resource.ModifyPlanRequest, plan *tfsdk.Plan, changing ...string) {
	planned, prior := attributesOf(plan.Raw), attributesOf(req.State.Raw)
	for name, configured := range attributesOf(req.Config.Raw) {
		switch {
		case slices.Contains(changing, name):
			planned[name] = tftypes.NewValue(planned[name].Type(), tftypes.UnknownValue)
		case configured.IsNull() && !planned[name].IsKnown():
			planned[name] = prior[name]
		}
	}
	plan.Raw = tftypes.NewValue(plan.Raw.Type(), planned)
}

// knownExcept reports whether all of a configuration is known, but for the named attributes.
func knownExcept(config tfsdk.Config, except ...string) bool {
	for name, value := range attributesOf(config.Raw) {
		if !slices.Contains(except, name) && !value.IsFullyKnown() {
			return false
		}
	}
	return true
}

// limit applies one of a resource's timeouts. There is none by default, since
// command_timeout bounds each command and submit_at may be far off.
func limit(ctx context.Context, timeout func(context.Context, time.Duration) (time.Duration, diag.Diagnostics), diags *diag.Diagnostics) (context.Context, context.CancelFunc) {
	duration, timeoutDiags := timeout(ctx, 0)
	diags.Append(timeoutDiags...)
	if duration <= 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, duration)
}
