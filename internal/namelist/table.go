package namelist

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/dnsname"
	"github.com/launchphase/terraform-provider-epp/internal/textfile"
)

// table is a file whose layout is known.
type table struct {
	header     []string        // nil if there is none
	first      textfile.Record // the header or else the first row, which sets the width
	nameColumn int
	body       []textfile.Record
}

// column is one of those beside the name's.
type column struct {
	index int
	key   string
}

// rows also returns the last line that it looked at.
func (t table) rows(text textfile.Text) (rows []Row, line int, err error) {
	line = t.first.Line
	columns, err := t.otherColumns()
	if err != nil {
		return nil, line, err
	}
	if len(t.body) > MaxRows || len(t.body)*(len(columns)+1) > MaxCells {
		return nil, t.body[len(t.body)-1].Line, errTooMany
	}
	rows = make([]Row, 0, len(t.body))
	seen := make(map[string]textfile.Record, len(t.body))
	for _, record := range t.body {
		line = record.Line
		name, err := t.name(record, text.Guessed(line))
		if err != nil {
			return nil, line, fmt.Errorf("line %d: %w", line, err)
		}
		if earlier, repeated := seen[name]; repeated {
			if err := checkSame(name, earlier, record, columns); err != nil {
				return nil, line, err
			}
			continue
		}
		seen[name] = record
		row := Row{NameKey: name}
		for _, c := range columns {
			row[c.key] = record.Cell(c.index)
		}
		rows = append(rows, row)
	}
	return rows, line, nil
}

func (t table) otherColumns() ([]column, error) {
	var columns []column
	for index := range min(t.first.Width, textfile.MaxColumns) {
		var key string
		if index < len(t.header) {
			key = strings.Join(strings.FieldsFunc(strings.ToLower(t.header[index]), textfile.IsBlank), "_")
		}
		if index == t.nameColumn || key == "" && t.isEmpty(index) {
			continue
		}
		if key == "" || key == NameKey {
			key = "column_" + strconv.Itoa(index+1)
		}
		if slices.ContainsFunc(columns, func(c column) bool { return c.key == key }) {
			return nil, fmt.Errorf("line %d: two columns are headed %.60q; rename one of them", t.first.Line, key)
		}
		columns = append(columns, column{index, key})
	}
	return columns, nil
}

func (t table) isEmpty(index int) bool {
	return !slices.ContainsFunc(t.body, func(record textfile.Record) bool { return record.Cell(index) != "" })
}

// name checks the shape of a row and returns its name as A-labels.
func (t table) name(record textfile.Record, guessedEncoding bool) (string, error) {
	typed := record.Cell(t.nameColumn)
	if typed == "" {
		return "", fmt.Errorf("column %d has no domain name; fill it in or remove the row", t.nameColumn+1)
	}
	if err := checkEncoding(typed, guessedEncoding); err != nil {
		return "", err
	}
	name, err := dnsname.ToASCII(typed)
	if err != nil {
		if t.header == nil && nameHeader.MatchString(typed) {
			return "", fmt.Errorf("%w (if it is the header, remove the lines above it, which look like names)", err)
		}
		return "", err
	}
	if len(record.Cells) > t.first.Width {
		return "", fmt.Errorf("the row has %d columns but line %d has %d; keep to one name a line, "+
			"give every column a header, and put quotes around a value that holds the delimiter", len(record.Cells), t.first.Line, t.first.Width)
	}
	for index, cell := range record.Cells {
		if t.header == nil && index != t.nameColumn && strings.Contains(cell, ".") && isName(cell) {
			return "", fmt.Errorf("the list is ambiguous: both %q and %q are domain names; keep to one name a line, or %s", typed, cell, adviceHeader)
		}
	}
	return name, nil
}

func checkSame(name string, earlier, later textfile.Record, columns []column) error {
	for _, c := range columns {
		if earlier.Cell(c.index) != later.Cell(c.index) {
			return fmt.Errorf("line %d and line %d both hold %s but differ in the column %.60q; remove one of them", earlier.Line, later.Line, name, c.key)
		}
	}
	return nil
}
