// Package namelist reads lists of domain names as people keep them: one name
// a line, or a table saved from a spreadsheet.
//
// A name that is misread costs a fee and one that is dropped loses its place,
// so what could be read in two ways is refused.
package namelist

import (
	"errors"
	"fmt"
)

// The limits of a list. A table also has at most textfile.MaxColumns columns.
const (
	MaxSize  = 8 << 20   // bytes of input
	MaxRows  = 100_000   // rows that are not blank, below the header
	MaxCells = 1_000_000 // rows times columns
)

// ErrEmpty is a file with nothing in it but blank lines and comments.
var ErrEmpty = errors.New(`the list is empty; if no names are meant, leave the header line "name" in it`)

var errTooMany = fmt.Errorf("the list has more than the limit of %d rows or %d cells; split it into several files", MaxRows, MaxCells)

// Table is a list as it was read.
type Table struct {
	// NameHeader is empty for a list that has no header.
	NameHeader string
	// Columns are those beside the name's.
	Columns []Column
	// Rows keep the file's order. A row that only repeats an earlier one is left out.
	Rows []Row
}

// Column is one of those beside the name's.
type Column struct {
	// Header is as it was typed. It may be empty.
	Header string
	// Key is the header in lower case, with underscores for spaces. With no header it is
	// column_2 and so on, by its position. For another column headed "name" it is other_name.
	Key string

	index int
}

// Row is one line of a list.
type Row struct {
	// Line is counted from 1. In a workbook it is the row's number.
	Line int
	// Name is in lower-case A-labels, and empty if the row has none that can be read.
	Name      string
	TypedName string
	// Cells match the table's Columns.
	Cells []Cell
	// Err says why the row cannot be read, and names its line. It is nil for a good row.
	Err error
	// IsSecond is set where an earlier row has the same name, and other cells.
	IsSecond bool
	// IsShort is set where it has fewer cells than the header, and EndsAbruptly where the file ends in it with no line break.
	IsShort, EndsAbruptly bool
	// Doubt is why a row that can be read may not be meant as it stands. It is nil for most.
	Doubt error
}

// Cell is trimmed text.
type Cell struct {
	Text string
	// IsTyped is set for a workbook's number, which has a decimal point, or its date, which is given in UTC.
	IsTyped bool
}

// Read reads a list from the text of a file, or from the base64 of a file or a workbook.
// It fails only where no row can be trusted. A row that cannot be read costs only itself.
func Read(input string) (Table, error) {
	if len(input) > MaxSize {
		return Table{}, fmt.Errorf("the list is larger than the limit of %d MiB; split it into several files", MaxSize>>20)
	}
	if archive, isZip := asZip(input); isZip {
		return readWorkbook(archive)
	}
	return readText(input)
}

func (t Table) countGood() int {
	good := 0
	for _, row := range t.Rows {
		if row.Err == nil {
			good++
		}
	}
	return good
}
