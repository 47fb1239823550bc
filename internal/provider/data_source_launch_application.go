package provider

import (
	"context"
	"maps"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	datasourceschema "github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/preflight"
)

type applicationDataSource struct{ accountDataSource }

type applicationModel struct {
	Name            types.String `tfsdk:"name"`
	Phase           types.String `tfsdk:"phase"`
	PhaseName       types.String `tfsdk:"phase_name"`
	Marks           []markModel  `tfsdk:"marks"`
	ApplicationInfo types.String `tfsdk:"application_info"`
	registrationModel
	outcomeModel
}

func nameArgument() datasourceschema.StringAttribute {
	return datasourceschema.StringAttribute{Required: true, MarkdownDescription: "The domain name, in any spelling.", Validators: []validator.String{isDomainName}}
}

func (d *applicationDataSource) Metadata(_ context.Context, _ datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = applicationTypeName
}

func (d *applicationDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	all := readOnly(merge(outcomeAttributes(), registrationAttributes(true), attributes{
		"marks":            optionalObjects("The marks that the registry holds for it, in the shape that the resources' `marks` takes. Codes are never returned.", markAttributes()),
		"application_info": computedString("The free text that it was filed with."),
	}))
	maps.Copy(all, phaseArguments("The phase under which the registry keeps the application. Leave it unset where the dialect needs none."))
	all["name"] = nameArgument()
	all["application_id"] = datasourceschema.StringAttribute{Required: true, MarkdownDescription: "The registry's ID for the application.", Validators: []validator.String{isToken}}
	resp.Schema = datasourceschema.Schema{
		MarkdownDescription: "An application of this account, wherever it was filed. `fee` and the transaction IDs are known only for one that is in the journal.",
		Attributes:          all,
	}
}

func (d *applicationDataSource) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	diags := &resp.Diagnostics
	var model applicationModel
	if diags.Append(req.Config.Get(ctx, &model)...); diags.HasError() || !d.connected(diags) {
		return
	}
	name := asciiOf(model.Name.ValueString())
	f, application, problems := d.engine.Lookup(ctx, filing.Import(launch.KindApplication, name, phaseOf(model.Phase, model.PhaseName), model.ApplicationID.ValueString()))
	if addProblems(diags, name, problems); diags.HasError() {
		return
	}
	if len(f.MarkIDs) == 0 {
		f.MarkIDs = preflight.Evidence{Marks: application.Marks}.MarkIDs()
	}
	model.outcomeModel = newOutcomeModel(ctx, f, diags)
	model.refresh(ctx, f, diags)
	model.Marks, model.ApplicationInfo = mapSlice(orEmpty(application.Marks), newMarkModel), optional(application.ApplicationInfo)
	diags.Append(resp.State.Set(ctx, model)...)
}
