package filing

import (
	"slices"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

// Each alias is a process with a roster of its own. So their resources also leave their
// intents in the journal, where the later of two in one plan finds that they clash.

// adopter stands for any resource that only plans to import or adopt a filing.
const adopter = "adopter"

// holder stands for the resource that has this copy of the filing, whose address Terraform does not tell.
func (f Filing) holder() string {
	switch {
	case !f.TakenAt.IsZero():
		return f.TakenAt.UTC().Format(time.RFC3339Nano)
	case f.Imported:
		// Release 0.1.0 did not record when.
		return "importer"
	}
	return "filer"
}

// declaration is one intent on its way into the journal.
type declaration struct {
	filing *Filing
	holder string
	intent lifecycle.Intent
	// clashes is set once it is written.
	clashes  bool
	problems *problem.List
}

// declareIntents adds the clashes with the resources of other aliases to the preview.
// The same write notes the roster's conflicts.
func (e *Engine) declareIntents(changes Changes, conflicts []lifecycle.Conflict, preview *Preview) {
	declarations := declarationsOf(changes, preview)
	records := recordsOfSharing(conflicts)
	for i := range declarations {
		records = append(records, e.recordIntent(&declarations[i]))
	}
	preview.General.Add(e.write(records...)...)
	for _, d := range declarations {
		if d.clashes && !d.problems.Failed() {
			d.problems.Add(explainClash(*d.filing))
		}
	}
}

func declarationsOf(changes Changes, preview *Preview) []declaration {
	var all []declaration
	for i := range changes.Keep {
		kept := &changes.Keep[i]
		holder := kept.Filing.holder()
		if kept.Filing.JustImported {
			holder = adopter
		}
		intent := lifecycle.Intent{Keeps: true, GivesUp: kept.mayBeGivenUp()}
		all = append(all, declaration{filing: &kept.Filing, holder: holder, intent: intent, problems: &preview.Kept[i]})
	}
	for i := range preview.Removals {
		planned := &preview.Removals[i]
		intent := lifecycle.Intent{GivesUp: planned.givesUp()}
		all = append(all, declaration{filing: &planned.Filing, holder: planned.Filing.holder(), intent: intent, problems: &planned.Problems})
	}
	for i := range changes.MayAdopt {
		all = append(all, declaration{filing: &changes.MayAdopt[i], holder: adopter, intent: lifecycle.Intent{Keeps: true}, problems: &preview.General})
	}
	isOwn := changes.filingIDs()
	for i := range preview.Orders {
		if planned := &preview.Orders[i]; planned.Adopts != nil && !isOwn[planned.Adopts.ID] {
			all = append(all, declaration{filing: planned.Adopts, holder: adopter, intent: lifecycle.Intent{Keeps: true}, problems: &planned.Problems})
		}
	}
	return all
}

// recordFirstIntent is what the next plan would write of a new filing.
func (e *Engine) recordFirstIntent(f *Filing) journal.Change {
	return e.recordIntent(&declaration{filing: f, holder: f.holder(), intent: lifecycle.Intent{Keeps: true}})
}

func (e *Engine) recordIntent(d *declaration) journal.Change {
	return journal.Change{Name: d.filing.Name, Decide: func(current []journal.Entry) []journal.Entry {
		d.clashes = false
		entries := entriesWhere(d.filing.mayBeEntry, current)
		for i := range entries {
			d.enter(&entries[i], e.config.Invocation.ID)
		}
		return entries
	}}
}

// plansAtOnce is how many plans of one resource may overlap, as they can with -lock=false, and each still find its intent.
const plansAtOnce = 16

// enter adds the intent to its holder's latest, and holds it against the others.
func (d *declaration) enter(entry *journal.Entry, invocation string) {
	var others, earlier []journal.Intent
	for _, intent := range entry.Intents {
		isOfThisPlan := intent.Invocation == invocation || intent.Invocation == ""
		switch {
		case intent.Holder == adopter && !isOfThisPlan:
			// The entry's Wanted mark stands for it.
		case intent.Holder != d.holder:
			others = append(others, intent)
		case !isOfThisPlan:
			earlier = append(earlier, intent)
		}
	}
	for i := range others {
		other := &others[i]
		if other.Invocation == "" {
			// It may be of this plan.
			other.Invocation = invocation
		}
		if other.Invocation == invocation && d.intent.Clashes(lifecycle.Intent{Keeps: other.Keeps, GivesUp: other.GivesUp}) {
			d.clashes = true
		}
		entry.Shared = entry.Shared || d.holder != adopter && other.Holder != adopter
	}

	own := journal.Intent{Holder: d.holder, Keeps: d.intent.Keeps, GivesUp: d.intent.GivesUp}
	isRoutine := !own.GivesUp && d.holder != adopter && len(others) == 0
	if !isRoutine {
		own.Invocation = invocation
	}
	entry.Intents = slices.Concat(others, earlier[max(len(earlier)-plansAtOnce+1, 0):])
	if own.Keeps || own.GivesUp {
		entry.Intents = append(entry.Intents, own)
	}
}
