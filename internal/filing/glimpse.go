package filing

import (
	"cmp"

	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

// Glimpse is a filing as a state's attributes show it. Terraform hands a provider no more
// than that of a resource that is tainted or forgotten, unless the plan refreshes it.
type Glimpse struct {
	lifecycle.Identity
	ApplicationID       string
	ClientTransactionID string
	Status              lifecycle.Status
}

// NoteGlimpse keeps the run from repeating a filing that neither its operations nor the journal know of.
func (e *Engine) NoteGlimpse(g Glimpse) {
	if g.ApplicationID == "" && g.ClientTransactionID == "" {
		return
	}
	f := lifecycle.Filing{
		ID:   cmp.Or(g.ClientTransactionID, lifecycle.ImportedPrefix+g.Name+"/"+g.ApplicationID),
		Name: g.Name, Phase: g.Phase, RegistryPhase: g.Phase, Registrant: g.Registrant, ApplicationID: g.ApplicationID,
	}
	if f = f.Resume(g.Status, false); f.MayBeRepeatedUnseen() {
		e.memory.keepGlimpse(Filing{Filing: f})
	}
}

func (e *Engine) meetGlimpsed(j *job) error {
	own := cmp.Or(j.order.Succeeds, j.replaced.filing())
	for _, f := range e.memory.glimpsesOf(j.order.Name) {
		if !j.order.Identity().IsKnown() || !f.Duplicates(j.order.Identity()) || own != nil && own.IsSame(f.Filing) {
			continue
		}
		entries, err := e.entries(f.Name)
		if err != nil {
			return err
		}
		if len(entriesOf(f, entries)) == 0 {
			return problem.New("name", "Already filed", "The state has %s with this phase and registrant. Nothing was sent. %s", f, adviceOneHolder).WithSeverity(problem.Fatal)
		}
	}
	return nil
}
