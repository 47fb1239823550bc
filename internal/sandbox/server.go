package sandbox

import (
	"crypto/rand"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"sync"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/pki"
)

// Server is a registry's EPP listener and its CNIS, both on loopback.
type Server struct {
	Endpoint string   // host:port
	TLS      *pki.TLS // the CA of both listeners, and a client certificate

	CNISURL      string // https://host:port, to which /cnis/<key>.xml is added
	CNISUsername string
	CNISPassword string

	listener net.Listener
	cnis     *http.Server
	running  sync.WaitGroup
}

// ListenLoopback listens on a loopback address, or on a free port if address is empty.
func ListenLoopback(address string) (net.Listener, error) {
	if address == "" {
		address = "127.0.0.1:0"
	}
	host, port, err := net.SplitHostPort(address)
	if host == "localhost" {
		host = "127.0.0.1"
	}
	if err != nil || host != "127.0.0.1" && host != "::1" {
		return nil, fmt.Errorf("the sandbox listens on loopback only: use an address such as 127.0.0.1:7000, not %q", address)
	}
	return net.Listen("tcp", net.JoinHostPort(host, port))
}

// Listen serves EPP on address, as ListenLoopback takes it, over TLS with
// client certificates under a new CA.
func (r *Registry) Listen(address string) (*Server, error) {
	certificates, err := pki.NewTLS()
	if err != nil {
		return nil, err
	}
	epp, err := ListenLoopback(address)
	if err != nil {
		return nil, err
	}
	cnis, err := ListenLoopback("")
	if err != nil {
		return nil, errors.Join(err, epp.Close())
	}
	s := &Server{
		Endpoint:     epp.Addr().String(),
		TLS:          certificates,
		CNISURL:      "https://" + cnis.Addr().String(),
		CNISUsername: r.config.Accounts[0].ID,
		CNISPassword: rand.Text(),
		listener:     tls.NewListener(epp, certificates.ServerConfig(tls.RequireAndVerifyClientCert)),
	}
	s.cnis = &http.Server{
		Handler:           r.TMCH.CNIS(s.CNISUsername, s.CNISPassword),
		ReadHeaderTimeout: time.Minute,
		ErrorLog:          log.New(io.Discard, "", 0),
	}
	s.running.Go(func() { _ = s.cnis.Serve(tls.NewListener(cnis, certificates.ServerConfig(tls.NoClientCert))) })
	s.running.Go(func() { s.accept(r) })
	return s, nil
}

func (s *Server) accept(r *Registry) {
	for {
		conn, err := s.listener.Accept()
		switch {
		case err == nil:
			r.ServeConn(conn)
		case errors.Is(err, net.ErrClosed):
			return
		default: // out of file descriptors, say
			time.Sleep(10 * time.Millisecond)
		}
	}
}

// Close stops listening. Open sessions last until the registry's Close.
func (s *Server) Close() error {
	err := errors.Join(s.listener.Close(), s.cnis.Close())
	s.running.Wait()
	return err
}

// drainRefusedHandshake lets the client read the alert that says why it was
// refused, which closing on unread input would turn into a reset.
func drainRefusedHandshake(conn net.Conn) {
	if secure, ok := conn.(*tls.Conn); ok {
		_ = conn.SetReadDeadline(time.Now().Add(time.Second))
		_, _ = io.Copy(io.Discard, secure.NetConn())
	}
}
