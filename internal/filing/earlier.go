package filing

import (
	"cmp"
	"context"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
)

// earlier is a filing that an order would repeat.
type earlier struct {
	reading
	custody   lifecycle.Custody
	clearance lifecycle.Clearance
	// entry is as the journal had it before the reading, and zero for the resource's own filing.
	entry journal.Entry
	// inState is set where the resource's own state has it, so that any apply will know it too.
	inState bool
}

// meetEarlier reads every filing that the job's create would repeat, and lets the life
// cycle say what that means. Nothing is taken over unless the job is being applied.
func (e *Engine) meetEarlier(ctx context.Context, j *job) error {
	if j.order.Adopt != nil && j.order.Succeeds == nil {
		return e.adoptGiven(ctx, j)
	}
	entries, err := e.entries(j.order.Name)
	if err == nil {
		err = e.meetGlimpsed(j)
	}
	if err != nil {
		return err
	}
	all := e.listEarlier(j, entries)
	for i := range all {
		if err := e.clear(ctx, j, &all[i]); err != nil {
			return err
		}
	}
	j.cleared = all
	j.seal = e.sealOf(j, all)
	if j.order.AdoptUnknown && j.replaced != nil && j.replaced.Action == lifecycle.Abandon {
		// The apply takes the filing back, and may know it by another name.
		j.seal = SealNotKnown
		return nil
	}
	if len(all) == 0 {
		return nil
	}

	// The resource keeps its own filing whatever else there is. Otherwise the strictest clearance holds.
	decisive := slices.MinFunc(all, byPrecedence)
	if own := all[0]; own.custody == lifecycle.Own && own.clearance == lifecycle.Adopt {
		decisive = own
	}
	switch decisive.clearance {
	case lifecycle.Wait:
		return explainWait(decisive.reading)
	case lifecycle.AlreadyFiled:
		return explainAlreadyFiled(j.order, decisive.Filing)
	case lifecycle.Adopt:
		return e.adopt(j, decisive)
	}
	if j.order.Adopt != nil {
		// Whatever has the name now is not what was adopted.
		return explainSpentAdoption(*j.order.Succeeds, "the registry no longer has it")
	}
	return nil
}

// byPrecedence puts the strictest clearance first, and a live filing before a defeat.
func byPrecedence(a, b earlier) int {
	switch {
	case a.clearance != b.clearance:
		return cmp.Compare(a.clearance, b.clearance)
	case a.State.IsLive() == b.State.IsLive():
		return 0
	case a.State.IsLive():
		return -1
	}
	return 1
}

func (e *Engine) listEarlier(j *job, entries []journal.Entry) []earlier {
	var all []earlier
	var predecessors []journal.Entry
	own := cmp.Or(j.order.Succeeds, j.replaced.filing())
	if own != nil {
		predecessors = own.Predecessors
	}
	if j.order.Succeeds != nil {
		all = append(all, earlier{reading: asStored(*own), custody: lifecycle.Own, inState: true})
	}
	// The newest is read first: if a domain is its own, that settles the older ones.
	for _, entry := range slices.Backward(slices.Concat(lacking(entries, predecessors), entries)) {
		f := e.fromEntry(entry)
		isOwn := own != nil && own.IsSame(f.Filing)
		isProvenOver := entry.State == journal.Ended && f.State.IsFinal()
		if isOwn || isProvenOver || !j.order.Identity().IsKnown() || !f.Duplicates(j.order.Identity()) {
			continue
		}
		_, isPredecessor := findEntry(predecessors, entry.ID)
		all = append(all, earlier{reading: asStored(f), custody: e.custodyOf(entry), entry: entry, inState: isPredecessor && j.replaced == nil})
	}
	if j.replaced != nil && own.Duplicates(j.order.Identity()) {
		all = append(all, j.replaced.asEarlier())
	}
	return all
}

// clear reads an earlier filing, unless this plan has.
func (e *Engine) clear(ctx context.Context, j *job, found *earlier) error {
	if j.replaced != nil && found.ID == j.replaced.Filing.ID {
		return nil
	}
	if found.custody != lifecycle.UnderWay {
		var err error
		if found.reading, err = e.readFor(ctx, found.Filing, j.applying); err != nil {
			return err
		}
		change := e.recordReading(found.reading, sameCustody)
		if j.applying {
			change = e.record(found.Filing, sameCustody)
		}
		j.problems.Add(e.write(change)...)
	}
	found.clearance = lifecycle.BeforeCreate(found.custody, found.verdict())
	if found.clearance == lifecycle.Proceed && found.entry.Live() && !found.State.IsFinal() {
		j.problems.Add(explainSuccession(found.Filing))
	}
	return nil
}

