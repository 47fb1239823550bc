package clearinghouse

import (
	"crypto"
	"crypto/rand"
	"crypto/sha256"
	"crypto/x509"
	"encoding/base64"
	"errors"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/pki"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

var dsNS = wire.Namespace{Prefix: "ds", URI: "http://www.w3.org/2000/09/xmldsig#"}

// The one profile of XML Signature that ICANN's validators use.
const (
	exclusiveC14N = "http://www.w3.org/2001/10/xml-exc-c14n#"
	enveloped     = "http://www.w3.org/2000/09/xmldsig#enveloped-signature"
	rsaSHA256     = "http://www.w3.org/2001/04/xmldsig-more#rsa-sha256"
	digestSHA256  = "http://www.w3.org/2001/04/xmlenc#sha256"
)

// sign appends a signature that covers root and its own KeyInfo.
func sign(root *wire.Element, id string, validator pki.Certificate) error {
	keyInfo := dsNS.El("KeyInfo", dsNS.El("X509Data",
		dsNS.Text("X509Certificate", base64.StdEncoding.EncodeToString(validator.Raw)))).Attr("Id", id+"-key")
	rootDigest, err := digestOf(root.Attr("id", id))
	if err != nil {
		return err
	}
	keyDigest, err := digestOf(keyInfo)
	if err != nil {
		return err
	}
	signedInfo := dsNS.El("SignedInfo",
		algorithm("CanonicalizationMethod", exclusiveC14N),
		algorithm("SignatureMethod", rsaSHA256),
		reference(id, rootDigest, algorithm("Transform", enveloped)),
		reference(id+"-key", keyDigest, nil))
	signedDigest, err := digestOf(signedInfo)
	if err != nil {
		return err
	}
	value, err := validator.Key.Sign(rand.Reader, signedDigest, crypto.SHA256)
	if err != nil {
		return err
	}
	root.Add(dsNS.El("Signature", signedInfo, dsNS.Text("SignatureValue", base64.StdEncoding.EncodeToString(value)), keyInfo))
	return nil
}

func algorithm(name, uri string) *wire.Element { return dsNS.El(name).Attr("Algorithm", uri) }

func reference(id string, digest []byte, firstTransform *wire.Element) *wire.Element {
	return dsNS.El("Reference",
		dsNS.El("Transforms", firstTransform, algorithm("Transform", exclusiveC14N)),
		algorithm("DigestMethod", digestSHA256),
		dsNS.Text("DigestValue", base64.StdEncoding.EncodeToString(digest))).Attr("URI", "#"+id)
}

func digestOf(element *wire.Element) ([]byte, error) {
	node, err := wire.Parse(element.Document(false))
	if err != nil {
		return nil, err
	}
	return digest(node, wire.Node{})
}

func digest(node, omit wire.Node) ([]byte, error) {
	canonical, err := node.Canonical(omit)
	sum := sha256.Sum256([]byte(canonical))
	return sum[:], err
}

// checkSignature returns the certificate whose signature covers all of root.
// It does not use goxmldsig's validator, which gives up on a mark with a
// thousand labels and checks only one of the two references.
func checkSignature(root wire.Node) (*x509.Certificate, error) {
	signature := root.ChildIn(dsNS.URI, "Signature")
	signedInfo, keyInfo := signature.Child("SignedInfo"), signature.Child("KeyInfo")
	if signedInfo.Child("SignatureMethod").Attr("Algorithm") != rsaSHA256 ||
		signedInfo.Child("CanonicalizationMethod").Attr("Algorithm") != exclusiveC14N {
		return nil, errors.New("it is not signed with RSA-SHA256 and exclusive canonicalization")
	}
	if err := checkReferences(root, signature); err != nil {
		return nil, err
	}
	canonical, err := signedInfo.XML()
	if err != nil {
		return nil, err
	}
	value, err := decodeBase64(signature.Child("SignatureValue").Raw())
	if err != nil {
		return nil, errors.New("its signature value is not base64")
	}
	for _, encoded := range keyInfo.Child("X509Data").Texts("X509Certificate") {
		der, err := decodeBase64(encoded)
		if err != nil {
			continue
		}
		certificate, err := x509.ParseCertificate(der)
		if err == nil && certificate.CheckSignature(x509.SHA256WithRSA, []byte(canonical), value) == nil {
			return certificate, nil
		}
	}
	return nil, errors.New("none of its certificates made the signature")
}

func checkReferences(root, signature wire.Node) error {
	keyInfo := signature.Child("KeyInfo")
	coversRoot := false
	for _, ref := range signature.Child("SignedInfo").All("Reference") {
		var target, omit wire.Node
		switch ref.Attr("URI") {
		case "#" + root.Attr("id"):
			target, omit, coversRoot = root, signature, true
		case "#" + keyInfo.Attr("Id"):
			target = keyInfo
		default:
			return errors.New("it refers to something other than the mark and its key")
		}
		sum, err := digest(target, omit)
		if err != nil {
			return err
		}
		if base64.StdEncoding.EncodeToString(sum) != ref.Child("DigestValue").Text() {
			return errors.New("it was altered after signing")
		}
	}
	if !coversRoot {
		return errors.New("the signature does not cover the mark")
	}
	return nil
}

func decodeBase64(text string) ([]byte, error) {
	return base64.StdEncoding.DecodeString(strings.Join(strings.Fields(text), ""))
}
