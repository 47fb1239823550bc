package filing

import (
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/journal"
)

// recall takes from the journal what the state does not know: what an earlier
// plan found and could not save, or the history of an imported application.
func (e *Engine) recall(t *tracked) error {
	entries, err := e.entries(t.Name)
	for _, entry := range entries {
		switch {
		case t.SeenBy == "" && t.ApplicationID != "" && entry.ApplicationID == t.ApplicationID && entry.State == journal.Filed:
			t.inherit(e.fromEntry(entry))
			// The marks are on the application, and not on its domain.
			t.Registered = t.Registered && !t.includeMarks
		case entry.ID != t.ID || t.SeenBy == "":
		case t.Status == Unconfirmed && entry.State != journal.Sent:
			t.inherit(e.fromEntry(entry))
		case !t.Registered:
			t.Shown = t.Shown || entry.Shown
			// A run may have been killed while it changed the registrant.
			for _, registrant := range []string{entry.Registrant, entry.OtherRegistrant} {
				if registrant != "" && !forRegistrant(t.Entry, registrant) {
					t.OtherRegistrant = registrant
				}
			}
			if entry.Rejected {
				t.Status = launch.Rejected
			}
		}
	}
	return err
}

// recallDomain does the same for an imported domain, once its ROID is known.
func (e *Engine) recallDomain(t *tracked) error {
	entries, err := e.entries(t.Name)
	for _, entry := range entries {
		if entry.State == journal.Filed && entry.Registered && entry.ROID == t.ROID {
			status := t.Status
			t.inherit(e.fromEntry(entry))
			t.Status = status
		}
	}
	return err
}

func (t *tracked) inherit(known Filing) {
	known.Kind = t.Kind
	t.Entry, t.Status, t.SeenBy = known.Entry, known.Status, known.SeenBy
}
