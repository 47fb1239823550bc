package tmch

import (
	"cmp"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/beevik/etree"

	"github.com/launchphase/terraform-provider-epp/internal/dnsname"
)

// SignedMark is a mark whose signature fits the certificate inside it. Whether
// that certificate deserves trust, and the dates, are for Trust.Verify to say.
// It is safe for concurrent use.
type SignedMark struct {
	ID string
	// MarkName is the name of the first mark, should there be several.
	MarkName string
	// Issuer is the validator's organisation. A legacy mark names none, and has that of its certificate.
	Issuer string
	// Labels are lower-case A-labels, in the mark's order. There may be none.
	Labels              []string
	NotBefore, NotAfter time.Time
	// Legacy is set for the older form of draft-tan-epp-launchphase-05. Its ID is
	// its serial, NotBefore is zero, and NotAfter is zero if it does not expire.
	Legacy bool

	document     string
	file         string
	covered      map[string]bool
	certificates []*x509.Certificate // the signer's first
}

// ParseSignedMark reads an .smd file, bare base64, the XML itself, or the
// base64 of any of these, also after it was saved on Windows, re-wrapped or
// pasted from an email. It verifies the signature and reads only what is signed.
func ParseSignedMark(input string) (*SignedMark, error) {
	document, err := DecodeSignedMark(input)
	if err != nil {
		return nil, err
	}
	root, err := parseXML(document)
	if err != nil {
		return nil, fmt.Errorf("the signed mark %w; use the .smd file exactly as the validator issued it", err)
	}
	if !smdNS.is(root, "signedMark") {
		return nil, fmt.Errorf("this XML is not a signed mark: its root must be <signedMark> in the namespace %s", smdNS)
	}
	verified, certificates, err := verifySignature(root)
	if err != nil {
		return nil, err
	}
	m := &SignedMark{document: string(document), file: intactFile(input), covered: map[string]bool{}, certificates: certificates}
	if err := m.read(verified); err != nil {
		return nil, fmt.Errorf("the signed mark %w; ask the validator for a new one", err)
	}
	return m, nil
}

// XML returns a copy of the document as it was signed.
func (m *SignedMark) XML() []byte { return []byte(m.document) }

// Covers reports whether the mark lists label, an A-label in any case.
func (m *SignedMark) Covers(label string) bool { return m.covered[strings.ToLower(label)] }

// String names the mark by its ID alone.
func (m SignedMark) String() string { return "signed mark " + m.ID }

// Format prints String for every verb, so that none reveals the XML.
func (m SignedMark) Format(state fmt.State, _ rune) { _, _ = io.WriteString(state, m.String()) }

func (m *SignedMark) read(root *etree.Element) error {
	mark := markNS.child(root, "mark")
	if mark == nil {
		return errors.New("has no <mark>")
	}
	m.Legacy = smdNS.child(root, "serial") != nil
	m.ID = cmp.Or(smdNS.text(root, "serial"), smdNS.text(root, "id"))
	if m.ID == "" {
		return errors.New("has no ID")
	}
	if m.Legacy {
		return m.readLegacy(root, mark)
	}
	m.Issuer = smdNS.text(smdNS.child(root, "issuerInfo"), "org")
	for _, kind := range mark.ChildElements() { // trademark, treatyOrStatute or court
		m.MarkName = cmp.Or(m.MarkName, markNS.text(kind, "markName"))
		m.addLabels(kind)
	}
	var err error
	if m.NotBefore, err = smdNS.dateTime(root, "notBefore"); err != nil {
		return err
	}
	m.NotAfter, err = smdNS.dateTime(root, "notAfter")
	return err
}

func (m *SignedMark) readLegacy(root, mark *etree.Element) (err error) {
	signer := m.certificates[0].Subject
	m.Issuer = cmp.Or(strings.Join(signer.Organization, ", "), signer.CommonName)
	m.MarkName = markNS.text(mark, "name")
	m.addLabels(mark)
	if smdNS.child(root, "exDate") != nil {
		m.NotAfter, err = smdNS.dateTime(root, "exDate")
	}
	return err
}

func (m *SignedMark) addLabels(parent *etree.Element) {
	for _, signed := range markNS.texts(parent, "label") {
		// What is no valid label matches no name, and does not spoil the others.
		if label, err := dnsname.LabelToASCII(signed); err == nil && !m.covered[label] {
			m.covered[label] = true
			m.Labels = append(m.Labels, label)
		}
	}
}
