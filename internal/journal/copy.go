package journal

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"time"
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

// newsIn returns what the entries add to the known ones. Each is taken once, since
// the copy is made at every run and must not undo what has happened since.
func newsIn(entries, known []Entry) []Entry {
	var news []Entry
	for _, entry := range entries {
		entry.Checkpoint = ""
		digest := digestOf(entry)
		if i := slices.IndexFunc(known, func(other Entry) bool { return other.ID == entry.ID }); i >= 0 {
			if slices.Contains(known[i].Copied, digest) {
				continue
			}
			entry = merge(known[i], entry)
		}
		entry.Copied = append(slices.Clone(entry.Copied), digest)
		news = append(news, entry)
	}
	return news
}

func digestOf(entry Entry) string {
	// An entry that was read from JSON can be written as JSON.
	encoded, _ := json.Marshal(entry)
	return fmt.Sprintf("%.8x", sha256.Sum256(encoded))
}

// merge has the facts of the entry that has come further, and every stake in the filing that either knows of.
// The known one may have been rebuilt from a state, which knows of no other holder.
func merge(known, copied Entry) Entry {
	merged := known
	if known.State == Sent && copied.State == Filed || known.Proof == "" && copied.Proof != "" {
		merged = copied
	}
	merged.Renewals = slices.MaxFunc([][]Renewal{known.Renewals, copied.Renewals}, func(a, b []Renewal) int { return len(a) - len(b) })
	merged.TakenAt = slices.MaxFunc([]time.Time{known.TakenAt, copied.TakenAt}, time.Time.Compare)
	merged.Held = known.Held || copied.Held
	merged.OnlyPlanned = known.OnlyPlanned && copied.OnlyPlanned
	merged.Shared = known.Shared || copied.Shared
	merged.Wanted = known.Wanted || copied.Wanted
	merged.UnappliedPolicy = cmp.Or(known.UnappliedPolicy, copied.UnappliedPolicy)
	merged.Run, merged.Copied = known.Run, known.Copied
	merged.Recipients = slices.Clone(known.Recipients)
	for _, recipient := range copied.Recipients {
		if !slices.ContainsFunc(known.Recipients, func(other Recipient) bool { return other.TakenAt.Equal(recipient.TakenAt) }) {
			merged.Recipients = append(merged.Recipients, recipient)
		}
	}
	return merged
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
