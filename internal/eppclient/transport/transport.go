// Package transport opens the TLS connection to a registry, and says why that fails.
package transport

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"sync/atomic"
)

// Config says how to reach a registry.
type Config struct {
	Endpoint string
	// Roots are nil for the system's.
	Roots *x509.CertPool
	// Certificate and Proxy may be nil.
	Certificate *tls.Certificate
	Proxy       *Proxy
	// ServerName is the one that the registry's certificate must have. Empty means the endpoint's host.
	ServerName string
	// LegacyCiphers also offers RSA key exchange, which RFC 5734 section 9 names and which has no forward secrecy.
	LegacyCiphers bool
}

// Dial connects over TLS 1.2 or later, and verifies the registry (RFC 5734 section 9).
func (c Config) Dial(ctx context.Context) (net.Conn, error) {
	plain, err := c.connect(ctx)
	if err != nil {
		return nil, err
	}
	conn := &tlsConn{config: c}
	secure := tls.Client(plain, c.tlsConfig(conn))
	if err := secure.HandshakeContext(ctx); err != nil {
		_ = plain.Close()
		return nil, conn.explainHandshake(err)
	}
	conn.Conn = secure
	return conn, nil
}

func (c Config) connect(ctx context.Context) (net.Conn, error) {
	if c.Proxy != nil {
		return c.Proxy.connect(ctx, c.Endpoint)
	}
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", c.Endpoint)
	if lookup, ok := errors.AsType[*net.DNSError](err); ok && lookup.IsNotFound {
		return nil, final("no such host; check the host name in endpoint", err)
	}
	if err != nil {
		return nil, fmt.Errorf("nothing answers there; check the host and port in endpoint, and that the registry allows this IP address: %w", err)
	}
	return conn, nil
}

func (c Config) tlsConfig(conn *tlsConn) *tls.Config {
	host, _, _ := net.SplitHostPort(c.Endpoint)
	config := &tls.Config{
		MinVersion: tls.VersionTLS12, RootCAs: c.Roots, ServerName: cmp.Or(c.ServerName, host),
		// Some servers read a frame with one call, so it must leave as one record where it fits.
		DynamicRecordSizingDisabled: true,
		GetClientCertificate: func(*tls.CertificateRequestInfo) (*tls.Certificate, error) {
			conn.certificateRequested.Store(true)
			return cmp.Or(c.Certificate, &tls.Certificate{}), nil
		},
	}
	if c.LegacyCiphers {
		for _, suite := range tls.CipherSuites() {
			config.CipherSuites = append(config.CipherSuites, suite.ID)
		}
		config.CipherSuites = append(config.CipherSuites,
			tls.TLS_RSA_WITH_AES_128_GCM_SHA256, tls.TLS_RSA_WITH_AES_256_GCM_SHA384, tls.TLS_RSA_WITH_AES_128_CBC_SHA, tls.TLS_RSA_WITH_AES_256_CBC_SHA)
	}
	return config
}

// tlsConn explains a failure of the first read as well as of the handshake:
// under TLS 1.3 that is where a refused client certificate shows.
type tlsConn struct {
	net.Conn
	config               Config
	certificateRequested atomic.Bool
	established          bool
}

func (c *tlsConn) Read(buffer []byte) (int, error) {
	n, err := c.Conn.Read(buffer)
	c.established = c.established || n > 0
	if err != nil && !c.established {
		err = c.explainClientCertificate(err)
	}
	return n, err
}
