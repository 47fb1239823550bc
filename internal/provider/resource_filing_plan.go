package provider

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
)

func (r *filingResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	diags := &resp.Diagnostics
	var state, config filingModel
	var f filing.Filing
	if !req.State.Raw.IsNull() {
		diags.Append(req.State.Get(ctx, &state)...)
		f = loadFiling(ctx, req.Private, diags)
	}
	if !req.Plan.Raw.IsNull() {
		diags.Append(req.Config.Get(ctx, &config)...)
	}
	switch {
	case diags.HasError():
	case req.Plan.Raw.IsNull():
		r.planDestroy(ctx, state, f, resp)
	case req.State.Raw.IsNull():
		r.planCreate(ctx, config, req, resp)
	default:
		r.planUpdate(ctx, state, config, f, req, resp)
	}
}

// plan reports what the planner says of the changes, and seals the order if there is one.
func (r *filingResource) plan(ctx context.Context, name string, changes filing.Changes, resp *resource.ModifyPlanResponse) filing.Preview {
	preview := r.planner.Plan(ctx, changes)
	problems := slices.Concat(preview.General, slices.Concat(preview.Kept...))
	for _, removal := range preview.Removals {
		addProblems(&resp.Diagnostics, removal.Filing.Name, append(removal.Problems, removal.Announcement()...))
	}
	for _, order := range preview.Orders {
		problems.Add(order.Problems...)
		if !preview.General.Failed() {
			problems.Add(order.Announcement(name)...)
		}
		if order.Seal != "" {
			resp.Diagnostics.Append(resp.Plan.SetAttribute(ctx, path.Root("earlier_filing"), sealValue(order.Seal))...)
		}
	}
	for _, renewal := range preview.Renewals {
		problems.Add(append(renewal.Problems, renewal.Announcement()...)...)
	}
	addProblems(&resp.Diagnostics, name, problems)
	return preview
}

func (r *filingResource) planDestroy(ctx context.Context, state filingModel, f filing.Filing, resp *resource.ModifyPlanResponse) {
	changes := filing.Changes{Resource: r.planner.NewResource(), Remove: []filing.Removal{{Filing: f, Policy: state.policy()}}}
	preview := r.plan(ctx, f.Name, changes, resp)
	// Delete is given this private state, and does no more than was decided on it.
	savePrivate(ctx, resp.Private, recordKey, preview.Removals[0].Filing, &resp.Diagnostics)
	clearReplacement(ctx, resp.Private, &resp.Diagnostics)
}

func (r *filingResource) planCreate(ctx context.Context, config filingModel, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	diags := &resp.Diagnostics
	changes := filing.Changes{Resource: r.planner.NewResource(), NamesUnknown: config.Name.IsUnknown(), RenewalUnknown: !fullyKnown(ctx, config.Renewal)}
	if note, isReplacement := confirmReplacement(ctx, req, resp); isReplacement {
		f := loadFiling(ctx, req.Private, diags)
		changes.Resource = note.Resource
		changes.Remove = []filing.Removal{{Filing: f, Policy: note.Policies[f.Name], Cause: filing.Replaced, NewPolicy: config.policy()}}
	}
	if config.Name.IsUnknown() {
		changes.OfUnknownNames = r.order(ctx, config, diags).Identity()
	} else {
		diags.Append(resp.Plan.SetAttribute(ctx, path.Root("ascii_name"), config.asciiName())...)
		changes.File = r.batch(ctx, config, nil, r.checksCanRun(req.Config), diags)
	}
	if !diags.HasError() {
		r.planCheckpoint(ctx, r.plan(ctx, config.asciiName(), changes, resp), req, resp)
	}
}

