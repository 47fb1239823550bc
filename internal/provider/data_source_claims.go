package provider

import (
	"cmp"
	"context"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	datasourceschema "github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
	"github.com/launchphase/terraform-provider-epp/internal/tmch"
)

type claimsDataSource struct{ accountDataSource }

type claimsModel struct {
	checkModel
	Form    types.String          `tfsdk:"form"`
	Results map[string]claimModel `tfsdk:"results"`
}

type claimModel struct {
	Exists    *bool           `tfsdk:"exists"`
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
		"exists": schema.BoolAttribute{MarkdownDescription: "Whether a trademark matches the name. It is null if the registry did not answer for the name."},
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
	claims, problems := d.engine.Account.Claims(ctx, mapSlice(model.Names, asciiOf), form, phaseOf(model.Phase, model.PhaseName))
	if addProblems(diags, "", problems); diags.HasError() {
		return
	}
	model.Results = bySpelling(model.Names, claims, func(answer registry.Answer[launch.Claim]) claimModel {
		if answer.Err != nil {
			return claimModel{}
		}
		claim := answer.Value
		return claimModel{Exists: &claim.Exists, ClaimKeys: mapSlice(orEmpty(claim.Keys), func(key launch.ClaimKey) claimKeyModel {
			return claimKeyModel{Key: key.Key, ValidatorID: cmp.Or(key.ValidatorID, tmch.ValidatorID)}
		})}
	})
	diags.Append(resp.State.Set(ctx, model)...)
}
