package provider

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework-validators/listvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/mapvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
)

// maxPortfolioSize is where Terraform's own time, which grows with the square of the names, passes a few minutes.
const maxPortfolioSize = 10_000

type portfolioModel struct {
	Kind      types.String `tfsdk:"kind"`
	Names     types.List   `tfsdk:"names"`
	Notices   types.Map    `tfsdk:"notices"`
	Overrides types.Map    `tfsdk:"overrides"`
	Adopt     types.Map    `tfsdk:"adopt"`
	submissionModel
	settingsModel

	ApplicationIDs types.Map `tfsdk:"application_ids"`
	Statuses       types.Map `tfsdk:"statuses"`
	Unconfirmed    types.Map `tfsdk:"unconfirmed"`
	Failures       types.Map `tfsdk:"failures"`
	Drift          types.Map `tfsdk:"drift"`
}

func portfolioSchema(ctx context.Context) schema.Schema {
	byName := func(description string) schema.MapAttribute {
		return schema.MapAttribute{Computed: true, ElementType: types.StringType, MarkdownDescription: description + " The keys are the names in their ASCII form."}
	}
	keyedByName := []validator.Map{mapvalidator.NoNullValues(), mapvalidator.KeysAre(isDomainName)}
	return schema.Schema{
		MarkdownDescription: "Many names, filed as one resource and in list order. Adding a name files it, removing one withdraws it, and one name's refusal never stops the rest. " +
			"Each name is filed at most once, as by `epp_launch_application` or `epp_domain`.",
		Attributes: merge(settingsAttributes(false), submissionAttributes(ctx, "Each name gets the one that covers it."), attributes{
			"kind": optionalString("What to file: `application` (the default), or `registration` in a first-come phase.",
				stringvalidator.OneOf(string(launch.KindApplication), string(launch.KindRegistration))),
			"names": schema.ListAttribute{
				Required: true, ElementType: types.StringType, Validators: []validator.List{nameList{most: maxPortfolioSize}},
				MarkdownDescription: "The names, most wanted first; at most 10,000. Reordering, respelling or repeating a name sends nothing.",
			},
			"notices": schema.MapAttribute{
				Optional: true, ElementType: types.ListType{ElemType: types.MapType{ElemType: types.StringType}},
				Validators: append(keyedByName, mapvalidator.ValueListsAre(listvalidator.NoNullValues(), listvalidator.ValueMapsAre(noticeFields{}))),
				MarkdownDescription: "The accepted claims notices, as a list for each name. A notice has `id`, `not_after` and `accepted_at`, and may have `validator_id` and `source`, " +
					"as in `epp_domain`." + readWhenFiling,
			},
			"overrides": schema.MapNestedAttribute{
				Optional: true, NestedObject: schema.NestedAttributeObject{Attributes: settingsAttributes(false)}, Validators: keyedByName,
				MarkdownDescription: "Settings for single names. Each argument that is set replaces the portfolio's for that name.",
			},
			"adopt": schema.MapAttribute{
				Optional: true, ElementType: types.StringType, Validators: keyedByName,
				MarkdownDescription: "Filings that exist already, to take over instead of filing: name => application ID, or `\"\"` for a registered domain. Each name must be in `names` too.",
			},
			"application_ids": byName("The application ID of each name that has one."),
			"statuses":        byName("The status of each filed name: " + statusValues + "."),
			"unconfirmed":     byName("The client transaction ID of each `unconfirmed` name."),
			"failures":        byName("Why a name is not filed. The next apply tries it again."),
			"drift":           byName("What the next apply would set, add (+) or remove (-) at the registry for a name."),
		}),
	}
}

// holding is what a portfolio keeps in private state for one name.
type holding struct {
	Filing filing.Filing `json:"filing"`
	// Policy is the name's own, kept because its override usually leaves the configuration with it.
	Policy          filing.Policy `json:"deletion_policy,omitempty"`
	AuthInfoVersion *int64        `json:"auth_info_wo_version,omitempty"`
}

// holdings are keyed by A-label name.
type holdings map[string]holding

func (h holdings) names() []string { return slices.Sorted(maps.Keys(h)) }

func (h holdings) filings() []filing.Filing {
	return mapSlice(h.names(), func(name string) filing.Filing { return h[name].Filing })
}

// update keeps a result's filing, or forgets the name if it has none.
func (h holdings) update(name string, result filing.Result) {
	if result.Filing == nil {
		delete(h, name)
		return
	}
	held := h[name]
	held.Filing = *result.Filing
	h[name] = held
}

