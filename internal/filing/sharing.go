package filing

import (
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
)

// A plan with -target cannot tell a resource that it leaves out from one whose state is lost.
// This file keeps in the journal whether there may be such a resource.

// recordHandOver comes before the journal hears of a resource that imports or adopts the filing.
func recordHandOver(f Filing) journal.Change {
	return annotateWhere(f.Name, f.mayBeEntry, func(entry *journal.Entry) {
		entry.Shared = entry.Shared || mayHaveHolder(*entry)
	})
}

// mayHaveHolder reports whether a resource got the filing, and is not known to have let go.
func mayHaveHolder(entry journal.Entry) bool {
	return entry.Held || entry.Run != "" || len(entry.Recipients) > 0
}

// recordSharing is for a filing that a plan has seen in two resources.
func recordSharing(f lifecycle.Filing) journal.Change {
	return annotate(Filing{Filing: f}, func(entry *journal.Entry) { entry.Shared = true })
}

// mayBeShared reports whether another resource has had the filing too, or the journal cannot rule that out.
func (f Filing) mayBeShared(entries []journal.Entry) bool {
	isOwn := func(recipient journal.Recipient) bool { return recipient.TakenAt.Equal(f.TakenAt) }
	isOriginKnown := f.TakenAt.IsZero()
	for _, entry := range entriesWhere(f.mayBeEntry, entries) {
		// A filing can have two entries, as when it was imported with no journal.
		if entry.Shared || entry.ID != f.ID && mayHaveHolder(entry) {
			return true
		}
		isOriginKnown = isOriginKnown || slices.ContainsFunc(entry.Recipients, isOwn)
	}
	return !isOriginKnown
}
