package filing

import (
	"context"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
)

// Refresh reads the filings that one resource holds. One that cannot be read is
// returned as it was, with a failure. That is fatal only if the whole registry is lost.
// The second result holds the problems that concern no single name.
func (e *Engine) Refresh(ctx context.Context, filings []Filing) ([]Result, problem.List) {
	readings := make([]reading, len(filings))
	results := make([]Result, len(filings))
	e.Account.ForEach(ctx, len(filings), func(ctx context.Context, i int) error {
		r, err := e.read(ctx, filings[i], readOptions{})
		r.JustImported = filings[i].SeenBy == ""
		problems := slices.Concat(r.problems, explainReading(r))
		if r.hasOtherHolder {
			problems.Add(explainImportOfHeld(r.Filing))
		}
		if err != nil {
			problems = problem.List{explainOutage(r.Filing, err)}
		} else if !r.grounds.IsFailure() {
			problems.Add(e.findRevived(ctx, r.Filing)...)
		}
		readings[i], results[i] = r, resultOf(r.Filing, problems)
		return err
	})

	var changes []journal.Change
	for _, r := range readings {
		if r.grounds != lifecycle.Stored && r.grounds != lifecycle.NotFoundAtImport {
			e.memory.keepReading(r)
			if r.JustImported {
				changes = append(changes, recordHandOver(r.Filing), e.recordReading(r, inState), e.recordRecipient(r.Filing, ""))
			} else {
				changes = append(changes, e.recordReading(r, inState))
			}
		}
	}
	if e.isRegistryLost(ctx, readings) {
		for i := range results {
			results[i].Problems = results[i].Problems.Escalated()
		}
	}
	return results, append(e.write(changes...), e.Account.LoginWarnings()...)
}

// isRegistryLost reports whether failed readings speak of the account or the settings, and not of their names.
func (e *Engine) isRegistryLost(ctx context.Context, readings []reading) bool {
	anyRead := slices.ContainsFunc(readings, func(r reading) bool {
		return !r.grounds.IsFailure() && r.grounds != lifecycle.EarlierProof && r.grounds != lifecycle.NothingShown
	})
	failedOn := func(grounds lifecycle.Grounds) bool {
		return slices.ContainsFunc(readings, func(r reading) bool { return r.grounds == grounds })
	}
	switch {
	case anyRead:
		return false
	case failedOn(lifecycle.OtherSettings):
		return true
	case !failedOn(lifecycle.Unreadable):
		return false
	}
	_, err := e.Account.Query(ctx, eppclient.DomainInfo(registry.NobodysName(readings[0].Name)))
	return !registry.IsNotFound(err)
}

// findRevived reads the applications that were given up without proof in favour of this
// filing. One that lives after all is reported, and never withdrawn: no configuration speaks of it.
func (e *Engine) findRevived(ctx context.Context, f Filing) problem.List {
	entries, err := e.entries(f.Name)
	if err != nil || !f.State.IsLive() {
		return nil
	}
	var problems problem.List
	for _, entry := range slices.Concat(entries, lacking(entries, f.Predecessors)) {
		earlier := e.fromEntry(entry)
		if earlier.ApplicationID == "" || earlier.Proof > lifecycle.Shown || earlier.IsSame(f.Filing) || !earlier.Duplicates(f.Identity()) {
			continue
		}
		custody := e.custodyOf(entry)
		if entry.Live() && (custody == lifecycle.Held || custody == lifecycle.UnderWay) {
			continue
		}
		r, _ := e.read(ctx, earlier, readOptions{})
		if lifecycle.IsRevived(custody, r.verdict()) {
			problems.Add(explainRevival(r.Filing, f))
		} else if r.State.IsFinal() {
			problems.Add(e.write(e.recordReading(r, sameCustody))...)
		}
	}
	return problems
}

// Lookup reads an application that need not be in any state, with its marks.
func (e *Engine) Lookup(ctx context.Context, f Filing) (Filing, launch.Application, problem.List) {
	r, err := e.read(ctx, f, readOptions{includeMarks: true})
	if err == nil && r.application.Ref == (launch.Ref{}) {
		// Not every registry shows marks, and the rest is still worth having.
		r, err = e.read(ctx, f, readOptions{})
	}
	switch {
	case err != nil:
		return f, launch.Application{}, problem.Explain(err, "read", f.String())
	case r.grounds.IsFailure():
		return f, launch.Application{}, problem.List{explainFailure(r)}
	}
	return r.Filing, r.application, nil
}
