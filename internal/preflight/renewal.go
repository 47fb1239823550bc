package preflight

import (
	"context"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/dispatch"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

// mostYearsAhead is how far off ICANN lets an expiry be.
const mostYearsAhead = 10

// RenewalOrder asks for more years on a domain.
type RenewalOrder struct {
	Name string
	// ExpiresAt is the present expiry.
	ExpiresAt time.Time
	Years     int
	MaxFee    *fee.Money
}

// CheckedRenewal is a renewal order that has been through the checks. Unless its problems have failed it, it can be sent.
type CheckedRenewal struct {
	RenewalOrder
	Problems problem.List
	Pricing
}

// Command builds the renew.
func (c CheckedRenewal) Command() eppclient.Command {
	return eppclient.DomainRenew(c.Name, c.ExpiresAt, c.Years).With(c.agreement...)
}

// CheckRenewals prices and caps renewals as Check does creates. It fails only in an outage.
func (c *Checker) CheckRenewals(ctx context.Context, orders []RenewalOrder) ([]CheckedRenewal, error) {
	if len(orders) == 0 {
		return nil, nil
	}
	r, err := c.newRun(ctx, dispatch.Opening{})
	if err != nil {
		return nil, err
	}
	r.purchase = aRenewal
	all := make([]*Checked, len(orders))
	for i, order := range orders {
		all[i] = &Checked{order: Order{Name: order.Name, Evidence: Evidence{Years: order.Years, MaxFee: order.MaxFee}}}
		all[i].Problems = r.checkReach(order)
	}
	if err := r.checkFees(ctx, passing(all)); err != nil {
		return nil, err
	}
	renewals := make([]CheckedRenewal, len(orders))
	for i, checked := range all {
		renewals[i] = CheckedRenewal{RenewalOrder: orders[i], Problems: checked.Problems, Pricing: checked.Pricing}
	}
	return renewals, nil
}

// checkReach stops a whole portfolio, in which the renewal would otherwise lie in wait until enough time had passed.
func (r *run) checkReach(order RenewalOrder) problem.List {
	expiry := lifecycle.AddYears(order.ExpiresAt, order.Years)
	if !expiry.After(lifecycle.AddYears(r.at, mostYearsAhead).Add(lifecycle.ClockAllowance)) {
		return nil
	}
	severity := problem.Fatal
	if r.config.WarnOnly {
		severity = problem.Warning
	}
	return problem.List{problem.New("renewal.through", "Renewal reaches too far", "Renewing %s would take it to %s, and registries allow an expiry at most %d years ahead. Set an earlier date.",
		order.Name, expiry.Format(time.DateOnly), mostYearsAhead).WithSeverity(severity)}
}
