package provider

import (
	"strconv"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

// addProblems turns problems into diagnostics. The name goes into the summary,
// because Terraform shows only the first of the warnings that share one.
func addProblems(diags *diag.Diagnostics, name string, problems problem.List) {
	for _, p := range problems {
		summary := p.Summary
		if name != "" {
			summary += ": " + name
		}
		var diagnostic diag.Diagnostic = diag.NewErrorDiagnostic(summary, p.Detail)
		if p.Severity == problem.Warning {
			diagnostic = diag.NewWarningDiagnostic(summary, p.Detail)
		}
		if p.Attribute != "" {
			diagnostic = diag.WithPath(parsePath(p.Attribute), diagnostic)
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
