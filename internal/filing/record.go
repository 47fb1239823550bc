package filing

import (
	"errors"
	"slices"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

func findEntry(entries []journal.Entry, id string) (journal.Entry, bool) {
	if i := slices.IndexFunc(entries, func(entry journal.Entry) bool { return entry.ID == id }); i >= 0 {
		return entries[i], true
	}
	return journal.Entry{}, false
}

// write is for records that no create depends on. So a read-only journal is a
// warning, and drift detection works in a read-only checkout.
func (e *Engine) write(changes ...journal.Change) problem.List {
	err := e.takeOverJournals()
	if err == nil {
		err = e.journal.Update(changes...)
	}
	if err == nil {
		return nil
	}
	severity := problem.Warning
	if errors.Is(err, journal.ErrUnreadable) {
		severity = problem.Fatal
	}
	return problem.List{problem.New("", "Journal not updated", "%v.", err).WithSeverity(severity)}
}

// custodyChange says who looks after a filing from now on.
type custodyChange int

const (
	sameCustody custodyChange = iota
	inState
	abandoned
	setAside
	forgotten
)

// noChange is for a filing of another account or registry, which has no place in this journal.
func noChange(name string) journal.Change {
	return journal.Change{Name: name, Decide: func([]journal.Entry) []journal.Entry { return nil }}
}

// recordReading is record for a reading that nothing is done about yet. The user's word is
// written down only when it is acted on, so that a plan with a wrong one does no harm.
func (e *Engine) recordReading(r reading, next custodyChange) journal.Change {
	if r.grounds == lifecycle.UsersWord {
		return e.record(r.recalled, next)
	}
	return e.record(r.Filing, next)
}

// record brings the filing's entry up to date.
func (e *Engine) record(f Filing, next custodyChange) journal.Change {
	return e.change(f, next, func(old journal.Entry, known bool) bool {
		// Another run may have found the ID since this one read the journal.
		return known && f.State == lifecycle.Unconfirmed && old.ApplicationID != ""
	})
}

// recordCustody is record for a filing that was not read, of which the journal may know more.
func (e *Engine) recordCustody(f Filing, next custodyChange) journal.Change {
	return e.change(f, next, func(_ journal.Entry, known bool) bool { return known })
}

func (e *Engine) change(f Filing, next custodyChange, journalKnowsBetter func(old journal.Entry, known bool) bool) journal.Change {
	if !e.isOwnWitness(f.SeenBy) {
		return noChange(f.Name)
	}
	return journal.Change{Name: f.Name, Decide: func(current []journal.Entry) []journal.Entry {
		entry, known := findEntry(current, f.ID)
		if !journalKnowsBetter(entry, known) {
			entry = f.updated(entry, next)
		}
		changed := lacking(current, f.Predecessors)
		for _, other := range current {
			// After an import with no journal, one application can have two entries.
			if other.ID != f.ID && f.isEntry(other) && next > inState {
				changed = append(changed, withCustody(other, f, next))
			}
		}
		return append(changed, withCustody(entry, f, next))
	}}
}

// updated returns the filing's entry, with the custody of the old one.
func (f Filing) updated(old journal.Entry, next custodyChange) journal.Entry {
	// A rejection that no state has seen is not given up. It stays to be adopted, so that it is not filed again unasked.
	isSeenRejection := f.Status() == lifecycle.StatusRejected && (old.Held || next == inState)
	// A domain in redemption and an allocation with no domain can be seen long after they were given up.
	isRemnant := next != inState && (f.State == lifecycle.Deleting || f.State == lifecycle.Allocated)
	staysGivenUp := old.State == journal.Ended && (!f.State.IsLive() || isRemnant)
	entry := f.entry(isSeenRejection || staysGivenUp)
	entry.Run, entry.Held, entry.TakenAt, entry.Recipients = old.Run, old.Held, old.TakenAt, old.Recipients
	entry.Shared, entry.OnlyPlanned = old.Shared, old.OnlyPlanned
	entry.Wanted, entry.SetAside, entry.UnappliedPolicy, entry.Copied = old.Wanted, old.SetAside, old.UnappliedPolicy, old.Copied
	return entry
}

func withCustody(entry journal.Entry, f Filing, next custodyChange) journal.Entry {
	entry.OnlyPlanned = entry.OnlyPlanned && next == sameCustody
	switch next {
	case sameCustody:
	case inState:
		entry.Held = true
		if !f.JustImported {
			entry.Recipients = withoutRecipients(entry.Recipients, f.hasTakenOverFrom)
		}
		if !f.JustImported && f.TakenAt.After(entry.TakenAt) {
			entry.TakenAt, entry.Wanted, entry.SetAside = f.TakenAt, false, false
		}
	default:
		entry.Recipients = withoutRecipients(entry.Recipients, f.speaksFor)
		if entry.TakenAt.After(f.TakenAt) {
			// Another resource has taken it over, and looks after it.
			return entry
		}
		entry.Run, entry.Held, entry.TakenAt, entry.UnappliedPolicy = "", false, time.Time{}, ""
		entry.SetAside = next == setAside
		if next == forgotten && entry.Live() {
			entry.State = journal.Ended
		}
	}
	return entry
}

// lacking returns those of the entries that the journal does not have.
func lacking(current, entries []journal.Entry) []journal.Entry {
	return slices.DeleteFunc(slices.Clone(entries), func(entry journal.Entry) bool {
		_, known := findEntry(current, entry.ID)
		return known
	})
}

// annotate changes the entries that stand for a filing, if there are any.
func annotate(f Filing, edit func(*journal.Entry)) journal.Change {
	return annotateWhere(f.Name, f.isEntry, edit)
}

func annotateWhere(name string, matches func(journal.Entry) bool, edit func(*journal.Entry)) journal.Change {
	return journal.Change{Name: name, Decide: func(current []journal.Entry) []journal.Entry {
		matching := entriesWhere(matches, current)
		for i := range matching {
			edit(&matching[i])
		}
		return matching
	}}
}

func entriesOf(f Filing, entries []journal.Entry) []journal.Entry {
	return entriesWhere(f.isEntry, entries)
}

func entriesWhere(matches func(journal.Entry) bool, entries []journal.Entry) []journal.Entry {
	return slices.DeleteFunc(slices.Clone(entries), func(entry journal.Entry) bool { return !matches(entry) })
}

func (f Filing) isEntry(entry journal.Entry) bool { return f.IsSame(withFacts(entry).Filing) }

func (f Filing) mayBeEntry(entry journal.Entry) bool {
	return f.isEntry(entry) || entry.Live() && f.MayBeSame(withFacts(entry).Filing)
}

// custodyOf says who looks after an entry that is not the asking resource's own.
func (e *Engine) custodyOf(entry journal.Entry) lifecycle.Custody {
	switch {
	case entry.Live() && (e.journal.Running(entry.Run) || e.config.Invocation.Includes(entry.Run)):
		// Terraform ends an alias's process once it has the state of its last resource.
		return lifecycle.UnderWay
	case entry.Held, entry.OnlyPlanned:
		return lifecycle.Held
	case entry.SetAside:
		return lifecycle.SetAside
	case entry.Live():
		return lifecycle.Orphan
	}
	return lifecycle.Forgotten
}
