package tmch

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/textfile"
)

// revocationListLife is how often registries must fetch the list (RFC 9361 section 5.2.3.1).
const revocationListLife = 24 * time.Hour

// revocationList is the SMD Revocation List of RFC 9361 section 6.2.
type revocationList struct {
	created time.Time // zero if a spreadsheet rewrote it in a local form
	ids     map[string]bool
}

var (
	smdID       = regexp.MustCompile(`^\d+-\d+$`)
	smdIDHeader = regexp.MustCompile(`(?i)^smd[-_ ]?id$`)
	listVersion = regexp.MustCompile(`^\d+$`)

	errNoListHeader = errors.New(`there is no header line "smd-id,insertion-datetime"; give the content of the SMD revocation list and not its name`)
)

// stampLayouts are the forms of the creation date in which day and month cannot be confused.
var stampLayouts = []string{
	time.RFC3339, "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05",
	"2006-01-02 15:04:05Z07:00", time.DateTime, "2006-01-02 15:04",
}

func parseRevocationList(file string) (*revocationList, error) {
	text, err := textfile.Read(file)
	if err != nil {
		return nil, err
	}
	for _, delimiter := range []byte(textfile.Delimiters) {
		if header, found := findListHeader(text, delimiter); found {
			return readRevocationList(text, delimiter, header)
		}
	}
	return nil, errNoListHeader
}

func findListHeader(text textfile.Text, delimiter byte) (textfile.Record, bool) {
	for record, err := range text.Records(delimiter) {
		if err == nil && len(record.Cells) > 1 && slices.ContainsFunc(record.Cells, smdIDHeader.MatchString) {
			return record, true
		}
	}
	return textfile.Record{}, false
}

func readRevocationList(text textfile.Text, delimiter byte, header textfile.Record) (*revocationList, error) {
	list := &revocationList{ids: map[string]bool{}}
	idColumn := slices.IndexFunc(header.Cells, smdIDHeader.MatchString)
	var stamp, lastCell string
	for record, err := range text.Records(delimiter) {
		if err != nil {
			return nil, err
		}
		id := record.Cell(idColumn)
		switch {
		case record.Line == header.Line:
		case record.Line < header.Line && listVersion.MatchString(id):
			if id != "1" {
				return nil, fmt.Errorf("line %d gives the version %.20s, and only version 1 is known", record.Line, id)
			}
			stamp = record.Cell(idColumn + 1)
		case record.Line < header.Line && !smdID.MatchString(id): // a title, or Excel's sep= line
		case !smdID.MatchString(id) || len(record.Cells) < 2 || len(record.Cells) > len(header.Cells):
			return nil, fmt.Errorf("line %d is not an SMD ID followed by a date; the list is cut off or damaged, so download it again", record.Line)
		default:
			list.ids[id] = true
			lastCell = record.Cell(idColumn + 1)
		}
	}
	if len(list.ids) == 0 {
		return nil, errors.New("the list is cut off after its header: RFC 9361 requires at least one entry, so download it again")
	}
	if strings.HasSuffix(stamp, "Z") && !strings.HasSuffix(lastCell, "Z") && !strings.HasSuffix(text.Content, "\n") {
		return nil, errors.New("the list is cut off in its last line; download it again")
	}
	list.created, _ = parseTime(stamp, stampLayouts...)
	return list, nil
}
