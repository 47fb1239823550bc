// Package registry is one registrar account at one registry: what its greeting
// offers, batched checks, the poll queue, contacts and hosts. It decides nothing about a filing.
package registry

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

// Config describes the account, and how its registry wants to be spoken to.
type Config struct {
	// Client's Extensions is set by New.
	Client eppclient.Config
	// SponsorID is what the registry calls the account in its objects. Empty means the login ID.
	SponsorID string
	// Dialect is nil to take it from the greeting.
	Dialect            launch.Dialect
	SignedMarkEncoding MarkEncoding
	NameserverModel    eppclient.NameserverModel
	ClaimsCheckPhase   launch.Phase
	// Currency is that of prices that name none.
	Currency         string
	CheckBatchSize   int
	ConsumePollQueue bool
}

// MarkEncoding is how a registry takes signed marks.
type MarkEncoding string

// The encodings. The zero value acts as MarksEncoded.
const (
	MarksEncoded MarkEncoding = "encoded"
	MarksInline  MarkEncoding = "inline"
	MarksAsFiles MarkEncoding = "file"
)

// Account serves one Config for the life of a process. It is safe for concurrent use.
type Account struct {
	Config Config
	Client *eppclient.Client

	queue     pollQueue
	checkSize atomic.Int64
	// warnedOf has the refused extensions that the user has heard of.
	warnedOf sync.Map
}

// New returns an account that has not connected yet. Poll messages are saved in store before they are acknowledged.
func New(config Config, store MessageStore) *Account {
	a := &Account{Config: config, queue: pollQueue{store: store, turn: make(chan struct{}, 1)}}
	config.Client.Extensions = a.extensions
	a.Client = eppclient.New(config.Client)
	a.checkSize.Store(int64(config.CheckBatchSize))
	return a
}

var alwaysDeclared = []string{
	eppclient.SecDNS.URI, eppclient.GracePeriods.URI, eppclient.UnhandledNamespaces,
	eppclient.Namestore.URI, eppclient.SecureAuthInfo, eppclient.ChangePoll.URI,
}

// extensions are those that any filing may need. Allocation tokens, IDN tables
// and a registry's own extensions are declared when an order first has them.
func (a *Account) extensions(greeting eppclient.Greeting) []string {
	uris := slices.Clone(alwaysDeclared)
	if dialect, ok := a.chooseDialect(greeting); ok {
		uris = append(uris, dialect.Namespaces()...)
	}
	if prices, ok := a.PriceExtension(greeting); ok {
		uris = append(uris, prices.URI())
	}
	return uris
}

// Greeting logs in if that has not happened yet. Its error is an Outage.
func (a *Account) Greeting(ctx context.Context) (eppclient.Greeting, error) {
	greeting, err := a.Client.Greeting(ctx)
	if err != nil {
		return greeting, Outage{err}
	}
	return greeting, nil
}

// Refusal returns why the account may not use an extension that the greeting offers, or nil.
func (a *Account) Refusal(uri string) error {
	if err := a.Client.RefusedExtensions()[uri]; err != nil {
		return fmt.Errorf("this account may not log in with %s: %w", uri, err)
	}
	return nil
}

// LoginWarnings tells once of each extension that the sessions do without.
func (a *Account) LoginWarnings() problem.List {
	var warnings problem.List
	for _, uri := range slices.Sorted(maps.Keys(a.Client.RefusedExtensions())) {
		if _, warned := a.warnedOf.LoadOrStore(uri, true); !warned {
			warnings.Warn("", "Extension refused at login",
				"The greeting offers it, but %v. The provider goes on without it. If you need it, ask the registry to allow it.", a.Refusal(uri))
		}
	}
	return warnings
}

func (a *Account) chooseDialect(greeting eppclient.Greeting) (launch.Dialect, bool) {
	if a.Config.Dialect != nil {
		return a.Config.Dialect, true
	}
	return launch.Detect(greeting)
}

// ErrNoDialect is a launch filing at a registry that seems to have no launch extension.
var ErrNoDialect = errors.New("the registry offers no launch extension that this provider knows; " +
	"if its greeting is incomplete, set dialect in the provider block")

// Dialect returns the named dialect, or for "" the one that new filings use.
func (a *Account) Dialect(ctx context.Context, name string) (launch.Dialect, error) {
	dialect, ok := launch.ByName(name)
	if ok {
		a.Client.Declare(dialect.Namespaces()...)
	} else if name != "" {
		return nil, fmt.Errorf("it was filed in the dialect %q, which this release does not have; upgrade the provider", name)
	}
	greeting, err := a.Greeting(ctx)
	if err != nil {
		return nil, err
	}
	if !ok {
		if dialect, ok = a.chooseDialect(greeting); !ok {
			return nil, ErrNoDialect
		}
	}
	// A registry that ignores an undeclared extension would take a withdrawal for the deletion of the domain.
	if err := a.Refusal(dialect.Namespaces()[0]); err != nil {
		return nil, err
	}
	return dialect, nil
}

// HasRedemption reports whether a deleted domain blocks its name for a time (RFC 3915).
func (a *Account) HasRedemption(ctx context.Context) (bool, error) {
	greeting, err := a.Greeting(ctx)
	return greeting.Offers(eppclient.GracePeriods.URI), err
}

// AuthInfoOr returns the given auth info. For an empty one it returns none where the registry
// allows that (RFC 9154), and otherwise a random one. It needs an earlier login.
func (a *Account) AuthInfoOr(given string) string {
	switch {
	case given != "":
		return given
	case a.Client.Uses(eppclient.SecureAuthInfo):
		return eppclient.NoAuthInfo
	}
	return eppclient.NewAuthInfo()
}

func (a *Account) sponsors(object eppclient.Object) bool {
	return strings.EqualFold(object.Sponsor, cmp.Or(a.Config.SponsorID, a.Config.Client.ClientID))
}
