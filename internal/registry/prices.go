package registry

import (
	"context"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// PriceExtension returns the one that the sessions declare, if the greeting offers any that can be read.
func (a *Account) PriceExtension(greeting eppclient.Greeting) (fee.Extension, bool) {
	return fee.Choose(greeting, a.Config.Currency)
}

// usablePriceExtension reports false where the registry quotes no prices to this account.
func (a *Account) usablePriceExtension(greeting eppclient.Greeting) (fee.Extension, bool) {
	prices, offered := a.PriceExtension(greeting)
	return prices, offered && a.Refusal(prices.URI()) == nil
}

// isAsked is false for an extension whose prices come with every check.
func isAsked(prices fee.Extension) bool { return len(prices.Check(fee.Query{})) > 0 }

// Price is a quote, and whether the registry gave it for the phase that was asked about.
type Price struct {
	Answer[fee.Quote]
	InPhase bool
}

// CheckPrices asks again, in more general terms, for the names that get no price:
// some registries refuse a phase on a fee check, and some a currency. beside goes with each check.
func (a *Account) CheckPrices(ctx context.Context, extension fee.Extension, query fee.Query, beside []xmltree.Element) (map[string]Price, error) {
	prices := map[string]Price{}
	names := slices.Clone(query.Names)
	if refusal := a.Refusal(extension.URI()); refusal != nil {
		for _, name := range names {
			prices[name] = Price{Answer: Answer[fee.Quote]{Err: refusal}}
		}
		return prices, nil
	}

	for _, asked := range waysToAsk(extension, query) {
		answers, err := a.askPrices(ctx, extension, asked, beside, names)
		if err != nil {
			return nil, err
		}
		for name, answer := range answers {
			isOfOtherPhase := answer.Value.Phase != launch.Phase{} && query.Phase != launch.Phase{} && answer.Value.Phase != query.Phase
			prices[name] = Price{Answer: answer, InPhase: asked.Phase == query.Phase && !isOfOtherPhase}
		}
		names = slices.DeleteFunc(names, func(name string) bool { return answers[name].Err == nil && answers[name].Value.Priced() })
	}
	if query.Command == fee.Renew && !isAsked(extension) {
		return prices, a.readPricesFromInfos(ctx, extension, query, names, prices)
	}
	return prices, nil
}

// waysToAsk has the most exact question first.
func waysToAsk(extension fee.Extension, query fee.Query) []fee.Query {
	ways := []fee.Query{query}
	if isAsked(extension) && query.Phase != (launch.Phase{}) {
		query.Phase = launch.Phase{}
		ways = append(ways, query)
	}
	if isAsked(extension) && query.Currency != "" {
		query.Currency = ""
		ways = append(ways, query)
	}
	return ways
}

func (a *Account) askPrices(ctx context.Context, extension fee.Extension, query fee.Query, beside []xmltree.Element, names []string) (map[string]Answer[fee.Quote], error) {
	check := batchCheck[fee.Quote]{
		account: a,
		read: func(response *eppclient.Response) (map[string]fee.Quote, error) {
			return extension.Quotes(response, query)
		},
		extend: func(names []string) []xmltree.Element {
			question := query
			question.Names = names
			return slices.Concat(beside, extension.Check(question))
		},
	}
	return check.run(ctx, names)
}

// readPricesFromInfos keeps a premium domain from passing for a standard one where a check lists only free names.
func (a *Account) readPricesFromInfos(ctx context.Context, extension fee.Extension, query fee.Query, names []string, into map[string]Price) error {
	answers := make([]Answer[fee.Quote], len(names))
	a.ForEach(ctx, len(names), func(ctx context.Context, i int) error {
		response, err := a.QueryAbout(ctx, names[i], eppclient.DomainInfo(names[i]))
		var quotes map[string]fee.Quote
		if err == nil {
			quotes, err = extension.Quotes(response, query)
		}
		answers[i] = Answer[fee.Quote]{Value: quotes[names[i]], Err: err}
		return err
	})
	for i, answer := range answers {
		if IsOutage(answer.Err) {
			return answer.Err
		}
		// A domain that is yet to be registered has only the check to go by.
		if !IsNotFound(answer.Err) {
			into[names[i]] = Price{Answer: answer, InPhase: true}
		}
	}
	return nil
}

func (a *Account) checkAnyPrices(ctx context.Context, query fee.Query) (map[string]Price, error) {
	greeting, err := a.Greeting(ctx)
	if extension, quotes := a.usablePriceExtension(greeting); err == nil && quotes {
		return a.CheckPrices(ctx, extension, query, nil)
	}
	return nil, err
}
