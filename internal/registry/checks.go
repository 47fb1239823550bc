package registry

import (
	"context"
	"maps"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

func fixed(elements []xmltree.Element) func([]string) []xmltree.Element {
	return func([]string) []xmltree.Element { return elements }
}

// CheckAvailability asks again, with the fee extension, about names that seem taken:
// RFC 8748 section 4 has a registry call a premium name unavailable without it.
func (a *Account) CheckAvailability(ctx context.Context, names []string, extensions []xmltree.Element) (map[string]Answer[eppclient.Availability], error) {
	greeting, err := a.Greeting(ctx)
	if err != nil {
		return nil, err
	}
	check := batchCheck[eppclient.Availability]{account: a, extend: fixed(extensions), read: (*eppclient.Response).Availability}
	answers, err := check.run(ctx, names)
	prices, quotes := a.usablePriceExtension(greeting)
	if err != nil || !quotes || !isAsked(prices) {
		return answers, err
	}
	check.extend = func(names []string) []xmltree.Element {
		return slices.Concat(extensions, prices.Check(fee.Query{Command: fee.Create, Names: names}))
	}
	taken := slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		return answers[name].Err != nil || answers[name].Value.Available
	})
	withFee, err := check.run(ctx, taken)
	for name, answer := range withFee {
		if answer.Err == nil {
			answers[name] = answer
		}
	}
	return answers, err
}

// CheckClaims runs a claims or trademark check. A zero phase is the configured one.
func (a *Account) CheckClaims(ctx context.Context, dialect launch.Dialect, names []string, form launch.ClaimsForm, phase launch.Phase) (map[string]Answer[launch.Claim], error) {
	if phase == (launch.Phase{}) && form == launch.FormClaims {
		phase = a.Config.ClaimsCheckPhase
	}
	extensions, err := dialect.ClaimsCheck(form, phase)
	if err != nil {
		return nil, err
	}
	check := batchCheck[launch.Claim]{account: a, extend: fixed(extensions), read: dialect.Claims}
	return check.run(ctx, names)
}

// Offer is whether a name can be had, and for how much.
type Offer struct {
	eppclient.Availability
	// Quote is not Priced where the registry gives no price.
	Quote fee.Quote
}

// Offers checks names, in a phase if one is given. Years may be zero.
// A name that the registry will not answer for is unavailable, with the refusal as the reason.
func (a *Account) Offers(ctx context.Context, names []string, phase launch.Phase, years int) (map[string]Offer, problem.List) {
	answers, err := a.checkInPhase(ctx, names, phase)
	var prices map[string]Price
	if err == nil {
		prices, err = a.checkAnyPrices(ctx, fee.Query{Command: fee.Create, Names: names, Years: years, Phase: phase})
	}
	if err != nil {
		return nil, problem.Explain(err, "check", "the names")
	}
	offers := make(map[string]Offer, len(answers))
	for name, answer := range answers {
		offer := Offer{Availability: answer.Value, Quote: prices[name].Value}
		if answer.Err != nil {
			offer.Reason = answer.Err.Error()
		}
		offers[name] = offer
	}
	return offers, append(a.LoginWarnings(), unanswered(answers)...)
}

// checkInPhase uses the plain check for names whose check in the phase got no usable reply.
// A refusal stands, since it may say that the phase is closed.
func (a *Account) checkInPhase(ctx context.Context, names []string, phase launch.Phase) (map[string]Answer[eppclient.Availability], error) {
	if phase == (launch.Phase{}) {
		return a.CheckAvailability(ctx, names, nil)
	}
	dialect, err := a.Dialect(ctx, "")
	if err != nil {
		return nil, err
	}
	extensions, err := dialect.AvailabilityCheck(phase)
	if err != nil {
		return nil, err
	}
	answers, err := a.CheckAvailability(ctx, names, extensions)
	if err != nil {
		return nil, err
	}
	garbled := slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		return answers[name].Err == nil || eppclient.Refused(answers[name].Err)
	})
	plain, err := a.CheckAvailability(ctx, garbled, nil)
	maps.Copy(answers, plain)
	return answers, err
}

// Claims is CheckClaims in the account's dialect.
func (a *Account) Claims(ctx context.Context, names []string, form launch.ClaimsForm, phase launch.Phase) (map[string]Answer[launch.Claim], problem.List) {
	var answers map[string]Answer[launch.Claim]
	dialect, err := a.Dialect(ctx, "")
	if err == nil {
		answers, err = a.CheckClaims(ctx, dialect, names, form, phase)
	}
	if err != nil {
		return nil, problem.Explain(err, "check", "the names for claims")
	}
	return answers, append(a.LoginWarnings(), unanswered(answers)...)
}

// unanswered tells of the first name that got no answer. That is a failure only if none got one.
func unanswered[T any](answers map[string]Answer[T]) problem.List {
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(answers)), func(name string) bool { return answers[name].Err == nil })
	if len(names) == 0 {
		return nil
	}
	found := problem.New("names", "Check not answered",
		"The check for %s was not answered: %v. Check the name, and that the registry offers this check in this phase. Names without an answer: %d of %d.",
		names[0], answers[names[0]].Err, len(names), len(answers))
	if len(names) < len(answers) {
		found = found.WithSeverity(problem.Warning)
	}
	return problem.List{found}
}
