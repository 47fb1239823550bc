package filing

import (
	"context"
	"maps"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

func fixed(elements []xmltree.Element) func([]string) []xmltree.Element {
	return func([]string) []xmltree.Element { return elements }
}

// checkAvailability asks again, with the fee extension, about names that seem taken:
// RFC 8748 section 4 has a registry call a premium name unavailable without it.
func (e *Engine) checkAvailability(ctx context.Context, names []string, extensions []xmltree.Element) (map[string]answer[eppclient.Availability], error) {
	greeting, err := e.greeting(ctx)
	if err != nil {
		return nil, err
	}
	check := batchCheck[eppclient.Availability]{engine: e, extend: fixed(extensions), read: (*eppclient.Response).Availability}
	answers, err := check.run(ctx, names)
	version, offered := fee.Newest(greeting)
	if err != nil || !offered {
		return answers, err
	}
	check.extend = func(names []string) []xmltree.Element {
		return append(slices.Clone(extensions), version.Check(fee.Query{Names: names}))
	}
	withFee, err := check.run(ctx, slices.DeleteFunc(slices.Clone(names), func(name string) bool { return answers[name].err != nil || answers[name].value.Available }))
	for name, answer := range withFee {
		if answer.err == nil {
			answers[name] = answer
		}
	}
	return answers, err
}

// priced is a quote, and whether the registry gave it for the phase that was asked about.
type priced struct {
	answer[fee.Quote]
	inPhase bool
}

func (e *Engine) checkClaims(ctx context.Context, dialect launch.Dialect, names []string, form launch.ClaimsForm, phase launch.Phase) (map[string]answer[launch.Claim], error) {
	if phase == (launch.Phase{}) && form == launch.FormClaims {
		phase = e.config.ClaimsCheckPhase
	}
	extensions, err := dialect.ClaimsCheck(form, phase)
	if err != nil {
		return nil, err
	}
	check := batchCheck[launch.Claim]{engine: e, extend: fixed(extensions), read: dialect.Claims}
	return check.run(ctx, names)
}

// checkPrices asks again, in more general terms, for the names that get no price:
// some registries refuse a phase on a fee check, and some a currency.
func (e *Engine) checkPrices(ctx context.Context, version fee.Version, query fee.Query, token string) (map[string]priced, error) {
	type terms struct {
		phase    launch.Phase
		currency string
	}
	quotes := map[string]priced{}
	names := slices.Clone(query.Names)
	for _, asked := range slices.Compact([]terms{{query.Phase, query.Currency}, {currency: query.Currency}, {}}) {
		check := batchCheck[fee.Quote]{engine: e, read: version.Quotes, extend: func(names []string) []xmltree.Element {
			question := version.Check(fee.Query{Names: names, Years: query.Years, Phase: asked.phase, Currency: asked.currency})
			return append(eppclient.AllocationToken(token), question)
		}}
		answers, err := check.run(ctx, names)
		if err != nil {
			return nil, err
		}
		for name, answer := range answers {
			quotes[name] = priced{answer, asked.phase == query.Phase}
		}
		names = slices.DeleteFunc(names, func(name string) bool { return answers[name].err == nil && answers[name].value.Priced() })
	}
	return quotes, nil
}

// Offer is whether a name can be had, and for how much.
type Offer struct {
	eppclient.Availability
	// Quote is not Priced where the registry gives no price.
	Quote fee.Quote
}

// Offers checks names, in a phase if one is given. Years may be zero.
func (e *Engine) Offers(ctx context.Context, names []string, phase launch.Phase, years int) (map[string]Offer, Problems) {
	offers, err := e.offers(ctx, names, phase, years)
	return offers, explain(err, "check", "the names")
}

func (e *Engine) offers(ctx context.Context, names []string, phase launch.Phase, years int) (map[string]Offer, error) {
	greeting, err := e.greeting(ctx)
	if err != nil {
		return nil, err
	}
	var extensions []xmltree.Element
	if phase != (launch.Phase{}) {
		dialect, err := e.dialect(ctx, "")
		if err != nil {
			return nil, err
		}
		if extensions, err = dialect.AvailabilityCheck(phase); err != nil {
			return nil, err
		}
	}
	available, err := allAnswered(e.checkAvailability(ctx, names, extensions))
	if err != nil {
		return nil, err
	}
	var quotes map[string]priced
	if version, ok := fee.Newest(greeting); ok {
		if quotes, err = e.checkPrices(ctx, version, fee.Query{Names: names, Years: years, Phase: phase}, ""); err != nil {
			return nil, err
		}
	}
	offers := make(map[string]Offer, len(available))
	for name, availability := range available {
		offers[name] = Offer{Availability: availability, Quote: quotes[name].value}
	}
	return offers, nil
}

// Claims runs a claims or trademark check. A zero phase is the configured one.
func (e *Engine) Claims(ctx context.Context, names []string, form launch.ClaimsForm, phase launch.Phase) (map[string]launch.Claim, Problems) {
	var claims map[string]launch.Claim
	dialect, err := e.dialect(ctx, "")
	if err == nil {
		claims, err = allAnswered(e.checkClaims(ctx, dialect, names, form, phase))
	}
	return claims, explain(err, "check", "the names for claims")
}

func allAnswered[T any](answers map[string]answer[T], err error) (map[string]T, error) {
	if err != nil {
		return nil, err
	}
	values := make(map[string]T, len(answers))
	for _, name := range slices.Sorted(maps.Keys(answers)) {
		if err := answers[name].err; err != nil {
			return nil, problem("names", "Check not answered", "The check for %s was not answered: %v. Check the name, and that the registry offers this check in this phase.", name, err)
		}
		values[name] = answers[name].value
	}
	return values, nil
}
