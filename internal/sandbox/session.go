package sandbox

import (
	"errors"
	"io"
	"maps"
	"math"
	"net"
	"os"
	"slices"
	"time"

	"golang.org/x/time/rate"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

// session is one connection. Its fields, but for conn, inbox, outbox and silent, are
// guarded by the registry's lock.
type session struct {
	registry *Registry
	id       int
	conn     net.Conn
	inbox    *wire.Inbox // nil until a command is delayed
	outbox   *wire.Outbox
	silent   bool

	account  *account
	declared []string // object and extension namespaces
	ended    bool
}

// ServeConn speaks EPP on conn, without TLS, and closes it in the end. It
// returns at once. It works over net.Pipe and inside a synctest bubble.
func (r *Registry) ServeConn(conn net.Conn) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.closed {
		_ = conn.Close()
		return
	}
	limit := r.settings.MaxSessions
	overLimit := r.settings.SilentLimits && limit > 0 && r.stats.OpenConnections >= limit
	r.stats.Connections++
	s := &session{registry: r, id: r.stats.Connections, conn: conn, ended: overLimit}
	r.sessions[s] = struct{}{}
	if !overLimit {
		r.stats.OpenConnections++
	}
	r.running.Go(func() { s.run(overLimit) })
}

// DropSessions closes every connection with no reply, as a restart would.
func (r *Registry) DropSessions() {
	r.mu.Lock()
	sessions := slices.Collect(maps.Keys(r.sessions))
	for _, s := range sessions {
		s.end()
	}
	r.mu.Unlock()
	for _, s := range sessions {
		_ = s.conn.Close()
	}
}

func (s *session) run(overLimit bool) {
	r := s.registry
	s.outbox = wire.NewOutbox(s.conn)
	defer func() {
		r.mu.Lock()
		s.end()
		delete(r.sessions, s)
		r.mu.Unlock()
		s.outbox.Close()
		if s.inbox != nil {
			s.inbox.Close()
		}
	}()
	if secure, ok := s.conn.(interface{ Handshake() error }); ok && secure.Handshake() != nil {
		drainRefusedHandshake(s.conn)
		return
	}
	if overLimit {
		return
	}
	s.send(s.answer(&command{Command: Command{Verb: Hello}}), time.Now())
	for s.serveFrame() {
	}
}

// serveFrame reports whether the session goes on.
func (s *session) serveFrame() bool {
	r := s.registry
	r.mu.Lock()
	s.restartIdleTimer()
	r.mu.Unlock()

	frame, err := s.nextFrame()
	arrived := time.Now()
	out := outcome{hangUp: true}
	switch {
	case err == nil:
		out = s.handle(frame)
	case errors.Is(err, wire.ErrFrameSize):
		out.body = wire.Reply{Code: wire.FailedClosing, Reason: err.Error()}.Element("", "SANDBOX-0")
	case !errors.Is(err, os.ErrDeadlineExceeded):
		return false
	}
	due := s.send(out, arrived)
	if !out.hangUp {
		return true
	}

	r.mu.Lock()
	s.end()
	r.mu.Unlock()
	s.outbox.HangUp(due)
	// Commands that were pipelined behind the last one are never processed.
	_ = s.conn.SetReadDeadline(time.Time{})
	_, _ = io.Copy(io.Discard, s.conn)
	return false
}

func (s *session) nextFrame() ([]byte, error) {
	if s.inbox == nil {
		frame, err := wire.ReadFrame(s.conn)
		if settings := s.registry.Settings(); err != nil || settings.InboundDelay+settings.Jitter <= 0 {
			return frame, err
		}
		s.inbox = wire.NewInbox(s.conn, frame, s.registry.inboundDelay)
	}
	return s.inbox.Next()
}

// outcome is what a command leaves to be done on the wire.
type outcome struct {
	body      *wire.Element
	fault     Fault
	hangUp    bool
	offSchema bool
}

