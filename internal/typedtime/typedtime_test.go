package typedtime_test

import (
	"strings"
	"testing"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/typedtime"
)

var spellingsOfOneInstant = []string{
	"2027-03-01T16:00:00Z", "2027-03-01T16:00Z", "2027-03-01t16:00:00.000z", "2027-03-01 16:00 UTC", " 2027-03-01  16:00UTC ",
	"2027-03-01 17:00:00 +0100", "2027-03-01T17:00+01", "2027-03-01T11:00:00-05:00", "2027-03-01 21:30 UTC+5:30", "2027-03-01 16:00 (GMT)",
	"2027-03-01 16:00:00 +0000 UTC", "2027/3/1 16:00 UTC", "2027-03-01 8:00 GMT-8",
	"1 March 2027 16:00 UTC", "March 1, 2027 at 4:00 pm UTC", "Mon, 01 Mar 2027 16:00:00 GMT",
}

func TestSpellings(t *testing.T) {
	for _, text := range spellingsOfOneInstant {
		want := time.Date(2027, 3, 1, 16, 0, 0, 0, time.UTC)
		if got, err := typedtime.Parse(text); err != nil || !got.Equal(want) {
			t.Errorf("%q: got %s, %v", text, got, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	for text, cause := range map[string]string{
		"2027-03-01 16:00":       "has no zone",
		"2027-03-01 16:00 CST":   "could be mistaken",
		"2027-03-01 16:00 +2500": "more than a day",
		"01/03/2027 16:00 UTC":   "has no date",
		"2027-02-30 16:00 UTC":   "has no date",
		"0001-01-01T00:00:00Z":   "has no date",
		"2027-03-01 24:00 UTC":   "has no time of day",
		"2027-03-01":             "is not a date followed by",
		"":                       "is not a date followed by",
	} {
		if _, err := typedtime.Parse(text); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q: got %v, want %q", text, err, cause)
		}
	}
}

func FuzzParseAgreesWithRFC3339(f *testing.F) {
	for _, text := range spellingsOfOneInstant {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, err := typedtime.Parse(text)
		strict, strictErr := time.Parse(time.RFC3339, text)
		if err == nil && strictErr == nil && !got.Equal(strict) {
			t.Errorf("%q: got %s, want %s", text, got, strict)
		}
	})
}
