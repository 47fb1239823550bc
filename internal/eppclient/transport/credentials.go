package transport

import (
	"bytes"
	"cmp"
	"crypto"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"encoding/base64"
	"encoding/pem"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/youmark/pkcs8"
	"software.sslmate.com/src/go-pkcs12"

	"github.com/launchphase/terraform-provider-epp/internal/textfile"
)

// bundle is what files of certificates and keys hold.
type bundle struct {
	certificates []*x509.Certificate
	keys         []crypto.Signer
}

var (
	errNoPassword    = errors.New("it is encrypted; set client_key_password")
	errWrongPassword = errors.New("client_key_password does not open it")
	errUnknownForm   = errors.New(`it is not PEM, DER or PKCS#12; give the file's content, as file("client.pem") or filebase64("client.p12") does, and not its path`)
)

// ParseKeyPair reads a client certificate and its key from either or both of two files. Its errors never quote them.
func ParseKeyPair(certificateFile, keyFile, password string) (*tls.Certificate, error) {
	var b bundle
	if err := b.read(certificateFile, password); err != nil {
		return nil, fmt.Errorf("client_certificate cannot be read: %w", err)
	}
	if err := b.read(keyFile, password); err != nil {
		return nil, fmt.Errorf("client_key cannot be read: %w", err)
	}
	switch {
	case len(b.certificates) == 0:
		return nil, errors.New("client_certificate holds no certificate")
	case len(b.keys) == 0:
		return nil, errors.New("client_key holds no private key")
	}
	for _, key := range b.keys {
		if i := slices.IndexFunc(b.certificates, func(c *x509.Certificate) bool { return isKeyOf(key, c) }); i >= 0 {
			return b.chainFrom(b.certificates[i], key), nil
		}
	}
	return nil, errors.New("the private key does not match the certificate; use the key that the certificate was issued for")
}

// ParseRoots reads the authorities in a file.
func ParseRoots(file string) ([]*x509.Certificate, error) {
	var b bundle
	if err := b.read(file, ""); len(b.certificates) == 0 {
		return nil, cmp.Or(err, errors.New("it holds no certificate"))
	}
	return b.certificates, nil
}

func isKeyOf(key crypto.Signer, certificate *x509.Certificate) bool {
	public, ok := key.Public().(interface{ Equal(crypto.PublicKey) bool })
	return ok && public.Equal(certificate.PublicKey)
}

// chainFrom puts the key's own certificate first, wherever its file has it.
func (b *bundle) chainFrom(leaf *x509.Certificate, key crypto.Signer) *tls.Certificate {
	chain := &tls.Certificate{Certificate: [][]byte{leaf.Raw}, PrivateKey: key, Leaf: leaf}
	for _, certificate := range b.certificates {
		if !slices.ContainsFunc(chain.Certificate, func(raw []byte) bool { return bytes.Equal(raw, certificate.Raw) }) {
			chain.Certificate = append(chain.Certificate, certificate.Raw)
		}
	}
	return chain
}

// read takes a file's bytes, or their base64.
func (b *bundle) read(file, password string) error {
	if strings.TrimSpace(file) == "" {
		return nil
	}
	if decoded, err := base64.StdEncoding.DecodeString(strings.TrimSpace(file)); err == nil {
		file = string(decoded)
	}
	if text, err := textfile.Decode(file); err == nil && strings.Contains(text.Content, "-----BEGIN") {
		return b.readPEM(text.Content, password)
	}
	return b.readDER([]byte(file), password)
}

var indent = regexp.MustCompile(`(?m)^[ \t]+`)

// readPEM goes on after a block that cannot be read, as a bundle of authorities may have one.
func (b *bundle) readPEM(text, password string) error {
	block, rest := pem.Decode([]byte(indent.ReplaceAllString(text, "")))
	if block == nil {
		return errors.New("its PEM is cut off or has lost its line breaks; copy the whole file again")
	}
	var firstErr error
	for ; block != nil; block, rest = pem.Decode(rest) {
		firstErr = cmp.Or(firstErr, b.readBlock(block, password))
	}
	return firstErr
}

