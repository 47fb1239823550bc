// Package xmltree builds and reads XML on top of etree. It finds elements by
// namespace and never by prefix, as RFC 5730 section 2 requires.
package xmltree

import (
	"strings"

	"github.com/beevik/etree"
)

// Namespace is an XML namespace and the prefix that we write it with.
// Some registries accept only the prefixes of the RFCs' examples.
type Namespace struct {
	Prefix string
	URI    string
}

// Element is an XML element. Its zero value is an absent element, which can be
// read like any other and has no text, attributes or children.
type Element struct {
	node *etree.Element
}

// Exists reports whether the element is present.
func (e Element) Exists() bool { return e.node != nil }

// Tag returns the element's local name.
func (e Element) Tag() string {
	if e.node == nil {
		return ""
	}
	return e.node.Tag
}

// URI returns the element's namespace.
func (e Element) URI() string {
	if e.node == nil {
		return ""
	}
	return e.node.NamespaceURI()
}

// Elements returns all child elements.
func (e Element) Elements() []Element {
	if e.node == nil {
		return nil
	}
	var children []Element
	for _, token := range e.node.Child {
		if child, ok := token.(*etree.Element); ok {
			children = append(children, Element{child})
		}
	}
	return children
}

// ChildrenIn returns the children with the given name in another namespace.
func (e Element) ChildrenIn(ns Namespace, tag string) []Element {
	if e.node == nil {
		return nil
	}
	var children []Element
	for _, token := range e.node.Child {
		if child, ok := token.(*etree.Element); ok && child.Tag == tag && child.NamespaceURI() == ns.URI {
			children = append(children, Element{child})
		}
	}
	return children
}

// ChildIn returns the first of ChildrenIn, or an absent element.
func (e Element) ChildIn(ns Namespace, tag string) Element {
	if children := e.ChildrenIn(ns, tag); len(children) > 0 {
		return children[0]
	}
	return Element{}
}

// Children returns the children with the given name in the element's own namespace.
func (e Element) Children(tag string) []Element { return e.ChildrenIn(Namespace{URI: e.URI()}, tag) }

// Child returns the first of Children, or an absent element.
func (e Element) Child(tag string) Element { return e.ChildIn(Namespace{URI: e.URI()}, tag) }

// Texts returns the text of each of Children.
func (e Element) Texts(tag string) []string {
	var texts []string
	for _, child := range e.Children(tag) {
		texts = append(texts, child.Text())
	}
	return texts
}

// Text returns all text in and below the element, as an XML Schema token.
func (e Element) Text() string {
	if e.node == nil {
		return ""
	}
	var text strings.Builder
	collectText(e.node, &text)
	return Token(text.String())
}

func collectText(node *etree.Element, text *strings.Builder) {
	for _, token := range node.Child {
		switch token := token.(type) {
		case *etree.CharData:
			text.WriteString(token.Data)
		case *etree.Element:
			text.WriteByte(' ')
			collectText(token, text)
		}
	}
}

// Attr returns an unqualified attribute as a token, or "" if it is absent.
func (e Element) Attr(name string) string {
	if e.node == nil {
		return ""
	}
	for _, attr := range e.node.Attr {
		if attr.Space == "" && attr.Key == name {
			return Token(attr.Value)
		}
	}
	return ""
}

// Walk visits the element and all below it. Where visit returns false, the children are passed over.
func (e Element) Walk(visit func(Element) bool) {
	if e.node == nil || !visit(e) {
		return
	}
	for _, child := range e.Elements() {
		child.Walk(visit)
	}
}

// Token collapses white space the way XML Schema does for the token type.
func Token(text string) string {
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool {
		return r == ' ' || r == '\t' || r == '\n' || r == '\r'
	}), " ")
}
