package namelist

import (
	"errors"
	"fmt"
	"strings"
)

// NameKey is the key of Values that holds the domain name.
const NameKey = "name"

// otherNameKey is for a column headed "name" that does not hold the domain names, as where it has the customer's.
const otherNameKey = "other_name"

// mostBadRows is how many are told in full.
const mostBadRows = 1000

// Values are a row's name under NameKey, and its other cells under their columns' keys. All rows of a list have the same keys.
type Values map[string]string

// Decode is Read for a list that must have no bad row. A header with nothing below it is an empty list.
func Decode(input string) ([]Values, error) {
	table, err := Read(input)
	if err != nil {
		return nil, err
	}
	if err := table.badRows(); err != nil {
		return nil, err
	}
	all := make([]Values, len(table.Rows))
	for i, row := range table.Rows {
		all[i] = Values{NameKey: row.Name}
		for c, column := range table.Columns {
			all[i][column.Key] = row.Cells[c].Text
			if strings.EqualFold(column.Header, NameKey) {
				// The first release gave it only this key.
				all[i][keyByPosition(column.index)] = row.Cells[c].Text
			}
		}
	}
	return all, nil
}

func (t Table) badRows() error {
	var bad []error
	for _, row := range t.Rows {
		if row.Err != nil {
			bad = append(bad, row.Err)
		}
	}
	if more := len(bad) - mostBadRows; more > 0 {
		bad = append(bad[:mostBadRows], fmt.Errorf("%d more rows cannot be read", more))
	}
	return errors.Join(bad...)
}
