package filing_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"net"
	"sync"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

const (
	endpoint       = "epp.nic.example:700"
	commandTimeout = 10 * time.Second
)

// network joins an engine to a registry in memory, so that tests can run on virtual time.
type network struct {
	registry *sandbox.Registry
	// rewrite, if set, changes the registry's replies on their way.
	rewrite func(reply string) string

	mu    sync.Mutex
	conns []net.Conn
	down  bool
}

func (n *network) dial(context.Context) (net.Conn, error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.down {
		return nil, errors.New("the network is down")
	}
	client, server := net.Pipe()
	n.registry.ServeConn(server)
	n.conns = append(n.conns, client)
	if n.rewrite != nil {
		return &rewritingConn{Conn: client, rewrite: n.rewrite}, nil
	}
	return client, nil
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

func (n *network) cut() {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.down = true
	for _, conn := range n.conns {
		conn.Close()
	}
}

func engineConfig(n *network, journalDir string) filing.Config {
	return filing.Config{
		Client: eppclient.Config{
			Endpoint: endpoint, Dial: n.dial, ClientID: sandbox.Acme.ID, Password: sandbox.Acme.Password,
			MaxSessions: 2, PipelineDepth: 1, CommandTimeout: commandTimeout,
		},
		JournalDir: journalDir, CheckBatchSize: 50, NoticeAcceptanceTTL: 48 * time.Hour,
	}
}
