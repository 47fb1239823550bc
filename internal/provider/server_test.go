package provider

import (
	"reflect"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/invocation"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/report"
)

func TestGlimpseHasTheFilingsOwnRegistrantAndPhase(t *testing.T) {
	const name, id, status = "acme.example", "APP-1", lifecycle.StatusValidated
	want := []filing.Glimpse{{
		Identity:      lifecycle.Identity{Name: name, Phase: lifecycle.Phase{Value: "sunrise"}, Registrant: "owner"},
		RegistryPhase: lifecycle.Phase{Value: "custom", Name: "early"}, ApplicationID: id, Status: status,
	}}
	rows := []report.Row{
		{Name: name, Phase: "sunrise", RegistryPhase: "custom:early", ApplicationID: id, Registrant: "owner"},
		{Name: name, Phase: "sunrise", ApplicationID: "APP-0", Registrant: "withdrawn"},
	}
	for kind, state := range map[string]rawState{
		"single resource": {Name: name, Phase: "sunrise", RegistryPhase: "custom:early", Registrant: "owner", ApplicationID: id, Status: status},
		"portfolio": {
			Phase: "sunrise", Registrant: "configured", ReportData: report.Repack("", rows),
			Statuses: map[string]lifecycle.Status{name: status}, ApplicationIDs: map[string]string{name: id},
		},
	} {
		if got := state.glimpses(); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, want %+v", kind, got, want)
		}
	}
}

func TestUpgradeFailsASavedPlanThatMayAlreadyHaveAskedForTheApplication(t *testing.T) {
	planner := filing.NewOfflinePlanner(invocation.Invocation{SavesPlan: true}, nil)
	planner.Plan(t.Context(), filing.Changes{NamesUnknown: true, OfUnknownNames: lifecycle.Identity{Phase: lifecycle.Phase{Value: "landrush"}}})
	epp := New("test")
	epp.planner.Store(planner)

	state := `{"ascii_name": "acme.example", "phase": "landrush", "application_id": "APP-1", "status": "validated"}`
	request := &tfprotov6.UpgradeResourceStateRequest{TypeName: "epp_launch_application", RawState: &tfprotov6.RawState{JSON: []byte(state)}}
	response, err := epp.Server().UpgradeResourceState(t.Context(), request)
	if err != nil || len(response.Diagnostics) != 1 {
		t.Fatalf("got %+v, %v", response, err)
	}
	if got := response.Diagnostics[0]; got.Severity != tfprotov6.DiagnosticSeverityError || !strings.Contains(got.Detail, "APP-1") {
		t.Errorf("got %+v", got)
	}
}
