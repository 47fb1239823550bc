package provider

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
)

func (r *filingResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	diags := &resp.Diagnostics
	if req.State.Raw.IsNull() {
		r.planCreate(ctx, req, resp)
		return
	}
	var state filingModel
	diags.Append(req.State.Get(ctx, &state)...)
	f := loadFiling(ctx, req.Private, diags)
	if diags.HasError() {
		return
	}
	r.hold([]filing.Filing{f}, diags)
	removal := filing.Removal{Filing: f, Policy: state.policy()}
	if req.Plan.Raw.IsNull() {
		report(diags, f.Name, r.planRemoval(removal))
		return
	}
	r.planUpdate(ctx, state, removal, req, resp)
}

func (r *filingResource) planCreate(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	diags := &resp.Diagnostics
	var config filingModel
	diags.Append(req.Config.Get(ctx, &config)...)
	replaced := checkReplacement(ctx, req.Private, diags)
	if diags.HasError() || config.Name.IsUnknown() {
		return
	}
	diags.Append(resp.Plan.SetAttribute(ctx, path.Root("ascii_name"), config.asciiName())...)
	if r.engine == nil || !checksCanRun(req.Config) {
		return
	}
	batch := r.batch(ctx, config, diags)
	if markReplaced(batch, replaced); diags.HasError() {
		return
	}
	planned, general := r.engine.Plan(ctx, batch)
	report(diags, config.asciiName(), append(general, planned[0].Problems...))
}

func (r *filingResource) planUpdate(ctx context.Context, state filingModel, removal filing.Removal, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	diags, f := &resp.Diagnostics, removal.Filing
	var config filingModel
	if diags.Append(req.Config.Get(ctx, &config)...); diags.HasError() {
		return
	}
	if r.kind == launch.KindRegistration && launch.Kind(f.Kind) == launch.KindApplication && !f.Registered {
		diags.AddError("Application is not allocated: "+f.Name, fmt.Sprintf("Only an allocated application can be moved to epp_domain, and %s is %s. "+
			"Remove the moved block and keep it an epp_launch_application.", f, f.Status))
		return
	}

	var replaced replacement
	replaced.allow(removal, config.policy())
	savePrivate(ctx, resp.Private, replacementKey, replaced, diags)
	if changed := changedIdentity(state, config, f); len(changed) > 0 {
		if replaced.Refusal != "" {
			diags.AddAttributeError(changed[0], "Live filing cannot be replaced: "+f.Name, fmt.Sprintf("A changed %s needs a new filing. %s", changed[0], replaced.Refusal))
		} else {
			report(diags, f.Name, r.planRemoval(removal))
		}
		resp.RequiresReplace = changed
		return
	}

	amendment, needed := amendmentOf(ctx, state, config, f, diags)
	report(diags, f.Name, f.CheckReadable(amendment.Data))
	if amendment.Allocate {
		report(diags, f.Name, f.CheckAllocate())
	}
	var changing []string
	switch {
	case f.AwaitsAllocate() && (amendment.Allocate || config.Allocate.IsUnknown()):
		changing = []string{"status", "registry_statuses", "domain_statuses", "roid", "created_at", "expires_at"}
	case needed || !config.fullyKnown(ctx):
		changing = []string{"domain_statuses"}
	}
	keepComputed(req, &resp.Plan, changing...)
	if f.Undecided() && !f.Imported {
		r.warnOfChangedEvidence(ctx, state, config, f, diags)
	}
}

// changedIdentity returns the arguments whose new value asks for another filing. An unknown value never does.
func changedIdentity(state, config filingModel, f filing.Filing) path.Paths {
	var changed path.Paths
	if !config.Name.IsUnknown() && config.asciiName() != f.Name {
		changed = append(changed, path.Root("name"))
	}
	if !config.phaseKnown() || f.PhaseIsLabel() {
		return changed
	}
	if !config.Phase.Equal(state.Phase) {
		changed = append(changed, path.Root("phase"))
	}
	if !config.PhaseName.Equal(state.PhaseName) {
		changed = append(changed, path.Root("phase_name"))
	}
	return changed
}

func (r *filingResource) warnOfChangedEvidence(ctx context.Context, state, config filingModel, f filing.Filing, diags *diag.Diagnostics) {
	changed := changedEvidence(ctx, state.settingsModel, config.settingsModel)
	if fullyKnown(ctx, config.Notices) && !config.Notices.Equal(state.Notices) {
		changed = append(changed, "notices")
	}
	if !config.SubmitAt.IsUnknown() && !config.SubmitAt.Equal(state.SubmitAt) {
		changed = append(changed, "submit_at")
	}
	if r.engine != nil && !slices.Contains(changed, "marks") && fullyKnown(ctx, config.SignedMarks) && fullyKnown(ctx, config.Marks) {
		// A mark that can no longer be read shows as a change, and must not fail the plan.
		var ignored diag.Diagnostics
		evidence := config.evidence(ctx, &ignored)
		evidence.SignedMarks, _ = config.signedMarks(ctx, r.signedMarks, f.Name, &ignored)
		if !slices.Equal(slices.Sorted(slices.Values(evidence.MarkIDs())), slices.Sorted(slices.Values(f.MarkIDs))) {
			changed = append(changed, "signed_marks_wo")
		}
	}
	warnOfEvidence(changed, f.String(), diags)
}
