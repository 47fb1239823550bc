package clearinghouse

import (
	"cmp"
	"crypto/x509"
	"encoding/base64"
	"slices"
	"strings"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

const maxVerified = 1024

// SignedMark is a signed mark whose signature and chain were verified.
type SignedMark struct {
	ID       string
	MarkName string
	MarkXML  string // the <mark:mark> element
	Encoded  string

	labels              map[string]bool
	notBefore, notAfter time.Time
	validator           *x509.Certificate
}

// VerifySMD makes the checks of RFC 9361 section 5.2.2 on a base64 signed
// mark. The cryptography is done once for each text. Errors are *wire.Refusal.
func (c *Clearinghouse) VerifySMD(encoded, label string) (*SignedMark, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	mark := c.verified[encoded]
	if mark == nil {
		var err error
		if mark, err = c.readSigned(encoded); err != nil {
			return nil, err
		}
		if len(c.verified) >= maxVerified {
			clear(c.verified)
		}
		c.verified[encoded] = mark
	}

	now := c.now()
	_, revoked := c.revokedSMDs[mark.ID]
	isValidator := func(e x509.RevocationListEntry) bool { return e.SerialNumber.Cmp(mark.validator.SerialNumber) == 0 }
	switch {
	case now.Before(mark.validator.NotBefore) || now.After(mark.validator.NotAfter):
		return nil, wire.Refuse(wire.PolicyError, "The certificate of signed mark %s is outside its validity", mark.ID)
	case slices.ContainsFunc(c.revokedValidators, isValidator):
		return nil, wire.Refuse(wire.PolicyError, "The certificate of signed mark %s is revoked", mark.ID)
	case now.Before(mark.notBefore):
		return nil, wire.Refuse(wire.PolicyError, "Signed mark %s is not valid yet", mark.ID)
	case !mark.notAfter.IsZero() && now.After(mark.notAfter):
		return nil, wire.Refuse(wire.PolicyError, "Signed mark %s has expired", mark.ID)
	case revoked:
		return nil, wire.Refuse(wire.PolicyError, "Signed mark %s is revoked", mark.ID)
	case !mark.labels[label]:
		return nil, wire.Refuse(wire.PolicyError, "Signed mark %s does not cover the label %s", mark.ID, label)
	}
	return mark, nil
}

func (c *Clearinghouse) readSigned(encoded string) (*SignedMark, error) {
	xml, err := decodeBase64(encoded)
	if err != nil {
		return nil, wire.Refuse(wire.ValueSyntaxError, "The signed mark is not bare base64")
	}
	root, err := wire.Parse(xml)
	if err != nil || root.Name() != "signedMark" || root.Namespace() != SignedMarkNS.URI {
		return nil, wire.Refuse(wire.ValueSyntaxError, "The signed mark is not an smd:signedMark document")
	}
	mark, err := c.readContent(root)
	if err != nil {
		return nil, err
	}
	mark.Encoded = base64.StdEncoding.EncodeToString(xml)
	if mark.validator, err = checkSignature(root); err != nil {
		return nil, wire.Refuse(wire.PolicyError, "The signed mark's signature is not valid: %v", err)
	}
	own, err := authority()
	if err != nil {
		return nil, err
	}
	issuedIt := func(ca *x509.Certificate) bool { return mark.validator.CheckSignatureFrom(ca) == nil }
	if !issuedIt(own.Certificate) && !slices.ContainsFunc(c.otherCAs, issuedIt) {
		return nil, wire.Refuse(wire.PolicyError, "The signed mark's certificate is not from a trusted CA")
	}
	return mark, nil
}

func (c *Clearinghouse) readContent(root wire.Node) (*SignedMark, error) {
	idName, endName := "id", "notAfter"
	if c.draft05 {
		idName, endName = "serial", "exDate"
	}
	content := root.ChildIn(MarkNS.URI, "mark")
	mark := &SignedMark{ID: root.Child(idName).Text(), MarkName: MarkName(content), labels: map[string]bool{}}
	if mark.ID == "" || !content.Exists() {
		return nil, wire.Refuse(wire.ValueSyntaxError, "The signed mark lacks smd:%s or mark:mark", idName)
	}
	for _, parent := range append(content.Children(), content) {
		for _, label := range parent.Texts("label") {
			mark.labels[strings.ToLower(label)] = true
		}
	}
	var err error
	if mark.notBefore, err = root.Child("notBefore").Time(); err != nil {
		return nil, err
	}
	if mark.notAfter, err = root.Child(endName).Time(); err != nil {
		return nil, err
	}
	mark.MarkXML, err = content.XML()
	return mark, err
}

// MarkName returns the text of a <mark:mark> of RFC 7848 or of draft-05.
func MarkName(mark wire.Node) string {
	name := mark.Child("name").Text()
	for _, kind := range mark.Children() {
		name = cmp.Or(name, kind.Child("markName").Text())
	}
	return name
}
