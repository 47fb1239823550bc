package journal

// A checkpoint is a label that a plan puts on the journal. An apply that finds
// the same label has that journal, and neither another one nor an older copy.

// Checkpoint returns the label, or "" if there is none.
func (j *Journal) Checkpoint() (string, error) {
	all, err := j.All()
	var checkpoint string
	for _, entries := range all {
		for _, entry := range entries {
			checkpoint = max(checkpoint, entry.Checkpoint)
		}
	}
	return checkpoint, err
}

// SetCheckpoint replaces the label. The formats have only entries, so the given one carries it unless another does already.
func (j *Journal) SetCheckpoint(checkpoint string, carrier Entry) error {
	all, err := j.All()
	if err != nil {
		return err
	}
	var changes []Change
	for _, entries := range all {
		for _, entry := range entries {
			if entry.Checkpoint != "" {
				changes = append(changes, relabel(entry, checkpoint))
			}
		}
	}
	if len(changes) == 0 {
		changes = append(changes, relabel(carrier, checkpoint))
	}
	return j.Update(changes...)
}

func relabel(carrier Entry, checkpoint string) Change {
	return Change{Name: carrier.Name, Decide: func(current []Entry) []Entry {
		for _, entry := range current {
			if entry.ID == carrier.ID {
				entry.Checkpoint = checkpoint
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
