package tmch

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/beevik/etree"
)

// Canonicalisation copies the namespaces in scope for each element, so its
// cost is bounded only if all three of these are.
const (
	maxDepth      = 100
	maxElements   = 20_000
	maxAttributes = 20
)

// parseXML returns the root of a document. Its errors complete a sentence whose
// subject is the document, and quote none of it.
func parseXML(data []byte) (*etree.Element, error) {
	if err := screen(data); err != nil {
		return nil, err
	}
	document := etree.NewDocument()
	if err := document.ReadFromBytes(data); err != nil || document.Root() == nil {
		return nil, errors.New("is not an XML document")
	}
	return document.Root(), nil
}

// screen enforces the limits before a tree is built, and the rules of
// well-formedness that encoding/xml leaves out.
func screen(data []byte) error {
	decoder := xml.NewDecoder(bytes.NewReader(data))
	depth, elements := 0, 0
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			line, _ := decoder.InputPos()
			return fmt.Errorf("is damaged: line %d of its XML is not well-formed UTF-8 XML", line)
		}
		switch token := token.(type) {
		case xml.Directive:
			return errors.New("has a DOCTYPE, which is not allowed")
		case xml.EndElement:
			depth--
		case xml.StartElement:
			depth++
			elements++
			switch {
			case depth == 1 && elements > 1:
				return errors.New("holds more than one XML document")
			case depth > maxDepth:
				return fmt.Errorf("is nested more than %d elements deep", maxDepth)
			case elements > maxElements:
				return fmt.Errorf("has more than %d elements", maxElements)
			case len(token.Attr) > maxAttributes:
				return fmt.Errorf("has an element with more than %d attributes", maxAttributes)
			case repeatsName(token.Attr):
				return errors.New("has an element that repeats an attribute")
			}
		}
	}
}

func repeatsName(attributes []xml.Attr) bool {
	for i, attribute := range attributes {
		if slices.ContainsFunc(attributes[:i], func(earlier xml.Attr) bool { return earlier.Name == attribute.Name }) {
			return true
		}
	}
	return false
}

var declaredEncoding = regexp.MustCompile(`^(\s*<\?xml[^>]*\sencoding\s*=\s*["'])([^"']*)`)

// declareUTF8 corrects the declaration of a document that has been converted
// to UTF-8. No signature covers the declaration.
func declareUTF8(document string) string {
	match := declaredEncoding.FindStringSubmatch(document)
	if match == nil || strings.EqualFold(match[2], "UTF-8") {
		return document
	}
	return match[1] + "UTF-8" + document[len(match[0]):]
}

// namespace finds elements by namespace and never by prefix. Its methods take
// a nil parent, which has no children.
type namespace string

const (
	smdNS    namespace = "urn:ietf:params:xml:ns:signedMark-1.0"
	markNS   namespace = "urn:ietf:params:xml:ns:mark-1.0"
	noticeNS namespace = "urn:ietf:params:xml:ns:tmNotice-1.0"
	dsigNS   namespace = "http://www.w3.org/2000/09/xmldsig#"
)

func (ns namespace) is(element *etree.Element, tag string) bool {
	return element.Tag == tag && element.NamespaceURI() == string(ns)
}

func (ns namespace) children(parent *etree.Element, tag string) []*etree.Element {
	if parent == nil {
		return nil
	}
	return slices.DeleteFunc(parent.ChildElements(), func(child *etree.Element) bool { return !ns.is(child, tag) })
}

func (ns namespace) child(parent *etree.Element, tag string) *etree.Element {
	if found := ns.children(parent, tag); len(found) > 0 {
		return found[0]
	}
	return nil
}

func (ns namespace) text(parent *etree.Element, tag string) string {
	return text(ns.child(parent, tag))
}

func (ns namespace) texts(parent *etree.Element, tag string) []string {
	return readEach(ns.children(parent, tag), text)
}

// dateTime reads a required xsd:dateTime. One with no zone is taken as UTC.
func (ns namespace) dateTime(parent *etree.Element, tag string) (time.Time, error) {
	if at, ok := parseTime(ns.text(parent, tag), time.RFC3339, "2006-01-02T15:04:05"); ok {
		return at, nil
	}
	return time.Time{}, fmt.Errorf("has no valid date and time in <%s>", tag)
}

func parseTime(value string, layouts ...string) (time.Time, bool) {
	for _, layout := range layouts {
		if at, err := time.Parse(layout, value); err == nil {
			return at.UTC(), true
		}
	}
	return time.Time{}, false
}

func formatTime(at time.Time) string { return at.UTC().Format(time.RFC3339) }

func readEach[T any](elements []*etree.Element, read func(*etree.Element) T) []T {
	var values []T
	for _, element := range elements {
		values = append(values, read(element))
	}
	return values
}

func text(element *etree.Element) string {
	if element == nil {
		return ""
	}
	return collapse(element.Text())
}

func attribute(element *etree.Element, name string) string {
	if element == nil {
		return ""
	}
	return collapse(element.SelectAttrValue(name, ""))
}

// collapse reads an xsd:token. Control characters count as spaces, since the value may be shown in a terminal.
func collapse(value string) string {
	return strings.Join(strings.FieldsFunc(value, func(r rune) bool { return r == ' ' || unicode.IsControl(r) }), " ")
}
