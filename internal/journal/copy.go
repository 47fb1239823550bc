package journal

import (
	"maps"
	"slices"
)

// CopyFrom adds what another journal has and this one lacks, as when a registry has moved to another host, or the journal to a database.
func (j *Journal) CopyFrom(other *Journal) error {
	all, err := other.All()
	if err != nil {
		return err
	}
	var changes []Change
	for _, name := range slices.Sorted(maps.Keys(all)) {
		changes = append(changes, Change{Name: name, isCopy: true, Decide: func(current []Entry) []Entry { return newsIn(all[name], current) }})
	}
	if len(changes) > 0 {
		if err := j.Update(changes...); err != nil {
			return err
		}
	}
	return j.copyMessages(other)
}

// newsIn returns the entries that are not known, and those that have an outcome where the known one has none.
func newsIn(entries, known []Entry) []Entry {
	return slices.DeleteFunc(slices.Clone(entries), func(entry Entry) bool {
		i := slices.IndexFunc(known, func(other Entry) bool { return other.ID == entry.ID })
		return i >= 0 && (known[i].State != Sent || entry.State != Filed)
	})
}

func (j *Journal) copyMessages(other *Journal) error {
	messages, err := other.savedMessages()
	if err != nil || len(messages) == 0 {
		return err
	}
	known, err := j.savedMessages()
	isKnown := map[string]bool{}
	for _, saved := range known {
		isKnown[saved.Key] = true
	}
	for _, saved := range messages {
		if err == nil && !isKnown[saved.Key] {
			err = j.saveMessage(saved)
		}
	}
	return err
}
