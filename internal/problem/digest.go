package problem

import (
	"fmt"
	"slices"
	"strings"
)

// MaxDetails is how many different causes of a kind are told in full. After that only the names are given.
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
		problems.Add(Problem{Severity: g.severity, Summary: g.summary + ": " + FirstOf(g.names), Detail: g.detail()})
	}
	return problems
}

// cause is what is said of one name, and the other names of which the same would be said.
type cause struct {
	detail string
	others []string
}

// detail says each cause once, and after them the advice that they share.
func (g *group) detail() string {
	var causes []*cause
	var untold []string
	byPattern := map[string]*cause{}
	for i, name := range g.names {
		pattern := strings.ReplaceAll(g.details[i], name, "")
		switch known := byPattern[pattern]; {
		case known != nil:
			known.others = append(known.others, name)
		case len(causes) < MaxDetails:
			byPattern[pattern] = &cause{detail: g.details[i]}
			causes = append(causes, byPattern[pattern])
		default:
			untold = append(untold, name)
		}
	}

	advice := sharedEnding(causes)
	var paragraphs []string
	for _, c := range causes {
		paragraphs = append(paragraphs, strings.TrimSpace(strings.TrimSuffix(c.detail, advice)))
		if len(c.others) > 0 {
			paragraphs = append(paragraphs, "The same goes for: "+strings.Join(c.others, ", "))
		}
	}
	if len(untold) > 0 {
		paragraphs = append(paragraphs, fmt.Sprintf("Likewise for %d more: %s", len(untold), strings.Join(untold, ", ")))
	}
	return strings.TrimSpace(strings.Join(append(paragraphs, advice), "\n\n"))
}

// sharedEnding returns the whole sentences with which several causes all end.
func sharedEnding(causes []*cause) string {
	if len(causes) < 2 {
		return ""
	}
	for ending, found := causes[0].detail, true; found; {
		_, ending, found = strings.Cut(ending, ". ")
		if !slices.ContainsFunc(causes, func(c *cause) bool { return !strings.HasSuffix(c.detail, ". "+ending) }) && strings.Count(ending, `"`)%2 == 0 {
			return ending
		}
	}
	return ""
}

// FirstOf stands for some names in a summary. Terraform shows only the first of the warnings that share one.
func FirstOf(names []string) string {
	if len(names) == 1 {
		return names[0]
	}
	return fmt.Sprintf("%s and %d more", names[0], len(names)-1)
}
