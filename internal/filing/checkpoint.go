package filing

import (
	"maps"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

// A plan can give no Seal to an order while its identity or the provider block is unknown. If the
// journal has a filing that the order may repeat, a saved plan is sealed with the journal's
// checkpoint instead. Its apply plans the checkpoint that it finds, and Terraform compares the two.

func (p *Planner) planCheckpoint(changes Changes, preview *Preview) {
	switch {
	case p.command.AppliesSavedPlan:
		// A journal that cannot be read has none, and so stops only a plan that needs it.
		found, _ := p.recorder.checkpoint()
		own := changes.ownFilings()
		// A resource with no filing has no entry to be tied by.
		preview.Checkpoint, preview.MayBeTied = found.Label, len(own) == 0 || len(own.tiesTo(found)) > 0
	case p.command.SavesPlan:
		var problems problem.List
		preview.Checkpoint, problems = p.recorder.checkpointFor(p.dependenceOf(changes))
		preview.General.Add(problems...)
		if preview.Checkpoint == "" {
			preview.General.Add(p.recorder.untie(changes.ownFilings())...)
		}
	}
}

func (own ownFilings) tiesTo(checkpoint journal.Checkpoint) []journal.Entry {
	return entriesWhere(func(entry journal.Entry) bool { return own.has(withFacts(entry)) }, checkpoint.Tied)
}

// untie takes back what an earlier plan has left, which may never be applied.
func (e *Engine) untie(own ownFilings) problem.List {
	found, _ := e.checkpoint()
	var records []journal.Change
	for _, entry := range own.tiesTo(found) {
		records = append(records, journal.Untie(entry))
	}
	if len(records) == 0 {
		return nil
	}
	return e.write(records...)
}

// CheckCheckpoint is for the removals of a replacement, which Terraform makes before it compares the two.
func (e *Engine) CheckCheckpoint(planned string) problem.List {
	if planned == "" {
		return nil
	}
	if found, _ := e.checkpoint(); found.Label != planned {
		return problem.List{explainOtherJournal()}
	}
	return nil
}

// dependence is what a resource's apply will look up in the journal, with no seal to make up for its absence.
type dependence struct {
	unsealed asked
	// sealedLate are the orders of a replacement, whose seals are compared only after its removals.
	sealedLate asked
	own        ownFilings
	// isReplacement is set where the create is shown none of the resource's own filings.
	isReplacement bool
}

func (p *Planner) dependenceOf(changes Changes) dependence {
	d := dependence{unsealed: p.unjudged(changes).withRegistrantChanges(changes), own: changes.ownFilings(), isReplacement: changes.isReplacement()}
	if d.isReplacement {
		d.sealedLate = changes.asked()
	}
	return d
}

func (d dependence) isOn(entry journal.Entry, f Filing) bool {
	// A rejection that no state has seen is adopted, and not filed again unasked.
	standsInTheWay := f.MayStillWin() || entry.Live() && f.Status() == lifecycle.StatusRejected
	if d.own.has(f) {
		return d.isReplacement && standsInTheWay && d.unsealed.mayRepeat(f)
	}
	return standsInTheWay && d.unsealed.mayRepeat(f) || !f.State.IsFinal() && d.sealedLate.mayRepeat(f)
}

func (e *Engine) checkpointFor(d dependence) (string, problem.List) {
	if d.unsealed.isEmpty() && d.sealedLate.isEmpty() {
		return "", nil
	}
	all, err := e.allEntries()
	if err != nil {
		return "", problem.List{explainUnreadJournal(err)}
	}
	for _, name := range slices.Sorted(maps.Keys(all)) {
		for _, entry := range all[name] {
			if f := e.fromEntry(entry); d.isOn(entry, f) {
				checkpoint, err := e.setCheckpoint(entry, d.own.firstEntries(all))
				if err != nil {
					return "", problem.List{explainNoCheckpoint(f, err)}
				}
				return checkpoint, problem.List{explainCheckpoint(f)}
			}
		}
	}
	return "", nil
}

// setCheckpoint makes a new one for each command, so that no earlier copy or backup of the journal has it.
func (e *Engine) setCheckpoint(carrier journal.Entry, own []journal.Entry) (string, error) {
	// The apply relies on all that this plan writes, for any resource.
	if err := e.journal.CheckClaims(); err != nil {
		return "", err
	}
	current, err := e.journal.Checkpoint()
	if err != nil {
		return "", err
	}
	label := current.NextLabel(e.config.Invocation.ID())
	if len(own) > 0 {
		return label, e.journal.Update(journal.Tie(own[0], label))
	}
	return label, e.journal.Update(journal.Label(carrier, label))
}

// firstEntries returns those of the first filing that has any.
func (own ownFilings) firstEntries(all map[string][]journal.Entry) []journal.Entry {
	for _, name := range slices.Sorted(maps.Keys(own)) {
		if entries := entriesOf(*own[name], all[name]); len(entries) > 0 {
			return entries
		}
	}
	return nil
}
