package sandbox

import (
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

// domainRenew is that of RFC 5731 section 3.2.3.
func (r *Registry) domainRenew(c *command) (wire.Reply, error) {
	d := r.domains[c.Name]
	if d == nil {
		return wire.Reply{}, c.missing()
	}
	years, err := r.checkRenew(c, d)
	if err != nil {
		return wire.Reply{}, err
	}
	charge := r.priceOf(d.Name).quote(years, Renew)
	receipt, err := r.acceptPrice(c, charge)
	if err != nil {
		return wire.Reply{}, err
	}

	d.ExpiresAt = addYears(d.ExpiresAt, years)
	entry := r.record(Renewed, d, c)
	entry.Fee, entry.Currency = formatAmount(charge.total()), charge.currency
	return success(domainNS.El("renData", domainNS.Text("name", d.Name), domainNS.Time("exDate", d.ExpiresAt)), receipt)
}

// checkRenew returns the years to add.
func (r *Registry) checkRenew(c *command, d *Domain) (int, error) {
	if err := c.checkSponsor(d.Account); err != nil {
		return 0, err
	}
	if err := c.prohibitedBy(d.Statuses, "clientRenewProhibited", "serverRenewProhibited"); err != nil {
		return 0, err
	}
	years, err := readYears(c.body)
	switch expiry := d.ExpiresAt.UTC().Format(time.DateOnly); {
	case err != nil:
		return 0, err
	case c.body.Child("curExpDate").Text() != expiry:
		return 0, wire.Refuse(wire.RangeError, "%s expires on %s, which is not the date that the renew gives", d.Name, expiry)
	case addYears(d.ExpiresAt, years).After(addYears(r.now(), maxYears)):
		return 0, wire.Refuse(wire.RangeError, "A domain can expire at most %d years from now", maxYears)
	}
	return years, nil
}

// addYears takes 29 February to the 28th in a year that has none.
func addYears(date time.Time, years int) time.Time {
	later := date.AddDate(years, 0, 0)
	if later.Day() != date.Day() {
		return later.AddDate(0, 0, -1)
	}
	return later
}
