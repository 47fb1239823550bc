package eppclient

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"sync"
	"time"
)

// connection carries commands to the registry and pairs the replies with them
// in order (RFC 5734 section 3). It reads all the time, so that a connection
// which the registry dropped is known dead before a create is written to it.
type connection struct {
	conn    net.Conn
	timeout time.Duration
	trace   TraceFunc

	// writing holds a token while a frame is written, which keeps inFlight in the order of the wire.
	writing chan struct{}

	mu       sync.Mutex
	inFlight []*exchange
	failure  error
	lastUsed time.Time
}

// exchange is a frame that was written, or the wait for the first greeting, and what came of it.
type exchange struct {
	request *Request
	timer   *time.Timer
	done    chan struct{}
	leftAt  time.Time

	document   []byte
	receivedAt time.Time
	response   *Response
	err        error
}

// newConnection returns the connection and the exchange on which its greeting arrives.
func newConnection(ctx context.Context, conn net.Conn, timeout time.Duration, trace TraceFunc) (*connection, *exchange) {
	c := &connection{conn: conn, timeout: timeout, trace: trace, writing: make(chan struct{}, 1), lastUsed: time.Now()}
	greeting := c.newExchange(&Request{})
	c.inFlight = []*exchange{greeting}
	go c.readReplies(ctx)
	return c, greeting
}

func (c *connection) newExchange(request *Request) *exchange {
	return &exchange{request: request, done: make(chan struct{}), timer: time.AfterFunc(c.timeout, func() {
		c.close(fmt.Errorf("no reply within %s (command_timeout)", c.timeout))
	})}
}

// send writes a frame in one call. An error means that none of it was written.
func (c *connection) send(ctx context.Context, request *Request) (*exchange, error) {
	select {
	case c.writing <- struct{}{}:
		defer func() { <-c.writing }()
	case <-ctx.Done():
		return nil, notSent(context.Cause(ctx))
	}

	c.mu.Lock()
	if c.failure != nil {
		defer c.mu.Unlock()
		return nil, notSentForNow(c.failure)
	}
	sent := c.newExchange(request)
	c.inFlight = append(c.inFlight, sent)
	c.mu.Unlock()

	sent.leftAt = time.Now()
	written, err := c.conn.Write(request.frame)
	if err != nil {
		c.close(err)
		if written == 0 {
			return nil, notSentForNow(err)
		}
	}
	c.trace(ctx, "sent", Masked{document: request.frame[headerSize:]})
	return sent, nil
}

// roundTrip sends a frame and waits for what comes of it.
func (c *connection) roundTrip(ctx context.Context, request *Request) (*exchange, error) {
	sent, err := c.send(ctx, request)
	if err != nil {
		return nil, err
	}
	return sent, sent.wait(ctx)
}

func (e *exchange) wait(ctx context.Context) error {
	select {
	case <-e.done:
		return e.err
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

func (c *connection) readReplies(ctx context.Context) {
	reader := bufio.NewReader(c.conn)
	for {
		document, err := readFrame(reader)
		if err == io.EOF { //nolint:errorlint // Only a bare EOF falls between two frames.
			err = errors.New("the registry closed the connection")
		}
		if err == nil {
			err = c.deliver(ctx, document)
		}
		if err != nil {
			c.close(err)
			return
		}
	}
}

// deliver hands a frame to the oldest exchange. An error ends the connection.
func (c *connection) deliver(ctx context.Context, document []byte) error {
	receivedAt := time.Now()
	c.mu.Lock()
	if len(c.inFlight) == 0 {
		c.mu.Unlock()
		c.trace(ctx, "received", Masked{document: document})
		return errors.New("the registry sent a frame that answers no command")
	}
	oldest := c.inFlight[0]
	c.inFlight = c.inFlight[1:]
	c.lastUsed = receivedAt
	c.mu.Unlock()

	oldest.timer.Stop()
	defer close(oldest.done)
	c.trace(ctx, "received", Masked{document: document, answers: oldest.request.command})
	oldest.document, oldest.receivedAt = document, receivedAt
	if oldest.request.ClientTransactionID == "" {
		return nil
	}
	oldest.response, oldest.err = oldest.request.readReply(document)
	outOfStep := oldest.response == nil && !errors.Is(oldest.err, ErrNoResultCode)
	closing := oldest.response != nil && oldest.response.Code >= CodeFailedAndClosing
	if outOfStep || closing {
		// Closed before the caller wakes, so that nothing more is written here.
		ended := errors.New("the connection ended with the reply to an earlier command")
		c.close(ended)
		return ended
	}
	return nil
}

// readReply returns a response only if it belongs to the request.
func (r *Request) readReply(document []byte) (*Response, error) {
	response, err := ParseResponse(document)
	if err != nil {
		return nil, err
	}
	// A registry that could not parse a command cannot echo its ID. One that
	// closes without naming an ID may not be speaking of this command at all.
	switch id := response.ClientTransactionID; {
	case id == "" && response.Code >= CodeFailedAndClosing && r.command.verb.Tag() != "login":
		return nil, fmt.Errorf("the registry closed the connection with code %d", response.Code)
	case id != "" && id != r.ClientTransactionID:
		return nil, fmt.Errorf("the registry answered transaction %q where %s was due", id, r.ClientTransactionID)
	}
	refusal := response.Err()
	if refusal == nil {
		return response, nil
	}
	refusal.ClientTransactionID = r.ClientTransactionID
	refusal.Message = r.command.scrub(refusal.Message)
	for i, reason := range refusal.Reasons {
		refusal.Reasons[i] = r.command.scrub(reason)
	}
	return response, refusal
}

// close ends the connection, which leaves the outcome of every command in flight unknown.
func (c *connection) close(cause error) {
	c.mu.Lock()
	if c.failure != nil {
		c.mu.Unlock()
		return
	}
	c.failure = cause
	lost := c.inFlight
	c.inFlight = nil
	c.mu.Unlock()

	for _, exchange := range lost {
		exchange.timer.Stop()
		exchange.err = cause
		if exchange.request.ClientTransactionID != "" {
			// Not wrapped: the cause may read as a refusal or as "not sent", and for this command it is neither.
			exchange.err = errors.New(cause.Error())
		}
		close(exchange.done)
	}
	_ = c.conn.Close()
}

func (c *connection) alive() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.failure == nil
}

func (c *connection) idleFor() time.Duration {
	c.mu.Lock()
	defer c.mu.Unlock()
	return time.Since(c.lastUsed)
}
