package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework-validators/int64validator"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	datasourceschema "github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/registry"
)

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
		"reason":    computedString("Why not, in the registry's words. A name whose check was refused is not available, and has the refusal here."),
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
	offers, problems := d.engine.Account.Offers(ctx, mapSlice(model.Names, asciiOf), phaseOf(model.Phase, model.PhaseName), int(model.Period.ValueInt64()))
	if addProblems(diags, "", problems); diags.HasError() {
		return
	}
	model.Results = bySpelling(model.Names, offers, func(offer registry.Offer) offerModel {
		result := offerModel{Available: offer.Available, Reason: optional(offer.Reason), FeeClass: optional(offer.Quote.Class)}
		if offer.Quote.Priced() {
			result.Fee, result.Currency = optional(offer.Quote.Price().AmountText()), optional(offer.Quote.Currency)
		}
		return result
	})
	diags.Append(resp.State.Set(ctx, model)...)
}
