// Package namelist reads lists of domain names as people keep them: one name
// a line, or a table saved from a spreadsheet.
//
// A name that is misread costs a fee and one that is dropped loses its place,
// so a file that could be read in two ways is refused.
package namelist

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/textfile"
)

// The limits of a list. A table also has at most textfile.MaxColumns columns.
const (
	MaxSize  = 8 << 20   // bytes of input
	MaxRows  = 100_000   // rows that are not blank, below the header
	MaxCells = 1_000_000 // rows times columns
)

// NameKey is the key of a Row that holds the domain name.
const NameKey = "name"

// Row is one name, as lower-case A-labels under NameKey, and its other columns.
// Their keys are their headers in lower case, with underscores for spaces. A
// column with no header, or another one headed "name", is column_2 and so on by
// its position; if it is empty throughout, it is left out. All rows of a list
// have the same keys.
type Row map[string]string

// Decode reads a list from the text of a file or from its base64. Rows keep
// the file's order, and a name that is repeated, in any spelling, appears once.
// A header with nothing below it is an empty list, but an empty file is an error.
func Decode(input string) ([]Row, error) {
	if len(input) > MaxSize {
		return nil, fmt.Errorf("the list is larger than the limit of %d MiB; split it into several files", MaxSize>>20)
	}
	text, err := textfile.Read(input)
	if err != nil {
		return nil, err
	}
	delimiters, err := takeDelimiters(&text)
	if err != nil {
		return nil, err
	}
	var readings []reading
	for _, delimiter := range delimiters {
		readings = append(readings, read(text, delimiter))
	}
	return choose(readings)
}

// separatorLine is the line with which a file tells Excel its delimiter.
var separatorLine = regexp.MustCompile(`(?i)^\s*"?(sep=(.))"?[,;\t ]*(?:\n|$)`)

// takeDelimiters returns the delimiters that are worth trying. It blanks the
// sep= line, if there is one.
func takeDelimiters(text *textfile.Text) ([]byte, error) {
	if match := separatorLine.FindStringSubmatch(text.Content); match != nil {
		if !strings.ContainsAny(match[2], textfile.Delimiters+"|") {
			return nil, fmt.Errorf("the line %q names a delimiter that is not supported; use a comma, a semicolon or a tab", match[1])
		}
		text.Content = strings.Repeat("\n", strings.Count(match[0], "\n")) + text.Content[len(match[0]):]
		return []byte(match[2]), nil
	}
	var present, absent []byte
	for _, delimiter := range []byte(textfile.Delimiters) {
		if strings.IndexByte(text.Content, delimiter) >= 0 {
			present = append(present, delimiter)
		} else {
			absent = []byte{delimiter} // any of these reads the file as one column
		}
	}
	return append(present, absent...), nil
}

// reading is the outcome of reading a file with one delimiter.
type reading struct {
	delimiter byte
	rows      []Row
	err       error
	// progress is the line that was reached after the name column was found.
	progress int
}

// choose returns the only way to read the file or, if there is none, the error
// of the attempt that came furthest.
func choose(readings []reading) ([]Row, error) {
	furthest := slices.MaxFunc(readings, func(a, b reading) int { return a.progress - b.progress })
	good := slices.DeleteFunc(readings, func(r reading) bool { return r.err != nil })
	if len(good) == 0 {
		return nil, furthest.err
	}
	for _, other := range good[1:] {
		if !slices.EqualFunc(good[0].rows, other.rows, maps.Equal) {
			return nil, fmt.Errorf("the list is ambiguous: its columns could be separated by %q or by %q; "+
				`say which in a first line such as "sep=;"`, good[0].delimiter, other.delimiter)
		}
	}
	return good[0].rows, nil
}

func read(text textfile.Text, delimiter byte) reading {
	result := reading{delimiter: delimiter}
	var records []textfile.Record
	cells := 0
	for record, err := range text.Records(delimiter) {
		if err != nil {
			result.err, result.progress = err, record.Line
			return result
		}
		records = append(records, record)
		if cells += len(record.Cells); cells > MaxCells+maxHeadRows*textfile.MaxColumns || len(records) > MaxRows+maxHeadRows {
			result.err, result.progress = errTooMany, record.Line
			return result
		}
	}
	t, err := findTable(text, records)
	if err != nil {
		result.err = err
		return result
	}
	result.rows, result.progress, result.err = t.rows(text)
	return result
}

var (
	errTooMany = fmt.Errorf("the list has more than the limit of %d rows or %d cells; split it into several files", MaxRows, MaxCells)
	errEmpty   = errors.New(`the list is empty; if no names are meant, leave the header line "name" in it`)
)
