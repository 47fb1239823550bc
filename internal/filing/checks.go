package filing

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
	"github.com/launchphase/terraform-provider-epp/internal/tmch"
)

func fixed(elements []xmltree.Element) func([]string) []xmltree.Element {
	return func([]string) []xmltree.Element { return elements }
}

func (e *Engine) checkAvailability(ctx context.Context, names []string, extensions []xmltree.Element) (map[string]answer[eppclient.Availability], error) {
	check := batchCheck[eppclient.Availability]{engine: e, extend: fixed(extensions), read: (*eppclient.Response).Availability}
	return check.run(ctx, names)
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
func (e *Engine) checkPrices(ctx context.Context, version fee.Version, query fee.Query, token string) (map[string]answer[fee.Quote], error) {
	type terms struct {
		phase    launch.Phase
		currency string
	}
	quotes := map[string]answer[fee.Quote]{}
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
		maps.Copy(quotes, answers)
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
	var quotes map[string]answer[fee.Quote]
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

// ClaimsNotice gets a name's claim key from the registry and its notice from the CNIS.
func (e *Engine) ClaimsNotice(ctx context.Context, name string) (*tmch.Notice, Problems) {
	const action = "get the claims notice for"
	if e.config.CNIS == nil {
		return nil, explain(errors.New("no CNIS is configured; set cnis_url, cnis_username and cnis_password in the provider's tmch argument"), action, name)
	}
	claims, problems := e.Claims(ctx, []string{name}, launch.FormClaims, launch.Phase{})
	if problems.Failed() {
		return nil, problems
	}
	keys := claims[name].Keys
	i := slices.IndexFunc(keys, func(key launch.ClaimKey) bool { return validator(key.ValidatorID) == tmch.ValidatorID })
	switch {
	case !claims[name].Exists:
		return nil, Problems{problem("name", "No claim", "No trademark claim matches %s, so there is no notice. Use data.epp_claims to ask only for names that have one.", name)}
	case i < 0:
		return nil, Problems{problem("name", "No claim key", "The registry gave no Trademark Clearinghouse key for %s. data.epp_claims shows which validator has the notice.", name)}
	}
	notice, err := e.config.CNIS.Notice(ctx, keys[i].Key)
	if err == nil && notice.Label != (Order{Name: name}).label() {
		err = errors.New("the CNIS answered with the notice for " + notice.Label)
	}
	return notice, explain(err, action, name)
}
