package sandboxtest

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"net"
	"regexp"
	"sync"
	"testing"
	"testing/synctest"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

// OnVirtualTime runs a test in a synctest bubble, with a fresh registry that is reached
// through a Network. When the test ends, its frames are validated.
func OnVirtualTime(t *testing.T, config sandbox.Config, test func(*testing.T, *sandbox.Registry)) {
	t.Helper()
	var recorder Recorder
	config.OnFrame = recorder.Record
	dialect := sandbox.RFC8334
	synctest.Test(t, func(t *testing.T) {
		registry, err := sandbox.New(config)
		if err != nil {
			t.Fatal(err)
		}
		defer registry.Close()
		dialect = registry.Config().Dialect
		test(t, registry)
	})
	recorder.Validate(t, dialect)
}

// Network joins a client to a registry in memory.
type Network struct {
	Registry *sandbox.Registry
	// Rewrite, if set, changes the registry's replies on their way.
	Rewrite func(reply string) string

	mu    sync.Mutex
	conns []net.Conn
	down  bool
}

// Replacing returns a value for Network.Rewrite.
func Replacing(pattern, replacement string) func(string) string {
	expression := regexp.MustCompile(pattern)
	return func(reply string) string { return expression.ReplaceAllString(reply, replacement) }
}

// Dial opens a connection.
func (n *Network) Dial(context.Context) (net.Conn, error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.down {
		return nil, errors.New("the network is down")
	}
	client, server := net.Pipe()
	n.Registry.ServeConn(server)
	n.conns = append(n.conns, client)
	if n.Rewrite != nil {
		return &rewritingConn{Conn: client, rewrite: n.Rewrite}, nil
	}
	return client, nil
}

// Cut closes every connection and refuses new ones.
func (n *Network) Cut() {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.down = true
	for _, conn := range n.conns {
		conn.Close()
	}
}

type rewritingConn struct {
	net.Conn
	rewrite func(string) string
	unread  bytes.Buffer
}

func (c *rewritingConn) Read(buffer []byte) (int, error) {
	if c.unread.Len() == 0 {
		var size uint32
		if err := binary.Read(c.Conn, binary.BigEndian, &size); err != nil {
			return 0, err
		}
		reply := make([]byte, size-4)
		if _, err := io.ReadFull(c.Conn, reply); err != nil {
			return 0, err
		}
		rewritten := c.rewrite(string(reply))
		c.unread.Write(append(binary.BigEndian.AppendUint32(nil, uint32(len(rewritten)+4)), rewritten...))
	}
	return c.unread.Read(buffer)
}
