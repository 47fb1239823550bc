package filing

import (
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/journal"
)

// A plan leaves word in the journal of the filings that it would take over, for other workspaces and for its own apply.

func recordsOfWanting(changes Changes, preview Preview) []journal.Change {
	var records []journal.Change
	for i, kept := range changes.Keep {
		if kept.Filing.JustImported && !preview.Kept[i].Failed() {
			records = append(records, recordWanting(kept.Filing))
		}
	}
	own := changes.ownFilings()
	for _, planned := range preview.Orders {
		if planned.Adopts != nil && !own.has(*planned.Adopts) && !planned.Problems.Failed() {
			records = append(records, recordWanting(*planned.Adopts))
			if planned.Adopts.State.IsOpen() {
				records = append(records, recordIfNew(*planned.Adopts, false))
			}
		}
	}
	return records
}

func recordWanting(f Filing) journal.Change {
	return annotate(f, func(entry *journal.Entry) { entry.Wanted = true })
}

// recordIfNew keeps an order from repeating an application that only a plan has shown.
func recordIfNew(f Filing, isEnded bool) journal.Change {
	return journal.Change{Name: f.Name, Decide: func(current []journal.Entry) []journal.Entry {
		if slices.ContainsFunc(current, f.isEntry) {
			return nil
		}
		entry := f.entry(isEnded)
		entry.OnlyPlanned = true
		return []journal.Entry{entry}
	}}
}
