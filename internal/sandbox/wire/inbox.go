package wire

import (
	"net"
	"time"
)

// inboxSize is how many commands may be on their way before the client is held up.
const inboxSize = 256

type arrival struct {
	due   time.Time
	frame []byte
	err   error
}

// Inbox reads frames as they come and hands each over after a delay of its own,
// so that pipelined commands travel side by side.
type Inbox struct {
	conn    net.Conn
	queue   chan arrival
	stopped chan struct{}
}

// NewInbox starts with a frame that has just been read. Its goroutine ends once both conn and the inbox are closed.
func NewInbox(conn net.Conn, first []byte, delay func() time.Duration) *Inbox {
	in := &Inbox{conn: conn, queue: make(chan arrival, inboxSize), stopped: make(chan struct{})}
	in.queue <- arrival{due: time.Now().Add(delay()), frame: first}
	go func() {
		for {
			frame, err := ReadFrame(conn)
			select {
			case in.queue <- arrival{due: time.Now().Add(delay()), frame: frame, err: err}:
			case <-in.stopped:
				return
			}
			if err != nil {
				return
			}
		}
	}()
	return in
}

// Next returns the next frame when it is due. It must not be called after an error.
func (in *Inbox) Next() ([]byte, error) {
	next := <-in.queue
	waitUntil(in.conn, next.due, in.stopped)
	return next.frame, next.err
}

// Close drops what is on its way. It must be called once.
func (in *Inbox) Close() { close(in.stopped) }
