package eppclient

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"
)

// loginExtensions is what logins declare. A greeting speaks for the registry and
// not for the account, so a login may be refused for an extension that is offered.
type loginExtensions struct {
	// search lets one session at a time look for the refused extensions.
	search sync.Mutex

	mu sync.Mutex
	// wanted only grows, so its length serves as its version.
	wanted   []string
	offered  []string
	accepted []string
	refused  map[string]error
}

// extensionChoice returns what a login declares, and the version of the wanted extensions that this satisfies.
type extensionChoice func(Greeting) (uris []string, version int)

// Declare makes sure that later commands run in sessions which named these
// extensions at login, as far as the registry offers them. It may cost new logins.
func (c *Client) Declare(uris ...string) {
	if greeting := c.greeting.Load(); greeting != nil {
		uris = slices.DeleteFunc(slices.Clone(uris), func(uri string) bool { return !greeting.Offers(uri) })
	}
	c.pool.redeclare(c.extensions.want(uris))
}

// Uses reports whether the registry has offered an extension, and has not refused it at login.
func (c *Client) Uses(uri string) bool {
	greeting := c.greeting.Load()
	return greeting != nil && greeting.Offers(uri) && c.RefusedExtensions()[uri] == nil
}

// RefusedExtensions returns those that logins now leave out, each with the registry's refusal.
func (c *Client) RefusedExtensions() map[string]error {
	c.extensions.mu.Lock()
	defer c.extensions.mu.Unlock()
	return maps.Clone(c.extensions.refused)
}

func (c *Client) everyExtension(greeting Greeting) ([]string, int) {
	e := &c.extensions
	e.want(c.config.Extensions(greeting))
	e.mu.Lock()
	defer e.mu.Unlock()
	e.offered = greeting.Extensions
	return e.usable(), len(e.wanted)
}

// findRefusedExtensions follows a refused login, and reports whether another may work.
// Its first trial declares nothing new, so an account that is refused outright costs one more login only.
func (c *Client) findRefusedExtensions(ctx context.Context) bool {
	e := &c.extensions
	if _, untried := e.split(); len(untried) == 0 {
		return len(c.RefusedExtensions()) > 0
	}
	e.search.Lock()
	defer e.search.Unlock()
	accepted, untried := e.split()
	if c.tryLogin(ctx, accepted) != nil {
		return false
	}
	for _, uri := range untried {
		accepted, _ = e.split()
		if err := c.tryLogin(ctx, append(accepted, uri)); isLoginRefusal(err) {
			e.refuse(uri, err)
		}
	}
	return true
}

func (c *Client) tryLogin(ctx context.Context, uris []string) error {
	s, err := c.connectAndLogIn(ctx, func(Greeting) ([]string, int) { return uris, 0 })
	if err == nil {
		c.logOut(ctx, s)
	}
	return err
}

func isLoginRefusal(err error) bool {
	unsent, ok := errors.AsType[*notSentError](err)
	return ok && unsent.loginRefused
}

// want returns the version that has these extensions.
func (e *loginExtensions) want(uris []string) int {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.wanted = union(e.wanted, uris)
	return len(e.wanted)
}

func (e *loginExtensions) accept(uris []string) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.accepted = union(e.accepted, uris)
}

func (e *loginExtensions) refuse(uri string, refusal error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.refused == nil {
		e.refused = map[string]error{}
	}
	e.refused[uri] = refusal
}

// split returns the extensions that a login has had accepted, and those that none has.
func (e *loginExtensions) split() (accepted, untried []string) {
	e.mu.Lock()
	defer e.mu.Unlock()
	untried = slices.DeleteFunc(e.usable(), func(uri string) bool { return slices.Contains(e.accepted, uri) })
	return slices.Clone(e.accepted), untried
}

// usable needs the mutex.
func (e *loginExtensions) usable() []string {
	return slices.DeleteFunc(slices.Clone(e.wanted), func(uri string) bool {
		return !slices.Contains(e.offered, uri) || e.refused[uri] != nil
	})
}

func union(list, more []string) []string {
	for _, item := range more {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}
