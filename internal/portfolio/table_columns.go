package portfolio

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/namelist"
)

// Field is what a column of a table holds. Its values are kept in Terraform's private state: never rename one.
type Field string

// The fields.
const (
	Registrant       Field = "registrant"
	Admin            Field = "admin"
	Tech             Field = "tech"
	Billing          Field = "billing"
	Nameservers      Field = "nameservers"
	Period           Field = "period"
	MaxFee           Field = "max_fee"
	Currency         Field = "currency"
	IDNTable         Field = "idn_table"
	ApplicationInfo  Field = "application_info"
	NoticeID         Field = "notice_id"
	NoticeNotAfter   Field = "notice_not_after"
	NoticeAcceptedAt Field = "notice_accepted_at"
)

// Roles are the fields of a name's contacts, in alphabetical order.
var Roles = []Field{Admin, Billing, Tech}

// RegistrationFields are those that an update can change.
var RegistrationFields = []Field{Registrant, Admin, Billing, Tech, Nameservers}

const contactSuffix = `(c|contacts?)?(ids?|handles?)?`

// spellings match a header's letters and digits, in lower case.
var spellings = map[Field]*regexp.Regexp{
	Registrant:       whole(`registrant` + contactSuffix),
	Admin:            whole(`admin(istrative)?` + contactSuffix),
	Tech:             whole(`tech(nical)?` + contactSuffix),
	Billing:          whole(`billing` + contactSuffix),
	Nameservers:      whole(`(nameservers?|ns|dnsservers?)\d*`),
	Period:           whole(`(registration)?(period|term)(inyears|years)?|(registration)?years`),
	MaxFee:           whole(`max(imum)?(fee|price)|(fee|price)(cap|limit)`),
	Currency:         whole(`((max)?fee)?currency(code)?`),
	IDNTable:         whole(`idn(table|language)(id|tag)?`),
	ApplicationInfo:  whole(`applicationinfo(rmation)?|intendeduse`),
	NoticeID:         whole(`(claims?)?noticeid|tcnid`),
	NoticeNotAfter:   whole(`((claims?)?notice)?notafter|(claims?)?noticeexpir(y|es|ation)(at|on|date|time)?`),
	NoticeAcceptedAt: whole(`((claims?)?notice)?accept(ed|ance)(at|on|date|time)?`),
}

func whole(pattern string) *regexp.Regexp { return regexp.MustCompile("^(" + pattern + ")$") }

// column is one that is used.
type column struct {
	namelist.Column
	index int
	field Field
	// unit is the currency or the zone that its header gives, as in "Max. fee (USD)". It may be empty.
	unit string
}

var (
	headerWithUnit   = regexp.MustCompile(`^(.+?)(?:[(\[]\s*(?:in )?(.*?)\s*[)\]]|[ _,](?:in )?([A-Za-z]{3}|\p{Sc}))[\s*:]*$`)
	shorterThanYears = regexp.MustCompile(`(?i)\b(m|mos?|mths?|months?|d|days?)\b`)
	notInSpelling    = regexp.MustCompile(`[^\pL\pN]+`)
)

// fieldOf returns "" for a header that is not one of ours.
func fieldOf(header string) (field Field, unit string) {
	if parts := headerWithUnit.FindStringSubmatch(header); parts != nil {
		field, unit = fieldSpelt(parts[1]), parts[2]+parts[3]
		// A bare last word is a unit only where one makes sense: "Registrant Fax" is no registrant.
		if field != "" && (parts[3] == "" && !field.isContact() || field == MaxFee || strings.EqualFold(unit, "UTC") || strings.EqualFold(unit, "ID")) {
			return field, unit
		}
	}
	return fieldSpelt(header), ""
}

func (f Field) isContact() bool { return f == Registrant || slices.Contains(Roles, f) }

func fieldSpelt(header string) Field {
	letters := notInSpelling.ReplaceAllString(strings.ToLower(header), "")
	for field, spelling := range spellings {
		if spelling.MatchString(letters) {
			return field
		}
	}
	return ""
}

// sortColumns returns those that are used, and the indexes of those that are not.
func sortColumns(all []namelist.Column) (used []column, ignored []int, err error) {
	for i, given := range all {
		field, unit := fieldOf(given.Header)
		rival := slices.IndexFunc(used, func(other column) bool { return other.field == field })
		switch {
		case field == "":
			ignored = append(ignored, i)
		case rival >= 0 && (field != Nameservers || unit != used[rival].unit):
			return nil, nil, fmt.Errorf("both %.60q and %.60q head a column for %s; rename one of them", used[rival].Header, given.Header, field)
		case field == Period && shorterThanYears.MatchString(unit):
			return nil, nil, fmt.Errorf("the column %.60q is in months or days; give the period in years", given.Header)
		default:
			used = append(used, column{Column: given, index: i, field: field, unit: unit})
		}
	}
	return used, ignored, nil
}
