package tmch

import (
	"crypto/x509"
	"errors"
	"fmt"
	"slices"
	"time"
)

// MaxTrustFileSize is the most bytes that each input of NewTrust may take.
const MaxTrustFileSize = 16 << 20

// Trust holds what a registry checks a signed mark against (RFC 9361 section
// 5.2.2). A nil *Trust checks only dates. It is safe for concurrent use.
type Trust struct {
	authorities  []*authority
	roots        *x509.CertPool
	revokedMarks *revocationList
}

// authority is a CA with what its CRLs say. CAs may share a subject name, so a
// CRL belongs to the one whose key signed it.
type authority struct {
	certificate    *x509.Certificate
	revokedSerials map[string]bool
	newestCRL      *x509.RevocationList
}

// NewTrust reads the Clearinghouse's CA certificates, their CRLs and the SMD
// revocation list. Each is a file or the base64 of one, and "" leaves its check
// out. Errors are of type *TrustError.
func NewTrust(caCertificatesPEM, crlPEM, revocationListCSV string) (*Trust, error) {
	t := &Trust{}
	for _, input := range []struct {
		field, file string
		add         func(string) error
	}{
		{FieldCACertificates, caCertificatesPEM, t.addAuthorities},
		{FieldCRL, crlPEM, t.addCRLs},
		{FieldSMDRevocationList, revocationListCSV, t.addRevocationList},
	} {
		if input.file == "" {
			continue
		}
		if len(input.file) > MaxTrustFileSize {
			return nil, &TrustError{input.field, fmt.Errorf("the file is larger than the limit of %d MiB", MaxTrustFileSize>>20)}
		}
		if err := input.add(input.file); err != nil {
			return nil, &TrustError{input.field, err}
		}
	}
	return t, nil
}

func (t *Trust) addAuthorities(file string) error {
	blocks, err := readDER(file, "CERTIFICATE")
	if err != nil {
		return err
	}
	t.roots = x509.NewCertPool()
	for i, der := range blocks {
		certificate, err := x509.ParseCertificate(der)
		if err != nil {
			return fmt.Errorf("certificate %d cannot be read; download it again: %w", i+1, err)
		}
		t.roots.AddCert(certificate)
		t.authorities = append(t.authorities, &authority{certificate: certificate, revokedSerials: map[string]bool{}})
	}
	return nil
}

func (t *Trust) addCRLs(file string) error {
	if len(t.authorities) == 0 {
		return fmt.Errorf("a CRL cannot be verified without the certificate of its CA; set %s too", FieldCACertificates)
	}
	blocks, err := readDER(file, "X509 CRL")
	if err != nil {
		return err
	}
	for i, der := range blocks {
		crl, err := x509.ParseRevocationList(der)
		if err != nil {
			return fmt.Errorf("CRL %d cannot be read; download it again: %w", i+1, err)
		}
		signed := false
		for _, ca := range t.authorities {
			if crl.CheckSignatureFrom(ca.certificate) == nil {
				ca.addCRL(crl)
				signed = true
			}
		}
		if !signed {
			return fmt.Errorf("CRL %d, issued by %q, is not signed by any of %s; "+
				"it is damaged or belongs to another CA, which may have the same name", i+1, crl.Issuer.CommonName, FieldCACertificates)
		}
	}
	return nil
}

func (a *authority) addCRL(crl *x509.RevocationList) {
	for _, entry := range crl.RevokedCertificateEntries {
		a.revokedSerials[entry.SerialNumber.String()] = true
	}
	if a.newestCRL == nil || crl.ThisUpdate.After(a.newestCRL.ThisUpdate) {
		a.newestCRL = crl
	}
}

func (t *Trust) addRevocationList(file string) (err error) {
	t.revokedMarks, err = parseRevocationList(file)
	return err
}