func (s *session) handle(frame []byte) outcome {
	r := s.registry
	arrived := r.config.Now()
	c := readCommand(frame)
	c.Session, c.At = s.id, arrived
	isExtra := func(uri string) bool { return slices.Contains(r.config.ExtraExtensions, uri) }
	s.observe(Frame{FromClient: true, XML: frame, OffSchema: c.Verb != Login && slices.ContainsFunc(c.Extensions, isExtra)})

	r.mu.Lock()
	if s.account != nil {
		c.Account = s.account.ID
	}
	r.commands = append(r.commands, c.Command)
	c.number = len(r.commands)
	hooks := r.hooks
	r.mu.Unlock()

	if hooks.Before != nil {
		hooks.Before(c.Command)
	}
	out := s.answer(c)
	if hooks.After != nil {
		hooks.After(c.Command)
	}
	return out
}

// answer applies the limits, the faults and the registry's rules to a command.
func (s *session) answer(c *command) outcome {
	r := s.registry
	r.mu.Lock()
	defer r.mu.Unlock()
	c.session = s
	r.openWhatIsDue(c.At)
	var fault Fault
	switch {
	case s.ended:
		return outcome{hangUp: true}
	case c.number == 0: // the greeting that opens a session
		return outcome{body: r.greeting()}
	case s.withinRate(c):
		fault = r.takeFault(c)
	case r.settings.SilentLimits:
		fault = Fault{Kind: HangUpBefore}
	default:
		fault = Fault{Kind: Fail2502, Reason: "Too many commands a second"}
	}
	if !fault.preventsProcessing() && !r.claimTRID(c) {
		fault = Fault{Kind: HangUpBefore}
	}
	c.Fault = fault.Kind

	var reply wire.Reply
	if !fault.preventsProcessing() && c.Verb != Hello {
		reply = r.execute(c)
	}
	if fault.Kind != "" {
		reply = fault.distort(reply)
	}
	c.Code = reply.Code
	r.commands[c.number-1] = c.Command

	out := outcome{fault: fault, hangUp: reply.Closes() || fault.Kind == HalfFrame, offSchema: c.offSchema}
	switch {
	case fault.Kind == HangUpBefore || fault.Kind == HangUpAfter:
		out.hangUp = true
	case reply.Code == 0 && !reply.Garbled:
		out.body = r.greeting()
	default:
		out.body = reply.Element(c.ClientTRID, c.serverTRID())
	}
	if out.hangUp {
		s.end() // before the client can hear of it and connect again
	}
	return out
}

// send queues the outcome's frame, if it has one, and returns when it is due.
func (s *session) send(out outcome, arrived time.Time) time.Time {
	r := s.registry
	r.mu.Lock()
	due, oddPrefixes := arrived.Add(r.withJitter(r.settings.Latency+r.settings.OutboundDelay)), r.habits.OddPrefixes
	r.mu.Unlock()
	if out.fault.Kind == LateReply {
		due = due.Add(out.fault.Delay)
	}
	s.silent = s.silent || out.fault.Kind == NoReply
	if out.body == nil || s.silent {
		return due
	}
	xml := out.body.Document(oddPrefixes)
	s.observe(Frame{XML: xml, OffSchema: out.offSchema})
	frame := wire.Frame(xml)
	if out.fault.Kind == HalfFrame {
		frame = frame[:len(frame)/2]
	}
	s.outbox.Send(due, frame)
	return due
}

func (s *session) observe(frame Frame) {
	if onFrame := s.registry.config.OnFrame; onFrame != nil {
		frame.Session = s.id
		onFrame(frame)
	}
}

func (s *session) withinRate(c *command) bool {
	limit := s.registry.settings.CommandsPerSecond
	if limit <= 0 || s.account == nil || c.Verb == Logout {
		return true
	}
	if s.account.limiter == nil {
		s.account.limiter = rate.NewLimiter(rate.Limit(limit), int(math.Ceil(limit)))
	}
	return s.account.limiter.Allow()
}

func (s *session) restartIdleTimer() {
	if s.ended {
		return
	}
	var deadline time.Time
	if timeout := s.registry.settings.IdleTimeout; timeout > 0 {
		deadline = time.Now().Add(timeout)
	}
	_ = s.conn.SetReadDeadline(deadline)
}

// end frees the session's place under the limits. It may be called twice.
func (s *session) end() {
	if s.ended {
		return
	}
	s.ended = true
	s.registry.stats.OpenConnections--
	if s.account != nil {
		s.account.sessions--
		s.registry.stats.OpenSessions--
	}
}

func (s *session) uses(ns wire.Namespace) bool { return slices.Contains(s.declared, ns.URI) }
