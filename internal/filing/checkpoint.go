package filing

import (
	"maps"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

// A plan can give no Seal to an order whose name, phase or registrant it does not know. If the
// journal has a filing that the order may repeat, a saved plan is sealed with the journal's
// checkpoint instead. Its apply plans the checkpoint that it finds, and Terraform compares the two.

func (e *Engine) planCheckpoint(changes Changes, preview *Preview) {
	switch command := e.config.Invocation; {
	case command.AppliesSavedPlan:
		// A journal that cannot be read has none, and so stops only a plan that needs it.
		preview.Checkpoint, _ = e.checkpoint()
	case command.SavesPlan:
		var problems problem.List
		preview.Checkpoint, problems = e.checkpointFor(changes)
		preview.General.Add(problems...)
	}
}

func (e *Engine) checkpointFor(changes Changes) (string, problem.List) {
	entry, found, err := e.findPossibleRepeat(changes)
	if err != nil {
		return "", problem.List{explainUnreadJournal(err)}
	}
	if !found {
		return "", nil
	}
	checkpoint, err := e.setCheckpoint(entry)
	if err != nil {
		return "", problem.List{explainNoCheckpoint(e.fromEntry(entry), err)}
	}
	return checkpoint, problem.List{explainCheckpoint(e.fromEntry(entry))}
}

func (e *Engine) findPossibleRepeat(changes Changes) (journal.Entry, bool, error) {
	unsealed := changes.asked().inPart()
	if unsealed.isEmpty() {
		return journal.Entry{}, false, nil
	}
	// An update has the resource's filings from its state. The create of a replacement has none.
	inState := changes.ownFilings()
	if changes.isReplacement() {
		clear(inState)
	}
	all, err := e.allEntries()
	for _, name := range slices.Sorted(maps.Keys(all)) {
		for _, entry := range all[name] {
			f := e.fromEntry(entry)
			// A rejection that no state has seen is adopted, and not filed again unasked.
			isUnseenRejection := entry.Live() && f.Status() == lifecycle.StatusRejected
			if (f.MayStillWin() || isUnseenRejection) && !inState.has(f) && unsealed.mayRepeat(f) {
				return entry, true, nil
			}
		}
	}
	return journal.Entry{}, false, err
}

// setCheckpoint gives a folder a new one for each command, since folders are copied. A
// database keeps its first, so that one workspace's plan does not outdate another's.
func (e *Engine) setCheckpoint(carrier journal.Entry) (string, error) {
	// The apply relies on all that this plan writes, for any resource.
	if err := e.journal.CheckClaims(); err != nil {
		return "", err
	}
	current, err := e.journal.Checkpoint()
	if err != nil || current != "" && e.config.JournalDatabase != nil {
		return current, err
	}
	checkpoint := e.config.Invocation.ID()
	return checkpoint, e.journal.SetCheckpoint(checkpoint, carrier)
}