// Verify says why a registry would refuse m at the given time, if it would.
// The dates of the mark and of its certificate are always checked; the chain,
// the CRL of the mark's CA and the revocation list where t has them.
func (t *Trust) Verify(m *SignedMark, at time.Time) error {
	if m == nil || len(m.certificates) == 0 {
		return badSignature("it was never checked")
	}
	if err := checkDates("it", m.NotBefore, m.NotAfter, at); err != nil {
		return err
	}
	signer := m.certificates[0]
	if err := checkDates("the validator's certificate in it", signer.NotBefore, signer.NotAfter, at); err != nil {
		return err
	}
	if t == nil {
		return nil
	}
	if t.roots != nil {
		if err := t.checkChain(m.certificates, at); err != nil {
			return err
		}
	}
	if t.revokedMarks != nil && t.revokedMarks.ids[m.ID] {
		return fmt.Errorf("%w: it is on the SMD revocation list; %s", ErrRevoked, adviceNewMark)
	}
	return nil
}

const adviceNewMark = "download a current .smd file from the Trademark Clearinghouse"

func checkDates(subject string, notBefore, notAfter, at time.Time) error {
	if at.Before(notBefore) {
		return fmt.Errorf("%w at %s: %s is valid from %s; file it after that", ErrNotYetValid, formatTime(at), subject, formatTime(notBefore))
	}
	if !notAfter.IsZero() && at.After(notAfter) {
		return fmt.Errorf("%w by %s: %s is valid until %s; %s", ErrExpired, formatTime(at), subject, formatTime(notAfter), adviceNewMark)
	}
	return nil
}

func (t *Trust) checkChain(certificates []*x509.Certificate, at time.Time) error {
	intermediates := x509.NewCertPool()
	for _, certificate := range certificates[1:] {
		intermediates.AddCert(certificate)
	}
	chains, err := certificates[0].Verify(x509.VerifyOptions{
		Roots:         t.roots,
		Intermediates: intermediates,
		CurrentTime:   at,
		KeyUsages:     []x509.ExtKeyUsage{x509.ExtKeyUsageAny},
	})
	if invalid, ok := errors.AsType[x509.CertificateInvalidError](err); ok && invalid.Reason == x509.Expired {
		return fmt.Errorf("%w: its CA is not valid at %s; put the current one in %s", ErrUntrusted, formatTime(at), FieldCACertificates)
	}
	if err != nil {
		return fmt.Errorf("%w: check that %s holds the right CA, since test marks and real ones have different CAs", ErrUntrusted, FieldCACertificates)
	}
	if slices.ContainsFunc(chains, t.hasRevokedLink) {
		return fmt.Errorf("%w: it is on its CA's CRL; %s", ErrCertificateRevoked, adviceNewMark)
	}
	return nil
}

func (t *Trust) hasRevokedLink(chain []*x509.Certificate) bool {
	for i, issuer := range chain[1:] {
		for _, ca := range t.authorities {
			if ca.certificate.Equal(issuer) && ca.revokedSerials[chain[i].SerialNumber.String()] {
				return true
			}
		}
	}
	return false
}

// Stale returns a sentence for each list that is out of date at the given
// time, and so may lack a revocation that the registry knows of.
func (t *Trust) Stale(at time.Time) []string {
	if t == nil {
		return nil
	}
	var sentences []string
	for _, ca := range t.authorities {
		if crl := ca.newestCRL; crl != nil && !crl.NextUpdate.IsZero() && at.After(crl.NextUpdate) {
			sentences = append(sentences, fmt.Sprintf("The CRL of %q was due to be replaced at %s; download the current one.",
				crl.Issuer.CommonName, formatTime(crl.NextUpdate)))
		}
	}
	switch list := t.revokedMarks; {
	case list == nil:
	case list.created.IsZero():
		sentences = append(sentences, "The SMD revocation list may be out of date, since the date in its first line cannot be read; download the current one.")
	case at.Sub(list.created) > revocationListLife:
		sentences = append(sentences, fmt.Sprintf("The SMD revocation list was made at %s and is more than a day old; download the current one.",
			formatTime(list.created)))
	}
	return sentences
}
