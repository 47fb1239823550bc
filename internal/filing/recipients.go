package filing

import (
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
)

// recordRecipient notes that a resource of this workspace is about to be handed the filing. The policy is empty for an import.
func (e *Engine) recordRecipient(f Filing, policy lifecycle.Policy) journal.Change {
	recipient := journal.Recipient{TakenAt: f.TakenAt, Workspace: e.config.Workspace, Policy: string(policy)}
	isSuperseded := func(old journal.Recipient) bool {
		// Each plan of an import block imports anew.
		isEarlierImport := old.Policy == "" && old.Workspace == recipient.Workspace
		return isEarlierImport || old.TakenAt.Equal(f.TakenAt)
	}
	return annotate(f, func(entry *journal.Entry) {
		entry.Recipients = append(withoutRecipients(entry.Recipients, isSuperseded), recipient)
	})
}

// otherRecipients returns those that may still hold the filing.
func (e *Engine) otherRecipients(f Filing, entry journal.Entry) []lifecycle.Recipient {
	var others []lifecycle.Recipient
	for _, other := range withoutRecipients(entry.Recipients, f.speaksFor) {
		others = append(others, lifecycle.Recipient{InOtherWorkspace: other.Workspace != e.config.Workspace, Policy: lifecycle.Policy(other.Policy)})
	}
	return others
}

// speaksFor reports whether the recipient is the resource that has this copy of the filing, or has yielded to it.
func (f Filing) speaksFor(recipient journal.Recipient) bool {
	return recipient.TakenAt.Equal(f.TakenAt) || f.hasTakenOverFrom(recipient)
}

// hasTakenOverFrom reports whether the user has named this filing, by import or adopt, since the recipient got it.
func (f Filing) hasTakenOverFrom(recipient journal.Recipient) bool {
	return f.Imported && recipient.TakenAt.Before(f.TakenAt)
}

func withoutRecipients(all []journal.Recipient, isLeftOut func(journal.Recipient) bool) []journal.Recipient {
	return slices.DeleteFunc(slices.Clone(all), isLeftOut)
}
