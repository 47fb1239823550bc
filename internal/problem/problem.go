// Package problem is what the user must hear about a name, in a form that knows nothing of Terraform.
package problem

import (
	"errors"
	"fmt"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
)

// Severity is how far a problem reaches.
type Severity int

// The severities.
const (
	// Failure stops the operation for one name.
	Failure Severity = iota
	// Warning lets it go ahead all the same.
	Warning
	// Fatal stops a whole portfolio: the registry is lost, or the plan would do harm.
	Fatal
)

// Problem is one thing to tell the user.
type Problem struct {
	Severity Severity
	// Attribute is the path of the argument at fault, such as "notices[0].not_after". It may be empty.
	Attribute string
	// Summary is a few words without the name, the same for all problems of a kind.
	Summary string
	// Detail gives the domain, the cause and what to do next.
	Detail string
}

func (p Problem) Error() string { return p.Detail }

// New returns a Failure.
func New(attribute, summary, format string, args ...any) Problem {
	return Problem{Attribute: attribute, Summary: summary, Detail: fmt.Sprintf(format, args...)}
}

// WithSeverity returns the problem with another severity.
func (p Problem) WithSeverity(severity Severity) Problem {
	p.Severity = severity
	return p
}

// List has problems in the order in which they were found.
type List []Problem

// Failed reports whether any problem is more than a warning.
func (l List) Failed() bool {
	return slices.ContainsFunc(l, func(p Problem) bool { return p.Severity != Warning })
}

// Add appends the problems that the list does not have yet.
func (l *List) Add(problems ...Problem) {
	for _, p := range problems {
		if !slices.Contains(*l, p) {
			*l = append(*l, p)
		}
	}
}

// Warn appends a warning.
func (l *List) Warn(attribute, summary, format string, args ...any) {
	l.Add(New(attribute, summary, format, args...).WithSeverity(Warning))
}

// WithSeverity returns all the problems with one severity. Warning is for where an error would taint a filing.
func (l List) WithSeverity(severity Severity) List {
	var changed List
	for _, p := range l {
		changed.Add(p.WithSeverity(severity))
	}
	return changed
}

// Contained makes warnings of the failures, so that one name's trouble does not stop the others.
func (l List) Contained() List { return l.withFailuresAs(Warning) }

// Escalated makes the failures fatal.
func (l List) Escalated() List { return l.withFailuresAs(Fatal) }

func (l List) withFailuresAs(severity Severity) List {
	changed := slices.Clone(l)
	for i, p := range changed {
		if p.Severity == Failure {
			changed[i] = p.WithSeverity(severity)
		}
	}
	return changed
}

// Explain turns an error into problems. One that is not a Problem already, nor a
// dialect's complaint about a field, is put as a failure to do action to subject.
func Explain(err error, action, subject string) List {
	if known, ok := errors.AsType[Problem](err); ok {
		return List{known}
	}
	var problems List
	for _, field := range launch.FieldErrors(err) {
		problems.Add(New(field.Attribute, "Not possible in this dialect",
			"Cannot %s %s: %s: %s.", action, subject, field.Attribute, field.Reason))
	}
	if len(problems) == 0 && err != nil {
		problems.Add(New("", "Cannot "+action, "Cannot %s %s: %v.", action, subject, err))
	}
	return problems
}
