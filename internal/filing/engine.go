// Package filing is the life cycle of a filing: check it, send it at most once,
// follow it, amend it and withdraw it. Every operation takes many filings, so a
// single resource is a portfolio of one.
package filing

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/tmch"
)

// Config is one registrar account at one registry, and how to file there.
type Config struct {
	// Client's Extensions is set by the engine.
	Client     eppclient.Config
	JournalDir string
	// SponsorID is what the registry calls the account in its objects. Empty means the login ID.
	SponsorID string

	// Dialect is nil to take it from the greeting.
	Dialect           launch.Dialect
	InlineSignedMarks bool
	NameserverModel   eppclient.NameserverModel
	ClaimsCheckPhase  launch.Phase
	CheckBatchSize    int
	// WarnOnly turns failed checks into warnings, except those of the price.
	WarnOnly bool

	ConsumePollQueue bool
	// ResolvedFilings maps a client transaction ID to an application ID, NotFiled or Rejected.
	ResolvedFilings map[string]string

	// Trust and CNIS may be nil.
	Trust               *tmch.Trust
	CNIS                *tmch.CNIS
	NoticeAcceptanceTTL time.Duration

	// OnProgress may be nil.
	OnProgress func(context.Context, Progress)
}

// Engine serves one Config for the life of a process. It is safe for concurrent use.
type Engine struct {
	config  Config
	client  *eppclient.Client
	journal *journal.Journal
	mailbox mailbox

	// window bounds the creates that are in the journal and not yet answered: those
	// in flight and as many again, so that the next is on disk before a slot is free.
	window    chan struct{}
	creates   atomic.Int64
	checkSize atomic.Int64

	noted notes
}

// New returns an engine that has neither connected nor touched the journal.
func New(config Config) *Engine {
	e := &Engine{config: config, mailbox: mailbox{turn: make(chan struct{}, 1)}}
	config.Client.Extensions = e.extensions
	e.client = eppclient.New(config.Client)
	e.journal = journal.New(config.JournalDir, config.Client.Endpoint, config.Client.ClientID)
	e.window = make(chan struct{}, 2*e.client.Capacity())
	e.checkSize.Store(int64(config.CheckBatchSize))
	return e
}

// Close logs out, giving up when ctx ends.
func (e *Engine) Close(ctx context.Context) {
	e.client.Close(ctx)
	e.journal.Close()
}

// extensions are those that any filing may need. Allocation tokens, IDN tables
// and a registry's own extensions are declared when an order first has them.
func (e *Engine) extensions(greeting eppclient.Greeting) []string {
	uris := []string{eppclient.SecDNS.URI, eppclient.UnhandledNamespaces}
	if dialect, ok := e.chooseDialect(greeting); ok {
		uris = append(uris, dialect.Namespaces()...)
	}
	if version, ok := fee.Newest(greeting); ok {
		uris = append(uris, version.URI())
	}
	return uris
}

func (e *Engine) chooseDialect(greeting eppclient.Greeting) (launch.Dialect, bool) {
	if e.config.Dialect != nil {
		return e.config.Dialect, true
	}
	return launch.Detect(greeting)
}

var errNoDialect = errors.New("the registry offers no launch extension that this provider knows; if its greeting is incomplete, set dialect in the provider block")

// dialect returns the named dialect, or for "" the one that new filings use.
func (e *Engine) dialect(ctx context.Context, name string) (launch.Dialect, error) {
	if name != "" {
		dialect, ok := launch.ByName(name)
		if !ok {
			return nil, fmt.Errorf("it was filed in the dialect %q, which this release does not have; upgrade the provider", name)
		}
		e.client.Declare(dialect.Namespaces()...)
		return dialect, nil
	}
	greeting, err := e.greeting(ctx)
	if err != nil {
		return nil, err
	}
	dialect, ok := e.chooseDialect(greeting)
	if !ok {
		return nil, errNoDialect
	}
	return dialect, nil
}

// account names who is asking, so that "not found" by anyone else is not taken for a withdrawal.
func (e *Engine) account() string { return e.config.Client.ClientID + "@" + e.config.Client.Endpoint }

func (e *Engine) sponsors(object eppclient.Object) bool {
	return strings.EqualFold(object.Sponsor, cmp.Or(e.config.SponsorID, e.config.Client.ClientID))
}

// Registry is what a registry says of itself, and what we make of it.
type Registry struct {
	eppclient.Greeting
	// Dialect and FeeExtension are empty where none is offered.
	Dialect      string
	FeeExtension string
	// ClockSkew is how far the registry's clock is ahead of this machine's.
	ClockSkew time.Duration
}

// Registry logs in and describes the registry.
func (e *Engine) Registry(ctx context.Context) (Registry, error) {
	greeting, err := e.greeting(ctx)
	if err != nil {
		return Registry{}, err
	}
	registry := Registry{Greeting: greeting, ClockSkew: time.Until(e.client.Now())}
	if dialect, ok := e.chooseDialect(greeting); ok {
		registry.Dialect = dialect.Name()
	}
	if version, ok := fee.Newest(greeting); ok {
		registry.FeeExtension = version.URI()
	}
	return registry, nil
}
