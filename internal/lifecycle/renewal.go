package lifecycle

import (
	"slices"
	"time"
)

// Renewal is a renew that was sent, or may have been.
type Renewal struct {
	// From is the expiry that it was sent for, and Through the date that the configuration asked for.
	From, Through time.Time
	Years         int
	// IsAccepted is set by a successful reply, or by an expiry that has moved by its years.
	IsAccepted bool
}

// YearsDue returns the fewest whole years that take the domain to a date, and zero where no renew is to be sent.
// It knows nothing of today's date, so time alone never brings a renewal about.
func (f Filing) YearsDue(expiry, through time.Time, earlier []Renewal) int {
	if f.State != Registered || expiry.IsZero() || IsRenewalAwaited(expiry, through, earlier) {
		return 0
	}
	return YearsToReach(expiry, through)
}

// YearsToReach returns the fewest whole years that take an expiry to a date.
func YearsToReach(expiry, through time.Time) int {
	years := max(0, through.Year()-expiry.Year()-1)
	for AddYears(expiry, years).Before(through) {
		years++
	}
	return years
}

// IsRenewalAwaited reports whether the registry has accepted the renewal, and does not show it. It is then
// pending, or the server lags. Not every registry would refuse a second one, so only another date asks for that.
func IsRenewalAwaited(expiry, through time.Time, earlier []Renewal) bool {
	return expiry.Before(through) && slices.ContainsFunc(earlier, func(r Renewal) bool {
		return r.IsAccepted && r.Through.Equal(through) && !r.IsShownBy(expiry)
	})
}

// IsShownBy reports whether an expiry has the renewal's years in it. Registries differ on 29 February and the time of day.
func (r Renewal) IsShownBy(expiry time.Time) bool {
	const slack = 48 * time.Hour
	return !expiry.Add(slack).Before(AddYears(r.From, r.Years))
}

// MayRenew lets a renew go only to a domain that a fresh reading has shown to be this filing's.
func MayRenew(fresh Verdict) bool {
	return fresh.Filing.State == Registered && fresh.Grounds == DomainIsOurs
}

// AddYears takes 29 February to the 28th, the earlier of the two days that a registry may choose.
func AddYears(date time.Time, years int) time.Time {
	later := date.AddDate(years, 0, 0)
	if later.Day() != date.Day() {
		return later.AddDate(0, 0, -1)
	}
	return later
}
