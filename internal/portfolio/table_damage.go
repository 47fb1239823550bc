package portfolio

import (
	"fmt"
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

// A table may arrive damaged, and damage must neither withdraw a name nor give it away.

// removesNothing says why no name may leave, and is empty if they may.
func (p Portfolio) removesNothing() string {
	switch {
	case p.Table == nil:
		return ""
	case len(p.Table.bad) > 0:
		return "the table has rows that cannot be read, and a name may be in one of them"
	case p.isCutOff:
		return "the table seems to be cut off in its last line"
	case len(p.Table.names) == 0:
		return "the table has no rows"
	}
	return ""
}

// GuardedBy returns the portfolio with the names frozen that its table's damage would change. applied is the configuration in state.
func (p Portfolio) GuardedBy(held Holdings, applied Portfolio) Portfolio {
	if p.Table == nil {
		return p
	}
	p.frozen, p.rowFields = map[string]string{}, map[string][]Field{}
	for name, holding := range held {
		p.rowFields[name] = holding.RowFields
		if applied.Table == nil && applied.ownTerms(name).IsOverridden(Registrant) {
			// The table takes over from overrides, and must bring the customer along.
			p.rowFields[name] = []Field{Registrant}
		}
	}
	var lostRegistrants bool
	for _, name := range p.Names {
		if holding, isHeld := held[name]; isHeld {
			had := p.rowFields[name]
			if cause := p.damageTo(holding.Filing, had); cause != "" {
				p.frozen[name] = cause
			}
			lostRegistrants = lostRegistrants || slices.Contains(had, Registrant) && !p.Table.hasColumn(Registrant) && !p.ownTerms(name).IsOverridden(Registrant)
		}
	}
	for _, name := range p.Names {
		if _, isHeld := held[name]; !isHeld && lostRegistrants && !p.ownTerms(name).IsOverridden(Registrant) {
			p.frozen[name] = "the table has lost its registrant column"
		}
		if p.seemsCutOff(p.Table.rowOf(name), held) {
			p.frozen[name], p.isCutOff = "the table seems to be cut off in its row; if it is whole, end it with a line break", true
		}
	}
	return p
}

// seemsCutOff reports whether the file ends in the middle of a name or a registrant that is held.
func (p Portfolio) seemsCutOff(r *row, held Holdings) bool {
	if !r.endsAbruptly {
		return false
	}
	isStartOf := func(whole, part string) bool { return part != "" && part != whole && strings.HasPrefix(whole, part) }
	if holding, isHeld := held[r.name]; isHeld {
		return isStartOf(holding.Filing.Registrant, r.registrant)
	}
	return slices.ContainsFunc(p.unlisted(held), func(name string) bool { return isStartOf(name, r.name) })
}

// CheckReplacement refuses to make a portfolio anew from a damaged table, which would remove all its names first.
func (p Portfolio) CheckReplacement(held Holdings) problem.List {
	guarded := p.GuardedBy(held, p)
	cause := guarded.removesNothing()
	for _, name := range p.Names {
		if frozen, isFrozen := guarded.frozen[name]; isFrozen && cause == "" {
			cause = fmt.Sprintf("for %s, %s", name, frozen)
		}
	}
	if cause == "" || len(held) == 0 {
		return nil
	}
	return problem.List{problem.New("table", "Table is damaged", "The portfolio is not replaced, because %s. Fix the table first.", cause)}
}

// damageTo says why a filed name's row cannot be trusted. had are the fields that its row has given before.
func (p Portfolio) damageTo(f filing.Filing, had []Field) string {
	r, terms := p.Table.rowOf(f.Name), p.ownTerms(f.Name)
	switch {
	case r.err != nil:
		return fmt.Sprintf("its row, on line %d, cannot be read", r.line)
	case len(r.seconds) > 0:
		return fmt.Sprintf("it has two rows, on lines %d and %d", r.line, r.seconds[0].line)
	case r.isShort && r.gives(Registrant, terms) && !strings.EqualFold(r.registrant, f.Registrant):
		return fmt.Sprintf("its row, on line %d, has fewer cells than the header and another registrant; give it all its cells", r.line)
	}
	for _, field := range had {
		staysTheSame := field == Registrant && strings.EqualFold(terms.Wanted.Registrant, f.Registrant)
		switch {
		case terms.IsOverridden(field):
		case !p.Table.hasColumn(field):
			return fmt.Sprintf("the table has lost its %s column", field)
		case field == Registrant && !r.has(field) && !staysTheSame:
			return fmt.Sprintf("its registrant cell, on line %d, is empty; fill it in, even for the portfolio's own registrant", r.line)
		}
	}
	return ""
}

// rowFieldsOf returns what the next run holds the name's row against.
func (p Portfolio) rowFieldsOf(name string) []Field {
	r := p.Table.rowOf(name)
	if _, isFrozen := p.frozen[name]; isFrozen || r == nil {
		return p.rowFields[name]
	}
	return slices.DeleteFunc(slices.Clone(RegistrationFields), func(field Field) bool { return !r.has(field) })
}

// IsUndamaged reports whether all that the list says of a name can be trusted.
func (p Portfolio) IsUndamaged(name string) bool {
	_, isFrozen := p.frozen[name]
	r := p.Table.rowOf(name)
	return !isFrozen && (r == nil || r.err == nil)
}

// key is that of a bad row in failures: its name, unless it has none of its own.
func (r *row) key() string {
	if r.name == "" || r.isSecond {
		return fmt.Sprintf("line %d", r.line)
	}
	return r.name
}

// tableFailures has the bad rows, and the new names that damage keeps back.
func (p Portfolio) tableFailures(held Holdings) Failures {
	failures := Failures{}
	if p.Table == nil {
		return failures
	}
	for name, cause := range p.frozen {
		if _, isHeld := held[name]; !isHeld {
			failures[name] = fmt.Sprintf("%s is not filed, because %s.", name, cause)
		}
	}
	for _, r := range p.Table.bad {
		failures[r.key()] = r.failure()
	}
	return failures
}

func (r *row) failure() string {
	if r.name == "" || r.isSecond {
		return fmt.Sprintf("In the table, %v.", r.err)
	}
	return fmt.Sprintf("In the table, %v (%s).", r.err, r.name)
}
