package filing

import (
	"errors"
	"fmt"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/preflight"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
)

// Announcement is the plan's word on what the create costs.
func (p PlannedOrder) Announcement(name string) problem.List {
	if !p.IsFiled() {
		return nil
	}
	return p.announce("Filing", "Filing "+name)
}

// Announcement is the plan's word on what the renew costs.
func (p PlannedRenewal) Announcement() problem.List {
	if p.Problems.Failed() {
		return nil
	}
	if p.IsDeferred {
		return p.announce("Renewal", "Renewing "+p.Name)
	}
	return p.announce("Renewal", fmt.Sprintf("Renewing %s for %s, until %s,", p.Name, yearsInWords(p.Years), p.Until.Format(time.DateOnly)))
}

func (q Quote) announce(noun, subject string) problem.List {
	switch {
	case q.IsAwaited:
		// The warning that the price does not fit yet has the amount.
		return nil
	case q.IsDeferred:
		return problem.List{warning(noun+" has no price yet", "%s costs an amount that is asked for at apply, because some arguments are not known yet. max_fee caps it.", subject)}
	case q.Price == nil && q.OmitsStandardPrice:
		return problem.List{warning(noun+" has no stated price", "%s costs the standard price, which the registry does not state. It is left out of all totals.", subject)}
	case q.Price == nil:
		return problem.List{warning(noun+" has no stated price", "%s costs an amount that the registry does not state. It is left out of all totals.", subject)}
	case q.OmitsStandardPrice:
		return problem.List{warning(noun+" costs over "+q.Price.String(),
			"%s costs %s and the standard price. The registry does not state that price, so it is left out of max_fee and of all totals.", subject, q.Price)}
	}
	return problem.List{warning(noun+" costs "+q.Price.String(), "%s costs %s.", subject, q.Price)}
}

func announceUnknownCosts(changes Changes) problem.List {
	var warnings problem.List
	if changes.NamesUnknown {
		warnings.Warn("", "Filing has no price yet", "The names are known only at apply, so this plan cannot say what they cost. max_fee caps each.")
	}
	if changes.RenewalUnknown {
		warnings.Warn("renewal", "Renewal has no price yet", "renewal is known only at apply, so this plan cannot say whether one is due, or what it costs. renewal.max_fee caps it.")
	}
	return warnings
}

func yearsInWords(years int) string {
	if years == 1 {
		return "1 year"
	}
	return fmt.Sprintf("%d years", years)
}

// CheckRenewal says why a domain that falls short of its date is not renewed. wanted may be nil.
func (f Filing) CheckRenewal(wanted *WantedRenewal) problem.List {
	var warnings problem.List
	switch {
	case wanted == nil || f.State != lifecycle.Registered || f.Seen == nil:
	case f.Seen.ExpiresAt.IsZero():
		warnings.Warn("renewal", "Cannot renew", "%s is not renewed, because the registry does not show its expiry. Ask the registry to renew it.", f.Name)
	case lifecycle.IsRenewalAwaited(f.Seen.ExpiresAt, wanted.Through, f.sentRenewals()):
		warnings.Warn("renewal", "Renewal is pending", "The registry has accepted the renewal of %s, and still shows the expiry %s. It is not sent again. "+
			"If the registry says that it has failed, change renewal.through by a day.", f.Name, f.Seen.ExpiresAt.Format(time.DateOnly))
	}
	return warnings
}

func explainBlockedRenewal(r reading) error {
	if !r.grounds.Settles() {
		return explainBlockedUpdate(r)
	}
	return problem.New("renewal", "Not renewed", "%s was not renewed, because the registry does not show it as an active domain of this filing. Plan again.", r.Name)
}

func explainLongerRenewal(due, planned preflight.RenewalOrder) problem.Problem {
	return problem.New("renewal", "Not renewed", "%s was not renewed, because it now needs %s and the plan said %s. Plan again.",
		due.Name, yearsInWords(due.Years), yearsInWords(planned.Years))
}

func explainFailedRenewal(f Filing, err error) problem.List {
	switch {
	case eppclient.CodeOf(err) == eppclient.CodeStatusProhibits:
		return problem.List{problem.New("renewal", "Registry refused the renewal", "%s was not renewed: %v. Apply again once that status is gone. If it is %s, take it out of client_statuses.", f.Name, err, renewLock)}
	case eppclient.Refused(err):
		return problem.List{problem.New("renewal", "Registry refused the renewal", "%s was not renewed: %v. Correct what the registry names and apply again.", f.Name, err)}
	case errors.Is(err, registry.ErrReadAgain):
		return problem.List{problem.New("renewal", "Renewal unconfirmed", "No usable reply came to the renewal of %s: %v. It is safe to apply again: the expiry is read first.", f.Name, err)}
	}
	return problem.Explain(err, "renew", f.Name)
}
