package lifecycle_test

import (
	"testing"
	"time"

	. "github.com/launchphase/terraform-provider-epp/internal/lifecycle" //nolint:revive // The stories read better without the prefix.
)

func day(text string) time.Time {
	date, _ := time.Parse(time.DateOnly, text)
	return date
}

func TestTheFewestWholeYearsAreRenewed(t *testing.T) {
	for _, test := range []struct {
		expiry, through string
		years           int
	}{
		{"2028-03-01", "2027-01-01", 0},
		{"2028-03-01", "2028-03-01", 0},
		{"2028-03-01", "2028-03-02", 1},
		{"2028-03-01", "2030-01-01", 2},
		{"2028-03-01", "2030-03-01", 2},
		{"2028-02-29", "2029-03-01", 2},
	} {
		want(t, test.expiry+" through "+test.through, registered(t).Filing.YearsDue(day(test.expiry), day(test.through), nil), test.years)
	}
}

func TestOnlyAnActiveDomainIsRenewed(t *testing.T) {
	f := registered(t).Filing
	for _, f.State = range States {
		want(t, f.State.String(), f.YearsDue(day("2028-03-01"), day("2030-01-01"), nil) > 0, f.State == Registered)
	}
	want(t, "a stored domain", MayRenew(AsStored(registered(t).Filing)), false)
	s := registered(t)
	s.domain = otherCustomers
	want(t, "another customer's domain", MayRenew(s.refresh().verdict), false)
}

func TestARenewalThatWasAcceptedIsNotSentAgainWhileTheExpiryLags(t *testing.T) {
	f, expiry, through := registered(t).Filing, day("2028-03-01"), day("2030-01-01")
	sent := Renewal{From: expiry, Through: through, Years: 2}
	want(t, "with no reply", f.YearsDue(expiry, through, []Renewal{sent}), 2)
	sent.IsAccepted = true
	want(t, "once accepted", f.YearsDue(expiry, through, []Renewal{sent}), 0)
	want(t, "for another date", f.YearsDue(expiry, day("2030-01-02"), []Renewal{sent}), 2)
}
