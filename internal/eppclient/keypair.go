package eppclient

import (
	"crypto/tls"
	"errors"
	"fmt"
	"strings"
)

// ParseKeyPair reads a PEM client certificate and its key. Its errors never quote either.
func ParseKeyPair(certificatePEM, keyPEM string) (*tls.Certificate, error) {
	switch {
	case strings.Contains(keyPEM, "BEGIN ENCRYPTED PRIVATE KEY"), strings.Contains(keyPEM, "Proc-Type: 4,ENCRYPTED"):
		return nil, errors.New("the private key is encrypted; decrypt it first, for example with: openssl pkey -in encrypted.key -out client.key")
	case !strings.Contains(certificatePEM, "-----BEGIN CERTIFICATE-----"):
		return nil, errors.New("client_certificate holds no PEM certificate; give the file's content, as file(\"client.pem\") does, and not its path")
	case !strings.Contains(keyPEM, "PRIVATE KEY-----"):
		return nil, errors.New("client_key holds no PEM private key; give the file's content, as file(\"client.key\") does, and not its path")
	}
	pair, err := tls.X509KeyPair([]byte(certificatePEM), []byte(keyPEM))
	switch {
	case err == nil:
		return &pair, nil
	case strings.Contains(err.Error(), "does not match"):
		return nil, errors.New("the private key does not match the certificate; use the key that the certificate was issued for, and put that certificate first in its file")
	default:
		return nil, fmt.Errorf("the certificate or its key is damaged: %w", err)
	}
}
