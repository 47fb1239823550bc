// Package typedtime reads a time as people type it, so long as it has a zone.
package typedtime

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// dateFirst splits upper-case text into a date, a time of day and a zone.
var dateFirst = regexp.MustCompile(`^(.+?)(?:T|,? |,? AT )(\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[AP]M)?) ?(.*)$`)

// offset is UTC under any of its names, an offset from it, or both.
var offset = regexp.MustCompile(`^\(?(?:Z|UTC|UT|GMT)? ?(?:([+-])(\d\d?)(?::?([0-5]\d))?)?(?: UTC)?\)?$`)

// A date of numbers alone starts with its year, since countries differ on the order of day and month.
var dateLayouts = []string{
	"2006-1-2", "2006/1/2", "2 Jan 2006", "2 January 2006", "Jan 2 2006", "January 2 2006",
	"Mon 2 Jan 2006", "Monday 2 January 2006", "Mon Jan 2 2006", "Monday January 2 2006",
}

var clockLayouts = []string{"15:04", "15:04:05", "3:04PM", "3:04:05PM"}

// Parse reads times such as 2027-03-01T16:00:00Z, 2027-03-01 16:00 UTC and 1 March 2027 17:00 +0100.
func Parse(text string) (time.Time, error) {
	instant, err := parse(strings.ToUpper(strings.Join(strings.Fields(text), " ")))
	if err != nil {
		return time.Time{}, fmt.Errorf("%q %w", text, err)
	}
	return instant, nil
}

func parse(text string) (time.Time, error) {
	parts := dateFirst.FindStringSubmatch(text)
	if parts == nil {
		return time.Time{}, errors.New("is not a date followed by a time of day")
	}
	date, isDate := parseAny(dateLayouts, strings.ReplaceAll(parts[1], ",", ""))
	if !isDate || date.Year() <= 1 {
		return time.Time{}, errors.New("has no date such as 2027-03-01 or 1 March 2027")
	}
	clock, isClock := parseAny(clockLayouts, strings.ReplaceAll(parts[2], " ", ""))
	if !isClock {
		return time.Time{}, errors.New("has no time of day such as 16:00")
	}
	zone, err := parseZone(parts[3])
	if err != nil {
		return time.Time{}, err
	}
	return time.Date(date.Year(), date.Month(), date.Day(), clock.Hour(), clock.Minute(), clock.Second(), clock.Nanosecond(), zone), nil
}

func parseAny(layouts []string, text string) (time.Time, bool) {
	for _, layout := range layouts {
		if parsed, err := time.Parse(layout, text); err == nil {
			return parsed, true
		}
	}
	return time.Time{}, false
}

// parseZone refuses names such as CST and IST, which stand for several zones, and are often written for their summer time.
func parseZone(text string) (*time.Location, error) {
	if strings.Trim(text, "() ") == "" {
		return nil, errors.New("has no zone; add UTC, or an offset such as +01:00")
	}
	parts := offset.FindStringSubmatch(text)
	if parts == nil {
		return nil, errors.New("has a zone that could be mistaken; write UTC, or an offset such as +01:00")
	}
	// An absent number is zero.
	hours, _ := strconv.Atoi(parts[2])
	minutes, _ := strconv.Atoi(parts[3])
	if hours > 23 {
		return nil, errors.New("has an offset of more than a day")
	}
	seconds := hours*3600 + minutes*60
	if parts[1] == "-" {
		seconds = -seconds
	}
	return time.FixedZone("", seconds), nil
}
