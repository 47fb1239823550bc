package wire

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/beevik/etree"
	dsig "github.com/russellhaering/goxmldsig"
)

// MaxDepth is the deepest nesting of elements that is read.
const MaxDepth = 100

// Node is an element that was received. The zero Node is an absent element
// with no text and no children, so lookups can be chained.
type Node struct{ el *etree.Element }

// Parse returns the root of a document. It refuses a DOCTYPE, an undeclared
// prefix and nesting beyond MaxDepth.
func Parse(xml []byte) (Node, error) {
	doc := etree.NewDocument()
	doc.ReadSettings.MaxDepth = MaxDepth
	if err := doc.ReadFromBytes(bytes.TrimPrefix(xml, []byte("\uFEFF"))); err != nil {
		// The parser's own message may quote a secret from the document.
		return Node{}, fmt.Errorf("the XML is not well-formed UTF-8, or is nested over %d deep", MaxDepth)
	}
	if len(doc.ChildElements()) != 1 {
		return Node{}, errors.New("the XML does not have exactly one root element")
	}
	if err := inspect(&doc.Element); err != nil {
		return Node{}, err
	}
	return Node{doc.Root()}, nil
}

func inspect(el *etree.Element) error {
	if el.Space != "" && el.NamespaceURI() == "" {
		return fmt.Errorf("the prefix %q is not declared", el.Space)
	}
	for _, attr := range el.Attr {
		if attr.Space != "" && attr.Space != "xmlns" && attr.Space != "xml" && attr.NamespaceURI() == "" {
			return fmt.Errorf("the prefix %q is not declared", attr.Space)
		}
	}
	for _, token := range el.Child {
		switch token := token.(type) {
		case *etree.Directive:
			return errors.New("a DOCTYPE is not allowed")
		case *etree.Element:
			if err := inspect(token); err != nil {
				return err
			}
		}
	}
	return nil
}

// Exists reports whether the element was there.
func (n Node) Exists() bool { return n.el != nil }

// Name is the element's local name.
func (n Node) Name() string {
	if n.el == nil {
		return ""
	}
	return n.el.Tag
}

// Namespace is the element's namespace URI.
func (n Node) Namespace() string {
	if n.el == nil {
		return ""
	}
	return n.el.NamespaceURI()
}

// Prefix is the namespace prefix that the element was written with.
func (n Node) Prefix() string {
	if n.el == nil {
		return ""
	}
	return n.el.Space
}

// Children returns every child element.
func (n Node) Children() []Node {
	if n.el == nil {
		return nil
	}
	var children []Node
	for child := range n.el.ChildElementsSeq() {
		children = append(children, Node{child})
	}
	return children
}

// AllIn returns the children that have the namespace and name.
func (n Node) AllIn(namespace, name string) []Node {
	if n.el == nil {
		return nil
	}
	var found []Node
	for child := range n.el.ChildElementsSeq() {
		if child.Tag == name && child.NamespaceURI() == namespace {
			found = append(found, Node{child})
		}
	}
	return found
}

// ChildIn returns the first of AllIn.
func (n Node) ChildIn(namespace, name string) Node {
	if found := n.AllIn(namespace, name); len(found) > 0 {
		return found[0]
	}
	return Node{}
}

// All is AllIn for the element's own namespace.
func (n Node) All(name string) []Node { return n.AllIn(n.Namespace(), name) }

// Child is ChildIn for the element's own namespace.
func (n Node) Child(name string) Node { return n.ChildIn(n.Namespace(), name) }

// Raw is the element's text as it was sent.
func (n Node) Raw() string {
	if n.el == nil {
		return ""
	}
	return n.el.Text()
}

// Text is the element's text as an XML Schema token.
func (n Node) Text() string { return collapse(n.Raw()) }

// Texts returns the Text of each of All.
func (n Node) Texts(name string) []string {
	var texts []string
	for _, child := range n.All(name) {
		texts = append(texts, child.Text())
	}
	return texts
}

// Attr is an attribute's value as an XML Schema token.
func (n Node) Attr(name string) string {
	if n.el == nil {
		return ""
	}
	return collapse(n.el.SelectAttrValue(name, ""))
}

// IsTrue reads an XML Schema boolean.
func IsTrue(value string) bool { return value == "1" || value == "true" }

func collapse(text string) string {
	isSpace := func(r rune) bool { return r == ' ' || r == '\t' || r == '\r' || r == '\n' }
	return strings.Join(strings.FieldsFunc(text, isSpace), " ")
}

// Canonical returns the element in exclusive canonical form, which stands
// alone and keeps a signature intact. The child omit, if any, is left out.
func (n Node) Canonical(omit Node) (string, error) {
	if n.el == nil {
		return "", nil
	}
	detached := n.el.Copy()
	if omit.Exists() {
		detached.RemoveChildAt(omit.el.Index())
	}
	declared := map[string]bool{}
	for scope := n.el; scope != nil; scope = scope.Parent() {
		for _, attr := range scope.Attr {
			if key := attr.FullKey(); (attr.Space == "xmlns" || key == "xmlns") && !declared[key] {
				declared[key] = true
				detached.CreateAttr(key, attr.Value)
			}
		}
	}
	canonical, err := dsig.MakeC14N10ExclusiveCanonicalizerWithPrefixList("").Canonicalize(detached)
	if err != nil {
		return "", Refuse(SyntaxError, "The element %s misuses namespaces: %v", n.Name(), err)
	}
	return string(canonical), nil
}

// XML is Canonical with nothing left out.
func (n Node) XML() (string, error) { return n.Canonical(Node{}) }

// Time reads the element's instant, which is zero if the element is absent.
func (n Node) Time() (time.Time, error) {
	if n.el == nil {
		return time.Time{}, nil
	}
	t, err := time.Parse(time.RFC3339, n.Text())
	if err != nil {
		return t, Refuse(ValueSyntaxError, "The element %s is not a date and time with a zone", n.Name())
	}
	return t, nil
}

// Require refuses an element that lacks any of the named children.
func (n Node) Require(names ...string) error {
	for _, name := range names {
		if !n.Child(name).Exists() {
			return Refuse(ParameterMissing, "The element %s is missing from %s", name, n.Name())
		}
	}
	return nil
}
