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
	nameHeader = regexp.MustCompile(`(?i)^(names?|fqdns?|domains?([\s\p{Zs}_-]*names?)?) ?[*:]?$`)
	// nameShaped is a word with a dot inside: a domain name, be it a mistyped one.
	nameShaped = regexp.MustCompile(`^\S+\.\pL[^\s.]*\.?$`)
)

// findLayout tells the title and the header from the rows. Only a recognised
// header makes the lines above it a title, so that no mistyped name is dropped as one.
func findLayout(records []record, isGuessed func(line int) bool) (layout, error) {
	if len(records) == 0 {
		return layout{}, ErrEmpty
	}
	found := -1
	for i, r := range records[:min(len(records), maxHeadRows)] {
		if slices.ContainsFunc(r.Cells, looksLikeName) || isName(withoutTrailingComment(r.Cell(0))) {
			break
		}
		if !slices.ContainsFunc(r.Cells, nameHeader.MatchString) {
			if found >= 0 && isBareLabel(r) {
				break
			}
			continue
		}
		found = i
		// A lone "Domains" may yet turn out to be the title.
		if len(r.Cells) > 1 {
			break
		}
	}
	// With no rows below it, a header proves nothing about the lines above it.
	if found < 0 || found > 0 && found == len(records)-1 {
		return headerless(records, isGuessed)
	}
	return headed(records[found], records[found+1:])
}

// headerError is trouble with a header that was found, which no other delimiter can mend.
type headerError struct{ error }

func headed(header record, body []record) (layout, error) {
	if header.err != nil {
		return layout{}, headerError{header.err}
	}
	candidates := columnsWhere(header, nameHeader.MatchString)
	// Of "Name" and "Domain", the first is often that of a brand.
	if len(candidates) > 1 && len(body) > 0 {
		hasName := func(r record) bool {
			return slices.ContainsFunc(candidates, func(column int) bool { return isName(r.Cell(column)) })
		}
		sample := body[max(slices.IndexFunc(body, hasName), 0)]
		holdingNames := slices.DeleteFunc(slices.Clone(candidates), func(column int) bool { return !isName(sample.Cell(column)) })
		if len(holdingNames) != 1 {
			return layout{}, headerError{fmt.Errorf("line %d is ambiguous: the names could be under %q or under %q; rename one of them",
				header.Line, header.Cells[candidates[0]], header.Cells[candidates[1]])}
		}
		candidates = holdingNames
	}
	return layout{header: header.Cells, first: header, nameColumn: candidates[0], body: body}, nil
}

// headerless takes the name's column from the first row that has a name.
func headerless(records []record, isGuessed func(line int) bool) (layout, error) {
	for _, r := range records {
		columns := columnsWhere(r, func(cell string) bool { return isName(withoutTrailingComment(cell)) })
		if len(columns) > 0 {
			return layout{first: r, nameColumn: columns[0], body: records}, nil
		}
	}
	first := records[0]
	if first.err != nil {
		return layout{}, first.err
	}
	suspect := max(slices.IndexFunc(first.Cells, looksLikeName), slices.IndexFunc(first.Cells, isFilled))
	_, err := dnsname.ToASCII(first.Cells[suspect])
	if looksLikeName(first.Cells[suspect]) {
		err = cmp.Or(checkEncoding(first.Cells[suspect], isGuessed(first.Line)), err)
	}
	return layout{}, fmt.Errorf("line %d: %w (if the line is a title or a header, %s)", first.Line, err, adviceHeader)
}

func columnsWhere(r record, matches func(string) bool) []int {
	var columns []int
	for column, cell := range r.Cells {
		if matches(cell) {
			columns = append(columns, column)
		}
	}
	return columns
}

// isBareLabel recognises a name that lacks its top-level domain.
func isBareLabel(r record) bool {
	_, err := dnsname.LabelToASCII(r.Cell(0))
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
