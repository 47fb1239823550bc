package eppclient

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"strconv"
	"strings"
	"sync/atomic"
)

const defaultPort = "700"

// Dialer opens a connection on which the registry's greeting can be read.
type Dialer func(context.Context) (net.Conn, error)

// NormalizeEndpoint returns an endpoint as lower-case host and port, so that all its spellings are one registry.
func NormalizeEndpoint(endpoint string) (string, error) {
	endpoint = strings.TrimSpace(endpoint)
	if strings.ContainsAny(endpoint, "/@ ") {
		return "", errors.New("it must be a host name with an optional port, such as epp.nic.example:700, and no URL")
	}
	host, port, err := net.SplitHostPort(endpoint)
	if err != nil {
		host, port = strings.Trim(endpoint, "[]"), defaultPort
	}
	number, err := strconv.ParseUint(port, 10, 16)
	if host == "" || err != nil || number == 0 {
		return "", errors.New("it must be a host name with an optional port from 1 to 65535, such as epp.nic.example:700")
	}
	return net.JoinHostPort(strings.ToLower(strings.TrimSuffix(host, ".")), strconv.FormatUint(number, 10)), nil
}

// TLSDialer connects over TLS 1.2 or later and verifies the registry (RFC 5734 section 9).
// With nil roots the system's are trusted. The certificate may be nil.
func TLSDialer(endpoint string, roots *x509.CertPool, certificate *tls.Certificate) Dialer {
	return func(ctx context.Context) (net.Conn, error) {
		conn := &tlsConn{hasCertificate: certificate != nil}
		dialer := tls.Dialer{Config: &tls.Config{
			MinVersion: tls.VersionTLS12,
			RootCAs:    roots,
			GetClientCertificate: func(*tls.CertificateRequestInfo) (*tls.Certificate, error) {
				conn.certificateRequested.Store(true)
				if certificate == nil {
					return &tls.Certificate{}, nil
				}
				return certificate, nil
			},
		}}
		var err error
		if conn.Conn, err = dialer.DialContext(ctx, "tcp", endpoint); err != nil {
			return nil, conn.explain(err)
		}
		return conn, nil
	}
}

// tlsConn explains a failure of the first read as well as of the handshake:
// under TLS 1.3 that is where a refused client certificate shows.
type tlsConn struct {
	net.Conn
	hasCertificate       bool
	certificateRequested atomic.Bool
	established          bool
}

func (c *tlsConn) Read(buffer []byte) (int, error) {
	n, err := c.Conn.Read(buffer)
	c.established = c.established || n > 0
	if err != nil && !c.established {
		err = c.explain(err)
	}
	return n, err
}

func (c *tlsConn) explain(err error) error {
	operation, isOperation := errors.AsType[*net.OpError](err)
	alerted := isOperation && operation.Op == "remote error"
	if _, ok := errors.AsType[x509.HostnameError](err); ok {
		return notSent(fmt.Errorf("the server's certificate is for another host; check the host name in endpoint: %w", err))
	}
	if _, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return notSent(fmt.Errorf("the server's certificate is not trusted; if the registry has a CA of its own, set ca_certificate: %w", err))
	}
	if _, ok := errors.AsType[tls.RecordHeaderError](err); ok {
		return notSent(fmt.Errorf("the server does not speak TLS; check the port in endpoint: %w", err))
	}
	if lookup, ok := errors.AsType[*net.DNSError](err); ok && lookup.IsNotFound {
		return notSent(fmt.Errorf("no such host; check the host name in endpoint: %w", err))
	}
	switch {
	case c.certificateRequested.Load() && !c.hasCertificate && alerted:
		return notSent(fmt.Errorf("the registry requires a client certificate; set client_certificate and client_key: %w", err))
	case c.certificateRequested.Load() && !c.hasCertificate:
		return fmt.Errorf("the registry asked for a client certificate and none is set (client_certificate and client_key): %w", err)
	case c.certificateRequested.Load() && alerted:
		return notSent(fmt.Errorf("the registry refused the client certificate; check that client_certificate is the one it has on file and has not expired: %w", err))
	case alerted:
		return notSent(fmt.Errorf("the registry refused the TLS handshake; only TLS 1.2 and later are offered: %w", err))
	case isOperation && operation.Op == "dial":
		return fmt.Errorf("nothing answers there; check the host and port in endpoint, and that the registry allows this IP address: %w", err)
	}
	return err
}
