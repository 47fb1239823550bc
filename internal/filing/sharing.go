package filing

import (
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
)

// The roster sees only one provider configuration, and only the resources that a plan includes.
// This file leaves in the journal what a removal must know of the others.

// recordHandOver comes before the journal hears of a resource that imports or adopts the filing.
func recordHandOver(f Filing) journal.Change {
	return annotateWhere(f.Name, f.mayBeEntry, func(entry *journal.Entry) {
		entry.Shared = entry.Shared || mayHaveHolder(*entry)
		// Terraform tells no provider of a state rm. A keeper that still has it says so at its next plan.
		entry.KeptBy = ""
	})
}

// mayHaveHolder reports whether a resource got the filing, and is not known to have let go.
func mayHaveHolder(entry journal.Entry) bool {
	return entry.Held || entry.Run != "" || len(entry.Recipients) > 0
}

// recordKeeper notes that a plan leaves the filing in its resource. An import that is only planned counts for nothing.
func recordKeeper(f Filing) journal.Change {
	if f.JustImported {
		return noChange(f.Name)
	}
	return annotate(f, func(entry *journal.Entry) {
		entry.Shared = entry.Shared || f.isKeptElsewhere(*entry)
		entry.KeptBy = f.keeper()
	})
}

// recordNoLongerKept takes the resource's own mark back, when a plan removes the filing from it.
func recordNoLongerKept(f Filing) journal.Change {
	return annotate(f, func(entry *journal.Entry) {
		if entry.KeptBy == f.keeper() {
			entry.KeptBy = ""
		}
	})
}

// recordRefusal wipes the marks of other plans, once they have stopped a removal.
// A resource that still has or wants the filing makes its mark again at its next plan.
func recordRefusal(f Filing) journal.Change {
	return annotateWhere(f.Name, f.mayBeEntry, func(entry *journal.Entry) {
		entry.Shared = entry.Shared || f.isKeptElsewhere(*entry)
		entry.Wanted, entry.KeptBy = false, ""
	})
}

// recordsOfSharing notes the filings that one state has twice.
func recordsOfSharing(conflicts []lifecycle.Conflict) []journal.Change {
	var records []journal.Change
	for _, conflict := range conflicts {
		if conflict.First.Role == lifecycle.Holds {
			records = append(records, annotate(Filing{Filing: conflict.First.Filing}, func(entry *journal.Entry) { entry.Shared = true }))
		}
	}
	return records
}

func (f Filing) isKeptElsewhere(entry journal.Entry) bool {
	return entry.KeptBy != "" && entry.KeptBy != f.keeper()
}

// keeper stands for the resource that has this copy of the filing, whose address Terraform does not tell.
func (f Filing) keeper() string {
	switch {
	case !f.TakenAt.IsZero():
		return f.TakenAt.UTC().Format(time.RFC3339Nano)
	case f.Imported:
		// Release 0.1.0 did not record when.
		return "importer"
	}
	return "filer"
}
