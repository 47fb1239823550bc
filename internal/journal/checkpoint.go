package journal

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// Checkpoint is a label that a plan puts on the journal. An apply that finds
// the same label has that journal, and neither another one nor an older copy.
type Checkpoint struct {
	// Label is a number, a hyphen and the command that made it. It is empty where there is no checkpoint.
	Label string
	// Tied has an entry of each resource that a plan has tied to it, where the resource had one.
	Tied []Entry
}

// The formats have nothing but entries, so these carry the label. tiedSuffix follows it in those of Checkpoint.Tied.
const tiedSuffix = "+"

// Checkpoint returns the latest.
func (j *Journal) Checkpoint() (Checkpoint, error) {
	all, err := j.All()
	var latest Checkpoint
	for _, name := range slices.Sorted(maps.Keys(all)) {
		for _, entry := range all[name] {
			label, isTied := strings.CutSuffix(entry.Checkpoint, tiedSuffix)
			if label > latest.Label {
				latest = Checkpoint{Label: label}
			}
			if isTied && label == latest.Label {
				latest.Tied = append(latest.Tied, entry)
			}
		}
	}
	return latest, err
}

// NextLabel returns one that sorts after this checkpoint's, unless the same command has made that.
func (c Checkpoint) NextLabel(command string) string {
	digits, maker, _ := strings.Cut(c.Label, "-")
	if maker == command {
		return c.Label
	}
	number, _ := strconv.Atoi(digits)
	return fmt.Sprintf("%06d-%s", number+1, command)
}

// Label puts a checkpoint's label on an entry, and leaves a tie to it in place.
func Label(carrier Entry, label string) Change {
	return relabel(carrier, func(old string) string { return max(old, label) })
}

// Tie is Label for an entry of the very resource whose plan needs the checkpoint.
func Tie(own Entry, label string) Change { return Label(own, label+tiedSuffix) }

// Untie is for one whose latest plan does not.
func Untie(own Entry) Change {
	return relabel(own, func(old string) string { return strings.TrimSuffix(old, tiedSuffix) })
}

func relabel(carrier Entry, next func(old string) string) Change {
	return Change{Name: carrier.Name, Decide: func(current []Entry) []Entry {
		for _, entry := range current {
			if entry.ID == carrier.ID {
				entry.Checkpoint = next(entry.Checkpoint)
				return []Entry{entry}
			}
		}
		return nil
	}}
}

func checkpointOf(entries []Entry, id string) string {
	for _, entry := range entries {
		if entry.ID == id {
			return entry.Checkpoint
		}
	}
	return ""
}
