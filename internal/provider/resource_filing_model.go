package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/preflight"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
)

type filingModel struct {
	Name              types.String `tfsdk:"name"`
	Notices           types.List   `tfsdk:"notices"`
	EarlierFiling     types.String `tfsdk:"earlier_filing"`
	JournalCheckpoint types.String `tfsdk:"journal_checkpoint"`
	submissionModel
	settingsModel
	outcomeModel
}

const earlierFilingUse = "It reads `adopts` or `follows`, and then that filing's client transaction ID, name or ROID. " +
	"An apply that does not know the same filing, as on a machine without the journal, stops before it sends a create."

func filingSchema(ctx context.Context, kind launch.Kind) schema.Schema {
	description := "A name that is registered first come, first served: with claims notices, with a mark in a start-date sunrise, or with no phase at all. " +
		"A `moved` block turns an allocated `epp_launch_application` into one."
	if kind == launch.KindApplication {
		description = "One application for a name in a launch phase. After allocation it goes on managing the domain."
	}
	return schema.Schema{
		MarkdownDescription: description + " It is filed at most once, and an undecided application is never replaced.",
		Attributes: merge(settingsAttributes(true), submissionAttributes(ctx, "All are sent."), outcomeAttributes(), attributes{
			"name":           requiredString("The domain name, in any case, in Unicode or with `xn--` labels.", isDomainName),
			"notices":        optionalObjects("The claims notices that the registrant has accepted. One that the name does not need is left out."+readWhenFiling, noticeAttributes()),
			"earlier_filing": computedString("Set where the plan to file the name found an earlier filing of it. " + earlierFilingUse),
			checkpointName:   checkpointAttribute(),
		}),
	}
}

func (m filingModel) asciiName() string { return asciiOf(m.Name.ValueString()) }

func (r *filingResource) order(ctx context.Context, config filingModel, diags *diag.Diagnostics) filing.Order {
	return filing.Order{
		Order:        preflight.Order{Kind: r.kind, Name: config.asciiName(), Phase: config.phase(), WantedDomain: config.wanted(ctx, diags)},
		PhaseUnknown: !config.phaseKnown(), RegistrantUnknown: config.Registrant.IsUnknown(),
		Policy: config.policy(), Renewal: config.renewal(ctx, diags),
	}
}

// batch must be made from the configuration, the only place that has the write-only values.
func (r *filingResource) batch(ctx context.Context, config filingModel, succeeds *filing.Filing, isComplete bool, diags *diag.Diagnostics) filing.Batch {
	order := r.order(ctx, config, diags)
	if isComplete {
		var unusable problem.List
		order.Evidence, unusable = r.evidence(ctx, config, diags)
		addProblems(diags, order.Name, unusable)
	}
	order.Succeeds = succeeds
	batch := filing.Batch{Orders: []filing.Order{order}, Incomplete: !isComplete}
	config.schedule(ctx, &batch, succeeds == nil)
	return batch
}

// evidence also returns a problem for each signed mark that cannot be used.
func (r *filingResource) evidence(ctx context.Context, model filingModel, diags *diag.Diagnostics) (evidence preflight.Evidence, unusable problem.List) {
	evidence = model.evidence(ctx, diags)
	evidence.SignedMarks, unusable = model.signedMarks(ctx, r.signedMarks, model.asciiName(), diags)
	evidence.Notices = mapSlice(decode[[]noticeModel](ctx, model.Notices, diags), noticeModel.notice)
	return evidence, unusable
}

// updateOf reports whether the configuration asks for anything that needs a command.
func updateOf(ctx context.Context, state, config filingModel, f filing.Filing, diags *diag.Diagnostics) (filing.Update, bool) {
	update := filing.Update{
		Filing: f, WantedDomain: config.wanted(ctx, diags),
		ChangeAuthInfo: authInfoChanged(state.AuthInfoVersion, config.AuthInfoVersion),
		MayAllocate:    f.AwaitsAllocate() && (config.Allocate.ValueBool() || config.Allocate.IsUnknown()),
		Renewal:        f.DueRenewal(config.renewal(ctx, diags)),
	}
	differs := !registry.Differ(state.data(ctx, diags), update.DomainData).Empty() || f.State.TakesUpdates() && f.Writes.WantsLockBack(update.ClientStatuses)
	return update, f.State != lifecycle.Missing && (differs || update.ChangeAuthInfo || update.MayAllocate || update.Renewal != nil)
}

// changedIdentity returns the arguments whose new value asks for another filing. An unknown value never does.
func changedIdentity(state, config filingModel, f filing.Filing) path.Paths {
	var changed path.Paths
	if !config.Name.IsUnknown() && config.asciiName() != f.Name {
		changed = append(changed, path.Root("name"))
	}
	phase := lifecycle.Phase(config.phase())
	if !config.phaseKnown() || phase == f.Phase || f.PhaseIsLabel(f.Imported, f.JustImported, phase) {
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

// taintedFiling is the filing as its attributes show it.
func (m filingModel) taintedFiling(engine *filing.Engine, kind launch.Kind) filing.Filing {
	f := filing.Import(kind, m.ASCIIName.ValueString(), launch.Phase(parsePhase(m.RegistryPhase.ValueString())), m.ApplicationID.ValueString())
	f.Phase, f.Registrant, f.SentAt = lifecycle.Phase(m.phase()), m.Registrant.ValueString(), timeOf(m.CreatedAt)
	f.Domain = nil
	return engine.FromAttributes(f, m.ClientTransactionID.ValueString(), lifecycle.Status(m.Status.ValueString()))
}

func saveFiling(ctx context.Context, model filingModel, f filing.Filing, state *tfsdk.State, private privateState, diags *diag.Diagnostics) {
	model.outcomeModel = newOutcomeModel(ctx, f, diags)
	model.EarlierFiling = optional(model.EarlierFiling.ValueString())
	model.JournalCheckpoint = optional(model.JournalCheckpoint.ValueString())
	model.refresh(ctx, f, diags)
	diags.Append(state.Set(ctx, model)...)
	savePrivate(ctx, private, recordKey, f, diags)
}

func loadFiling(ctx context.Context, private privateState, diags *diag.Diagnostics) filing.Filing {
	f, ok := loadPrivate[filing.Filing](ctx, private, recordKey, diags)
	if !ok && !diags.HasError() {
		diags.AddError("Private state is missing", "This resource's private state is gone, perhaps because the state file was edited. "+
			"Restore the state from a copy, or remove the resource from state and import it by its id.")
	}
	return f
}
