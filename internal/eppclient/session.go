package eppclient

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"
)

// After this long without traffic a firewall may have dropped the connection
// unseen, so a hello goes first rather than a create into the void.
const probeAfterIdle = 30 * time.Second

// Until a login has worked, one with no answer may count towards a lock-out.
const maxUnansweredLogins = 2

// Greeting returns the registry's greeting, and logs in if that has not happened yet.
func (c *Client) Greeting(ctx context.Context) (Greeting, error) {
	if greeting := c.greeting.Load(); greeting != nil {
		return *greeting, nil
	}
	if err := Retry(ctx, SafeToResend, func() error { return c.awaitGreeting(ctx) }); err != nil {
		return Greeting{}, err
	}
	return *c.greeting.Load(), nil
}

func (c *Client) awaitGreeting(ctx context.Context) error {
	if c.greeting.Load() != nil {
		return nil
	}
	s, err := c.pool.acquire(ctx)
	if err == nil {
		c.pool.release(s)
	}
	return err
}

// Warm logs in all sessions that the cap and the registry allow, ahead of a burst of commands.
func (c *Client) Warm(ctx context.Context) error {
	if _, err := c.Greeting(ctx); err != nil {
		return err
	}
	return c.pool.fill(ctx)
}

// KeepAlive says hello on every idle session, which also sets the registry's
// clock anew. A session that has not answered when ctx ends is closed.
func (c *Client) KeepAlive(ctx context.Context) {
	var hellos sync.WaitGroup
	// One that has just answered needs none, so many callers cost no more hellos than one.
	for _, s := range c.pool.acquireIdle(time.Second) {
		hellos.Go(func() {
			defer c.pool.release(s)
			// A session that fails is closed, and the next Warm or command replaces it.
			_, _ = c.hello(ctx, s)
		})
	}
	hellos.Wait()
}

// Close logs out, and gives up when ctx ends.
func (c *Client) Close(ctx context.Context) { c.pool.close(ctx) }

func (c *Client) openSession(ctx context.Context) (*session, error) {
	s, err := c.connectAndLogIn(ctx, c.everyExtension)
	if isLoginRefusal(err) && c.findRefusedExtensions(ctx) {
		s, err = c.connectAndLogIn(ctx, c.everyExtension)
	}
	if err == nil {
		c.greeting.Store(&s.greeting)
		return s, nil
	}
	unsent, isFinal := errors.AsType[*notSentError](err)
	return nil, &notSentError{
		cause:        fmt.Errorf("cannot log in to %s: %w", c.config.Endpoint, err),
		transient:    !isFinal || unsent.transient,
		risksLockout: isFinal && unsent.risksLockout,
	}
}

func (c *Client) connectAndLogIn(ctx context.Context, choose extensionChoice) (*session, error) {
	dialing, cancel := context.WithTimeout(ctx, c.config.CommandTimeout)
	defer cancel()
	conn, err := c.config.Dial(dialing)
	if err != nil {
		return nil, err
	}
	opened, first := newConnection(ctx, conn, c.config.CommandTimeout, c.config.Trace)
	s := &session{connection: opened}
	if err := c.logIn(ctx, s, first, choose); err != nil {
		s.close(err)
		return nil, err
	}
	return s, nil
}

func (c *Client) logIn(ctx context.Context, s *session, first *exchange, choose extensionChoice) error {
	if err := first.wait(ctx); err != nil {
		if !OutcomeUnknown(err) {
			return err // The dialer has named the cause.
		}
		return fmt.Errorf("no greeting came, which is how some registries refuse an IP address that is not on their list, or one session too many: %w", err)
	}
	greeting, err := ParseGreeting(first.document)
	if err != nil {
		return err
	}
	c.clock.observe(greeting.ServerTime, first.receivedAt)

	s.greeting = greeting
	var extensions []string
	extensions, s.declared = choose(greeting)
	command, err := loginCommand(c.config.ClientID, c.config.Password, greeting, extensions)
	if err != nil {
		return notSent(err)
	}

	request, err := command.Prepare()
	if err != nil {
		return err
	}
	if err := c.limiter.Wait(ctx); err != nil {
		return err
	}
	_, err = s.roundTrip(ctx, request)
	switch code := CodeOf(err); {
	case code == CodeAuthenticationError, code == CodeAuthenticationClosing:
		return &notSentError{risksLockout: true, cause: fmt.Errorf("the registry refused the password of %q; check client_id and password. "+
			"It is not tried again, since accounts get locked: %w", c.config.ClientID, err)}
	case Refused(err):
		return &notSentError{cause: err, loginRefused: true}
	case code == 0 && OutcomeUnknown(err) && c.greeting.Load() == nil && c.unansweredLogins.Add(1) == maxUnansweredLogins:
		return notSent(fmt.Errorf("the registry does not answer the login, which may be how it refuses a password; check client_id and password: %w", err))
	case err != nil:
		return err
	}
	c.extensions.accept(extensions)
	return nil
}

// Hello is one look at the registry's clock.
type Hello struct {
	LeftAt    time.Time
	RoundTrip time.Duration
	// Date is the one in the greeting.
	Date time.Time
}

// Hello says hello on the session that the next command would take. It fails if the greeting has no exact date.
func (c *Client) Hello(ctx context.Context) (Hello, error) {
	s, err := c.pool.acquire(ctx)
	if err != nil {
		return Hello{}, err
	}
	defer c.pool.release(s)
	hello, err := c.hello(ctx, s)
	if err == nil && hello.Date.IsZero() {
		err = errors.New("the registry did not answer the hello with an exact date")
	}
	return hello, err
}

// hello fails, and closes the session, only if that is of no further use. A refusal shows that it is alive.
func (c *Client) hello(ctx context.Context, s *session) (Hello, error) {
	request, err := helloRequest()
	if err != nil {
		return Hello{}, err
	}
	if err := c.limiter.Wait(ctx); err != nil {
		return Hello{}, err
	}
	var greeting Greeting
	reply, err := s.roundTrip(ctx, request)
	if err == nil {
		greeting, err = ParseGreeting(reply.document)
	}
	switch {
	case Refused(err):
		return Hello{}, nil
	case err != nil:
		s.close(err)
		return Hello{}, err
	case !greeting.ServerTime.Equal(s.greeting.ServerTime):
		// Some registries repeat a connection's first greeting, date and all.
		c.clock.observe(greeting.ServerTime, reply.receivedAt)
	}
	if !greeting.ExactTime {
		return Hello{}, nil
	}
	return Hello{LeftAt: reply.leftAt, RoundTrip: reply.receivedAt.Sub(reply.leftAt), Date: greeting.ServerTime}, nil
}

func (c *Client) logOut(ctx context.Context, s *session) {
	defer s.close(errClosed)
	defer context.AfterFunc(ctx, func() { s.close(errClosed) })()
	if request, err := logoutCommand().Prepare(); err == nil {
		// The connection is closed whatever the answer.
		_, _ = s.roundTrip(ctx, request)
	}
}
