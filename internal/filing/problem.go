package filing

import (
	"errors"
	"fmt"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
)

// Problem is something that the user must hear about a name.
type Problem struct {
	// Warning is set where the operation goes ahead all the same.
	Warning bool
	// Conflict is set where the configuration has one filing twice. That stops a whole portfolio's plan.
	Conflict bool
	// Attribute is the path of the argument at fault, such as "notices[0].not_after". It may be empty.
	Attribute string
	// Summary is a few words without the name, the same for all problems of a kind.
	Summary string
	// Detail gives the domain, the cause and what to do next.
	Detail string
}

func (p Problem) Error() string { return p.Detail }

func problem(attribute, summary, format string, args ...any) Problem {
	return Problem{Attribute: attribute, Summary: summary, Detail: fmt.Sprintf(format, args...)}
}

func (p Problem) asWarning() Problem {
	p.Warning = true
	return p
}

// Problems are in the order in which they were found.
type Problems []Problem

// Failed reports whether any problem is more than a warning.
func (ps Problems) Failed() bool {
	return slices.ContainsFunc(ps, func(p Problem) bool { return !p.Warning })
}

func (ps *Problems) add(problems ...Problem) { *ps = append(*ps, problems...) }

func (ps *Problems) warn(attribute, summary, format string, args ...any) {
	ps.add(problem(attribute, summary, format, args...).asWarning())
}

// explain turns an error into problems. One that is not a Problem already, nor a
// dialect's complaint about a field, is put as a failure to do action to name.
func explain(err error, action, name string) Problems {
	if known, ok := errors.AsType[Problem](err); ok {
		return Problems{known}
	}
	var problems Problems
	for _, field := range launch.FieldErrors(err) {
		problems.add(problem(field.Attribute, "Not possible in this dialect", "Cannot %s %s: %s: %s.", action, name, field.Attribute, field.Reason))
	}
	if len(problems) == 0 && err != nil {
		problems.add(problem("", "Cannot "+action, "Cannot %s %s: %v.", action, name, err))
	}
	return problems
}

// AsWarnings is for where an error would taint a filing, or stop the other names.
func (ps Problems) AsWarnings() Problems {
	var warnings Problems
	for _, p := range ps {
		warnings.add(p.asWarning())
	}
	return warnings
}
