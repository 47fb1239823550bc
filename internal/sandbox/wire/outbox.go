package wire

import (
	"net"
	"time"
)

const (
	// outboxSize is how many replies may wait before the sender is held up.
	outboxSize = 4096
	// linger is how long a client gets to read the last reply. Closing a TCP
	// socket that has unread input resets it, which can destroy that reply.
	linger = time.Second
)

type delivery struct {
	due    time.Time
	data   []byte
	hangUp bool
}

// Outbox writes to a connection in order, each write at its own due time, so
// that the reader can go on with pipelined commands while replies wait.
type Outbox struct {
	conn    net.Conn
	queue   chan *delivery
	stopped chan struct{}
	done    chan struct{}
}

// NewOutbox starts the goroutine that writes to conn. Close ends it.
func NewOutbox(conn net.Conn) *Outbox {
	o := &Outbox{
		conn:    conn,
		queue:   make(chan *delivery, outboxSize),
		stopped: make(chan struct{}),
		done:    make(chan struct{}),
	}
	go o.run()
	return o
}

// Send writes data no earlier than due.
func (o *Outbox) Send(due time.Time, data []byte) { o.enqueue(&delivery{due: due, data: data}) }

// HangUp ends the connection after all that was sent, no earlier than due.
func (o *Outbox) HangUp(due time.Time) { o.enqueue(&delivery{due: due, hangUp: true}) }

// Close closes the connection, drops what still waits and returns once the
// goroutine has ended. It must be called once.
func (o *Outbox) Close() {
	close(o.stopped)
	_ = o.conn.Close()
	<-o.done
}

func (o *Outbox) enqueue(d *delivery) {
	select {
	case o.queue <- d:
	case <-o.done:
	}
}

func (o *Outbox) run() {
	defer close(o.done)
	for {
		var next *delivery
		select {
		case next = <-o.queue:
		case <-o.stopped:
			return
		}
		if !waitUntil(o.conn, next.due, o.stopped) {
			return
		}
		if next.hangUp {
			o.hangUp()
			return
		}
		if _, err := o.conn.Write(next.data); err != nil {
			return
		}
	}
}

// waitUntil reports false if it was stopped first.
func waitUntil(conn net.Conn, due time.Time, stopped <-chan struct{}) bool {
	// The runtime's timers fire up to a millisecond late, which would distort a
	// measurement at a 40 ms round trip. A pipe may be on a simulated clock.
	var lastStretch time.Duration
	if _, isTCP := conn.LocalAddr().(*net.TCPAddr); isTCP {
		lastStretch = 2 * time.Millisecond
	}
	if wait := time.Until(due) - lastStretch; wait > 0 {
		select {
		case <-time.After(wait):
		case <-stopped:
			return false
		}
	}
	if time.Now().Before(due) {
		sleepPrecisely(due)
	}
	return true
}

func (o *Outbox) hangUp() {
	if half, ok := o.conn.(interface{ CloseWrite() error }); ok && half.CloseWrite() == nil {
		select {
		case <-time.After(linger):
		case <-o.stopped:
		}
	}
	_ = o.conn.Close()
}
