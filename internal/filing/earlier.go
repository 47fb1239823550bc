package filing

import (
	"context"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/journal"
)

// duplicates reports whether filing the order would repeat the entry's filing.
func (o Order) duplicates(entry journal.Entry) bool {
	f := Filing{Entry: entry}
	return entry.Live() && forRegistrant(entry, o.Registrant) && (o.Phase == f.AskedPhase() || o.Phase == f.Ref().Phase)
}

// meetEarlier looks for a filing that makes the job's create needless. One that no
// state is known to hold becomes the job's own; one that is held or under way is an error.
// Nothing is taken over unless commit is set.
func (e *Engine) meetEarlier(ctx context.Context, j *job, commit bool) error {
	if j.order.Adopt != nil {
		return e.adoptGiven(ctx, j, commit)
	}
	entries, err := e.entries(j.order.Name)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if !j.order.duplicates(entry) {
			continue
		}
		earlier := &tracked{Filing: e.fromEntry(entry)}
		if e.journal.Running(entry.Run) {
			return earlier.alreadyFiled()
		}
		if err := e.read(ctx, earlier); err != nil {
			return err
		}
		earlier.onWord = earlier.onWord && !commit
		if earlier.absence == present && !entry.Held {
			return e.adoptOrphan(j, earlier, entry, commit)
		}
		j.problems.add(e.write(earlier.record(sameCustody))...)
		if earlier.absence == present && earlier.Status != launch.Rejected {
			conflict := earlier.alreadyFiled()
			conflict.Conflict = true
			return conflict
		}
		if earlier.absence == ended {
			j.problems.warn("", "Earlier filing is gone", "The journal has %s, which the registry no longer has. It is filed anew, with a new fee.", earlier)
		}
	}
	return nil
}

func (f Filing) alreadyFiled() Problem {
	const unless = "Nothing was sent. If the resource was renamed, add a moved block. If it is tainted, run terraform untaint. " +
		"If another resource or another apply has the name, keep only one of the two."
	if f.Status == Unconfirmed {
		return problem("name", "Already filed", "A create for %s with this phase and registrant was already sent, as client transaction %s, and is unconfirmed. %s "+
			"Otherwise ask the registry about that transaction and add its answer to the provider block:\n\n%s", f.Name, f.ID, unless, f.resolutionHint())
	}
	return problem("name", "Already filed", "The journal has %s with this phase and registrant, and it is alive. %s "+
		"If no state has it any more, bring it back (in a portfolio, with adopt):\n\n  %s", f, unless, f.importCommand())
}

// adoptOrphan takes over a filing whose run ended before a state was saved.
func (e *Engine) adoptOrphan(j *job, orphan *tracked, seen journal.Entry, commit bool) error {
	orphan.Kind = string(j.order.Kind)
	if commit {
		var taken bool
		err := e.journal.Update(journal.Change{Name: orphan.Name, Decide: func(current []journal.Entry) []journal.Entry {
			entry, ok := findEntry(current, orphan.ID)
			if taken = !ok || entry.Held || entry.Run != seen.Run; taken {
				return nil
			}
			entries := orphan.record(sameCustody).Decide(current)
			entries[0].Run = e.journal.Run()
			return entries
		}})
		if err != nil {
			return err
		}
		if taken {
			return orphan.alreadyFiled()
		}
	}
	j.problems.warn("", "Earlier filing adopted", "The journal has %s (client transaction %s), which no state is known to hold. It is adopted, and no create is sent.", orphan, orphan.ID)
	e.takeOver(j, orphan, commit)
	return nil
}

// adoptGiven takes the filing that the user named.
func (e *Engine) adoptGiven(ctx context.Context, j *job, commit bool) error {
	given := &tracked{Filing: *j.order.Adopt}
	if err := e.read(ctx, given); err != nil {
		return err
	}
	if given.absence != present {
		return problem("adopt", "Nothing to adopt", "The registry no longer has %s. Remove it from adopt to file the name anew.", given)
	}
	if commit {
		j.problems.add(e.write(given.record(inState))...)
	}
	e.takeOver(j, given, commit)
	return nil
}

func (e *Engine) takeOver(j *job, earlier *tracked, commit bool) {
	j.Filing, j.exists, j.adopted = earlier.Filing, earlier.exists, true
	j.problems.add(earlier.problems...)
	if commit {
		e.noted.add(adopted, j.Filing)
		return
	}
	j.problems.add(e.noteMove(arriving, j.Filing)...)
	if drift := j.Drift(j.order.Data); !drift.Empty() {
		j.problems.warn("", "Adopted filing will be changed", "Once adopted, %s is updated to match the configuration: %s.", j, drift)
	}
}
