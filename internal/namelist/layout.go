package namelist

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/dnsname"
	"github.com/launchphase/terraform-provider-epp/internal/textfile"
)

// layout is a file whose header and name column are known.
type layout struct {
	header     []string // nil if there is none
	first      record   // the header or else the first row with a name, which sets the width
	nameColumn int
	body       []record
	// isGuessed reports whether a line's encoding had to be guessed.
	isGuessed func(line int) bool
}

func readRecords(records []record, isGuessed func(line int) bool) (Table, error) {
	l, err := findLayout(records, isGuessed)
	if err != nil {
		return Table{}, err
	}
	l.isGuessed = isGuessed
	l.dropComments()
	var table Table
	if table.Columns, err = l.otherColumns(); err != nil {
		return Table{}, err
	}
	if len(l.body) > MaxRows || len(l.body)*(len(table.Columns)+1) > MaxCells {
		return Table{}, headerError{errTooMany}
	}
	if l.header != nil {
		table.NameHeader = l.header[l.nameColumn]
	}
	table.Rows = l.rows(table.Columns)
	return table, nil
}

// dropComments takes out those that can be told only by the name's column.
func (l *layout) dropComments() {
	l.body = slices.DeleteFunc(l.body, func(r record) bool { return r.startsLikeComment() && !isName(r.Cell(l.nameColumn)) })
	isBareList := len(l.header) <= 1 && l.nameColumn == 0
	for i, r := range l.body {
		name := r.Cell(l.nameColumn)
		if bare := withoutTrailingComment(name); bare != name && isName(bare) {
			r.Cells[l.nameColumn] = bare
			if isBareList {
				// What looked like further cells is the rest of the comment.
				l.body[i].Cells, l.body[i].Width = r.Cells[:1], 1
			}
		}
		if l.header == nil && r.Line == l.first.Line {
			l.first = l.body[i]
		}
	}
}

func keyByPosition(index int) string { return "column_" + strconv.Itoa(index+1) }

// otherColumns leaves out one that has no header and is empty throughout.
func (l layout) otherColumns() ([]Column, error) {
	var columns []Column
	for index := range min(l.first.Width, textfile.MaxColumns) {
		column := Column{index: index}
		if index < len(l.header) {
			column.Header = l.header[index]
			column.Key = keyOf(column.Header)
		}
		if index == l.nameColumn || column.Key == "" && l.isEmpty(index) {
			continue
		}
		isKeyOf := func(key string) func(string) bool { return func(header string) bool { return keyOf(header) == key } }
		if column.Key == NameKey && !slices.ContainsFunc(l.header, isKeyOf(otherNameKey)) {
			column.Key = otherNameKey
		}
		if column.Key == "" || column.Key == NameKey {
			column.Key = keyByPosition(index)
		}
		if slices.ContainsFunc(columns, func(other Column) bool { return other.Key == column.Key }) {
			return nil, headerError{fmt.Errorf("line %d: two columns are headed %.60q; rename one of them", l.first.Line, column.Key)}
		}
		columns = append(columns, column)
	}
	return columns, nil
}

func keyOf(header string) string {
	return strings.Join(strings.FieldsFunc(strings.ToLower(header), textfile.IsBlank), "_")
}

func (l layout) isEmpty(index int) bool {
	return !slices.ContainsFunc(l.body, func(r record) bool { return r.Cell(index) != "" })
}

func (l layout) rows(columns []Column) []Row {
	rows := make([]Row, 0, len(l.body))
	firstOf := make(map[string]Row, len(l.body))
	for i, r := range l.body {
		row := Row{Line: r.Line, TypedName: r.Cell(l.nameColumn), Cells: make([]Cell, len(columns)), Doubt: l.doubtOf(i)}
		row.IsShort, row.EndsAbruptly = r.Width < len(l.header), r.endsAbruptly
		for c, column := range columns {
			row.Cells[c] = Cell{Text: r.Cell(column.index), IsTyped: slices.Contains(r.typed, column.index)}
		}
		row.Name, row.Err = l.read(r)
		first, isRepeat := firstOf[row.Name]
		switch {
		case row.Name == "":
		case !isRepeat:
			firstOf[row.Name] = row
		case row.Err == nil && checkSame(first, row, columns) == nil:
			continue
		default:
			row.IsSecond, row.Err = true, cmp.Or(row.Err, checkSame(first, row, columns))
		}
		rows = append(rows, row)
	}
	return rows
}

// read returns the name even of a row that is bad for another cause.
func (l layout) read(r record) (string, error) {
	name, err := l.name(r)
	if r.err != nil {
		return name, r.err
	}
	if err = cmp.Or(err, l.checkShape(r)); err != nil {
		return name, fmt.Errorf("line %d: %w", r.Line, err)
	}
	return name, nil
}

func (l layout) name(r record) (string, error) {
	typed := r.Cell(l.nameColumn)
	if typed == "" {
		return "", fmt.Errorf("column %d has no domain name; fill it in or remove the row", l.nameColumn+1)
	}
	if err := checkEncoding(typed, l.isGuessed(r.Line)); err != nil {
		return "", err
	}
	name, err := dnsname.ToASCII(typed)
	switch {
	case err == nil || l.header != nil:
		return name, err
	case nameHeader.MatchString(typed):
		return "", fmt.Errorf("%w (if it is the header, remove the lines above it, which look like names)", err)
	case r.Line < l.first.Line:
		return "", fmt.Errorf("%w (if the line is a title or a header, %s)", err, adviceHeader)
	}
	return "", err
}

func (l layout) checkShape(r record) error {
	if len(r.Cells) > l.first.Width {
		return fmt.Errorf("the row has %d columns but line %d has %d; keep to one name a line, "+
			"give every column a header, and put quotes around a value that holds the delimiter", len(r.Cells), l.first.Line, l.first.Width)
	}
	if swallowed, found := r.swallowedName(l.nameColumn); found {
		return fmt.Errorf(`a quote (") runs on into the row of %.100q; close it at the end of its cell`, swallowed)
	}
	for index, cell := range r.Cells {
		if l.header == nil && index != l.nameColumn && strings.Contains(cell, ".") && isName(cell) {
			return fmt.Errorf("the list is ambiguous: both %q and %q are domain names; keep to one name a line, or %s", r.Cell(l.nameColumn), cell, adviceHeader)
		}
	}
	return nil
}

func (l layout) doubtOf(i int) error {
	r := l.body[i]
	isShort := func(r record) bool { return r.Width < len(l.header) }
	switch {
	case r.startsLikeComment():
		return fmt.Errorf("line %d starts with #, and may be a comment or a row; remove the line or the #", r.Line)
	case r.endsAbruptly && isShort(r) && i > 0 && !slices.ContainsFunc(l.body[:i], isShort):
		return fmt.Errorf("line %d has fewer cells than the others, so the file may be cut off; if it is whole, end it with a line break", r.Line)
	}
	return nil
}

func checkSame(earlier, later Row, columns []Column) error {
	for c, column := range columns {
		if earlier.Cells[c].Text != later.Cells[c].Text {
			return fmt.Errorf("line %d and line %d both hold %s but differ in the column %.60q; remove one of them", earlier.Line, later.Line, later.Name, column.Key)
		}
	}
	return nil
}