//nolint:staticcheck // OpenSSL's older encryption is weak, and keys are still issued in it.
func (b *bundle) readBlock(block *pem.Block, password string) error {
	switch {
	case x509.IsEncryptedPEMBlock(block):
		der, err := x509.DecryptPEMBlock(block, []byte(password))
		if err != nil || !b.readKey(der) {
			return lockedBy(password)
		}
	case block.Type == "PKCS7":
		return errors.New("it is PKCS#7; convert it with: openssl pkcs7 -print_certs -in client.p7b -out client.pem")
	case strings.HasSuffix(block.Type, "CERTIFICATE"):
		return b.readCertificate(block.Bytes)
	case strings.HasSuffix(block.Type, "PRIVATE KEY") && b.readKey(block.Bytes):
	case block.Type == "ENCRYPTED PRIVATE KEY":
		return b.readEncryptedKey(block.Bytes, password)
	case strings.HasSuffix(block.Type, "PRIVATE KEY"):
		return errors.New("its key is damaged, or of a kind that cannot be used; RSA, Ed25519 and the NIST curves can")
	}
	return nil
}

// readCertificate leaves out the trust settings that OpenSSL may write after one.
func (b *bundle) readCertificate(der []byte) error {
	var first asn1.RawValue
	if _, err := asn1.Unmarshal(der, &first); err != nil {
		return errors.New("a certificate in it is damaged; copy the whole file again")
	}
	certificate, err := x509.ParseCertificate(first.FullBytes)
	if err != nil {
		return fmt.Errorf("a certificate in it cannot be used; ask its issuer for another: %w", err)
	}
	b.certificates = append(b.certificates, certificate)
	return nil
}

func lockedBy(password string) error {
	if password == "" {
		return errNoPassword
	}
	return errWrongPassword
}

func (b *bundle) readDER(der []byte, password string) error {
	if certificates, err := x509.ParseCertificates(der); err == nil {
		b.certificates = append(b.certificates, certificates...)
		return nil
	}
	if b.readKey(der) {
		return nil
	}
	var encrypted struct {
		Algorithm pkix.AlgorithmIdentifier
		Data      []byte
	}
	if _, err := asn1.Unmarshal(der, &encrypted); err == nil {
		return b.readEncryptedKey(der, password)
	}
	return b.readPKCS12(der, password)
}

func (b *bundle) readKey(der []byte) bool {
	if key, err := x509.ParsePKCS8PrivateKey(der); err == nil {
		return b.addKey(key)
	}
	if key, err := x509.ParsePKCS1PrivateKey(der); err == nil {
		return b.addKey(key)
	}
	key, err := x509.ParseECPrivateKey(der)
	return err == nil && b.addKey(key)
}

func (b *bundle) addKey(key crypto.PrivateKey) bool {
	signer, ok := key.(crypto.Signer)
	if ok {
		b.keys = append(b.keys, signer)
	}
	return ok
}

func (b *bundle) readEncryptedKey(der []byte, password string) (err error) {
	if password == "" {
		return errNoPassword
	}
	defer func() {
		// The library hands lengths from the file to the cipher unchecked.
		if recover() != nil {
			err = errors.New("its encrypted key is damaged; copy the whole file again")
		}
	}()
	key, err := pkcs8.ParsePKCS8PrivateKey(der, []byte(password))
	switch {
	case err == nil && b.addKey(key):
		return nil
	case err != nil && strings.Contains(err.Error(), "support"):
		return errors.New("its kind of encryption is not supported; convert it with: openssl pkcs8 -topk8 -v2 aes256 -in old.key -out client.key")
	}
	return errWrongPassword
}

func (b *bundle) readPKCS12(der []byte, password string) error {
	if authorities, err := pkcs12.DecodeTrustStore(der, password); err == nil {
		b.certificates = append(b.certificates, authorities...)
		return nil
	}
	key, certificate, chain, err := pkcs12.DecodeChain(der, password)
	var header struct{ Version int }
	switch _, headerErr := asn1.Unmarshal(der, &header); {
	case err == nil && b.addKey(key):
		b.certificates = slices.Concat(b.certificates, []*x509.Certificate{certificate}, chain)
		return nil
	case errors.Is(err, pkcs12.ErrIncorrectPassword):
		return lockedBy(password)
	case headerErr != nil:
		return errUnknownForm
	}
	return fmt.Errorf("its PKCS#12 cannot be used; convert it with: openssl pkcs12 -in client.p12 -out client.pem: %w", err)
}
