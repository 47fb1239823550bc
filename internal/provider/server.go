package provider

import (
	"cmp"
	"context"
	"encoding/json"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/providerserver"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
	"github.com/launchphase/terraform-provider-epp/internal/report"
)

// server is the framework's, and also looks at the states that pass through it.
type server struct {
	tfprotov6.ProviderServer
	provider *Provider
}

// Server returns what Terraform talks to.
func (p *Provider) Server() tfprotov6.ProviderServer {
	return server{ProviderServer: providerserver.NewProtocol6(p)(), provider: p}
}

// UpgradeResourceState is the one call that shows a tainted resource before its successor
// is created, where there is no refresh. The framework has no hook for it within one schema version.
func (s server) UpgradeResourceState(ctx context.Context, req *tfprotov6.UpgradeResourceStateRequest) (*tfprotov6.UpgradeResourceStateResponse, error) {
	var state rawState
	if planner := s.provider.planner.Load(); planner != nil && req.RawState != nil && json.Unmarshal(req.RawState.JSON, &state) == nil {
		if refusals := planner.NoteGlimpses(state.glimpses()); len(refusals) > 0 {
			return &tfprotov6.UpgradeResourceStateResponse{Diagnostics: mapSlice(refusals, protocolError)}, nil
		}
	}
	if resp, ok := upgradePortfolio(req); ok {
		return resp, nil
	}
	return s.ProviderServer.UpgradeResourceState(ctx, req)
}

func protocolError(refusal problem.Problem) *tfprotov6.Diagnostic {
	return &tfprotov6.Diagnostic{Severity: tfprotov6.DiagnosticSeverityError, Summary: refusal.Summary, Detail: refusal.Detail}
}

// rawState has the attributes by which a single resource or a portfolio names its filings.
type rawState struct {
	Phase      string `json:"phase"`
	PhaseName  string `json:"phase_name"`
	Registrant string `json:"registrant"`

	Name                string           `json:"ascii_name"`
	RegistryPhase       string           `json:"registry_phase"`
	ApplicationID       string           `json:"application_id"`
	ClientTransactionID string           `json:"client_transaction_id"`
	Status              lifecycle.Status `json:"status"`

	Statuses       map[string]lifecycle.Status `json:"statuses"`
	ApplicationIDs map[string]string           `json:"application_ids"`
	ReportData     string                      `json:"report_data"`
	Unconfirmed    map[string]string           `json:"unconfirmed"`
	Overrides      map[string]struct {
		Registrant string `json:"registrant"`
	} `json:"overrides"`
}

func (s rawState) glimpses() []filing.Glimpse {
	phase := lifecycle.Phase{Value: s.Phase, Name: s.PhaseName}
	if s.Name != "" {
		return []filing.Glimpse{{
			Identity: lifecycle.Identity{Name: s.Name, Phase: phase, Registrant: s.Registrant}, RegistryPhase: parsePhase(s.RegistryPhase),
			ApplicationID: s.ApplicationID, ClientTransactionID: s.ClientTransactionID, Status: s.Status,
		}}
	}
	rows := s.rows()
	var glimpses []filing.Glimpse
	for name, status := range s.Statuses {
		row := rows[name]
		glimpses = append(glimpses, filing.Glimpse{
			Identity:      lifecycle.Identity{Name: name, Phase: phase, Registrant: cmp.Or(row.Registrant, s.Registrant)},
			RegistryPhase: parsePhase(cmp.Or(row.RegistryPhase, row.Phase)),
			ApplicationID: s.ApplicationIDs[name], ClientTransactionID: s.Unconfirmed[name], Status: status,
		})
	}
	return glimpses
}

// rows say whose each filing is, which may not be what the arguments say. Those have to do where the data is damaged or absent.
func (s rawState) rows() map[string]report.Row {
	byName := map[string]report.Row{}
	for spelling, override := range s.Overrides {
		byName[asciiOf(spelling)] = report.Row{Registrant: override.Registrant}
	}
	rows, _ := report.Unpack(s.ReportData)
	for _, row := range rows {
		if row.Status != report.StatusFailed && row.ApplicationID == s.ApplicationIDs[row.Name] {
			byName[row.Name] = row
		}
	}
	return byName
}

// parsePhase is the inverse of Phase.String.
func parsePhase(text string) lifecycle.Phase {
	value, name, _ := strings.Cut(text, ":")
	return lifecycle.Phase{Value: value, Name: name}
}
