// Package sandbox is a stateful EPP registry for rehearsing launch phases. It
// shares no code with the provider's client, so that a mistake on one side
// cannot cancel itself out on the other.
//
// New makes a Registry. Clients reach it through Listen (TLS on loopback) or
// ServeConn (any connection). Its other methods act as the registry's
// operator; they are safe for concurrent use and return copies.
package sandbox

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/clearinghouse"
)

// Registry holds the objects of its top-level domains in memory.
type Registry struct {
	// TMCH issues and revokes signed marks, and keeps the claims list and its notices.
	TMCH *clearinghouse.Clearinghouse

	config     Config
	dialect    *dialect
	extensions []extension
	running    sync.WaitGroup

	mu       sync.Mutex
	closed   bool
	sessions map[*session]struct{}
	accounts map[string]*account
	phases   []Phase
	openings []Opening
	random   *rand.Rand
	settings Settings
	habits   Habits
	hooks    Hooks
	faults   []*Fault
	prices   map[string]Price // by name, by "." and a TLD, and the standard one by ""
	tokens   map[string]string

	domains            map[string]*Domain
	applications       map[string]*Application
	applicationsByName map[string][]*Application
	contacts           map[string]*Contact
	hosts              map[string]*Host
	hostsByParent      map[string][]string
	contactLinks       map[string]int
	hostLinks          map[string]int
	usedTRIDs          map[string]bool // kept only under Habits.ReusedTransactionIDCloses
	redemptions        map[string]bool // the domains whose deletion the ledger already has

	heldUpdates []heldUpdate

	objectCount, applicationCount, messageCount int

	ledger   []Entry
	commands []Command
	stats    Stats
}

type account struct {
	Account
	failedLogins int
	sessions     int
	limiter      *rate.Limiter
	queue        []Message
}

// New returns an empty registry. It starts no goroutine and makes no key.
func New(config Config) (*Registry, error) {
	config, err := config.complete()
	if err != nil {
		return nil, err
	}
	r := &Registry{
		TMCH:               clearinghouse.New(config.Now, config.Dialect == Draft05),
		config:             config,
		dialect:            dialects[config.Dialect],
		sessions:           map[*session]struct{}{},
		accounts:           map[string]*account{},
		random:             rand.New(rand.NewPCG(1, 0)),
		settings:           config.Settings,
		prices:             map[string]Price{},
		tokens:             map[string]string{},
		domains:            map[string]*Domain{},
		applications:       map[string]*Application{},
		applicationsByName: map[string][]*Application{},
		contacts:           map[string]*Contact{},
		hosts:              map[string]*Host{},
		hostsByParent:      map[string][]string{},
		contactLinks:       map[string]int{},
		hostLinks:          map[string]int{},
		usedTRIDs:          map[string]bool{},
		redemptions:        map[string]bool{},
	}
	r.extensions = offeredExtensions(config, r.dialect)
	for _, a := range config.Accounts {
		r.accounts[a.ID] = &account{Account: a}
	}
	if err := cmp.Or(r.SetPhases(config.Phases...), r.SetHabits(config.Habits), r.SetPrice("", config.StandardPrice)); err != nil {
		return nil, err
	}
	return r, nil
}

// Config returns the configuration that the registry started with, defaults filled in.
func (r *Registry) Config() Config { return r.config }

// Close ends every session and returns once their goroutines have ended. It
// waits for a hook that is still running. The operator's methods go on working.
func (r *Registry) Close() {
	r.mu.Lock()
	r.closed = true
	r.mu.Unlock()
	r.DropSessions()
	r.running.Wait()
}

// now is cut to the precision that replies carry.
func (r *Registry) now() time.Time { return r.config.Now().UTC().Truncate(time.Millisecond) }

// newRecord starts the history of an object. kind is the first letter of its ROID.
func (r *Registry) newRecord(kind, creator string) Record {
	r.objectCount++
	return Record{ROID: fmt.Sprintf("%s%d-SANDBOX", kind, r.objectCount), CreatedBy: creator, CreatedAt: r.now()}
}

func (r *Registry) account(id string) (*account, error) {
	if a := r.accounts[id]; a != nil {
		return a, nil
	}
	return nil, fmt.Errorf("there is no account %q", id)
}

// without returns list less item, leaving list as it is.
func without[T comparable](list []T, item T) []T {
	return slices.DeleteFunc(slices.Clone(list), func(other T) bool { return other == item })
}
