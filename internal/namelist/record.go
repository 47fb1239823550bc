package namelist

import (
	"regexp"
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/textfile"
)

// record is a line of a text file or a row of a sheet, before it is known which column is which.
type record struct {
	textfile.Record
	// err is why its cells cannot be told apart.
	err error
	// typed has the columns that hold a workbook's number or date.
	typed []int
	// delimiter is empty in a workbook.
	delimiter string
	// endsAbruptly is set for a file's last line, if that has no line end.
	endsAbruptly bool
}

// recordList collects records within the limits.
type recordList struct {
	records []record
	cells   int
}

func (l *recordList) add(r record) error {
	if r.isComment() {
		return nil
	}
	l.records, l.cells = append(l.records, r), l.cells+len(r.Cells)
	if l.cells > MaxCells+maxHeadRows*textfile.MaxColumns || len(l.records) > MaxRows+maxHeadRows {
		return errTooMany
	}
	return nil
}

var (
	// formulaError is what a spreadsheet shows where a formula has failed, in any of its languages.
	formulaError = regexp.MustCompile(`^#(\p{Lu}/\p{Lu}|NV|YOK|HIÁNYZIK|NEDOSTUPNÝ|NENÍ_K_DISPOZICI|[\p{Lu}/0¡¿]+[!?]|#+)$`)
	orderNumber  = regexp.MustCompile(`^#\s?[\w-]*\d[\w-]*$`)
	// trailingComment follows a name on its line.
	trailingComment = regexp.MustCompile(`\s+#.*`)
)

func withoutTrailingComment(cell string) string {
	if !strings.Contains(cell, "#") {
		return cell
	}
	return trailingComment.ReplaceAllString(cell, "")
}

// IsFormulaError reports whether a cell holds no value, but a mark such as #N/A.
func IsFormulaError(cell string) bool { return formulaError.MatchString(cell) }

// startsLikeComment is false for an order number, and for a formula's error, which must not make a row vanish.
func (r record) startsLikeComment() bool {
	first := r.Cell(0)
	if !strings.HasPrefix(first, "#") {
		return false
	}
	isAmongValues := len(r.Cells) > 1
	isError := IsFormulaError(first) && (isAmongValues || strings.Trim(first, "#") != "")
	return !isError && (!isAmongValues || !orderNumber.MatchString(first))
}

// isComment is false where the line may be a header or a row whose first cell starts with #.
func (r record) isComment() bool {
	if !r.startsLikeComment() {
		return false
	}
	isCommentedName := looksLikeName(strings.TrimLeft(r.Cells[0], "# "))
	return isCommentedName || !slices.ContainsFunc(r.Cells[1:], func(cell string) bool { return isName(cell) || nameHeader.MatchString(cell) })
}

// swallowedName finds a row that two stray quotes have made part of a cell.
func (r record) swallowedName(nameColumn int) (string, bool) {
	for column, cell := range r.Cells {
		_, below, hasLines := strings.Cut(cell, "\n")
		if !hasLines || r.delimiter == "" {
			continue
		}
		for line := range strings.Lines(below) {
			cells := strings.Split(line, r.delimiter)
			if len(cells) > max(column, nameColumn, 1) && isName(strings.TrimSpace(cells[nameColumn])) {
				return strings.TrimSpace(cells[nameColumn]), true
			}
		}
	}
	return "", false
}
