package registry

import (
	"context"
	"slices"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/idn"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
)

// Description is what a registry says of itself, and what we make of it.
type Description struct {
	eppclient.Greeting
	// Dialect and FeeExtension are empty where none is offered.
	Dialect      string
	FeeExtension string
	// Unsupported are the extensions that it offers and the provider does not speak.
	Unsupported []string
	// ClockSkew is how far the registry's clock is ahead of this machine's.
	ClockSkew time.Duration
}

// Describe logs in and describes the registry.
func (a *Account) Describe(ctx context.Context) (Description, error) {
	greeting, err := a.Greeting(ctx)
	if err != nil {
		return Description{}, err
	}
	description := Description{Greeting: greeting, ClockSkew: time.Until(a.Client.Now())}
	description.Unsupported = slices.DeleteFunc(slices.Clone(greeting.Extensions), isSpoken)
	if dialect, ok := a.chooseDialect(greeting); ok {
		description.Dialect = dialect.Name()
	}
	if prices, ok := a.PriceExtension(greeting); ok {
		description.FeeExtension = prices.URI()
	}
	return description, nil
}

func isSpoken(uri string) bool {
	spoken := slices.Concat(alwaysDeclared, idn.URIs(), launch.InfoExtensionURIs(), []string{eppclient.AllocationTokens.URI, eppclient.LoginSecurity.URI})
	for _, name := range launch.Names() {
		dialect, _ := launch.ByName(name)
		spoken = append(spoken, dialect.Namespaces()...)
	}
	return slices.Contains(spoken, uri) || fee.IsReadable(uri)
}
