package preflight

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
)

// claims has an answer for each name that the dialect could ask about.
type claims map[string]registry.Answer[launch.Claim]

func (o Order) isInClaimsPhase() bool { return strings.HasPrefix(o.Phase.Value, "claims") }

// askForClaims asks in each order's own claims phase, unless the provider names one.
func (r *run) askForClaims(ctx context.Context, candidates []*Checked) (claims, error) {
	all := claims{}
	groups := groupBy(candidates, func(o Order) question {
		if o.isInClaimsPhase() && r.account.Config.ClaimsCheckPhase == (launch.Phase{}) {
			return question{phase: o.Phase}
		}
		return question{}
	})
	for asked, group := range groups {
		answers, err := r.askInPhase(ctx, group, asked.phase)
		if err != nil {
			return nil, err
		}
		maps.Copy(all, answers)
	}
	return all, nil
}

func (r *run) askInPhase(ctx context.Context, group []*Checked, phase launch.Phase) (claims, error) {
	answers, err := r.account.CheckClaims(ctx, r.dialect, namesOf(group), launch.FormClaims, phase)
	// A dialect that has no claims check, or not in that phase, says so with a FieldError.
	fields := launch.FieldErrors(err)
	switch {
	case len(fields) > 0 && phase != (launch.Phase{}):
		return r.askInPhase(ctx, group, launch.Phase{})
	case len(fields) > 0:
		if r.account.Config.ClaimsCheckPhase != (launch.Phase{}) {
			group[0].Problems.Warn("", "Claims not checked", "The provider's claims_check_phase cannot be used for %s: %s", group[0].order.Name, fields[0].Reason)
		}
		return claims{}, nil
	case err != nil || phase.Name == "":
		return answers, err
	}
	// Most registries take no sub-phase on a claims check.
	refused := slices.DeleteFunc(slices.Clone(group), func(c *Checked) bool { return !eppclient.Refused(answers[c.order.Name].Err) })
	general, err := r.account.CheckClaims(ctx, r.dialect, namesOf(refused), launch.FormClaims, launch.Phase{Value: phase.Value})
	maps.Copy(answers, general)
	return answers, err
}

// askForTrademarks uses the form that answers whatever the phase (RFC 8334 section 3.1.3),
// for the names that show no claim on the eve. It returns only those that match a trademark.
func (r *run) askForTrademarks(ctx context.Context, candidates []*Checked, known claims) (map[string]launch.Claim, error) {
	unclaimed := slices.DeleteFunc(namesOf(candidates), func(name string) bool { return known[name].Value.Exists })
	answers, err := r.account.CheckClaims(ctx, r.dialect, unclaimed, launch.FormTrademark, launch.Phase{})
	if len(launch.FieldErrors(err)) > 0 {
		return nil, nil
	}
	trademarks := map[string]launch.Claim{}
	for name, answer := range answers {
		if answer.Err == nil && answer.Value.Exists {
			trademarks[name] = answer.Value
		}
	}
	return trademarks, err
}
