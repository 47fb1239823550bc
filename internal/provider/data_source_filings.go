package provider

import (
	"context"
	"maps"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	datasourceschema "github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/report"
)

type filingsDataSource struct{ accountDataSource }

type filingsModel struct {
	Phase      types.String `tfsdk:"phase"`
	PhaseName  types.String `tfsdk:"phase_name"`
	Registrant types.String `tfsdk:"registrant"`
	Names      []string     `tfsdk:"names"`

	ApplicationIDs types.Map    `tfsdk:"application_ids"`
	ImportIDs      types.Map    `tfsdk:"import_ids"`
	CSV            types.String `tfsdk:"csv"`
	Question       types.String `tfsdk:"question"`
}

func (d *filingsDataSource) Metadata(_ context.Context, _ datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = "epp_filings"
}

func (d *filingsDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	byName := func(description string) datasourceschema.MapAttribute {
		return datasourceschema.MapAttribute{
			Computed: true, ElementType: types.StringType,
			MarkdownDescription: description + " Filings that are rejected, ended, missing or unconfirmed are left out. So is a name with several filings, with a warning. A domain that was deleted elsewhere is still listed, so read the plan.",
		}
	}
	all := readOnly(attributes{
		"csv":      computedString("Every filing, ended ones too, as CSV. Its `standing` is `unconfirmed`, `filed`, `registered`, `missing`, `rejected` or `ended`."),
		"question": computedString("A text to send the registry about all the filings that are unconfirmed. It is empty if none is."),
	})
	maps.Copy(all, phaseArguments("Lists only the filings of this phase."))
	all["registrant"] = datasourceschema.StringAttribute{Optional: true, Validators: []validator.String{isContactID}, MarkdownDescription: "Lists only the filings for this contact ID."}
	all["names"] = datasourceschema.ListAttribute{Optional: true, ElementType: types.StringType, Validators: stringList(isDomainName), MarkdownDescription: "Lists only the filings of these names."}
	all["application_ids"] = byName("The application IDs by name, as a portfolio's `adopt` takes them. A registered domain with no application has an empty text.")
	all["import_ids"] = byName("The import IDs by name, for an `import` block with `for_each`.")
	resp.Schema = datasourceschema.Schema{
		MarkdownDescription: "This account's filings, as the journal last saw them. EPP cannot list applications, so this is the way to find them when a state is lost. It does not ask the registry.",
		Attributes:          all,
	}
}

func (d *filingsDataSource) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	diags := &resp.Diagnostics
	var model filingsModel
	if diags.Append(req.Config.Get(ctx, &model)...); diags.HasError() || !d.connected(diags) {
		return
	}
	listing, problems := d.engine.List(filing.Filter{
		Phase: lifecycle.Phase(phaseOf(model.Phase, model.PhaseName)), Registrant: model.Registrant.ValueString(), Names: mapSlice(model.Names, asciiOf),
	})
	if addProblems(diags, "", problems); diags.HasError() {
		return
	}
	model.ApplicationIDs, model.ImportIDs = mapOf(listing.Adoptions), mapOf(listing.ImportIDs)
	model.CSV, model.Question = types.StringValue(report.Spreadsheet(listing.Records())), types.StringValue(listing.Question)
	diags.Append(resp.State.Set(ctx, model)...)
}
