package journal

import (
	"bytes"
	"cmp"
	"encoding/json"
	"reflect"
	"slices"
)

// index is a store's entries in memory.
type index struct {
	byName map[string][]Entry
	count  int
	// dropped has the IDs of creates that had no effect, as far as the store remembers them.
	dropped map[string]bool
	// version grows with every change.
	version int
}

func newIndex() *index { return &index{byName: map[string][]Entry{}, dropped: map[string]bool{}} }

func (x *index) put(entry Entry) {
	entries := withEntry(x.byName[entry.Name], entry)
	x.count += len(entries) - len(x.byName[entry.Name])
	if x.byName[entry.Name] = entries; len(entries) == 0 {
		delete(x.byName, entry.Name)
	}
	x.version++
	if entry.State == NotFiled {
		x.dropped[entry.ID] = true
	}
}

// withEntry leaves its argument alone, since callers of Entries hold it.
// A create that had no effect is dropped, which keeps retries from growing the journal.
func withEntry(entries []Entry, entry Entry) []Entry {
	entries = slices.Clone(entries)
	if i := slices.IndexFunc(entries, func(e Entry) bool { return e.ID == entry.ID }); i >= 0 {
		entries[i] = entry
	} else {
		entries = append(entries, entry)
	}
	return slices.DeleteFunc(entries, func(e Entry) bool { return e.State == NotFiled })
}

type entryKey struct{ name, id string }

// decide lets each change see the ones before it, and returns the entries that differ from the index's.
// An entry that several of them change is returned once.
func (x *index) decide(changes []Change) []Entry {
	var written []Entry
	pending := map[string][]Entry{}
	positions := map[entryKey]int{}
	for _, change := range changes {
		current, ok := pending[change.Name]
		if !ok {
			current = x.byName[change.Name]
		}
		for _, entry := range change.Decide(current) {
			if change.isCopy && x.dropped[entry.ID] {
				continue
			}
			entry.Checkpoint = cmp.Or(entry.Checkpoint, checkpointOf(current, entry.ID))
			next := withEntry(current, entry)
			if slices.EqualFunc(current, next, sameEntry) {
				continue
			}
			current = next
			key := entryKey{name: entry.Name, id: entry.ID}
			if i, isWritten := positions[key]; isWritten {
				written[i] = entry
			} else {
				positions[key], written = len(written), append(written, entry)
			}
		}
		pending[change.Name] = current
	}
	return written
}

// sameEntry reports whether both would be written alike. The commonest cases need no encoding.
func sameEntry(a, b Entry) bool {
	if a.State != b.State || a.Shown != b.Shown || a.Held != b.Held {
		return false
	}
	if reflect.DeepEqual(&a, &b) {
		return true
	}
	recordA, errA := json.Marshal(a)
	recordB, errB := json.Marshal(b)
	return errA == nil && errB == nil && bytes.Equal(recordA, recordB)
}
