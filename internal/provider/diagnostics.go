package provider

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"github.com/launchphase/terraform-provider-epp/internal/filing"
)

// report turns problems into diagnostics. The name goes into the summary,
// because Terraform shows only the first of the warnings that share one.
func report(diags *diag.Diagnostics, name string, problems filing.Problems) {
	for _, problem := range problems {
		summary := problem.Summary
		if name != "" {
			summary += ": " + name
		}
		var diagnostic diag.Diagnostic = diag.NewErrorDiagnostic(summary, problem.Detail)
		if problem.Warning {
			diagnostic = diag.NewWarningDiagnostic(summary, problem.Detail)
		}
		if problem.Attribute != "" {
			diagnostic = diag.WithPath(parsePath(problem.Attribute), diagnostic)
		}
		diags.Append(diagnostic)
	}
}

// parsePath reads a path such as "marks[0].holders[1].city".
func parsePath(attribute string) path.Path {
	at := path.Empty()
	for _, step := range strings.FieldsFunc(attribute, func(r rune) bool { return r == '.' || r == '[' || r == ']' }) {
		if index, err := strconv.Atoi(step); err == nil {
			at = at.AtListIndex(index)
		} else {
			at = at.AtName(step)
		}
	}
	return at
}

// After this many problems of a kind, a digest gives only the names.
const maxDetails = 10

// digest gathers a portfolio's problems into one diagnostic for each kind.
type digest struct {
	groups []*problemGroup
}

type problemGroup struct {
	summary string
	warning bool
	names   []string
	details []string
}

func (d *digest) add(name string, problems filing.Problems) {
	for _, problem := range problems {
		i := slices.IndexFunc(d.groups, func(g *problemGroup) bool { return g.summary == problem.Summary && g.warning == problem.Warning })
		if i < 0 {
			i, d.groups = len(d.groups), append(d.groups, &problemGroup{summary: problem.Summary, warning: problem.Warning})
		}
		group := d.groups[i]
		group.names, group.details = append(group.names, name), append(group.details, problem.Detail)
	}
}

func (d *digest) problems() filing.Problems {
	return mapSlice(d.groups, func(group *problemGroup) filing.Problem {
		shown := min(len(group.details), maxDetails)
		detail := strings.Join(group.details[:shown], "\n\n")
		if more := group.names[shown:]; len(more) > 0 {
			detail += fmt.Sprintf("\n\nLikewise for %d more: %s", len(more), strings.Join(more, ", "))
		}
		return filing.Problem{Warning: group.warning, Summary: group.summary + ": " + firstOf(group.names), Detail: detail}
	})
}

// firstOf keeps the summaries of two portfolios apart, for the reason that report gives.
func firstOf(names []string) string {
	if len(names) == 1 {
		return names[0]
	}
	return fmt.Sprintf("%s and %d more", names[0], len(names)-1)
}
