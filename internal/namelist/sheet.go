package namelist

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/launchphase/terraform-provider-epp/internal/textfile"
)

// sheet is one sheet of a workbook, and what came of reading it.
type sheet struct {
	file        *excelize.File
	name        string
	isDateStyle map[int]bool

	table Table
	err   error
}

func (s sheet) records() ([]record, error) {
	grid, err := s.rawCells()
	if err != nil {
		return nil, err
	}
	var all recordList
	typed := make([][]int, len(grid))
	for row, cells := range grid {
		for column, raw := range cells {
			var isTyped bool
			if cells[column], isTyped = s.typedValue(row, column, raw); isTyped {
				typed[row] = append(typed[row], column)
			}
		}
		grid[row] = withoutEmptyEnd(cells)
	}
	if err := s.fillMergedCells(grid, typed); err != nil {
		return nil, err
	}
	width := 0
	for _, cells := range grid {
		width = max(width, len(cells))
	}
	for row, cells := range grid {
		if len(cells) == 0 {
			continue
		}
		if err := all.add(record{Record: textfile.Record{Line: row + 1, Cells: cells, Width: width}, typed: typed[row]}); err != nil {
			return nil, err
		}
	}
	return all.records, nil
}

// rawCells streams the sheet, so that one that is too large is refused before the library holds it whole.
func (s sheet) rawCells() ([][]string, error) {
	rows, err := s.file.Rows(s.name)
	if err != nil {
		return nil, damaged(err)
	}
	defer rows.Close()
	var grid [][]string
	var count int
	for rows.Next() {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return nil, damaged(err)
		}
		count += len(cells)
		for i, cell := range cells {
			cells[i] = strings.TrimFunc(strings.ReplaceAll(cell, "\r\n", "\n"), textfile.IsBlank)
		}
		switch {
		case len(withoutEmptyEnd(cells)) > textfile.MaxColumns:
			return nil, fmt.Errorf("line %d has more than %d columns", len(grid)+1, textfile.MaxColumns)
		case len(grid) == lastRow, count > 2*MaxCells:
			return nil, errTooMany
		}
		grid = append(grid, cells)
	}
	return grid, rows.Error()
}

// isUncalculated finds a formula that a script has written, and whose result no spreadsheet has stored yet.
func (s sheet) isUncalculated(row, column int) bool {
	cell, _ := excelize.CoordinatesToCellName(column+1, row+1)
	formula, _ := s.file.GetCellFormula(s.name, cell)
	kind, _ := s.file.GetCellType(s.name, cell)
	return formula != "" && kind != excelize.CellTypeFormula
}

// typedValue writes a number with a decimal point, and a date as a time in UTC, since a workbook has no zones.
func (s sheet) typedValue(row, column int, raw string) (text string, isTyped bool) {
	if raw == "" && s.isUncalculated(row, column) {
		return "#NOTCALCULATED!", false
	}
	number, err := strconv.ParseFloat(raw, 64)
	if err != nil {
		return raw, false
	}
	cell, _ := excelize.CoordinatesToCellName(column+1, row+1)
	if kind, _ := s.file.GetCellType(s.name, cell); kind != excelize.CellTypeUnset && kind != excelize.CellTypeNumber {
		return raw, false
	}
	styleID, _ := s.file.GetCellStyle(s.name, cell)
	if s.hasDateStyle(styleID) {
		properties, _ := s.file.GetWorkbookProps()
		if date, err := excelize.ExcelDateToTime(number, properties.Date1904 != nil && *properties.Date1904); err == nil {
			return date.Round(time.Millisecond).Format(time.RFC3339Nano), true
		}
	}
	// A spreadsheet shows 15 digits, and stores the binary fraction that is nearest to them.
	shown, _ := strconv.ParseFloat(strconv.FormatFloat(number, 'g', 15, 64), 64)
	text = strconv.FormatFloat(shown, 'f', -1, 64)
	if styleID != 0 {
		// An ID such as 007 is stored as 7, with a format that pads it.
		if padded, _ := s.file.GetCellValue(s.name, cell); strings.TrimLeft(padded, "0") == text {
			return padded, true
		}
	}
	return text, true
}

// literals are the parts of a number format that stand for themselves, and so do not make it a date's.
var literals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].|(?i:general)`)

// hasDateStyle goes by the built-in formats of ECMA-376 section 18.8.30, or by the letters of a custom one.
func (s sheet) hasDateStyle(styleID int) bool {
	isDate, isKnown := s.isDateStyle[styleID]
	if isKnown {
		return isDate
	}
	if style, err := s.file.GetStyle(styleID); err == nil {
		id := style.NumFmt
		isDate = id >= 14 && id <= 22 || id >= 27 && id <= 36 || id >= 50 && id <= 58
		if style.CustomNumFmt != nil {
			isDate = strings.ContainsAny(strings.ToLower(literals.ReplaceAllString(*style.CustomNumFmt, "")), "dy")
		}
	}
	s.isDateStyle[styleID] = isDate
	return isDate
}

// fillMergedCells gives each row the value of a cell that spans it, as one customer's often does. Only the top row stores it.
func (s sheet) fillMergedCells(grid [][]string, typed [][]int) error {
	merged, err := s.file.GetMergeCells(s.name, true)
	if err != nil {
		return damaged(err)
	}
	filled := 0
	for _, area := range merged {
		column, top, startErr := excelize.CellNameToCoordinates(area.GetStartAxis())
		_, bottom, endErr := excelize.CellNameToCoordinates(area.GetEndAxis())
		column, top = column-1, top-1
		if startErr != nil || endErr != nil || top >= len(grid) || column >= len(grid[top]) {
			continue
		}
		for row := top + 1; row < min(bottom, len(grid)); row++ {
			if filled++; filled > MaxCells {
				return errTooMany
			}
			if len(grid[row]) == 0 {
				continue
			}
			grid[row] = append(grid[row], make([]string, max(0, column+1-len(grid[row])))...)
			grid[row][column] = grid[top][column]
			if slices.Contains(typed[top], column) {
				typed[row] = append(typed[row], column)
			}
		}
	}
	return nil
}

func withoutEmptyEnd(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}