// readFor lets a plan go by its own refresh. An apply always asks.
func (e *Engine) readFor(ctx context.Context, f Filing, applying bool) (reading, error) {
	if r, ok := e.memory.readingOf(f); ok && !applying {
		return r, nil
	}
	return e.read(ctx, f, readOptions{})
}

// adopt takes an earlier filing in the place of a new one.
func (e *Engine) adopt(j *job, found earlier) error {
	if !found.inState {
		j.seal = adopts(found.Filing)
	}
	if found.custody != lifecycle.Own {
		found.Kind = lifecycle.Kind(j.order.Kind)
		found.Predecessors = predecessorsOf(j.cleared)
		if j.applying {
			if err := e.claimOrphan(j.order, &found); err != nil {
				return err
			}
		}
	}
	j.problems.Add(explainAdoption(found, j.applying))
	j.takeOver(found.reading)
	return nil
}

// claimOrphan makes this run the filing's holder, unless another has been quicker.
func (e *Engine) claimOrphan(order Order, found *earlier) error {
	var isTaken bool
	err := e.journal.Update(journal.Change{Name: found.Name, IsClaim: true, Decide: func(current []journal.Entry) []journal.Entry {
		old, _ := findEntry(current, found.ID)
		// A run that has lost its lock looks ended, and may still record an ID.
		hasLateID := old.ApplicationID != "" && found.ApplicationID == ""
		if isTaken = old.Held || old.Run != found.entry.Run || hasLateID; isTaken {
			return nil
		}
		found.TakenAt = takeOverTime(current)
		entry := found.Filing.entry(false)
		entry.Run, entry.TakenAt, entry.Recipients, entry.Copied = e.journal.Run(), found.TakenAt, old.Recipients, old.Copied
		entry.Shared = old.Shared || mayHaveHolder(old)
		return []journal.Entry{entry}
	}})
	if err == nil && isTaken {
		return explainAlreadyFiled(order, found.Filing)
	}
	return err
}

// adoptGiven takes the filing that the user named.
func (e *Engine) adoptGiven(ctx context.Context, j *job) error {
	given, err := e.read(ctx, *j.order.Adopt, readOptions{})
	if err != nil {
		return err
	}
	if j.order.Adopt.ApplicationID == "" {
		j.seal = sealOfDomain(j.order, given)
	}
	if given.grounds.IsFailure() {
		return explainFailedAdoption(given)
	}
	if err := e.checkIsSameDomain(j.order, given); err != nil {
		return err
	}
	if j.order.Seal.forbidsCreate() && j.order.Seal != j.seal {
		return explainBrokenSeal(j.order)
	}
	if j.applying {
		j.problems.Add(e.write(recordHandOver(given.Filing), e.record(given.Filing, inState))...)
	}
	j.takeOver(given)
	return nil
}

// checkIsSameDomain keeps an adoption by name from taking another customer's domain, where
// the one that we filed has gone. A listing offers the name without asking the registry.
func (e *Engine) checkIsSameDomain(order Order, given reading) error {
	if order.Adopt.ApplicationID != "" || given.Domain == nil || order.Registrant == "" || given.Seen.Registrant == order.Registrant {
		return nil
	}
	entries, err := e.entries(order.Name)
	for _, entry := range entries {
		if entry.Live() && entry.Registered && entry.Registrant == order.Registrant && entry.ROID != given.Domain.ROID {
			return explainOtherDomain(order, given.Seen.Registrant)
		}
	}
	return err
}

func (j *job) takeOver(r reading) {
	j.filed, j.adopted = &r, true
	j.problems.Add(r.problems...)
	if drift := r.Drift(j.order.DomainData); !j.applying && !drift.Empty() {
		j.problems.Warn("", "Adopted filing will be changed", "Once adopted, %s is updated to match the configuration: %s.", r.Filing, drift)
	}
}

// predecessorsOf returns the applications that a new filing leaves behind without proof that they are over.
func predecessorsOf(cleared []earlier) []journal.Entry {
	var entries []journal.Entry
	for _, found := range cleared {
		if found.clearance == lifecycle.Proceed && found.ApplicationID != "" && !found.State.IsFinal() {
			entry := found.Filing.entry(true)
			entry.SetAside = found.custody == lifecycle.SetAside
			entries = append(entries, entry)
		}
	}
	return entries
}
