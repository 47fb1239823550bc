package filing

import (
	"context"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/preflight"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
)

// PlannedRenewal is a renew that an apply would send, unless its problems have failed it.
type PlannedRenewal struct {
	Name     string
	Years    int
	Until    time.Time
	Problems problem.List
	Quote
}

func (e *Engine) planRenewals(ctx context.Context, changes Changes, preview *Preview) {
	orders := renewalOrdersOf(changes.Update)
	for i, order := range changes.File.Orders {
		switch first := e.expectedRenewal(order, changes.File.Opening.At); {
		case first.Years == 0 || !preview.Orders[i].IsFiled():
		case changes.File.Incomplete:
			// Its period is not known either.
			preview.Renewals = append(preview.Renewals, deferredRenewals([]Order{order}, nil)...)
		default:
			orders = append(orders, first)
		}
	}
	checked, err := e.Checker.CheckRenewals(ctx, orders)
	if err != nil {
		preview.General.Add(registry.NoSession(err))
	}
	for _, renewal := range checked {
		preview.Renewals = append(preview.Renewals, PlannedRenewal{
			Name: renewal.Name, Years: renewal.Years, Until: lifecycle.AddYears(renewal.ExpiresAt, renewal.Years),
			Problems: renewal.Problems, Quote: quoteOf(renewal.Pricing),
		})
	}
}

// deferredRenewals are those that a plan cannot price.
func deferredRenewals(orders []Order, updates []Update) []PlannedRenewal {
	var planned []PlannedRenewal
	add := func(name string, wanted *WantedRenewal) {
		if wanted != nil {
			planned = append(planned, PlannedRenewal{Name: name, Until: wanted.Through, Quote: Quote{IsDeferred: true}})
		}
	}
	for _, order := range orders {
		add(order.Name, order.firstRenewal())
	}
	for _, update := range updates {
		add(update.Filing.Name, update.Renewal)
	}
	return planned
}

// expectedRenewal is the one that would follow a registration. A registry's default period is at least a year.
func (e *Engine) expectedRenewal(order Order, opensAt time.Time) preflight.RenewalOrder {
	wanted := order.firstRenewal()
	if wanted == nil {
		return preflight.RenewalOrder{}
	}
	createdAt := e.Account.Client.Now()
	if opensAt.After(createdAt) {
		createdAt = opensAt
	}
	expiry := lifecycle.AddYears(createdAt, max(order.Years, 1))
	return preflight.RenewalOrder{Name: order.Name, ExpiresAt: expiry, Years: lifecycle.YearsToReach(expiry, wanted.Through), MaxFee: wanted.MaxFee}
}
