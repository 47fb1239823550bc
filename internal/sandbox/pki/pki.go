// Package pki makes the sandbox's throwaway certificates.
package pki

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"net"
	"time"
)

// Certificate is a certificate with its private key.
type Certificate struct {
	*x509.Certificate
	Key crypto.Signer
}

// NewAuthority returns a self-signed CA.
func NewAuthority(name string, key crypto.Signer) (Certificate, error) {
	template := &x509.Certificate{IsCA: true, KeyUsage: x509.KeyUsageCertSign | x509.KeyUsageCRLSign}
	return Certificate{template, key}.sign(name, template, key)
}

// Issue returns a certificate for key, signed by c. A server's is good for loopback only.
func (c Certificate) Issue(name string, key crypto.Signer, usages ...x509.ExtKeyUsage) (Certificate, error) {
	template := &x509.Certificate{KeyUsage: x509.KeyUsageDigitalSignature, ExtKeyUsage: usages}
	if len(usages) > 0 && usages[0] == x509.ExtKeyUsageServerAuth {
		template.DNSNames = []string{"localhost"}
		template.IPAddresses = []net.IP{net.IPv4(127, 0, 0, 1), net.IPv6loopback}
	}
	return c.sign(name, template, key)
}

func (c Certificate) sign(name string, template *x509.Certificate, key crypto.Signer) (Certificate, error) {
	template.Subject = pkix.Name{CommonName: name}
	template.BasicConstraintsValid = true
	// The dates cover the real clock and any that a test may inject.
	template.NotBefore = time.Date(1999, 1, 1, 0, 0, 0, 0, time.UTC)
	template.NotAfter = time.Date(2200, 1, 1, 0, 0, 0, 0, time.UTC)
	der, err := x509.CreateCertificate(rand.Reader, template, c.Certificate, key.Public(), c.Key)
	if err != nil {
		return Certificate{}, fmt.Errorf("signing the certificate of %s: %w", name, err)
	}
	parsed, err := x509.ParseCertificate(der)
	return Certificate{parsed, key}, err
}

// PEM returns the certificate without its key.
func (c Certificate) PEM() string { return Encode("CERTIFICATE", c.Raw) }

// Encode returns one PEM block.
func Encode(kind string, der []byte) string {
	return string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}))
}

// TLS holds both ends of a mutually authenticated connection.
type TLS struct {
	CAPEM, ClientCertificatePEM, ClientKeyPEM string

	roots          *x509.CertPool
	server, client tls.Certificate
}

// NewTLS makes a new CA, and a server and a client certificate under it.
func NewTLS() (*TLS, error) {
	var keys [3]crypto.Signer
	for i := range keys {
		key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
		if err != nil {
			return nil, fmt.Errorf("making a TLS key: %w", err)
		}
		keys[i] = key
	}
	ca, err := NewAuthority("EPP sandbox TLS CA", keys[0])
	if err != nil {
		return nil, err
	}
	server, err := ca.Issue("EPP sandbox", keys[1], x509.ExtKeyUsageServerAuth)
	if err != nil {
		return nil, err
	}
	client, err := ca.Issue("EPP sandbox registrar", keys[2], x509.ExtKeyUsageClientAuth)
	if err != nil {
		return nil, err
	}
	clientKey, err := x509.MarshalPKCS8PrivateKey(client.Key)
	if err != nil {
		return nil, fmt.Errorf("encoding the client key: %w", err)
	}
	roots := x509.NewCertPool()
	roots.AddCert(ca.Certificate)
	return &TLS{
		CAPEM:                ca.PEM(),
		ClientCertificatePEM: client.PEM(),
		ClientKeyPEM:         Encode("PRIVATE KEY", clientKey),
		roots:                roots,
		server:               tls.Certificate{Certificate: [][]byte{server.Raw}, PrivateKey: server.Key},
		client:               tls.Certificate{Certificate: [][]byte{client.Raw}, PrivateKey: client.Key},
	}, nil
}

// ServerConfig returns the server's end, which treats client certificates as clientAuth says.
func (t *TLS) ServerConfig(clientAuth tls.ClientAuthType) *tls.Config {
	return &tls.Config{
		MinVersion:   tls.VersionTLS12,
		Certificates: []tls.Certificate{t.server},
		ClientAuth:   clientAuth,
		ClientCAs:    t.roots,
	}
}

// ClientConfig returns a client's end.
func (t *TLS) ClientConfig() *tls.Config {
	return &tls.Config{MinVersion: tls.VersionTLS12, Certificates: []tls.Certificate{t.client}, RootCAs: t.roots}
}
