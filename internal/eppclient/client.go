package eppclient

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"github.com/cenkalti/backoff/v5"
	"golang.org/x/time/rate"
)

// TraceFunc sees each frame that is "sent" or "received".
type TraceFunc func(ctx context.Context, direction string, frame Masked)

// Config describes one account at one registry.
type Config struct {
	// Endpoint names the registry in errors; Dial reaches it.
	Endpoint string
	Dial     Dialer
	ClientID string
	Password string
	// Extensions chooses the extension namespaces to declare at login. It may be nil.
	Extensions func(Greeting) []string

	MaxSessions   int
	PipelineDepth int
	// CommandsPerSecond is shared by all sessions. Zero means no limit.
	CommandsPerSecond float64
	CommandTimeout    time.Duration

	// SubProduct is for a registry with Namestore. It may be empty.
	SubProduct string
	// Trace may be nil.
	Trace TraceFunc
}

// Client sends commands over a capped pool of sessions, which it opens on first
// need. It is safe for concurrent use.
type Client struct {
	config   Config
	pool     *pool
	limiter  *rate.Limiter
	clock    registryClock
	greeting atomic.Pointer[Greeting]

	unansweredLogins atomic.Int32
	extensions       loginExtensions
}

// New returns a client that has not connected yet.
func New(config Config) *Client {
	if config.Trace == nil {
		config.Trace = func(context.Context, string, Masked) {}
	}
	if config.Extensions == nil {
		config.Extensions = func(Greeting) []string { return nil }
	}
	limit := rate.Inf
	if config.CommandsPerSecond > 0 {
		limit = rate.Limit(config.CommandsPerSecond)
	}
	c := &Client{config: config, limiter: rate.NewLimiter(limit, 1)}
	c.pool = &pool{open: c.openSession, logout: c.logOut, most: config.MaxSessions, limit: config.MaxSessions, depth: config.PipelineDepth}
	return c
}

// Capacity is the most commands that can be in flight at once.
func (c *Client) Capacity() int { return c.config.MaxSessions * c.config.PipelineDepth }

// CommandInterval is the least time between two commands, or zero.
func (c *Client) CommandInterval() time.Duration {
	if c.config.CommandsPerSecond <= 0 {
		return 0
	}
	return time.Duration(float64(time.Second) / c.config.CommandsPerSecond)
}

// Now reads the registry's clock. It is never ahead, and behind by at most a
// round trip and the precision of the greeting's date.
func (c *Client) Now() time.Time { return c.clock.now() }

// Pending is a command that has been written.
type Pending struct {
	exchange *exchange
}

// Start waits for a free slot and writes the request once. An error means that none of it was written.
func (c *Client) Start(ctx context.Context, request *Request) (*Pending, error) {
	s, err := c.pool.acquire(ctx)
	if err != nil {
		return nil, err
	}
	sent, err := c.sendOn(ctx, s, request)
	if err != nil {
		c.pool.release(s)
		return nil, err
	}
	go func() {
		<-sent.done
		c.pool.release(s)
	}()
	return &Pending{exchange: sent}, nil
}

func (c *Client) sendOn(ctx context.Context, s *session, request *Request) (*exchange, error) {
	if s.idleFor() > probeAfterIdle {
		if _, err := c.hello(ctx, s); err != nil {
			return nil, notSentForNow(err)
		}
	}
	// Wait also fails for a context that has ended, so nothing new starts after Ctrl-C.
	if err := c.limiter.Wait(ctx); err != nil {
		return nil, notSent(err)
	}
	return s.send(ctx, request)
}

// Wait returns the reply, or an *Error for a refusal. It cannot be cancelled,
// because the reply may hold an application's only ID; the command time-out bounds it.
func (p *Pending) Wait() (*Response, error) {
	<-p.exchange.done
	return p.exchange.response, p.exchange.err
}

// Query sends a command that only reads, and retries it after any passing failure.
func (c *Client) Query(ctx context.Context, command Command) (*Response, error) {
	var response *Response
	err := Retry(ctx, mayPass, func() error {
		pending, err := c.prepareAndStart(ctx, command)
		if err == nil {
			err = pending.exchange.wait(ctx)
		}
		if err == nil {
			response = pending.exchange.response
		}
		return err
	})
	return response, err
}

func mayPass(err error) bool {
	return SafeToResend(err) || OutcomeUnknown(err) && !errors.Is(err, ErrNoResultCode)
}

// Transform sends a command that changes something, and repeats it only if it
// certainly had no effect. Ask OutcomeUnknown about its error.
func (c *Client) Transform(ctx context.Context, command Command) (*Response, error) {
	var response *Response
	err := Retry(ctx, SafeToResend, func() error {
		pending, err := c.prepareAndStart(ctx, command)
		if err == nil {
			response, err = pending.Wait()
		}
		return err
	})
	return response, err
}

// Each attempt has a new transaction ID: some registries hang up on one that they have seen.
func (c *Client) prepareAndStart(ctx context.Context, command Command) (*Pending, error) {
	if err := c.awaitGreeting(ctx); err != nil {
		return nil, err
	}
	request, err := c.Prepare(command)
	if err != nil {
		return nil, err
	}
	return c.Start(ctx, request)
}

// Prepare is Command.Prepare, with what the registry wants on every command. It needs an earlier login.
func (c *Client) Prepare(command Command) (*Request, error) {
	if c.Uses(Namestore.URI) {
		var err error
		if command, err = command.WithSubProduct(c.config.SubProduct); err != nil {
			return nil, err
		}
	}
	return command.Prepare()
}

const maxAttempts = 5

// Retry runs attempt, with back-off, until it succeeds, fails in a way that is
// not retryable, has run five times or ctx ends. It returns the last attempt's error.
func Retry(ctx context.Context, retryable func(error) bool, attempt func() error) error {
	delays := backoff.NewExponentialBackOff()
	delays.InitialInterval, delays.Multiplier = 100*time.Millisecond, 2.5
	for attempts := 1; ; attempts++ {
		err := attempt()
		if err == nil || attempts == maxAttempts || !retryable(err) {
			return err
		}
		select {
		case <-time.After(delays.NextBackOff()):
		case <-ctx.Done():
			return err
		}
	}
}
