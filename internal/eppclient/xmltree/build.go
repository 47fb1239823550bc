package xmltree

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/beevik/etree"
)

// New returns a root element that declares the namespace.
func (ns Namespace) New(tag string) Element {
	node := etree.NewElement(tag)
	node.Space = ns.Prefix
	if ns.Prefix == "" {
		node.CreateAttr("xmlns", ns.URI)
	} else {
		node.CreateAttr("xmlns:"+ns.Prefix, ns.URI)
	}
	return Element{node}
}

// Add appends a child in the element's own namespace and returns it.
func (e Element) Add(tag string) Element {
	child := e.node.CreateElement(tag)
	child.Space = e.node.Space
	return Element{child}
}

// AddText appends a child that holds text and returns it.
func (e Element) AddText(tag, text string) Element { return e.Add(tag).SetText(text) }

// AddOptional is AddText, except that empty text adds nothing.
func (e Element) AddOptional(tag, text string) {
	if text != "" {
		e.AddText(tag, text)
	}
}

// AddEach appends one child for each text.
func (e Element) AddEach(tag string, texts []string) {
	for _, text := range texts {
		e.AddText(tag, text)
	}
}

// SetText replaces all content of the element and returns the element.
func (e Element) SetText(text string) Element {
	e.node.Child = nil
	e.node.SetText(text)
	return e
}

// SetAttr sets an attribute, unless value is empty, and returns the element.
func (e Element) SetAttr(name, value string) Element {
	if value != "" {
		e.node.CreateAttr(name, value)
	}
	return e
}

// Append adds copies of root elements, so that one element can serve many commands at once.
func (e Element) Append(children ...Element) Element {
	for _, child := range children {
		e.node.AddChild(child.node.Copy())
	}
	return e
}

// AppendVerbatim adds the root element of a document byte for byte, as a signature needs it.
func (e Element) AppendVerbatim(document []byte) error {
	root, err := rootBytes(document)
	if err != nil {
		return err
	}
	e.node.CreateComment(verbatimMarker + string(root))
	return nil
}

// etree has no token that survives Copy and is written unescaped, but for the
// comment. Bytes strips the comment's delimiters where it finds this marker,
// which no text can imitate because XML cannot carry NUL.
const verbatimMarker = "\x00"

// Bytes writes the element as a UTF-8 document. Text that XML cannot carry is an
// error, where etree alone would replace it silently.
func (e Element) Bytes() ([]byte, error) {
	var verbatim []string
	if err := inspect(e.node, &verbatim); err != nil {
		return nil, err
	}
	var buffer bytes.Buffer
	buffer.WriteString(`<?xml version="1.0" encoding="UTF-8"?>`)
	e.node.WriteTo(&buffer, &etree.WriteSettings{CanonicalText: true, CanonicalAttrVal: true})
	document := buffer.Bytes()
	for _, root := range verbatim {
		document = bytes.Replace(document, []byte("<!--"+verbatimMarker+root+"-->"), []byte(root), 1)
	}
	return document, nil
}

func inspect(node *etree.Element, verbatim *[]string) error {
	for _, attr := range node.Attr {
		if !IsText(attr.Value) {
			return fmt.Errorf("the %s of <%s> holds a control character, which XML cannot carry", attr.Key, node.Tag)
		}
	}
	for _, token := range node.Child {
		switch token := token.(type) {
		case *etree.CharData:
			if !IsText(token.Data) {
				return fmt.Errorf("<%s> holds a control character, which XML cannot carry", node.Tag)
			}
		case *etree.Comment:
			if root, ok := strings.CutPrefix(token.Data, verbatimMarker); ok {
				*verbatim = append(*verbatim, root)
			}
		case *etree.Element:
			if err := inspect(token, verbatim); err != nil {
				return err
			}
		}
	}
	return nil
}

// IsText reports whether XML 1.0 can carry every character of text.
func IsText(text string) bool {
	return utf8.ValidString(text) && !strings.ContainsFunc(text, func(r rune) bool {
		return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xFFFE || r == 0xFFFF
	})
}
