// Package sandboxtest starts a sandbox registry for a test, and checks every
// frame that passes against the published schemas.
package sandboxtest

import (
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/clearinghouse"
)

// Sandbox is a running registry. Its operator's methods are promoted.
type Sandbox struct {
	*sandbox.Registry
	Server   *sandbox.Server // Server.TLS.ClientConfig() suits a Go client
	Recorder *Recorder

	Endpoint           string
	ClientID, Password string // of the first account

	CAPEM, ClientCertificatePEM, ClientKeyPEM string
	CNISURL, CNISUsername, CNISPassword       string

	t testing.TB
}

// Start serves a fresh registry over TLS on loopback, with a CNIS. When the
// test ends, it is closed and its frames are validated.
func Start(t testing.TB, config sandbox.Config) *Sandbox {
	t.Helper()
	recorder, onFrame := &Recorder{}, config.OnFrame
	config.OnFrame = func(frame sandbox.Frame) {
		recorder.Record(frame)
		if onFrame != nil {
			onFrame(frame)
		}
	}
	registry, err := sandbox.New(config)
	if err != nil {
		t.Fatal(err)
	}
	server, err := registry.Listen("")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := server.Close(); err != nil {
			t.Errorf("closing the sandbox: %v", err)
		}
		registry.Close()
		recorder.Validate(t, registry.Config().Dialect)
	})
	account := registry.Config().Accounts[0]
	return &Sandbox{
		Registry: registry, Server: server, Recorder: recorder, t: t,
		Endpoint: server.Endpoint, ClientID: account.ID, Password: account.Password,
		CAPEM: server.TLS.CAPEM, ClientCertificatePEM: server.TLS.ClientCertificatePEM, ClientKeyPEM: server.TLS.ClientKeyPEM,
		CNISURL: server.CNISURL, CNISUsername: server.CNISUsername, CNISPassword: server.CNISPassword,
	}
}

// Must fails the test if an operator's call did: s.Must(s.Allocate(id)).
func (s *Sandbox) Must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatalf("sandbox: %v", err)
	}
}

// SMD issues a signed mark for labels that is valid now.
func (s *Sandbox) SMD(labels ...string) clearinghouse.SMD {
	s.t.Helper()
	smd, err := s.TMCH.IssueSMD(clearinghouse.SMDRequest{Labels: labels})
	s.Must(err)
	return smd
}

// SeedContacts adds contacts to the first account.
func (s *Sandbox) SeedContacts(ids ...string) {
	s.t.Helper()
	for _, id := range ids {
		s.Must(s.SeedContact(sandbox.Contact{ID: id}))
	}
}

// SeedHosts adds hosts to the first account.
func (s *Sandbox) SeedHosts(names ...string) {
	s.t.Helper()
	for _, name := range names {
		s.Must(s.SeedHost(sandbox.Host{Name: name}))
	}
}
