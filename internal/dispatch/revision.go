package dispatch

import (
	"cmp"
	"context"
	"slices"
	"time"
)

// revisionSize keeps the most wanted names from waiting for the prices of a long list.
const revisionSize = 50

// startRevision has the terms of some creates asked for again, beside the creates that are leaving.
func (r *run) startRevision(ctx context.Context, now time.Time) {
	if r.isRevising || len(r.toRevise) == 0 || !r.hasCome(r.reviseAt, now) {
		return
	}
	entries := slices.Clone(r.toRevise[:min(len(r.toRevise), revisionSize)])
	r.toRevise, r.isRevising = r.toRevise[len(entries):], true
	indexes := make([]int, len(entries))
	for i, e := range entries {
		indexes[i] = e.index
	}
	go func() {
		revisions := r.batch.Revise(ctx, indexes)
		r.change(func() { r.endRevision(entries, revisions, time.Now()) })
	}()
}

func (r *run) endRevision(entries []*entry, revisions []Revision, now time.Time) {
	r.isRevising = false
	for i, e := range entries {
		r.takeRevision(e, revisions[i], now)
	}
	if slices.Contains(revisions, Changed) {
		// Prices have moved, so the list is asked about from the top.
		slices.SortFunc(r.toRevise, func(a, b *entry) int { return cmp.Compare(a.rank, b.rank) })
	} else if slices.Contains(revisions, StillAwaited) {
		r.reviseAt = r.reserveKnock(now)
	}
}

func (r *run) takeRevision(e *entry, revision Revision, now time.Time) {
	wasRefused := e.err != nil
	switch {
	case revision == StillAwaited:
		r.toRevise = append(r.toRevise, e)
	case revision == Dropped:
		r.finish(e, e.err, failed)
	case !wasRefused:
		e.lane.add(e)
	case revision == Changed:
		// It has had its turn, and goes behind those that have not.
		e.isRevised = true
		e.rank = len(r.batch.Creates) + e.index
		e.lane.add(e)
	case e.mayKnockOn:
		// The terms are as they were, so it may have been the phase after all.
		e.meet(notYet, now)
		e.lane.add(e)
	default:
		r.finish(e, e.err, failed)
	}
}
