package portfolio

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

// Failures says, by name, why the last apply did not file it.
type Failures map[string]string

// Apply carries the changes out and brings the holdings up to date. It files first, because that is the race.
func (p Portfolio) Apply(ctx context.Context, engine *filing.Engine, record Record, changes filing.Changes) (Failures, problem.List) {
	var found problem.Digest
	held := record.Held
	failures := Failures{}

	filed, general := engine.File(ctx, changes.File)
	for i, order := range changes.File.Orders {
		found.Add(order.Name, filed[i].Problems)
		if filed[i].Filing == nil {
			// A filing that seems to be missing stays until it has a successor.
			failures[order.Name] = failureText(slices.Concat(general, filed[i].Problems))
			continue
		}
		record.keep(order.Name, filed[i])
		p.noteAuthInfo(held, order.Name)
	}

	updated, updateProblems := engine.Update(ctx, changes.Update)
	for _, result := range updated {
		name := result.Filing.Name
		found.Add(name, result.Problems)
		held.Put(*result.Filing)
		if !result.Problems.Failed() {
			p.noteAuthInfo(held, name)
		}
	}
	removalProblems := Remove(ctx, engine, record, changes.Remove)

	for _, name := range p.Names {
		if holding, ok := held[name]; ok {
			holding.Policy = p.ownTerms(name).OwnPolicy
			held[name] = holding
		}
	}
	for name, holding := range held {
		holding.RowFields = p.rowFieldsOf(name)
		held[name] = holding
	}
	return failures, slices.Concat(general, updateProblems, found.Problems(), removalProblems)
}

// ExplainPartialApply goes with an apply's errors, after which Terraform leaves its outputs as they were.
func ExplainPartialApply(changes filing.Changes, failures Failures) problem.Problem {
	var filed int
	for _, order := range changes.File.Orders {
		if _, hasFailed := failures[order.Name]; !hasFailed {
			filed++
		}
	}
	summary := "Outputs are out of date"
	if ordered := len(changes.File.Orders); ordered > 0 {
		summary = fmt.Sprintf("%d of %d filed, and outputs are out of date", filed, ordered)
	}
	return problem.New("", summary, "The state has all that this apply did. But Terraform does not update outputs after an error. "+
		"Run terraform apply -refresh-only before you use the report, the fees or the failures.").WithSeverity(problem.Warning)
}

func (p Portfolio) noteAuthInfo(held Holdings, name string) {
	if _, isFrozen := p.frozen[name]; isFrozen {
		return
	}
	holding := held[name]
	holding.AuthInfoVersion = p.termsOf(name).AuthInfoVersion
	held[name] = holding
}

func failureText(problems problem.List) string {
	var causes []string
	for _, p := range problems {
		if p.Severity != problem.Warning {
			causes = append(causes, p.Detail)
		}
	}
	return strings.Join(causes, " ")
}

// Remove carries removals out, and leaves in the holdings exactly the names that it could not remove.
func Remove(ctx context.Context, engine *filing.Engine, record Record, removals []filing.Removal) problem.List {
	var found problem.Digest
	for i, result := range engine.Remove(ctx, removals) {
		name := removals[i].Filing.Name
		record.keep(name, result)
		found.Add(name, result.Problems)
	}
	return found.Problems()
}

// Refresh reads all that is held. One name's trouble is a warning, and leaves that name as it was.
func Refresh(ctx context.Context, engine *filing.Engine, record Record, failures Failures) problem.List {
	names := record.Held.Names()
	filings := make([]filing.Filing, len(names))
	for i, name := range names {
		filings[i] = record.Held[name].Filing
	}
	var found problem.Digest
	results, general := engine.Refresh(ctx, filings)
	for i, name := range names {
		record.keep(name, results[i])
		found.Add(name, results[i].Problems.Contained())
		if results[i].Filing == nil {
			failures[name] = absenceText(filings[i])
		}
	}
	return append(general, found.Problems()...)
}

func absenceText(f filing.Filing) string { return "The registry does not have " + f.String() + "." }
