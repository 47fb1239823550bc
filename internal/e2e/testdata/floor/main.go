// Command floor serves the portfolio's schema straight from terraform-plugin-go and does no work,
// which shows what Terraform itself costs.
package main

import (
	"context"
	"fmt"
	"log"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6/tf6server"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/launchphase/terraform-provider-epp/internal/provider"
)

// floor answers what it must itself. Only its schemas come from the provider.
type floor struct {
	tfprotov6.ProviderServer
	portfolio tftypes.Type
}

func (floor) ValidateProviderConfig(context.Context, *tfprotov6.ValidateProviderConfigRequest) (*tfprotov6.ValidateProviderConfigResponse, error) {
	return &tfprotov6.ValidateProviderConfigResponse{}, nil
}

func (floor) ConfigureProvider(context.Context, *tfprotov6.ConfigureProviderRequest) (*tfprotov6.ConfigureProviderResponse, error) {
	return &tfprotov6.ConfigureProviderResponse{}, nil
}

func (floor) ValidateResourceConfig(context.Context, *tfprotov6.ValidateResourceConfigRequest) (*tfprotov6.ValidateResourceConfigResponse, error) {
	return &tfprotov6.ValidateResourceConfigResponse{}, nil
}

func (f floor) UpgradeResourceState(_ context.Context, req *tfprotov6.UpgradeResourceStateRequest) (*tfprotov6.UpgradeResourceStateResponse, error) {
	state, err := req.RawState.Unmarshal(f.portfolio)
	if err != nil {
		return nil, err
	}
	encoded, err := tfprotov6.NewDynamicValue(f.portfolio, state)
	return &tfprotov6.UpgradeResourceStateResponse{UpgradedState: &encoded}, err
}

func (floor) ReadResource(_ context.Context, req *tfprotov6.ReadResourceRequest) (*tfprotov6.ReadResourceResponse, error) {
	return &tfprotov6.ReadResourceResponse{NewState: req.CurrentState}, nil
}

// The provider gives the first of these maps an entry for each name.
var (
	fullResults  = []string{"application_ids", "statuses", "fees"}
	emptyResults = []string{"unconfirmed", "failures", "reasons", "drift", "total_fees"}
)

func (f floor) PlanResourceChange(_ context.Context, req *tfprotov6.PlanResourceChangeRequest) (*tfprotov6.PlanResourceChangeResponse, error) {
	if isCreate, err := req.PriorState.IsNull(); err != nil || !isCreate {
		return &tfprotov6.PlanResourceChangeResponse{PlannedState: req.ProposedNewState}, err
	}
	planned, err := f.edit(req.ProposedNewState, func(attributes map[string]tftypes.Value) {
		for _, name := range slices.Concat(fullResults, emptyResults) {
			attributes[name] = tftypes.NewValue(attributes[name].Type(), tftypes.UnknownValue)
		}
	})
	return &tfprotov6.PlanResourceChangeResponse{PlannedState: planned}, err
}

func (f floor) ApplyResourceChange(_ context.Context, req *tfprotov6.ApplyResourceChangeRequest) (*tfprotov6.ApplyResourceChangeResponse, error) {
	state, err := f.edit(req.PlannedState, func(attributes map[string]tftypes.Value) {
		var names []tftypes.Value
		var table string
		_, _ = attributes["names"].As(&names), attributes["table"].As(&table)
		entries := map[string]tftypes.Value{}
		for i := range max(len(names), strings.Count(table, "\n")-1) {
			entries[fmt.Sprintf("name-%d.example", i)] = tftypes.NewValue(tftypes.String, fmt.Sprintf("APP-%06d", i))
		}
		for _, name := range fullResults {
			attributes[name] = tftypes.NewValue(attributes[name].Type(), entries)
		}
		for _, name := range emptyResults {
			attributes[name] = tftypes.NewValue(attributes[name].Type(), map[string]tftypes.Value{})
		}
	})
	return &tfprotov6.ApplyResourceChangeResponse{NewState: state}, err
}

func (f floor) edit(encoded *tfprotov6.DynamicValue, change func(map[string]tftypes.Value)) (*tfprotov6.DynamicValue, error) {
	var attributes map[string]tftypes.Value
	object, err := encoded.Unmarshal(f.portfolio)
	if err == nil {
		err = object.As(&attributes)
	}
	if err != nil {
		return nil, err
	}
	change(attributes)
	changed, err := tfprotov6.NewDynamicValue(f.portfolio, tftypes.NewValue(f.portfolio, attributes))
	return &changed, err
}

func main() {
	schemaSource := provider.New("floor").Server()
	schemas, err := schemaSource.GetProviderSchema(context.Background(), &tfprotov6.GetProviderSchemaRequest{})
	if err == nil {
		server := floor{ProviderServer: schemaSource, portfolio: schemas.ResourceSchemas["epp_launch_portfolio"].ValueType()}
		err = tf6server.Serve("registry.terraform.io/launchphase/epp", func() tfprotov6.ProviderServer { return server })
	}
	if err != nil {
		log.Fatal(err)
	}
}