func (r *filingResource) planUpdate(ctx context.Context, state, config filingModel, f filing.Filing, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	diags := &resp.Diagnostics
	if r.kind == launch.KindRegistration && f.Kind == lifecycle.Application && f.Domain == nil {
		diags.AddError("Application is not allocated: "+f.Name, fmt.Sprintf("Only an allocated application can be moved to epp_domain, and %s is %s. "+
			"Remove the moved block and keep it an epp_launch_application.", f, f.Status()))
		return
	}
	// If an unknown name turns out to be another, the apply stops.
	named := config
	if config.Name.IsUnknown() {
		named.Name = state.Name
	}
	kept := filing.Kept{Filing: f, Identity: r.order(ctx, named, diags).Identity(), Policy: config.policy(), AppliedPolicy: state.policy()}
	kept.Renewal = config.renewal(ctx, diags)
	changes := filing.Changes{Resource: r.planner.NewResource(), Keep: []filing.Kept{kept}, RenewalUnknown: !fullyKnown(ctx, config.Renewal)}
	removal := filing.Removal{Filing: f, Policy: state.policy(), Cause: filing.Replaced, NewPolicy: config.policy()}
	notePossibleReplacement(ctx, resp.Private, changes.Resource, []filing.Removal{removal}, diags)

	switch changed := changedIdentity(state, config, f); {
	case len(changed) > 0:
		resp.RequiresReplace = changed
		replacement := filing.Changes{Resource: changes.Resource, Remove: []filing.Removal{removal}, RenewalUnknown: changes.RenewalUnknown}
		if !config.Name.IsUnknown() {
			replacement.File = r.batch(ctx, config, nil, r.checksCanRun(req.Config), diags)
		}
		r.planReplacement(ctx, changed[0], replacement, resp)
		return
	case kept.IsFiledAnew():
		// An update, unlike a replacement, has the old ID at hand until the new one is in state.
		planSuccessor(req, resp)
		changes.File = r.batch(ctx, named, &f, r.checksCanRun(req.Config), diags)
	default:
		changes.Update = r.planChanges(ctx, state, config, f, req, resp)
	}
	if !diags.HasError() {
		r.planCheckpoint(ctx, r.plan(ctx, f.Name, changes, resp), req, resp)
	}
}

// planReplacement announces the removal and the price now, since Terraform drops the warnings of a replacement's second plan.
func (r *filingResource) planReplacement(ctx context.Context, changed path.Path, changes filing.Changes, resp *resource.ModifyPlanResponse) {
	preview := r.planner.Plan(ctx, changes)
	planned := preview.Removals[0]
	for i, refusal := range planned.Problems {
		planned.Problems[i].Attribute = changed.String()
		planned.Problems[i].Detail = fmt.Sprintf("A changed %s needs a new filing. %s", changed, refusal.Detail)
	}
	addProblems(&resp.Diagnostics, planned.Filing.Name, slices.Concat(preview.General, planned.Problems, planned.Announcement()))
	for i, order := range changes.File.Orders {
		if !resp.Diagnostics.HasError() {
			addProblems(&resp.Diagnostics, order.Name, preview.Orders[i].Announcement(order.Name))
		}
	}
	for _, renewal := range preview.Renewals {
		addProblems(&resp.Diagnostics, renewal.Name, renewal.Announcement())
	}
}

// planSuccessor makes unknown all that a new filing brings.
func planSuccessor(req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	configured := attributesOf(req.Config.Raw)
	computed := slices.Concat(slices.Collect(maps.Keys(outcomeAttributes())), registrationNames, []string{"earlier_filing"})
	changing := slices.DeleteFunc(computed, func(name string) bool { return name == "ascii_name" || !configured[name].IsNull() })
	keepComputed(req, &resp.Plan, changing...)
}

// planChanges returns the update, if one is needed.
func (r *filingResource) planChanges(ctx context.Context, state, config filingModel, f filing.Filing, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) []filing.Update {
	diags := &resp.Diagnostics
	update, isNeeded := updateOf(ctx, state, config, f, diags)
	addProblems(diags, f.Name, f.CheckWanted(update.WantedDomain))
	var changing []string
	switch {
	case update.MayAllocate:
		changing = []string{"status", "registry_statuses", "domain_statuses", "grace_statuses", "roid", "created_at", "expires_at"}
	case isNeeded || !config.fullyKnown(ctx):
		changing = []string{"domain_statuses"}
	}
	if update.Renewal != nil || !fullyKnown(ctx, config.Renewal) {
		changing = append(changing, "domain_statuses", "grace_statuses", "expires_at", "renewal_fee")
	}
	keepComputed(req, &resp.Plan, changing...)
	if takesEvidence(f) && isEvidenceKnown(req.Config) {
		r.warnOfChangedEvidence(ctx, state, config, f, diags)
	}
	if !f.State.IsLive() && !f.JustImported && config.phaseKnown() && config.phase() != state.phase() {
		diags.AddAttributeWarning(path.Root("phase"), "Phase is only recorded: "+f.Name, fmt.Sprintf(
			"The phase may be another name for the one that %s was filed in, so nothing is filed. To file it in this phase, apply with -replace.", f))
	}
	if !isNeeded {
		return nil
	}
	return []filing.Update{update}
}

func (r *filingResource) warnOfChangedEvidence(ctx context.Context, state, config filingModel, f filing.Filing, diags *diag.Diagnostics) {
	// A mark that can no longer be read shows as a change, and must not fail the plan.
	var ignored diag.Diagnostics
	applied, _ := r.evidence(ctx, state, &ignored)
	configured, _ := r.evidence(ctx, config, &ignored)
	changed := changedEvidence(f, applied, configured)
	if !config.SubmitAt.Equal(state.SubmitAt) {
		changed = append(changed, "submit_at")
	}
	addProblems(diags, f.Name, explainChangedEvidence(changed, f))
}
