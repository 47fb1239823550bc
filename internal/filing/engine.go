// Package filing carries the life cycle out: it reads the registry, asks package
// lifecycle, records the answer in the journal, and sends what was decided. Every
// operation takes many filings, so a single resource is a portfolio of one.
package filing

import (
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/launchphase/terraform-provider-epp/internal/dispatch"
	"github.com/launchphase/terraform-provider-epp/internal/invocation"
	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/preflight"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
)

// Config is one registrar account at one registry, and how to file there.
type Config struct {
	Registry  registry.Config
	Preflight preflight.Config

	JournalDir string
	// JournalDatabase is nil to keep the journal in JournalDir.
	JournalDatabase *journal.Database
	// Workspace tells the Terraform states that share a journal apart.
	Workspace  string
	Invocation invocation.Invocation
	// PreviousEndpoints are other addresses that the same registry has had.
	PreviousEndpoints []string
	// ResolvedFilings maps a filing's ID to the user's word on it.
	ResolvedFilings map[string]string
	// OnProgress may be nil.
	OnProgress func(context.Context, dispatch.Progress)
}

// Engine serves one Config for one run of Terraform. It is safe for concurrent use.
type Engine struct {
	Account *registry.Account
	Checker *preflight.Checker

	config     Config
	dispatcher *dispatch.Dispatcher
	journal    *journal.Journal
	// takeOverJournals runs before the journal is first used.
	takeOverJournals func() error
	// checkpoint is the journal's as this run first found it.
	checkpoint func() (journal.Checkpoint, error)
	memory     memory
}

// New returns an engine that has neither connected nor touched the journal.
func New(config Config) *Engine {
	e := &Engine{config: config}
	e.journal = e.journalsOf(config.Registry.Client.Endpoint)[0]
	e.Account = registry.New(config.Registry, e.journal)
	e.Checker = preflight.New(config.Preflight, e.Account)
	e.dispatcher = dispatch.New(e.Account.Client, config.OnProgress)
	e.takeOverJournals = sync.OnceValue(e.copyPreviousJournals)
	e.checkpoint = sync.OnceValues(e.journal.Checkpoint)
	return e
}

// Close logs out, giving up when ctx ends.
func (e *Engine) Close(ctx context.Context) {
	e.recordGlimpses()
	e.Account.Client.Close(ctx)
	e.journal.Close()
}

// witness is the login ID and the endpoint that a filing was seen by, joined
// by "@". When anyone else does not find it, that is no withdrawal.
type witness string

func (w witness) account() lifecycle.Account {
	at := strings.LastIndex(string(w), "@")
	return lifecycle.Account{LoginID: string(w[:max(at, 0)]), Endpoint: string(w[at+1:])}
}

func (w witness) loginID() string { return w.account().LoginID }

func (e *Engine) witness() witness {
	return witness(e.loginID() + "@" + e.config.Registry.Client.Endpoint)
}

func (e *Engine) accounts() []lifecycle.Account {
	return Accounts(e.loginID(), e.config.Registry.Client.Endpoint, e.config.PreviousEndpoints)
}

// Accounts returns one login at every address that its registry has had.
func Accounts(loginID, endpoint string, previousEndpoints []string) []lifecycle.Account {
	all := []lifecycle.Account{{LoginID: loginID, Endpoint: endpoint}}
	for _, previous := range previousEndpoints {
		all = append(all, lifecycle.Account{LoginID: loginID, Endpoint: previous})
	}
	return all
}

func (e *Engine) loginID() string { return e.config.Registry.Client.ClientID }

// isOwnWitness reports whether a filing was last seen by this account at this registry.
func (e *Engine) isOwnWitness(seenBy witness) bool {
	return slices.Contains(e.accounts(), seenBy.account())
}
