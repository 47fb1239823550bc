package portfolio

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

// mostBadRows is how many a plan tells in full. failures has them all.
const mostBadRows = 1000

// DescribeTable tells a plan what is wrong with the table, for as long as it is.
func (p Portfolio) DescribeTable(held Holdings) problem.List {
	if p.Table == nil {
		return nil
	}
	return slices.Concat(p.Table.describeBadRows(), p.describeFrozen(held), p.describeKept(held))
}

func (t *Table) describeBadRows() problem.List {
	if len(t.bad) == 0 {
		return nil
	}
	var keys, causes []string
	for _, r := range t.bad {
		keys, causes = append(keys, r.key()), append(causes, r.failure())
	}
	if more := len(causes) - mostBadRows; more > 0 {
		causes = append(causes[:mostBadRows], fmt.Sprintf("There are %d more.", more))
	}
	var warnings problem.List
	warnings.Warn("table", "Rows that cannot be read: "+problem.FirstOf(keys),
		"Nothing is sent for these rows, and failures lists them. The other rows go ahead.\n\n%s", strings.Join(causes, "\n"))
	return warnings
}

func (p Portfolio) describeFrozen(held Holdings) problem.List {
	var found problem.Digest
	for _, name := range p.Names {
		cause, isFrozen := p.frozen[name]
		var warnings problem.List
		switch _, isHeld := held[name]; {
		case isFrozen && isHeld:
			warnings.Warn("table", "Left as it is", "Nothing is changed on %s, because %s.", name, cause)
		case isFrozen:
			warnings.Warn("table", "Not filed", "%s is not filed, because %s.", name, cause)
		}
		found.Add(name, warnings)
	}
	return found.Problems()
}

func (p Portfolio) describeKept(held Holdings) problem.List {
	var warnings problem.List
	switch kept, cause := p.unlisted(held), p.removesNothing(); {
	case cause != "" && len(kept) > 0:
		warnings.Warn("table", "Not removed: "+problem.FirstOf(kept), "No name is removed, because %s. Fix the table. "+
			"To remove every name, use names = [] in its place. These stay, though the table does not list them: %s", cause, spellSome(kept))
	case len(p.Table.names)+len(p.Table.bad) == 0:
		warnings.Warn("table", "Table has no rows", "The table lists no names, so nothing is filed.")
	}
	return warnings
}

// DescribeColumns says how the table was read, so that a misspelt header cannot pass unseen. applied is the table in state, or nil.
func (t *Table) DescribeColumns(applied *Table) problem.List {
	if t == nil || t.nameHeader == "" {
		return nil
	}
	used := []string{fmt.Sprintf("%q for the name", t.nameHeader)}
	for _, c := range t.used {
		used = append(used, fmt.Sprintf("%q for %s", c.Header, c.field))
	}
	summary, detail := fmt.Sprintf("Table columns: %d used", len(used)), "Used: "+strings.Join(used, ", ")+"."
	if len(t.ignored) > 0 {
		var ignored []string
		for _, c := range t.ignored {
			ignored = append(ignored, strconv.Quote(cmp.Or(c.Header, c.Key)))
		}
		summary += ", " + strings.Join(ignored, ", ") + " ignored"
		detail += "\n\nIgnored: " + strings.Join(ignored, ", ") + ". If one of these is meant to be used, correct its header. Ignored columns are copied into the report."
	}
	var warnings problem.List
	warnings.Warn("table", summary, "%s", detail)
	if applied == nil {
		return warnings
	}
	for _, c := range applied.used {
		if !t.hasColumn(c.field) {
			warnings.Warn("table", fmt.Sprintf("Table has lost its %s column", c.field), "The table had the column %q at the last apply, and now has none for %s. "+
				"To drop a column on purpose, first apply the table with its cells empty.", c.Header, c.field)
		}
	}
	return warnings
}
