package namelist

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/dnsname"
	"github.com/launchphase/terraform-provider-epp/internal/textfile"
)

// maxHeadRows is how far down a header may stand, blank rows aside.
const maxHeadRows = 20

const adviceHeader = `head the column of domain names with "name"`

var (
	nameHeader = regexp.MustCompile(`(?i)^(names?|fqdns?|domains?([\s\p{Zs}_-]*names?)?)$`)
	// nameShaped is a word with a dot inside: a domain name, be it a mistyped one.
	nameShaped = regexp.MustCompile(`^\S+\.\pL[^\s.]*\.?$`)
)

// findTable tells the title and the header from the rows. Only a recognised
// header makes the lines above it a title, so that no mistyped name is dropped as one.
func findTable(text textfile.Text, records []textfile.Record) (table, error) {
	if len(records) == 0 {
		return table{}, errEmpty
	}
	found := -1
	for i, record := range records[:min(len(records), maxHeadRows)] {
		if slices.ContainsFunc(record.Cells, looksLikeName) {
			break
		}
		if !slices.ContainsFunc(record.Cells, nameHeader.MatchString) {
			if found >= 0 && isBareLabel(record) {
				break
			}
			continue
		}
		found = i
		// A lone "Domains" may yet turn out to be the title.
		if len(record.Cells) > 1 {
			break
		}
	}
	// With no rows below it, a header proves nothing about the lines above it.
	if found < 0 || found > 0 && found == len(records)-1 {
		return headerless(text, records)
	}
	return headed(records[found], records[found+1:])
}

func headed(header textfile.Record, body []textfile.Record) (table, error) {
	candidates := columnsWhere(header, nameHeader.MatchString)
	// Of "Name" and "Domain", the first is often that of a brand.
	if len(candidates) > 1 && len(body) > 0 {
		holdingNames := slices.DeleteFunc(slices.Clone(candidates), func(column int) bool { return !isName(body[0].Cell(column)) })
		if len(holdingNames) != 1 {
			return table{}, fmt.Errorf("line %d is ambiguous: the names could be under %q or under %q; rename one of them",
				header.Line, header.Cells[candidates[0]], header.Cells[candidates[1]])
		}
		candidates = holdingNames
	}
	return table{header: header.Cells, first: header, nameColumn: candidates[0], body: body}, nil
}

func headerless(text textfile.Text, records []textfile.Record) (table, error) {
	first := records[0]
	columns := columnsWhere(first, isName)
	if len(columns) == 0 {
		suspect := max(slices.IndexFunc(first.Cells, looksLikeName), slices.IndexFunc(first.Cells, isFilled))
		_, err := dnsname.ToASCII(first.Cells[suspect])
		if looksLikeName(first.Cells[suspect]) {
			err = cmp.Or(checkEncoding(first.Cells[suspect], text.Guessed(first.Line)), err)
		}
		return table{}, fmt.Errorf("line %d: %w (if the line is a title or a header, %s)", first.Line, err, adviceHeader)
	}
	return table{first: first, nameColumn: columns[0], body: records}, nil
}

func columnsWhere(record textfile.Record, matches func(string) bool) []int {
	var columns []int
	for column, cell := range record.Cells {
		if matches(cell) {
			columns = append(columns, column)
		}
	}
	return columns
}

// isBareLabel recognises a name that lacks its top-level domain.
func isBareLabel(record textfile.Record) bool {
	_, err := dnsname.LabelToASCII(record.Cell(0))
	return err == nil
}

func isFilled(cell string) bool { return cell != "" }

func isName(cell string) bool {
	_, err := dnsname.ToASCII(cell)
	return err == nil
}

// looksLikeName also looks between the other delimiters, so that reading a
// file with the wrong one does not make a title of its rows.
func looksLikeName(cell string) bool {
	for part := range strings.FieldsFuncSeq(cell, func(r rune) bool { return strings.ContainsRune(textfile.Delimiters, r) }) {
		if part = strings.TrimSpace(part); nameShaped.MatchString(part) || isName(part) {
			return true
		}
	}
	return false
}
