package tmch

import (
	"bytes"
	"crypto"
	"crypto/x509"
	"encoding/base64"
	"fmt"

	"github.com/beevik/etree"
	dsig "github.com/russellhaering/goxmldsig"
	"github.com/russellhaering/goxmldsig/etreeutils"
)

func badSignature(reason string) error {
	return fmt.Errorf("%w: %s; use the .smd file exactly as the validator issued it", ErrBadSignature, reason)
}

// verifySignature returns the element that the signature covers, and the
// embedded certificates with the signer's first. It rearranges root.
func verifySignature(root *etree.Element) (*etree.Element, []*x509.Certificate, error) {
	if root.FindElement(".//signedMark") != nil {
		return nil, nil, badSignature("one signed mark is wrapped in another")
	}
	signatures := dsigNS.children(root, "Signature")
	if len(signatures) != 1 {
		return nil, nil, badSignature("the mark must hold exactly one signature")
	}
	signature := signatures[0]
	certificates, err := embeddedCertificates(signature)
	if err != nil {
		return nil, nil, err
	}

	// goxmldsig stops looking for the signature after 1,000 elements, which a mark
	// with many labels exceeds. An enveloped signature's own position is not signed.
	root.RemoveChild(signature)
	root.InsertChildAt(0, signature)

	validator := dsig.ValidationContext{
		CertificateStore: &dsig.MemoryX509CertificateStore{Roots: certificates[:1]},
		IdAttribute:      "id",
		Clock:            dsig.NewFakeClockAt(certificates[0].NotBefore), // dates are Trust.Verify's job
	}
	verified, err := validator.Validate(root)
	if err != nil || verified == nil {
		// The library's error may quote the document.
		return nil, nil, badSignature("the mark was changed after it was signed, or was signed wrongly")
	}
	if err := checkOtherReferences(signature, "#"+attribute(root, "id")); err != nil {
		return nil, nil, err
	}
	return verified, certificates, nil
}

func embeddedCertificates(signature *etree.Element) ([]*x509.Certificate, error) {
	var certificates []*x509.Certificate
	for _, data := range dsigNS.children(dsigNS.child(signature, "KeyInfo"), "X509Data") {
		for _, encoded := range dsigNS.texts(data, "X509Certificate") {
			der, ok := decodeBase64(squeeze(encoded))
			certificate, err := x509.ParseCertificate([]byte(der))
			if !ok || err != nil {
				return nil, badSignature("a certificate in it is damaged")
			}
			certificates = append(certificates, certificate)
		}
	}
	if len(certificates) == 0 {
		return nil, badSignature("it does not include the validator's certificate")
	}
	return certificates, nil
}

// checkOtherReferences covers what goxmldsig skips and a registry does not:
// the Clearinghouse's marks sign their KeyInfo as well as their root.
func checkOtherReferences(signature *etree.Element, rootURI string) error {
	keyInfo := dsigNS.child(signature, "KeyInfo")
	for _, reference := range dsigNS.children(dsigNS.child(signature, "SignedInfo"), "Reference") {
		switch attribute(reference, "URI") {
		case "", rootURI:
		case "#" + attribute(keyInfo, "Id"):
			if !digestMatches(reference, keyInfo) {
				return badSignature("its key information was changed after it was signed")
			}
		default:
			return badSignature("it covers something that is neither the mark nor its key information")
		}
	}
	return nil
}

var digests = map[string]crypto.Hash{
	"http://www.w3.org/2000/09/xmldsig#sha1":        crypto.SHA1,
	"http://www.w3.org/2001/04/xmlenc#sha256":       crypto.SHA256,
	"http://www.w3.org/2001/04/xmldsig-more#sha384": crypto.SHA384,
	"http://www.w3.org/2001/04/xmlenc#sha512":       crypto.SHA512,
}

func digestMatches(reference, element *etree.Element) bool {
	algorithm, known := digests[attribute(dsigNS.child(reference, "DigestMethod"), "Algorithm")]
	signed, err := base64.StdEncoding.DecodeString(squeeze(dsigNS.text(reference, "DigestValue")))
	if !known || err != nil {
		return false
	}
	scope, err := etreeutils.NSBuildParentContext(element)
	if err != nil {
		return false
	}
	detached, err := etreeutils.NSDetatch(scope, element)
	if err != nil {
		return false
	}
	canonical, err := canonicalizer(reference).Canonicalize(detached)
	if err != nil {
		return false
	}
	digest := algorithm.New()
	digest.Write(canonical)
	return bytes.Equal(digest.Sum(nil), signed)
}

// canonicalizer is the exclusive one if reference asks for it, and otherwise XML Signature's default.
func canonicalizer(reference *etree.Element) dsig.Canonicalizer {
	transform := dsigNS.child(dsigNS.child(reference, "Transforms"), "Transform")
	const exclusive = dsig.CanonicalXML10ExclusiveAlgorithmId
	switch dsig.AlgorithmID(attribute(transform, "Algorithm")) {
	case exclusive, dsig.CanonicalXML10ExclusiveWithCommentsAlgorithmId:
		prefixes := attribute(namespace(exclusive).child(transform, "InclusiveNamespaces"), "PrefixList")
		return dsig.MakeC14N10ExclusiveCanonicalizerWithPrefixList(prefixes)
	default:
		return dsig.MakeC14N10RecCanonicalizer()
	}
}
