// Command idleprovider has the portfolio's schema and does nothing, which shows what Terraform itself costs.
package main

import (
	"context"
	"fmt"
	"log"

	framework "github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/providerserver"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/launchphase/terraform-provider-epp/internal/provider"
)

type idleProvider struct{ *provider.Provider }

func (idleProvider) Configure(context.Context, framework.ConfigureRequest, *framework.ConfigureResponse) {
}

func (p idleProvider) Resources(ctx context.Context) []func() resource.Resource {
	var idle []func() resource.Resource
	for _, real := range p.Provider.Resources(ctx) {
		idle = append(idle, func() resource.Resource { return idleResource{real()} })
	}
	return idle
}

// idleResource keeps the real one's name and schema.
type idleResource struct{ resource.Resource }

func (idleResource) Read(context.Context, resource.ReadRequest, *resource.ReadResponse)       {}
func (idleResource) Delete(context.Context, resource.DeleteRequest, *resource.DeleteResponse) {}

func (idleResource) Create(_ context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	var attributes map[string]tftypes.Value
	var names []tftypes.Value
	if req.Plan.Raw.As(&attributes) != nil || attributes["names"].As(&names) != nil {
		resp.Diagnostics.AddError("Not a portfolio", "")
		return
	}
	filled, empty := map[string]tftypes.Value{}, map[string]tftypes.Value{}
	for i, name := range names {
		filled[fmt.Sprintf("name-%d.example", i)] = name
	}
	for attribute, elements := range map[string]map[string]tftypes.Value{
		"application_ids": filled, "statuses": filled, "unconfirmed": empty, "failures": empty, "drift": empty, "reasons": empty,
		"earlier_filings": empty, "fees": filled, "total_fees": empty,
	} {
		attributes[attribute] = tftypes.NewValue(tftypes.Map{ElementType: tftypes.String}, elements)
	}
	attributes["report_data"] = tftypes.NewValue(tftypes.String, "")
	resp.State.Raw = tftypes.NewValue(req.Plan.Raw.Type(), attributes)
}

func main() {
	idle := func() framework.Provider { return idleProvider{provider.New("idle")} }
	if err := providerserver.Serve(context.Background(), idle, providerserver.ServeOpts{Address: "registry.terraform.io/launchphase/epp"}); err != nil {
		log.Fatal(err)
	}
}
