package xmltree

import (
	"fmt"
	"strings"
	"time"
)

// FormatTime writes an instant in UTC with three decimals, without which some registries refuse it.
func FormatTime(instant time.Time) string { return instant.UTC().Format("2006-01-02T15:04:05.000Z") }

const (
	anyZone = 14 * time.Hour
	anyTime = 24 * time.Hour
)

// Registries send more forms than RFC 5731 section 2.4 allows. Go accepts a
// fraction after the seconds of any of these, and takes no zone as UTC.
var timeForms = []struct {
	layout string
	slack  time.Duration
}{
	{time.RFC3339, 0},
	{"2006-01-02T15:04:05Z0700", 0},
	{"2006-01-02T15:04:05Z07", 0},
	{"2006-01-02T15:04:05", anyZone},
	{"2006-01-02Z07:00", anyTime},
	{time.DateOnly, anyTime + anyZone},
}

// Time reads the element as a date or an instant, in UTC. It reports false if
// the element is absent or holds something else.
func (e Element) Time() (time.Time, bool) {
	instant, _ := e.TimeAndSlack()
	return instant, !instant.IsZero()
}

// TimeAndSlack also says by how much the instant may be off, for want of a zone or a time of day.
func (e Element) TimeAndSlack() (time.Time, time.Duration) {
	text := strings.ToUpper(strings.ReplaceAll(strings.Replace(e.Text(), " ", "T", 1), " ", ""))
	for _, form := range timeForms {
		if instant, err := time.Parse(form.layout, text); err == nil && instant.UTC().Year() > 1 && instant.UTC().Year() <= 9999 {
			return instant.UTC(), form.slack
		}
	}
	return time.Time{}, 0
}

// Bool reads an attribute of XML Schema's boolean type. An absent one is an error.
func (e Element) Bool(attr string) (bool, error) {
	switch value := e.Attr(attr); strings.ToLower(value) {
	case "1", "true":
		return true, nil
	case "0", "false":
		return false, nil
	default:
		return false, fmt.Errorf("the %s attribute of <%s> is %q, which is neither true nor false", attr, e.Tag(), value)
	}
}
