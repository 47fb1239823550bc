package filing_test

import (
	"context"
	"errors"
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
	return client, nil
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
