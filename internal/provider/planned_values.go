package provider

import (
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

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

// checksCanRun reports whether all is known that the checks depend on. Otherwise they wait for apply.
func (a account) checksCanRun(config tfsdk.Config) bool {
	return a.engine != nil && isEvidenceKnown(config)
}

func isEvidenceKnown(config tfsdk.Config) bool {
	return knownExcept(config, append([]string{"auth_info_wo", "auth_info_wo_version", "renewal", "max_withdrawals", "timeouts"}, registrationNames...)...)
}
