package filing

import (
	"errors"
	"fmt"
	"net/url"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/dnsname"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
)

var phaseEscaper = strings.NewReplacer("%", "%25", "/", "%2F", ":", "%3A")

// ImportID is name/phase/applicationID for an application, and the name for a
// registration or for an application that became a domain without an ID.
func (f Filing) ImportID() string {
	if f.Kind == lifecycle.Registration || f.Domain != nil && f.ApplicationID == "" {
		return f.Name
	}
	return f.applicationImportID()
}

func (f Filing) applicationImportID() string {
	phase := launch.Phase{Value: phaseEscaper.Replace(f.RegistryPhase.Value), Name: phaseEscaper.Replace(f.RegistryPhase.Name)}
	return f.Name + "/" + phase.String() + "/" + f.ApplicationID
}

// ParseImportID is the inverse of ImportID.
func ParseImportID(kind launch.Kind, id string) (Filing, error) {
	parts := strings.SplitN(strings.TrimSpace(id), "/", 3)
	switch {
	case kind == launch.KindRegistration && len(parts) != 1:
		return Filing{}, errors.New("a domain's import ID is its name, such as acme.example")
	case kind == launch.KindApplication && (len(parts) != 3 || parts[2] == ""):
		return Filing{}, errors.New("an application's import ID is name/phase/applicationID, such as acme.example/sunrise/SR-17; the phase may be phase:name, or empty where the dialect allows")
	}
	name, err := dnsname.ToASCII(parts[0])
	if err != nil || kind == launch.KindRegistration {
		return Import(kind, name, launch.Phase{}, ""), err
	}
	value, subPhase, _ := strings.Cut(parts[1], ":")
	value, valueErr := url.PathUnescape(value)
	subPhase, subPhaseErr := url.PathUnescape(subPhase)
	if err := errors.Join(valueErr, subPhaseErr); err != nil {
		return Filing{}, fmt.Errorf("in the phase, write %% as %%25: %w", err)
	}
	return Import(kind, name, launch.Phase{Value: value, Name: subPhase}, parts[2]), nil
}

// importCommand is a shell line that brings the filing into a state.
func (f Filing) importCommand() string {
	resource, id := "epp_domain", f.Name
	if f.ApplicationID != "" && (f.Domain == nil || f.Kind == lifecycle.Application) {
		resource, id = "epp_launch_application", f.applicationImportID()
	}
	return fmt.Sprintf("terraform import %s.NAME '%s'", resource, strings.ReplaceAll(id, "'", `'\''`))
}
