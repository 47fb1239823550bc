package report

import (
	"encoding/csv"
	"regexp"
	"strings"
	"unicode"
)

// Without a byte-order mark, Excel reads UTF-8 in the machine's code page.
const byteOrderMark = "\uFEFF"

// Spreadsheet writes CSV that a spreadsheet opens with its letters intact and with no formula in it.
func Spreadsheet(records [][]string) string {
	var text strings.Builder
	text.WriteString(byteOrderMark)
	writer := csv.NewWriter(&text)
	writer.UseCRLF = true
	for _, record := range records {
		cells := make([]string, len(record))
		for i, cell := range record {
			cells[i] = asText(cell)
		}
		// A strings.Builder cannot fail.
		_ = writer.Write(cells)
	}
	writer.Flush()
	return text.String()
}

// formulaStart also looks behind a semicolon, where a spreadsheet in many locales starts a new cell.
var formulaStart = regexp.MustCompile(`(^|;)([\s\p{Z}\p{Cf}"]*[=+\-@＝＋－＠])`)

// asText keeps a cell on one line, and puts an apostrophe before whatever could start a formula.
func asText(cell string) string {
	oneLine := strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, cell)
	return formulaStart.ReplaceAllString(oneLine, "$1'$2")
}
