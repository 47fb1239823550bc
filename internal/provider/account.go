package provider

import (
	"context"
	"sync"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/invocation"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/tmch"
)

// account is what a configured provider block shares with its resources and data sources.
type account struct {
	// engine is nil while the block has unknown values.
	engine      *filing.Engine
	planner     *filing.Planner
	signedMarks *signedMarkCache
	tables      *tableCache
}

func newAccount(engine *filing.Engine, planner *filing.Planner) *account {
	return &account{engine: engine, planner: planner, signedMarks: &signedMarkCache{}, tables: &tableCache{}}
}

func newOfflineAccount(known []lifecycle.Account) *account {
	return newAccount(nil, filing.NewOfflinePlanner(invocation.Current(), known))
}

// connected reports whether the provider block is known, and is an error if not.
func (a account) connected(diags *diag.Diagnostics) bool {
	if a.engine == nil {
		diags.AddError("Provider block is not known yet", "The registry cannot be asked while the epp provider block has values that are known only after apply. "+
			"Apply what it depends on first, with -target.")
	}
	return a.engine != nil
}

// refreshable is connected for a Read, which can leave the state as it is.
func (a account) refreshable(diags *diag.Diagnostics) bool {
	if a.engine == nil {
		diags.AddWarning("Not refreshed", "The epp provider block has values that are known only after apply, so the registry was not asked and drift does not show in this plan.")
	}
	return a.engine != nil
}

type accountResource struct{ account }

func (r *accountResource) Configure(_ context.Context, req resource.ConfigureRequest, _ *resource.ConfigureResponse) {
	if shared, ok := req.ProviderData.(*account); ok {
		r.account = *shared
	} else {
		// Terraform has not configured the provider, as when it only validates.
		r.account = *newOfflineAccount([]lifecycle.Account{{}})
	}
}

type accountDataSource struct{ account }

func (d *accountDataSource) Configure(_ context.Context, req datasource.ConfigureRequest, _ *datasource.ConfigureResponse) {
	if shared, ok := req.ProviderData.(*account); ok {
		d.account = *shared
	}
}

// signedMarkCache verifies the signature of each mark once, however many resources use it.
type signedMarkCache struct {
	mu    sync.Mutex
	marks map[string]*tmch.SignedMark
}

func (c *signedMarkCache) parse(text string) (*tmch.SignedMark, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if mark, ok := c.marks[text]; ok {
		return mark, nil
	}
	mark, err := tmch.ParseSignedMark(text)
	if err != nil {
		return nil, err
	}
	if c.marks == nil {
		c.marks = map[string]*tmch.SignedMark{}
	}
	c.marks[text] = mark
	return mark, nil
}
