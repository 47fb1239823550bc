package provider

import (
	"cmp"
	"context"

	"github.com/hashicorp/terraform-plugin-framework-validators/int64validator"
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	datasourceschema "github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/tmch"
)

// checkModel is the arguments that both checks take.
type checkModel struct {
	Names     []string     `tfsdk:"names"`
	Phase     types.String `tfsdk:"phase"`
	PhaseName types.String `tfsdk:"phase_name"`
}

func phaseArguments(description string) map[string]datasourceschema.Attribute {
	return map[string]datasourceschema.Attribute{
		"phase": datasourceschema.StringAttribute{Optional: true, MarkdownDescription: description, Validators: []validator.String{isToken}},
		"phase_name": datasourceschema.StringAttribute{
			Optional: true, MarkdownDescription: "The sub-phase, or the name of a `custom` phase.",
			Validators: []validator.String{isToken, stringvalidator.AlsoRequires(path.MatchRoot("phase"))},
		},
	}
}

func checkAttributes(phaseDescription string, result attributes) map[string]datasourceschema.Attribute {
	all := phaseArguments(phaseDescription)
	all["names"] = datasourceschema.ListAttribute{
		Required: true, ElementType: types.StringType, Validators: []validator.List{nameList{most: maxPortfolioSize}},
		MarkdownDescription: "The names to check, in any spelling; at most 10,000.",
	}
	all["results"] = datasourceschema.MapNestedAttribute{
		Computed: true, NestedObject: readOnlyObject(result), MarkdownDescription: "The answer for each name, under its spelling in `names`.",
	}
	return all
}

// bySpelling keys the answers as the user wrote the names.
func bySpelling[Answer, Result any](names []string, answers map[string]Answer, convert func(Answer) Result) map[string]Result {
	results := make(map[string]Result, len(names))
	for _, name := range names {
		results[name] = convert(answers[asciiOf(name)])
	}
	return results
}

type availabilityDataSource struct{ accountDataSource }

type availabilityModel struct {
	checkModel
	Period  types.Int64           `tfsdk:"period"`
	Results map[string]offerModel `tfsdk:"results"`
}

type offerModel struct {
	Available bool         `tfsdk:"available"`
	Reason    types.String `tfsdk:"reason"`
	Fee       types.String `tfsdk:"fee"`
	Currency  types.String `tfsdk:"currency"`
	FeeClass  types.String `tfsdk:"fee_class"`
}

func (d *availabilityDataSource) Metadata(_ context.Context, _ datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = "epp_availability"
}

func (d *availabilityDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	all := checkAttributes("The phase to ask about (`rfc8334` dialect). Some registries ignore it, so an answer does not prove that the phase is open.", attributes{
		"available": schema.BoolAttribute{MarkdownDescription: "Whether the name can be had."},
		"reason":    computedString("Why not, in the registry's words."),
		"fee":       computedString("The price of filing, as an exact decimal. It is null where the registry quotes none."),
		"currency":  computedString("The currency of `fee`."),
		"fee_class": computedString("The registry's price class, such as `standard` or `premium`."),
	})
	all["period"] = datasourceschema.Int64Attribute{
		Optional: true, Validators: []validator.Int64{int64validator.Between(1, 99)}, MarkdownDescription: "The years to quote for. The default is the registry's.",
	}
	resp.Schema = datasourceschema.Schema{MarkdownDescription: "Whether names are free, and what they cost.", Attributes: all}
}

func (d *availabilityDataSource) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	diags := &resp.Diagnostics
	var model availabilityModel
	if diags.Append(req.Config.Get(ctx, &model)...); diags.HasError() || !d.connected(diags) {
		return
	}
	offers, problems := d.engine.Offers(ctx, mapSlice(model.Names, asciiOf), phaseOf(model.Phase, model.PhaseName), int(model.Period.ValueInt64()))
	if report(diags, "", problems); diags.HasError() {
		return
	}
	model.Results = bySpelling(model.Names, offers, func(offer filing.Offer) offerModel {
		result := offerModel{Available: offer.Available, Reason: optional(offer.Reason), FeeClass: optional(offer.Quote.Class)}
		if offer.Quote.Priced() {
			result.Fee, result.Currency = optional(fee.Money{Amount: offer.Quote.Total()}.AmountText()), optional(offer.Quote.Currency)
		}
		return result
	})
	diags.Append(resp.State.Set(ctx, model)...)
}

type claimsDataSource struct{ accountDataSource }

type claimsModel struct {
	checkModel
	Form    types.String          `tfsdk:"form"`
	Results map[string]claimModel `tfsdk:"results"`
}

type claimModel struct {
	Exists    bool            `tfsdk:"exists"`
	ClaimKeys []claimKeyModel `tfsdk:"claim_keys"`
}

type claimKeyModel struct {
	Key         string `tfsdk:"key"`
	ValidatorID string `tfsdk:"validator_id"`
}

func (d *claimsDataSource) Metadata(_ context.Context, _ datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = "epp_claims"
}

func (d *claimsDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	all := checkAttributes("The phase to name in a `claims` check. The default is the provider's `claims_check_phase`.", attributes{
		"exists": schema.BoolAttribute{MarkdownDescription: "Whether a trademark matches the name."},
		"claim_keys": optionalObjects("The keys with which the notices can be fetched.", attributes{
			"key":          computedString("The key."),
			"validator_id": computedString("The validator that has the notice; `tmch` is the Trademark Clearinghouse."),
		}),
	})
	all["form"] = datasourceschema.StringAttribute{
		Optional: true, Validators: []validator.String{stringvalidator.OneOf(string(launch.FormClaims), string(launch.FormTrademark))},
		MarkdownDescription: "`claims` (the default) asks whether filing needs a notice now. `trademark` asks whether a trademark matches, whatever the phase.",
	}
	resp.Schema = datasourceschema.Schema{MarkdownDescription: "Which names match a trademark, and so need a claims notice.", Attributes: all}
}

func (d *claimsDataSource) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	diags := &resp.Diagnostics
	var model claimsModel
	if diags.Append(req.Config.Get(ctx, &model)...); diags.HasError() || !d.connected(diags) {
		return
	}
	form := cmp.Or(launch.ClaimsForm(model.Form.ValueString()), launch.FormClaims)
	claims, problems := d.engine.Claims(ctx, mapSlice(model.Names, asciiOf), form, phaseOf(model.Phase, model.PhaseName))
	if report(diags, "", problems); diags.HasError() {
		return
	}
	model.Results = bySpelling(model.Names, claims, func(claim launch.Claim) claimModel {
		return claimModel{Exists: claim.Exists, ClaimKeys: mapSlice(orEmpty(claim.Keys), func(key launch.ClaimKey) claimKeyModel {
			return claimKeyModel{Key: key.Key, ValidatorID: cmp.Or(key.ValidatorID, tmch.ValidatorID)}
		})}
	})
	diags.Append(resp.State.Set(ctx, model)...)
}