// terms are the settings of one name, or of all that have no override.
type terms struct {
	settings settingsModel
	wanted   filing.Wanted
	// ownPolicy is empty unless an override sets it.
	ownPolicy filing.Policy
}

// portfolio is a portfolio's configuration, by A-label name.
type portfolio struct {
	model     portfolioModel
	names     []string
	listed    map[string]bool
	common    *terms
	overrides map[string]*terms
	adopt     map[string]string
}

func newPortfolio(ctx context.Context, model portfolioModel, diags *diag.Diagnostics) portfolio {
	p := portfolio{
		model: model, listed: map[string]bool{}, overrides: map[string]*terms{},
		common: &terms{settings: model.settingsModel, wanted: model.wanted(ctx, diags)},
		adopt:  byASCIIName("adopt", decode[map[string]string](ctx, model.Adopt, diags), diags),
	}
	for _, element := range model.Names.Elements() {
		if name, ok := element.(types.String); ok && !name.IsUnknown() {
			p.names = append(p.names, asciiOf(name.ValueString()))
		}
	}
	p.names = distinct(p.names)
	for _, name := range p.names {
		p.listed[name] = true
	}
	for name, override := range byASCIIName("overrides", decode[map[string]settingsModel](ctx, model.Overrides, diags), diags) {
		settings := override.over(model.settingsModel)
		p.overrides[name] = &terms{settings: settings, wanted: settings.wanted(ctx, diags), ownPolicy: override.policy()}
	}
	return p
}

func byASCIIName[T any](attribute string, bySpelling map[string]T, diags *diag.Diagnostics) map[string]T {
	byName := make(map[string]T, len(bySpelling))
	for spelling, value := range bySpelling {
		name := asciiOf(spelling)
		if _, twice := byName[name]; twice {
			diags.AddAttributeError(path.Root(attribute), "Name given twice", fmt.Sprintf("%s has two spellings of %s. Keep one.", attribute, name))
		}
		byName[name] = value
	}
	return byName
}

func (p portfolio) kind() launch.Kind {
	return cmp.Or(launch.Kind(p.model.Kind.ValueString()), launch.KindApplication)
}

func (p portfolio) termsOf(name string) *terms { return cmp.Or(p.overrides[name], p.common) }

func (p portfolio) removal(name string, held holding) filing.Removal {
	return filing.Removal{Filing: held.Filing, Policy: cmp.Or(p.termsOf(name).ownPolicy, held.Policy, p.model.policy())}
}

// setResults fills the computed maps. Of the failures it keeps those that still explain a missing filing.
func (p portfolio) setResults(model *portfolioModel, held holdings, failures map[string]string) {
	ids, statuses, unconfirmed, drift := map[string]string{}, map[string]string{}, map[string]string{}, map[string]string{}
	for name, holding := range held {
		f := holding.Filing
		statuses[name] = string(f.Status)
		if f.ApplicationID != "" {
			ids[name] = f.ApplicationID
		}
		if f.Status == filing.Unconfirmed {
			unconfirmed[name] = f.ClientTransactionID()
		}
		if difference := f.Drift(p.termsOf(name).wanted.Data); p.listed[name] && !difference.Empty() {
			drift[name] = difference.String()
		}
	}
	maps.DeleteFunc(failures, func(name, _ string) bool {
		_, filed := held[name]
		return filed || !p.listed[name]
	})
	model.ApplicationIDs, model.Statuses, model.Unconfirmed = mapOf(ids), mapOf(statuses), mapOf(unconfirmed)
	model.Failures, model.Drift = mapOf(failures), mapOf(drift)
}

// nameList validates a list of domain names in one pass, and one that is too long without looking into it.
type nameList struct{ most int }

func (nameList) Description(context.Context) string               { return "a list of domain names" }
func (l nameList) MarkdownDescription(ctx context.Context) string { return l.Description(ctx) }

func (l nameList) ValidateList(ctx context.Context, req validator.ListRequest, resp *validator.ListResponse) {
	names := req.ConfigValue.Elements()
	if len(names) > l.most {
		resp.Diagnostics.AddAttributeError(req.Path, "Too many names", fmt.Sprintf("names has %d entries, and the limit is %d. "+
			"Split the list so that a name never moves, as the bulk filing guide shows.", len(names), l.most))
		return
	}
	for i, element := range names {
		name, _ := element.(types.String)
		if name.IsNull() {
			name = types.StringValue("")
		}
		var checked validator.StringResponse
		isDomainName.ValidateString(ctx, validator.StringRequest{Path: req.Path.AtListIndex(i), ConfigValue: name}, &checked)
		if resp.Diagnostics.Append(checked.Diagnostics...); len(resp.Diagnostics) == maxDetails {
			return
		}
	}
}
