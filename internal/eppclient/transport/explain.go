package transport

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
)

// final is a failure that another attempt would meet again.
func final(cause string, err error) error {
	return eppclient.Withheld(fmt.Errorf("%s: %w", cause, err))
}

// alertOf is empty unless the server has ended the connection with an alert.
func alertOf(err error) string {
	if operation, ok := errors.AsType[*net.OpError](err); ok && operation.Op == "remote error" {
		return operation.Err.Error()
	}
	return ""
}

func (c *tlsConn) explainHandshake(err error) error {
	if cause := faultOfServerCertificate(err); cause != "" {
		return final(cause, err)
	}
	if _, ok := errors.AsType[tls.RecordHeaderError](err); ok {
		return final("the server does not speak TLS; check the port in endpoint", err)
	}
	const adviceOnCiphers = "if it has only RSA key exchange, set tls_legacy_ciphers = true"
	switch alert := alertOf(err); {
	case c.certificateRequested.Load():
		return c.explainClientCertificate(err)
	case strings.Contains(err.Error(), "protocol version"):
		return final("the registry has no TLS version of 1.2 or later, and older ones are never used", err)
	case strings.Contains(alert, "unrecognized name"):
		return final("the server does not know the host name; check endpoint, or set tls_server_name", err)
	case alert != "" && !c.config.LegacyCiphers:
		return final("the registry refused the TLS handshake, probably for want of a shared cipher suite; "+adviceOnCiphers, err)
	case alert != "":
		return final("the registry refused the TLS handshake; ask it which cipher suites it takes", err)
	case errors.Is(err, context.DeadlineExceeded):
		return fmt.Errorf("the server took the connection and never answered; check the port in endpoint, and that the registry allows this IP address: %w", err)
	}
	return fmt.Errorf("the server closed the connection before TLS was set up, as registries do to an IP address that is not on their list; "+
		"have this one listed, or set proxy_url: %w", err)
}

// faultOfServerCertificate is empty for another kind of failure.
func faultOfServerCertificate(err error) string {
	if mismatch, ok := errors.AsType[x509.HostnameError](err); ok {
		if len(mismatch.Certificate.DNSNames)+len(mismatch.Certificate.IPAddresses) == 0 {
			return "the server's certificate has only a common name, and cannot be verified without a subject alternative name; ask the registry to issue it anew"
		}
		return "the server's certificate is for another host; check the host name in endpoint, or set tls_server_name to the one that it has"
	}
	if invalid, ok := errors.AsType[x509.CertificateInvalidError](err); ok && invalid.Reason == x509.Expired {
		return "the server's certificate has expired or is not valid yet; check this machine's clock, and tell the registry"
	}
	if _, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return "the server's certificate is not trusted; if the registry has a CA of its own, set ca_certificate"
	}
	return ""
}

func (c *tlsConn) explainClientCertificate(err error) error {
	isAlert, hasCertificate := alertOf(err) != "", c.config.Certificate != nil
	switch {
	case !c.certificateRequested.Load():
		return err
	case isAlert && hasCertificate:
		return final("the registry refused the client certificate; check that client_certificate is the one it has on file and has not expired", err)
	case isAlert:
		return final("the registry requires a client certificate; set client_certificate and client_key", err)
	case !hasCertificate:
		return fmt.Errorf("the registry asked for a client certificate and none is set (client_certificate and client_key): %w", err)
	}
	return err
}
