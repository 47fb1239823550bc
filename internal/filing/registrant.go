package filing

import (
	"context"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
)

// claimRegistrant records a change of registrant before it is sent, unless that would make one application the duplicate of another.
func (e *Engine) claimRegistrant(ctx context.Context, f Filing, registrant string) error {
	entries, err := e.entries(f.Name)
	if err != nil {
		return err
	}
	isRival := func(entry journal.Entry) bool { return e.fromEntry(entry).WouldBeDuplicatedBy(f.Filing, registrant) }
	var cleared []string
	for _, entry := range entriesWhere(isRival, entries) {
		r, err := e.read(ctx, e.fromEntry(entry), readOptions{})
		if err != nil {
			return err
		}
		switch {
		case !lifecycle.MayYetWin(e.custodyOf(entry), r.verdict()):
			cleared = append(cleared, entry.ID)
		case !r.State.IsOpen():
			return explainUnreadRival(r)
		}
	}

	var rival *Filing
	record := e.record(f, sameCustody)
	err = e.journal.Update(journal.Change{Name: f.Name, Decide: func(current []journal.Entry) []journal.Entry {
		rival = nil
		for _, entry := range entriesWhere(isRival, current) {
			if !slices.Contains(cleared, entry.ID) {
				rival = new(e.fromEntry(entry))
				return nil
			}
		}
		return record.Decide(current)
	}})
	if err == nil && rival != nil {
		return explainDuplicateByChange(f, *rival)
	}
	return err
}
