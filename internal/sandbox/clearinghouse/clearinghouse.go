// Package clearinghouse plays the Trademark Clearinghouse for the sandbox
// (RFC 9361): it issues, revokes and verifies signed marks, keeps the claims
// list, and issues and verifies claims notices.
package clearinghouse

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"maps"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/pki"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

// The names of the files that WriteFiles writes.
const (
	CAFile             = "tmch-ca.pem"
	CRLFile            = "tmch-crl.pem"
	RevocationListFile = "smdrl.csv"
)

const crlLifetime = 7 * 24 * time.Hour

// Clearinghouse is safe for concurrent use.
type Clearinghouse struct {
	now     func() time.Time
	draft05 bool

	mu                sync.Mutex
	validator         pki.Certificate
	otherCAs          []*x509.Certificate
	revokedValidators []x509.RevocationListEntry
	revokedSMDs       map[string]time.Time
	verified          map[string]*SignedMark
	claims            map[string]Claim
	labelsByKey       map[string]string
	claimCount        int
}

// New returns an empty clearinghouse. With draft05, its signed marks and
// notices take the form of draft-tan-epp-launchphase-05.
func New(now func() time.Time, draft05 bool) *Clearinghouse {
	return &Clearinghouse{
		now:     now,
		draft05: draft05,
		// The list must have an entry (RFC 9361 section 6.2). No mark is issued with this ID.
		revokedSMDs: map[string]time.Time{"0-0": now()},
		verified:    map[string]*SignedMark{},
		claims:      map[string]Claim{},
		labelsByKey: map[string]string{},
	}
}

// RSA keys are slow to make, so they are made on first need and shared by the process.
var (
	validatorKey = sync.OnceValues(newKey)
	authority    = sync.OnceValues(func() (pki.Certificate, error) {
		key, err := newKey()
		if err != nil {
			return pki.Certificate{}, err
		}
		return pki.NewAuthority("EPP sandbox TMCH CA", key)
	})
)

func newKey() (*rsa.PrivateKey, error) { return rsa.GenerateKey(rand.Reader, 2048) }

// currentValidator needs the lock.
func (c *Clearinghouse) currentValidator() (pki.Certificate, error) {
	if c.validator.Key != nil {
		return c.validator, nil
	}
	ca, err := authority()
	if err != nil {
		return pki.Certificate{}, err
	}
	key, err := validatorKey()
	if err != nil {
		return pki.Certificate{}, err
	}
	c.validator, err = ca.Issue("EPP sandbox trademark validator", key)
	return c.validator, err
}

// Trust also accepts marks under the CAs in caPEM, such as ICANN's pilot CA.
func (c *Clearinghouse) Trust(caPEM []byte) error {
	var cas []*x509.Certificate
	for block, rest := pem.Decode(caPEM); block != nil; block, rest = pem.Decode(rest) {
		ca, err := x509.ParseCertificate(block.Bytes)
		if err != nil {
			return fmt.Errorf("reading the CA certificate: %w", err)
		}
		cas = append(cas, ca)
	}
	if len(cas) == 0 {
		return errors.New("found no PEM certificate to trust")
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.otherCAs = append(c.otherCAs, cas...)
	return nil
}

// RevokeSMD puts a signed mark on the SMD revocation list.
func (c *Clearinghouse) RevokeSMD(id string) error {
	issued, issuer, _ := strings.Cut(id, "-")
	if !isDigits(issued) || !isDigits(issuer) {
		return fmt.Errorf("%q is not an SMD ID: use the smdID line of the .smd file", id)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.revokedSMDs[id] = c.now()
	return nil
}

// RevokeValidator puts on the CRL the certificate that signed the marks
// issued so far. Later marks are signed under a new one.
func (c *Clearinghouse) RevokeValidator() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	validator, err := c.currentValidator()
	if err != nil {
		return err
	}
	entry := x509.RevocationListEntry{SerialNumber: validator.SerialNumber, RevocationTime: c.now()}
	c.revokedValidators = append(c.revokedValidators, entry)
	c.validator = pki.Certificate{}
	return nil
}

// Files holds what a registrar needs to verify signed marks.
type Files struct {
	CA             string // PEM
	CRL            string // PEM, good for seven days from the registry's clock
	RevocationList string // CSV, RFC 9361 section 6.2
}

// Files returns the CA certificate and both lists as they stand now.
func (c *Clearinghouse) Files() (Files, error) {
	ca, err := authority()
	if err != nil {
		return Files{}, err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	now := c.now()
	crl, err := x509.CreateRevocationList(rand.Reader, &x509.RevocationList{
		Number:                    big.NewInt(int64(len(c.revokedValidators)) + 1),
		ThisUpdate:                now.Add(-time.Hour),
		NextUpdate:                now.Add(crlLifetime),
		RevokedCertificateEntries: c.revokedValidators,
	}, ca.Certificate, ca.Key)
	if err != nil {
		return Files{}, fmt.Errorf("signing the CRL: %w", err)
	}
	var list strings.Builder
	fmt.Fprintf(&list, "1,%s\nsmd-id,insertion-datetime\n", wire.FormatTime(now))
	for _, id := range slices.Sorted(maps.Keys(c.revokedSMDs)) {
		fmt.Fprintf(&list, "%s,%s\n", id, wire.FormatTime(c.revokedSMDs[id]))
	}
	return Files{CA: ca.PEM(), CRL: pki.Encode("X509 CRL", crl), RevocationList: list.String()}, nil
}

// WriteFiles writes Files into dir as CAFile, CRLFile and RevocationListFile.
func (c *Clearinghouse) WriteFiles(dir string) error {
	files, err := c.Files()
	if err != nil {
		return err
	}
	return errors.Join(
		os.WriteFile(filepath.Join(dir, CAFile), []byte(files.CA), 0o600),
		os.WriteFile(filepath.Join(dir, CRLFile), []byte(files.CRL), 0o600),
		os.WriteFile(filepath.Join(dir, RevocationListFile), []byte(files.RevocationList), 0o600),
	)
}

func isDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// IsLabel reports whether text is one lower-case ASCII label of a host name.
func IsLabel(text string) bool {
	return text != "" && len(text) <= 63 && text[0] != '-' && text[len(text)-1] != '-' &&
		strings.Trim(text, "abcdefghijklmnopqrstuvwxyz0123456789-") == ""
}

func checkLabel(label string) error {
	if !IsLabel(label) {
		return fmt.Errorf("%q is not a label: give the part before the dot, in lower case, as an A-label", label)
	}
	return nil
}
