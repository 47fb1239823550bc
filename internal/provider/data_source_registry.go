package provider

import (
	"context"
	"fmt"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	datasourceschema "github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"
)

type registryDataSource struct{ accountDataSource }

type registryModel struct {
	ServerID         string       `tfsdk:"server_id"`
	ServerTime       types.String `tfsdk:"server_time"`
	Dialect          types.String `tfsdk:"dialect"`
	FeeExtension     types.String `tfsdk:"fee_extension"`
	Objects          []string     `tfsdk:"objects"`
	Extensions       []string     `tfsdk:"extensions"`
	Unsupported      []string     `tfsdk:"unsupported_extensions"`
	ClockSkewSeconds *float64     `tfsdk:"clock_skew_seconds"`
}

func (d *registryDataSource) Metadata(_ context.Context, _ datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = "epp_registry"
}

func (d *registryDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	results := readOnly(attributes{
		"server_id":              computedString("The name that the registry's server gives itself."),
		"server_time":            computedString("The time in the registry's greeting."),
		"dialect":                computedString("The launch dialect that new filings use. It is null if the registry offers none."),
		"fee_extension":          computedString("The namespace of the price extension in use. It is null if the registry quotes no prices that the provider can read."),
		"objects":                optionalStrings("The namespaces of the objects that the registry manages."),
		"extensions":             optionalStrings("The namespaces of the extensions that the registry offers."),
		"unsupported_extensions": optionalStrings("Those of `extensions` that the provider does not speak. Ask the registry whether a create needs one; `extension_xml` can send it."),
	})
	results["clock_skew_seconds"] = datasourceschema.Float64Attribute{
		Computed: true, MarkdownDescription: "How far the registry's clock is ahead of this machine's. It reads low by up to a round trip and the precision of the registry's dates.",
	}
	resp.Schema = datasourceschema.Schema{MarkdownDescription: "What the registry says of itself. It logs in, so it also tests the connection and the password.", Attributes: results}
}

func (d *registryDataSource) Read(ctx context.Context, _ datasource.ReadRequest, resp *datasource.ReadResponse) {
	if !d.connected(&resp.Diagnostics) {
		return
	}
	registry, err := d.engine.Account.Describe(ctx)
	if err != nil {
		resp.Diagnostics.AddError("No session with the registry", fmt.Sprintf("The provider %v.", err))
		return
	}
	addProblems(&resp.Diagnostics, "", d.engine.Account.LoginWarnings())
	model := registryModel{
		ServerID: registry.ServerID, ServerTime: optionalTime(registry.ServerTime), Dialect: optional(registry.Dialect), FeeExtension: optional(registry.FeeExtension),
		Objects: orEmpty(registry.Objects), Extensions: orEmpty(registry.Extensions), Unsupported: orEmpty(registry.Unsupported),
	}
	if !registry.ServerTime.IsZero() {
		model.ClockSkewSeconds = new(registry.ClockSkew.Round(time.Millisecond).Seconds())
	}
	resp.Diagnostics.Append(resp.State.Set(ctx, model)...)
}
