package sandbox

import (
	"fmt"
	"slices"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

// GracePeriodURI is RFC 3915's extension, which Config.Redemption offers.
const GracePeriodURI = "urn:ietf:params:xml:ns:rgp-1.0"

const pendingDelete = "pendingDelete"

var graceNS = wire.Namespace{Prefix: "rgp", URI: GracePeriodURI}

// StartRedemption deletes a domain into its redemption period, whatever its
// statuses. It lasts until Restore or DeleteDomain.
func (r *Registry) StartRedemption(name string) error {
	return with(r, "domain", r.domains, name, func(d *Domain) error {
		if r.inRedemption(d) {
			return fmt.Errorf("%s is already in redemption", name)
		}
		r.startRedemption(d, nil)
		return nil
	})
}

// Restore gives a domain that is pending deletion back to its registrar.
func (r *Registry) Restore(name string) error {
	return with(r, "domain", r.domains, name, func(d *Domain) error {
		if !d.isPendingDelete() {
			return fmt.Errorf("%s is not in redemption", name)
		}
		d.Statuses = without(d.Statuses, pendingDelete)
		delete(r.redemptions, name)
		for r.settings.Expiry == ExpiryRedemption && d.ExpiresAt.Before(r.now()) {
			// It would otherwise lapse again at once.
			d.ExpiresAt = addYears(d.ExpiresAt, 1)
		}
		return nil
	})
}

// startRedemption takes by, which is nil when the operator acts.
func (r *Registry) startRedemption(d *Domain, by *command) {
	d.Statuses = append(without(d.Statuses, pendingDelete), pendingDelete)
	r.redemptions[d.Name] = true
	r.record(Deleted, d, by)
}

// inRedemption tells a deleted domain from one that was only given the status.
func (r *Registry) inRedemption(d *Domain) bool {
	return r.redemptions[d.Name] && d.isPendingDelete()
}

func (d Domain) isPendingDelete() bool {
	return slices.Contains(d.Statuses, pendingDelete)
}

// addGracePeriod is how long after its registration a domain shows addPeriod.
const addGracePeriod = 5 * 24 * time.Hour

// graceData is that of RFC 3915 section 4.1.2.
func (r *Registry) graceData(c *command, d *Domain) *wire.Element {
	var status string
	switch {
	case !c.session.uses(graceNS) || r.habits.Omit.has(OmitGraceStatus):
		return nil
	case d.isPendingDelete():
		status = "redemptionPeriod"
	case r.now().Sub(d.CreatedAt) < addGracePeriod:
		status = "addPeriod"
	default:
		return nil
	}
	return graceNS.El("infData", graceNS.El("rgpStatus").Attr("s", status))
}
