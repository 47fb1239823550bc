package tmch_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/base64"
	"encoding/pem"
	"errors"
	"math/big"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/beevik/etree"
	dsig "github.com/russellhaering/goxmldsig"
	"golang.org/x/text/encoding/unicode"

	"github.com/launchphase/terraform-provider-epp/internal/tmch"
)

func year(n int) time.Time { return time.Date(n, 1, 1, 0, 0, 0, 0, time.UTC) }

// must is for fixtures, which fail only if the test itself is wrong.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

const (
	validatorSerial = 7

	markXML = `<smd:signedMark xmlns:smd="urn:ietf:params:xml:ns:signedMark-1.0" id="m1">
  <smd:id>0017-9</smd:id>
  <smd:issuerInfo issuerID="9"><smd:org>Example Validator</smd:org></smd:issuerInfo>
  <smd:notBefore>2030-01-01T00:00:00.000Z</smd:notBefore>
  <smd:notAfter>2032-01-01T02:00:00+02:00</smd:notAfter>
  <mark xmlns="urn:ietf:params:xml:ns:mark-1.0">
    <trademark><markName>Bücher &amp; Acme</markName><label>ACME</label><label>xn--bcher-kva</label></trademark>
    <court><markName>Acme Shop</markName><label>acme</label><label>acme-shop</label></court>
  </mark>
</smd:signedMark>`

	legacyXML = `<signedMark xmlns="urn:ietf:params:xml:ns:signedMark-1.0" id="m1"><serial>123</serial>` +
		`<mark xmlns="urn:ietf:params:xml:ns:mark-1.0"><name>Acme</name><label>bücher</label></mark></signedMark>`
)

var validatorKey = sync.OnceValue(func() *rsa.PrivateKey { return must(rsa.GenerateKey(rand.Reader, 2048)) })

// issuer is a CA with one validator, whose certificate lasts from 2029 to 2035.
// All issuers share their names and serial numbers.
type issuer struct {
	caKey     *ecdsa.PrivateKey
	ca        *x509.Certificate
	validator []byte
}

func newIssuer() issuer {
	key := must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	template := &x509.Certificate{
		SerialNumber: big.NewInt(1), Subject: pkix.Name{CommonName: "Example CA"}, NotBefore: year(2020), NotAfter: year(2034),
		IsCA: true, BasicConstraintsValid: true, KeyUsage: x509.KeyUsageCertSign | x509.KeyUsageCRLSign,
	}
	ca := must(x509.ParseCertificate(must(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key))))
	validator := must(x509.CreateCertificate(rand.Reader, &x509.Certificate{
		SerialNumber: big.NewInt(validatorSerial), Subject: pkix.Name{CommonName: "Example TMV"}, NotBefore: year(2029), NotAfter: year(2035),
	}, ca, validatorKey().Public(), key))
	return issuer{caKey: key, ca: ca, validator: validator}
}

func (i issuer) sign(unsigned string) string {
	document := etree.NewDocument()
	must(document.ReadFrom(strings.NewReader(unsigned)))
	signer := must(dsig.NewSigningContext(validatorKey(), [][]byte{i.validator}))
	signer.IdAttribute = "id"
	signer.Canonicalizer = dsig.MakeC14N10ExclusiveCanonicalizerWithPrefixList("")
	document.SetRoot(must(signer.SignEnveloped(document.Root())))
	return `<?xml version="1.0" encoding="UTF-8"?>` + "\n" + must(document.WriteToString()) + "\n"
}

func (i issuer) caPEM() string {
	return string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: i.ca.Raw}))
}

// crlPEM is issued at the start of a year and lasts for that year.
func (i issuer) crlPEM(issued int, revokedSerial int64) string {
	der := must(x509.CreateRevocationList(rand.Reader, &x509.RevocationList{
		Number: big.NewInt(1), ThisUpdate: year(issued), NextUpdate: year(issued + 1),
		RevokedCertificateEntries: []x509.RevocationListEntry{{SerialNumber: big.NewInt(revokedSerial), RevocationTime: year(issued)}},
	}, i.ca, i.caKey))
	return string(pem.EncodeToMemory(&pem.Block{Type: "X509 CRL", Bytes: der}))
}

func encoded(data string) string { return base64.StdEncoding.EncodeToString([]byte(data)) }

func wrapped(text string, width int) string {
	var lines strings.Builder
	for line := range slices.Chunk([]byte(text), width) {
		lines.Write(line)
		lines.WriteByte('\n')
	}
	return lines.String()
}

// smdFile has a header that contradicts the mark.
func smdFile(document string) string {
	return "Marks: Another Mark\nsmdID: 1-1\nU-labels: another\nnotBefore: 2001-01-01 00:00\nnotAfter: 2099-01-01 00:00\n" +
		"-----BEGIN ENCODED SMD-----\n" + wrapped(encoded(document), 76) + "-----END ENCODED SMD-----\n"
}

func crlf(text string) string { return strings.ReplaceAll(text, "\n", "\r\n") }

func utf16(text string) string {
	return must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text))
}

func withMargin(margin, text string) string {
	return margin + strings.ReplaceAll(text, "\n", "\n"+margin)
}

func wantError(t *testing.T, name string, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%s: got the error %v, want one with %q", name, err, want)
	}
}

func wantTrustError(t *testing.T, name string, err error, field, want string) {
	t.Helper()
	wantError(t, name, err, want)
	if trustErr, ok := errors.AsType[*tmch.TrustError](err); !ok || trustErr.Field != field {
		t.Errorf("%s: %v is not a TrustError for %s", name, err, field)
	}
}

func allocatedBy(run func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	run()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}
