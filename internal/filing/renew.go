package filing

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/preflight"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
)

// WantedRenewal is the date that a domain is to be kept until.
type WantedRenewal struct {
	Through time.Time
	// MaxFee caps one renew. It may be nil.
	MaxFee *fee.Money
}

const renewLock = "clientRenewProhibited"

// DueRenewal returns the wanted renewal if the domain, as last seen, needs a renew for it. Either may be nil.
func (f Filing) DueRenewal(wanted *WantedRenewal) *WantedRenewal {
	if f.renewalOrder(wanted).Years == 0 {
		return nil
	}
	return wanted
}

// renewalOrder has no years where none is due.
func (f Filing) renewalOrder(wanted *WantedRenewal) preflight.RenewalOrder {
	if wanted == nil || f.Seen == nil {
		return preflight.RenewalOrder{}
	}
	years := f.YearsDue(f.Seen.ExpiresAt, wanted.Through, f.sentRenewals())
	return preflight.RenewalOrder{Name: f.Name, ExpiresAt: f.Seen.ExpiresAt, Years: years, MaxFee: wanted.MaxFee}
}

// firstRenewal is nil for an application, whose renewal no plan can announce before the name is won.
func (o Order) firstRenewal() *WantedRenewal {
	if o.Kind != launch.KindRegistration {
		return nil
	}
	return o.Renewal
}

func renewalOrdersOf(updates []Update) []preflight.RenewalOrder {
	var orders []preflight.RenewalOrder
	for _, update := range updates {
		if order := update.Filing.renewalOrder(update.Renewal); order.Years > 0 {
			orders = append(orders, order)
		}
	}
	return orders
}

func (e *Engine) quoteRenewals(ctx context.Context, orders []preflight.RenewalOrder) (map[string]*preflight.CheckedRenewal, error) {
	checked, err := e.Checker.CheckRenewals(ctx, orders)
	byName := map[string]*preflight.CheckedRenewal{}
	for i := range checked {
		byName[checked[i].Name] = &checked[i]
	}
	return byName, err
}

// renew settles a lost reply by reading the expiry. A renew names the expiry, so one that is sent again cannot count twice.
func (u *updater) renew(ctx context.Context) error {
	if u.Renewal == nil {
		return nil
	}
	var isInDoubt bool
	err := registry.Settle(ctx, func() error {
		checked, err := u.nextRenewal(ctx)
		if err != nil || checked == nil {
			return err
		}
		err = u.sendRenewal(ctx, *checked, isInDoubt)
		isInDoubt = errors.Is(err, registry.ErrReadAgain)
		return err
	})
	if err == nil || registry.IsOutage(err) {
		return err
	}
	// The rest of the update does not depend on it.
	u.problems.Add(explainFailedRenewal(u.current.Filing, err)...)
	return nil
}

// nextRenewal works the renew out from a fresh reading. It returns nil where none is due.
func (u *updater) nextRenewal(ctx context.Context) (*preflight.CheckedRenewal, error) {
	if err := u.refresh(ctx); err != nil {
		return nil, err
	}
	if !lifecycle.MayRenew(u.current.verdict()) {
		return nil, explainBlockedRenewal(u.current)
	}
	order, planned := u.current.renewalOrder(u.Renewal), u.Filing.renewalOrder(u.Renewal)
	switch {
	case order.Years == 0:
		return nil, nil
	case planned.Years > 0 && order.Years > planned.Years:
		return nil, explainLongerRenewal(order, planned)
	case u.quoted == nil || u.quoted.Years != order.Years || !u.quoted.ExpiresAt.Equal(order.ExpiresAt):
		quoted, err := u.quoteRenewals(ctx, []preflight.RenewalOrder{order})
		if err != nil {
			return nil, err
		}
		u.quoted = quoted[order.Name]
	}
	if u.problems.Add(u.quoted.Problems...); u.quoted.Problems.Failed() {
		return nil, nil
	}
	return u.quoted, nil
}

// sendRenewal takes isInDoubt where an earlier renew has had no reply.
func (u *updater) sendRenewal(ctx context.Context, checked preflight.CheckedRenewal, isInDoubt bool) error {
	before := u.current.Renewals
	sent := journal.Renewal{From: checked.ExpiresAt, Through: u.Renewal.Through, Years: checked.Years}
	sent.FeeAmount, sent.FeeCurrency = storedFee(checked.Price)
	u.current.Renewals = mergeRenewals([]journal.Renewal{sent}, before)
	if err := u.journal.Update(u.record(u.current.Filing, sameCustody)); err != nil {
		u.current.Renewals = before
		return err
	}

	u.isFresh = false
	response, err := u.Account.Transform(ctx, checked.Command())
	switch {
	case err == nil:
		sent.IsAccepted = true
		sent.FeeAmount, sent.FeeCurrency = storedFee(checked.Charge(response))
		u.current.Renewals, u.hasSent = mergeRenewals([]journal.Renewal{sent}, before), true
	case errors.Is(err, registry.ErrReadAgain):
		return err
	case isInDoubt && u.refresh(ctx) == nil && u.current.DueRenewal(u.Renewal) == nil:
		// The first had been carried out after all, and that is why this one was refused.
		return nil
	case !isInDoubt:
		u.current.Renewals = before
	}
	u.problems.Add(u.write(u.record(u.current.Filing, sameCustody))...)
	return err
}

func (f Filing) sentRenewals() []lifecycle.Renewal {
	renewals := make([]lifecycle.Renewal, len(f.Renewals))
	for i, stored := range f.Renewals {
		renewals[i] = renewalOf(stored)
	}
	return renewals
}

func renewalOf(stored journal.Renewal) lifecycle.Renewal {
	return lifecycle.Renewal{From: stored.From, Through: stored.Through, Years: stored.Years, IsAccepted: stored.IsAccepted}
}

// mergeRenewals keeps one renewal for each expiry: an accepted one, or else that of the first list.
func mergeRenewals(first, second []journal.Renewal) []journal.Renewal {
	merged := slices.Clone(first)
	for _, other := range second {
		i := slices.IndexFunc(merged, func(known journal.Renewal) bool { return known.From.Equal(other.From) })
		switch {
		case i < 0:
			merged = append(merged, other)
		case other.IsAccepted && !merged[i].IsAccepted:
			merged[i] = other
		}
	}
	slices.SortFunc(merged, func(a, b journal.Renewal) int { return a.From.Compare(b.From) })
	return merged
}

// settleRenewals decides by the expiry what became of the renews that had no reply. While that stands still, they stay open.
func settleRenewals(renewals []journal.Renewal, expiry time.Time) []journal.Renewal {
	var settled []journal.Renewal
	for _, renewal := range renewals {
		renewal.IsAccepted = renewal.IsAccepted || renewalOf(renewal).IsShownBy(expiry)
		if renewal.IsAccepted || !expiry.After(renewal.From) {
			settled = append(settled, renewal)
		}
	}
	return settled
}
