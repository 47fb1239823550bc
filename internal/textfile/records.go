package textfile

import (
	"fmt"
	"iter"
	"strings"
)

// MaxColumns is the number of columns of a table that may hold values.
const MaxColumns = 100

// Delimiters are the characters with which spreadsheets separate cells.
const Delimiters = ",;\t"

// Record is a row of a table that is not blank.
type Record struct {
	// Line is where the row starts, counted from 1.
	Line int
	// Cells are trimmed, and end with the last one that is not empty.
	Cells []string
	// Width counts the empty cells at the end too.
	Width int
}

// Cell returns the cell in a column, counted from 0, or "" beyond the row's end.
func (r Record) Cell(column int) string {
	if column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// Records reads the text as CSV, and goes on at the next line after an error.
//
// encoding/csv does not serve: it either refuses spaces around quotes or, with
// LazyQuotes, lets a quote that is never closed swallow the rows below it.
func (t Text) Records(delimiter byte) iter.Seq2[Record, error] {
	return func(yield func(Record, error) bool) {
		s := scanner{rest: t.Content, line: 1, stops: string([]byte{delimiter, '\n'})}
		for s.rest != "" {
			record, err := s.record()
			if err != nil {
				s.skipLine()
			}
			if (err != nil || len(record.Cells) > 0) && !yield(record, err) {
				return
			}
		}
	}
}

type scanner struct {
	rest  string
	line  int
	stops string // what ends a cell
}

func (s *scanner) skipLine() {
	_, s.rest, _ = strings.Cut(s.rest, "\n")
	s.line++
}

func (s *scanner) record() (Record, error) {
	record := Record{Line: s.line}
	for {
		cell, err := s.cell()
		if err != nil {
			return record, err
		}
		record.Width++
		if cell = strings.TrimFunc(cell, IsBlank); cell != "" {
			if record.Width > MaxColumns {
				return record, fmt.Errorf("line %d has more than %d columns; put each entry on a line of its own", record.Line, MaxColumns)
			}
			for len(record.Cells) < record.Width-1 {
				record.Cells = append(record.Cells, "")
			}
			record.Cells = append(record.Cells, cell)
		}
		if s.rest == "" {
			return record, nil
		}
		stop := s.rest[0]
		s.rest = s.rest[1:]
		if stop == '\n' {
			s.line++
			return record, nil
		}
	}
}

// cell reads up to the next delimiter or line end that is not between quotes.
func (s *scanner) cell() (string, error) {
	plain, rest := s.cut(s.rest)
	opened, isQuoted := strings.CutPrefix(strings.TrimLeftFunc(plain, IsBlank), `"`)
	if !isQuoted {
		s.rest = rest
		return plain, nil
	}
	inside := s.rest[len(plain)-len(opened):]
	if end := closingQuote(inside); end >= 0 {
		quoted := inside[:end]
		lineBreaks := strings.Count(quoted, "\n")
		trailing, afterQuoted := s.cut(inside[end+1:])
		if strings.TrimFunc(trailing, IsBlank) == "" {
			s.rest = afterQuoted
			s.line += lineBreaks
			return strings.ReplaceAll(quoted, `""`, `"`), nil
		}
		if lineBreaks == 0 { // the quotes belong to the text, as in: "Acme" shops
			s.rest = rest
			return plain, nil
		}
	}
	return "", fmt.Errorf(`line %d opens a quote (") that is not closed at the end of its cell`, s.line)
}

func (s *scanner) cut(text string) (cell, rest string) {
	if end := strings.IndexAny(text, s.stops); end >= 0 {
		return text[:end], text[end:]
	}
	return text, ""
}

// closingQuote finds the first quote that is not doubled, or returns -1.
func closingQuote(text string) int {
	for i := 0; i < len(text); i++ {
		if text[i] != '"' {
			continue
		}
		if !strings.HasPrefix(text[i+1:], `"`) {
			return i
		}
		i++
	}
	return -1
}
