package sandbox

// Expiry is what becomes of a domain whose time is up. By default it stays as it is.
type Expiry string

// The values of Settings.Expiry.
const (
	ExpiryRedemption Expiry = "redemption" // it is deleted into its redemption period
	ExpiryRenew      Expiry = "renew"      // the registry adds a year at a time, and charges nothing
)

// expireWhatIsDue looks only at the command's names, which nothing else can tell from a timer.
func (r *Registry) expireWhatIsDue(c *command) {
	if c.Object != DomainObject || r.settings.Expiry == "" {
		return
	}
	for _, name := range append([]string{c.Name}, c.Names...) {
		if d := r.domains[name]; d != nil {
			r.expire(d)
		}
	}
}

func (r *Registry) expire(d *Domain) {
	for !d.isPendingDelete() && d.ExpiresAt.Before(r.now()) {
		if r.settings.Expiry == ExpiryRedemption {
			r.startRedemption(d, nil)
			return
		}
		d.ExpiresAt = addYears(d.ExpiresAt, 1)
		r.record(Renewed, d, nil)
	}
}
