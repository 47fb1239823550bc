package problem

import (
	"fmt"
	"slices"
	"strings"
)

// MaxDetails is how many problems of a kind are told in full. After that only the names are given.
const MaxDetails = 10

// Digest gathers the problems of many names into one for each kind. The zero Digest is ready to use.
type Digest struct {
	groups []*group
}

type group struct {
	summary  string
	severity Severity
	names    []string
	details  []string
}

// Add takes the problems of one name.
func (d *Digest) Add(name string, problems List) {
	for _, p := range problems {
		i := slices.IndexFunc(d.groups, func(g *group) bool { return g.summary == p.Summary && g.severity == p.Severity })
		if i < 0 {
			i = len(d.groups)
			d.groups = append(d.groups, &group{summary: p.Summary, severity: p.Severity})
		}
		d.groups[i].names = append(d.groups[i].names, name)
		d.groups[i].details = append(d.groups[i].details, p.Detail)
	}
}

// Problems returns one problem for each kind, with the names in its summary.
func (d *Digest) Problems() List {
	var problems List
	for _, g := range d.groups {
		shown := min(len(g.details), MaxDetails)
		detail := strings.Join(g.details[:shown], "\n\n")
		if more := g.names[shown:]; len(more) > 0 {
			detail += fmt.Sprintf("\n\nLikewise for %d more: %s", len(more), strings.Join(more, ", "))
		}
		problems.Add(Problem{Severity: g.severity, Summary: g.summary + ": " + FirstOf(g.names), Detail: detail})
	}
	return problems
}

// FirstOf stands for some names in a summary. Terraform shows only the first of the warnings that share one.
func FirstOf(names []string) string {
	if len(names) == 1 {
		return names[0]
	}
	return fmt.Sprintf("%s and %d more", names[0], len(names)-1)
}
