package launch

import (
	"bytes"
	"encoding/base64"
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

var signedMarkNS = xmltree.Namespace{Prefix: "smd", URI: "urn:ietf:params:xml:ns:signedMark-1.0"}

// takeSignedMark reports whether a signed mark is of the format that the dialect takes.
func (b *builder) takeSignedMark(mark *SignedMark, legacy bool) bool {
	switch b.take(mark); {
	case len(mark.XML) == 0:
		b.refuse(mark, "cannot send an empty signed mark; give the content of the SMD file")
	case mark.Legacy && !legacy:
		b.refuse(mark, "takes the signed marks of RFC 7848, and this one has the older format of draft-05; get a new one from its issuer, or set dialect = \"draft-05\" if the registry speaks that")
	case !mark.Legacy && legacy:
		b.refuse(mark, "takes only its own older format of signed mark, and this one has that of RFC 7848; check the dialect")
	default:
		return true
	}
	return false
}

// writeSignedMarks is the signed mark model (RFC 8334 section 2.6.3).
func (b *builder) writeSignedMarks(parent xmltree.Element, create *Create, legacy bool) {
	inlineIDs := map[string]bool{}
	for i := range create.SignedMarks {
		if mark := &create.SignedMarks[i]; b.takeSignedMark(mark, legacy) {
			b.writeSignedMark(parent, mark, create.InlineSignedMarks, inlineIDs)
		}
	}
}

func (b *builder) writeSignedMark(parent xmltree.Element, mark *SignedMark, isInline bool, inlineIDs map[string]bool) {
	switch {
	case isInline:
		b.writeInline(parent, mark, inlineIDs)
	case mark.File != "":
		parent.Append(signedMarkNS.New("encodedSignedMark").SetText(mark.File))
	default:
		parent.Append(signedMarkNS.New("encodedSignedMark").SetText(encodeBase64(mark.XML)))
	}
}

// writeInline adds the mark's XML IDs to used: signatures refer to them, so a frame may hold each only once.
func (b *builder) writeInline(parent xmltree.Element, mark *SignedMark, used map[string]bool) {
	const advice = `; set signed_mark_encoding to "encoded"`
	root, err := xmltree.Parse(mark.XML)
	if err != nil || root.URI() != signedMarkNS.URI || root.Tag() != "signedMark" || parent.AppendVerbatim(mark.XML) != nil {
		b.refuse(mark, "can send inline only a <smd:signedMark> in UTF-8"+advice)
		return
	}
	root.Walk(func(element xmltree.Element) bool {
		for _, id := range []string{element.Attr("id"), element.Attr("Id")} {
			if id != "" && used[id] {
				b.refuse(mark, "cannot send two signed marks inline that have the same XML ID"+advice)
			}
			used[id] = true
		}
		return true
	})
}

// encodeBase64 breaks the lines, as RFC 7848 section 2.4 requires by way of RFC 2045.
func encodeBase64(document []byte) string {
	const lineLength = 76
	lines := slices.Chunk(base64.StdEncoding.AppendEncode(nil, document), lineLength)
	return string(bytes.Join(slices.Collect(lines), []byte("\n")))
}

// readMarks reads the marks among an element's children, or failing that those in its signed marks.
// No signature is checked: this is the registry's own account of what it holds.
func readMarks(parent xmltree.Element) []Mark {
	marks := readPlainMarks(parent)
	if len(marks) > 0 {
		return marks
	}
	for _, signed := range parent.ChildrenIn(signedMarkNS, "signedMark") {
		marks = append(marks, readPlainMarks(signed)...)
	}
	for _, encoded := range parent.ChildrenIn(signedMarkNS, "encodedSignedMark") {
		marks = append(marks, readEncodedMarks(encoded)...)
	}
	return marks
}

// readPlainMarks tells the two formats apart by their content, since they share a namespace.
func readPlainMarks(parent xmltree.Element) []Mark {
	var marks []Mark
	for _, element := range parent.ChildrenIn(markNS, "mark") {
		marks = append(append(marks, readRFC7848Marks(element)...), readFlatMark(element)...)
	}
	return marks
}

func readEncodedMarks(encoded xmltree.Element) []Mark {
	document, err := decodeBase64(base64.RawStdEncoding, strings.TrimRight(encoded.Text(), "= "))
	if err != nil {
		return nil
	}
	root, err := xmltree.Parse(document)
	if err != nil {
		return nil
	}
	return readPlainMarks(root)
}
