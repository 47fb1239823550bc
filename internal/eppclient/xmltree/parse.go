package xmltree

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/beevik/etree"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
)

const (
	// MaxDepth is the deepest nesting that Parse accepts.
	MaxDepth = 100
	// MaxMarkup caps the tags and attributes of a document, which cost far more memory than their bytes.
	MaxMarkup = 200_000
)

// ErrNotWellFormed tells broken XML from XML that is over a limit.
var ErrNotWellFormed = errors.New("the XML is not well-formed")

// Parse reads a document and returns its root.
func Parse(data []byte) (Element, error) {
	data, err := withoutByteOrderMark(data)
	if err != nil {
		return Element{}, err
	}
	if bytes.Count(data, []byte("<"))+bytes.Count(data, []byte("=")) > MaxMarkup {
		return Element{}, fmt.Errorf("the XML has more than %d tags and attributes", MaxMarkup)
	}
	document := etree.NewDocument()
	document.ReadSettings = etree.ReadSettings{MaxDepth: MaxDepth, CharsetReader: decodeCharset}
	switch err := document.ReadFromBytes(data); {
	case errors.Is(err, etree.ErrMaxDepth):
		return Element{}, fmt.Errorf("the XML is nested more than %d deep", MaxDepth)
	case err != nil:
		return Element{}, notWellFormed(err)
	}
	if hasDirective(&document.Element) {
		return Element{}, errors.New("the XML has a DOCTYPE, which is not accepted")
	}
	if len(document.ChildElements()) != 1 || hasOwnText(&document.Element) {
		return Element{}, errors.New("the XML must be exactly one element")
	}
	return Element{document.Root()}, nil
}

// notWellFormed drops the decoder's message, which quotes the input and so could quote a secret.
func notWellFormed(err error) error {
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		return fmt.Errorf("%w at line %d", ErrNotWellFormed, syntax.Line)
	}
	return fmt.Errorf("%w: its tags do not match, or its version or encoding is unknown", ErrNotWellFormed)
}

// withoutByteOrderMark is what RFC 5730 section 2 asks of every parser: UTF-8 with a mark, and UTF-16.
func withoutByteOrderMark(data []byte) ([]byte, error) {
	if bytes.HasPrefix(data, []byte("\xFF\xFE")) || bytes.HasPrefix(data, []byte("\xFE\xFF")) {
		return unicode.UTF16(unicode.BigEndian, unicode.ExpectBOM).NewDecoder().Bytes(data)
	}
	return bytes.TrimPrefix(data, []byte("\xEF\xBB\xBF")), nil
}

func decodeCharset(charset string, input io.Reader) (io.Reader, error) {
	if strings.HasPrefix(strings.ToUpper(charset), "UTF") {
		return input, nil
	}
	encoding, err := ianaindex.IANA.Encoding(charset)
	if err != nil || encoding == nil {
		return nil, errors.New("unknown encoding")
	}
	return encoding.NewDecoder().Reader(input), nil
}

func hasDirective(node *etree.Element) bool {
	for _, token := range node.Child {
		switch token := token.(type) {
		case *etree.Directive:
			return true
		case *etree.Element:
			if hasDirective(token) {
				return true
			}
		}
	}
	return false
}

func hasOwnText(node *etree.Element) bool {
	for _, token := range node.Child {
		if text, ok := token.(*etree.CharData); ok && Token(text.Data) != "" {
			return true
		}
	}
	return false
}

// Namespaces returns the namespace of every element and qualified attribute in
// and below e. An element without one, or an undeclared prefix, is an error.
func (e Element) Namespaces() ([]string, error) {
	var uris []string
	var err error
	e.Walk(func(element Element) bool {
		if element.URI() == "" {
			err = fmt.Errorf("<%s> has no namespace; declare one with xmlns", element.node.FullTag())
		}
		uris = append(uris, element.URI())
		for _, attr := range element.node.Attr {
			if attr.Space != "" && attr.Space != "xmlns" && attr.Space != "xml" && attr.NamespaceURI() == "" {
				err = fmt.Errorf("the prefix of the attribute %s is not declared", attr.FullKey())
			}
		}
		return err == nil
	})
	return uris, err
}

// rootBytes cuts the root element out of a document.
func rootBytes(document []byte) ([]byte, error) {
	document = bytes.TrimPrefix(document, []byte("\xEF\xBB\xBF"))
	decoder := xml.NewDecoder(bytes.NewReader(document))
	for {
		start := decoder.InputOffset()
		token, err := decoder.Token()
		if err != nil {
			return nil, notWellFormed(err)
		}
		if _, ok := token.(xml.StartElement); ok {
			if err := decoder.Skip(); err != nil {
				return nil, notWellFormed(err)
			}
			return document[start:decoder.InputOffset()], nil
		}
	}
}
