package provider

import (
	"reflect"
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/filing"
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
