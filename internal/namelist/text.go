package namelist

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/textfile"
)

func readText(input string) (Table, error) {
	text, err := textfile.Read(input)
	if err != nil {
		return Table{}, err
	}
	delimiters, err := takeDelimiters(&text)
	if err != nil {
		return Table{}, err
	}
	var readings []reading
	for _, delimiter := range delimiters {
		records, err := recordsOf(text, delimiter)
		if err != nil {
			return Table{}, err
		}
		table, err := readRecords(records, text.Guessed)
		readings = append(readings, reading{delimiter: delimiter, table: table, err: err})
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

// recordsOf fails only for a file that is too large.
func recordsOf(text textfile.Text, delimiter byte) ([]record, error) {
	var all recordList
	for read, err := range text.Records(delimiter) {
		if err := all.add(record{Record: read, err: err, delimiter: string(delimiter)}); err != nil {
			return nil, err
		}
	}
	if len(all.records) > 0 && !strings.HasSuffix(text.Content, "\n") {
		all.records[len(all.records)-1].endsAbruptly = true
	}
	return all.records, nil
}

// reading is the outcome of reading a file with one delimiter.
type reading struct {
	delimiter byte
	table     Table
	err       error
}

// choose returns the only way to read the file without a bad row or, if there is none, the way that reads most.
func choose(readings []reading) (Table, error) {
	readable := slices.DeleteFunc(slices.Clone(readings), func(r reading) bool { return r.err != nil })
	flawless := slices.DeleteFunc(slices.Clone(readable), func(r reading) bool { return r.table.countGood() < len(r.table.Rows) })
	if i := slices.IndexFunc(readings, func(r reading) bool { return errors.As(r.err, &headerError{}) }); i >= 0 && len(flawless) == 0 {
		return Table{}, readings[i].err
	}
	switch {
	case len(readable) == 0:
		return Table{}, readings[0].err
	case len(flawless) == 0:
		return slices.MaxFunc(readable, compareReadings).table, nil
	}
	first := flawless[0]
	for _, other := range flawless[1:] {
		if !first.table.equal(other.table) {
			return Table{}, fmt.Errorf("the list is ambiguous: its columns could be separated by %q or by %q; "+
				`say which in a first line such as "sep=;"`, first.delimiter, other.delimiter)
		}
	}
	return first.table, nil
}

func compareReadings(a, b reading) int {
	hasHeader := func(r reading) int { return min(len(r.table.NameHeader), 1) }
	return cmp.Or(hasHeader(a)-hasHeader(b), a.table.countGood()-b.table.countGood())
}

func (t Table) equal(other Table) bool {
	isSameRow := func(a, b Row) bool { return a.Name == b.Name && slices.Equal(a.Cells, b.Cells) }
	return slices.EqualFunc(t.Rows, other.Rows, isSameRow) && (len(t.Rows) == 0 || slices.Equal(t.Columns, other.Columns))
}
