package filing

import (
	"errors"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/journal"
)

// absence is why the registry does not hold a filing.
type absence int

const (
	present absence = iota
	// ended is withdrawn or deleted.
	ended
	// neverFiled is a create that had no effect.
	neverFiled
)

// tracked is a filing in the course of one operation.
type tracked struct {
	Filing
	absence  absence
	problems Problems
	// onWord is set where the outcome rests on resolved_filings alone. It is written
	// down only when it is acted on, so that a plan with a wrong answer does no harm.
	onWord bool
	// unsure is set where it cannot be told what became of the filing.
	unsure *Problem
	// exists is set where the registry shows what may be an unconfirmed application, short of proof.
	exists bool
	// free is set where a plain create had no effect and the name can still be had.
	free bool

	includeMarks bool
	application  launch.Application
}

func (t *tracked) result() Result {
	if t.absence != present || t.ID == "" {
		return Result{Problems: t.problems}
	}
	return Result{Filing: &t.Filing, Problems: t.problems}
}

// fromEntry returns the filing that a journal entry stands for.
func (e *Engine) fromEntry(entry journal.Entry) Filing {
	f := Filing{Entry: entry, Status: launch.PendingValidation, SeenBy: e.account()}
	if entry.State == journal.Sent {
		f.Status = Unconfirmed
	} else if entry.Rejected {
		f.Status = launch.Rejected
	}
	f.State, f.Rejected, f.Run, f.Held = "", false, "", false
	return f
}

func (e *Engine) entries(name string) ([]journal.Entry, error) {
	entries, err := e.journal.Entries(name)
	return entries[name], err
}

func findEntry(entries []journal.Entry, id string) (journal.Entry, bool) {
	if i := slices.IndexFunc(entries, func(entry journal.Entry) bool { return entry.ID == id }); i >= 0 {
		return entries[i], true
	}
	return journal.Entry{}, false
}

// custody says who looks after a filing from now on.
type custody int

const (
	sameCustody custody = iota
	inState
	released
)

// record brings the filing's entry up to date.
func (t *tracked) record(next custody) journal.Change {
	f, absence, onWord := t.Filing, t.absence, t.onWord
	return journal.Change{Name: f.Name, Decide: func(current []journal.Entry) []journal.Entry {
		old, known := findEntry(current, f.ID)
		entry := f.Entry
		entry.Run, entry.Held, entry.Rejected = old.Run, old.Held || next == inState, f.Status == launch.Rejected
		switch {
		case onWord && !known:
			return nil
		case onWord, f.Status == Unconfirmed && absence == present && known && old.State != journal.Sent:
			// What the journal has is better founded.
			old.Held = entry.Held
			entry = old
		case absence == neverFiled:
			entry.State = journal.NotFiled
		// A rejected filing that no state has seen stays to be adopted, so that it is not filed again unasked.
		case absence == ended, f.Status == launch.Rejected && entry.Held:
			entry.State = journal.Ended
		case f.Status != Unconfirmed:
			entry.State = journal.Filed
		default:
			entry.State = journal.Sent
		}
		if next == released {
			entry.Run, entry.Held = "", false
		}
		return []journal.Entry{entry}
	}}
}

// hold notes that a state has the filing, and changes nothing else that the journal knows.
func hold(f Filing) journal.Change {
	return journal.Change{Name: f.Name, Decide: func(current []journal.Entry) []journal.Entry {
		entry, ok := findEntry(current, f.ID)
		if !ok {
			return (&tracked{Filing: f}).record(inState).Decide(current)
		}
		entry.Held = true
		return []journal.Entry{entry}
	}}
}

// Hold tells the journal that a state has these filings, so that no other resource adopts them.
func (e *Engine) Hold(filings []Filing) Problems {
	var changes []journal.Change
	for _, f := range filings {
		if f.SeenBy == e.account() {
			changes = append(changes, hold(f))
		}
	}
	return e.write(changes...)
}

// write is for records that no create depends on. So a read-only journal is a
// warning, and drift detection works in a read-only checkout.
func (e *Engine) write(changes ...journal.Change) Problems {
	err := e.journal.Update(changes...)
	if err == nil {
		return nil
	}
	return Problems{{Warning: !errors.Is(err, journal.ErrUnreadable), Summary: "Journal not updated", Detail: err.Error() + "."}}
}
