package preflight

import (
	"context"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/dispatch"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
)

// Revise asks again about the claims and the prices of orders that were checked on the eve of
// an opening, and brings them up to date. Their Problems are then those of this revision alone.
func (c *Checker) Revise(ctx context.Context, stale []*Checked, opening dispatch.Opening) []dispatch.Revision {
	fresh := make([]*Checked, len(stale))
	for i, old := range stale {
		fresh[i] = &Checked{order: old.order, givenNotices: old.givenNotices, Dialect: old.Dialect, noDialect: old.noDialect, account: old.account, idn: old.idn}
		fresh[i].firstQuote = old.firstQuote
	}
	r, err := c.newRun(ctx, opening)
	if err == nil {
		err = r.revise(ctx, stale, fresh)
	}

	revisions := make([]dispatch.Revision, len(stale))
	for i, old := range stale {
		switch {
		case err == nil:
			revisions[i] = r.update(old, fresh[i])
		case old.AwaitsPrice && opening.MayBeAhead(c.account.Client.Now()):
			revisions[i] = dispatch.StillAwaited
		default:
			old.Problems = problem.List{registry.NoSession(err).WithSeverity(problem.Failure)}
			revisions[i] = dispatch.Dropped
		}
	}
	return revisions
}

func (r *run) revise(ctx context.Context, stale, fresh []*Checked) error {
	var refused []*Checked
	for i, c := range fresh {
		if stale[i].AwaitsPrice {
			// It has not been refused, and one more question would cost it a round trip.
			c.doubtedNotices = stale[i].doubtedNotices
		} else {
			c.order.Notices = c.givenNotices
			refused = append(refused, c)
		}
	}
	// After a refusal, what the registry says of claims is all that there is to go by.
	trusting := *r
	trusting.isEve = false
	if err := trusting.checkNotices(ctx, refused); err != nil {
		return err
	}
	return r.checkFees(ctx, passing(fresh))
}

// checkRise stands in for max_fee: with none, no more is paid than the first check found.
func (r *run) checkRise(c, fresh *Checked) {
	if c.order.MaxFee != nil || c.firstQuote == nil || fresh.Problems.Failed() || fresh.AwaitsPrice {
		return
	}
	if isBackAtStandard := fresh.Price == nil && fresh.OmitsStandardPrice; isBackAtStandard || isAtMost(fresh.Price, *c.firstQuote) {
		return
	}
	rise := explainRise(c.order.Name, *c.firstQuote, fresh.Price)
	fresh.Problems = nil
	if c.AwaitsPrice {
		r.refusePrice(fresh, rise)
	} else {
		fresh.Problems.Add(rise)
	}
}

func (r *run) update(c, fresh *Checked) dispatch.Revision {
	r.checkRise(c, fresh)
	hasSamePrice := isSameMoney(c.Price, fresh.Price) && c.PriceClass == fresh.PriceClass
	isUnchanged := hasSamePrice && !c.AwaitsPrice && slices.Equal(c.order.Notices, fresh.order.Notices)
	*c = *fresh
	switch {
	case c.Problems.Failed():
		return dispatch.Dropped
	case c.AwaitsPrice:
		return dispatch.StillAwaited
	case isUnchanged:
		return dispatch.Unchanged
	}
	return dispatch.Changed
}

func isAtMost(price *fee.Money, limit fee.Money) bool {
	return price != nil && price.Currency == limit.Currency && !price.Amount.GreaterThan(limit.Amount)
}

func explainRise(name string, before fee.Money, now *fee.Money) problem.Problem {
	if now == nil {
		return problem.New("max_fee", "Price has changed", "%s cost %s when it was checked, and now has no standard price. Apply again, with max_fee to cap what it may cost.", name, before)
	}
	return problem.New("max_fee", "Price has changed", "%s cost %s when it was checked, and now costs %s. To agree to that, set max_fee = { amount = %q, currency = %q }.",
		name, before, now, now.AmountText(), now.Currency)
}
