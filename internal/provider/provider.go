// Package provider is the Terraform side: schemas, models and diagnostics. What
// is sent to a registry is decided in package lifecycle, and carried out in package filing.
package provider

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
)

// Provider is the EPP provider.
type Provider struct {
	version string
	// planner is nil until the provider is configured.
	planner atomic.Pointer[filing.Planner]

	mu      sync.Mutex
	engines []*filing.Engine
}

var _ provider.ProviderWithFunctions = (*Provider)(nil)

// New returns a provider that is not configured yet.
func New(version string) *Provider { return &Provider{version: version} }

// Close logs out of the registry. Terraform has no hook for that, so main calls it.
func (p *Provider) Close(ctx context.Context) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, engine := range p.engines {
		engine.Close(ctx)
	}
	p.engines = nil
}

// Metadata names the provider.
func (p *Provider) Metadata(_ context.Context, _ provider.MetadataRequest, resp *provider.MetadataResponse) {
	resp.TypeName, resp.Version = "epp", p.version
}

// Configure does not connect: that happens when the first command needs it.
func (p *Provider) Configure(ctx context.Context, req provider.ConfigureRequest, resp *provider.ConfigureResponse) {
	if !req.Config.Raw.IsFullyKnown() {
		p.share(p.offlineAccount(ctx, req.Config), resp)
		return
	}
	var model providerModel
	if resp.Diagnostics.Append(req.Config.Get(ctx, &model)...); resp.Diagnostics.HasError() {
		return
	}
	config := model.engineConfig(&resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	config.OnProgress = logProgress
	if tracing() {
		config.Registry.Client.Trace = logFrame
	}

	engine := p.newEngine(config)
	p.share(newAccount(engine, filing.NewPlanner(engine)), resp)
}

// offlineAccount still holds plans against each other, against their states, and against the journal if that can be found.
func (p *Provider) offlineAccount(ctx context.Context, block tfsdk.Config) *account {
	if config, isKnown := knownJournal(ctx, block); isKnown {
		return newAccount(nil, filing.NewJournalPlanner(p.newEngine(config)))
	}
	return newOfflineAccount(knownAccounts(ctx, block))
}

func (p *Provider) newEngine(config filing.Config) *filing.Engine {
	engine := filing.New(config)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.engines = append(p.engines, engine)
	return engine
}

func (p *Provider) share(shared *account, resp *provider.ConfigureResponse) {
	resp.ResourceData, resp.DataSourceData = shared, shared
	p.planner.Store(shared.planner)
}

// Resources lists the resources.
func (p *Provider) Resources(context.Context) []func() resource.Resource {
	return []func() resource.Resource{
		func() resource.Resource { return &filingResource{kind: launch.KindApplication} },
		func() resource.Resource { return &filingResource{kind: launch.KindRegistration} },
		func() resource.Resource { return wholePortfolio{&portfolioResource{}} },
		newContactResource,
		newHostResource,
	}
}

// DataSources lists the data sources.
func (p *Provider) DataSources(context.Context) []func() datasource.DataSource {
	return []func() datasource.DataSource{
		func() datasource.DataSource { return &registryDataSource{} },
		func() datasource.DataSource { return &availabilityDataSource{} },
		func() datasource.DataSource { return &claimsDataSource{} },
		func() datasource.DataSource { return &claimsNoticeDataSource{} },
		func() datasource.DataSource { return &applicationDataSource{} },
		func() datasource.DataSource { return &filingsDataSource{} },
	}
}

// Functions lists the functions.
func (p *Provider) Functions(context.Context) []func() function.Function {
	return []func() function.Function{newToASCII, newToUnicode, newDecodeSMD, newDecodeNames, newReport}
}
