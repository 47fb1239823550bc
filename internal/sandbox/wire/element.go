package wire

import (
	"bytes"
	"encoding/xml"
	"slices"
	"strconv"
	"time"
)

// Namespace builds the elements of one XML namespace.
type Namespace struct{ Prefix, URI string }

// Element is an element to be sent. A nil Element writes nothing, which is
// how optional elements are left out.
type Element struct {
	namespace Namespace
	name      string
	attrs     [][2]string
	text      string
	verbatim  string
	children  []*Element
}

// El returns an element with children.
func (ns Namespace) El(name string, children ...*Element) *Element {
	return &Element{namespace: ns, name: name, children: children}
}

// Text returns an element with text.
func (ns Namespace) Text(name, text string) *Element {
	return &Element{namespace: ns, name: name, text: text}
}

// Optional is Text, or nil if there is no text.
func (ns Namespace) Optional(name, text string) *Element {
	if text == "" {
		return nil
	}
	return ns.Text(name, text)
}

// Each returns one element for each text.
func (ns Namespace) Each(name string, texts []string) []*Element {
	elements := make([]*Element, len(texts))
	for i, text := range texts {
		elements[i] = ns.Text(name, text)
	}
	return elements
}

// Time returns an element that holds an instant, or nil for the zero time.
func (ns Namespace) Time(name string, t time.Time) *Element {
	if t.IsZero() {
		return nil
	}
	return ns.Text(name, FormatTime(t))
}

// FormatTime writes an instant in UTC, to the millisecond.
func FormatTime(t time.Time) string { return t.UTC().Format("2006-01-02T15:04:05.000Z") }

// Verbatim returns XML that is written as it is. It must declare its own namespaces.
func Verbatim(xml string) *Element { return &Element{verbatim: xml} }

// Attr sets an attribute, unless value is empty.
func (e *Element) Attr(name, value string) *Element {
	if e != nil && value != "" {
		e.attrs = append(e.attrs, [2]string{name, value})
	}
	return e
}

// Flag sets a boolean attribute.
func (e *Element) Flag(name string, value bool) *Element {
	if value {
		return e.Attr(name, "1")
	}
	return e.Attr(name, "0")
}

// Add appends children.
func (e *Element) Add(children ...*Element) *Element {
	e.children = append(e.children, children...)
	return e
}

// Document serialises e as a whole document. With oddPrefixes, each
// namespace gets a generated prefix in place of its customary one.
func (e *Element) Document(oddPrefixes bool) []byte {
	w := writer{oddPrefixes: oddPrefixes}
	w.Grow(1024)
	w.WriteString(`<?xml version="1.0" encoding="UTF-8"?>` + "\n")
	w.element(e)
	return w.Bytes()
}

type writer struct {
	bytes.Buffer
	oddPrefixes bool
	inScope     []Namespace
}

func (w *writer) element(e *Element) {
	if e == nil {
		return
	}
	if e.name == "" {
		w.WriteString(e.verbatim)
		return
	}
	outer := w.inScope
	index := slices.Index(outer, e.namespace)
	isNew := index < 0
	if isNew {
		index, w.inScope = len(outer), append(w.inScope, e.namespace)
	}
	prefix := e.namespace.Prefix
	if w.oddPrefixes {
		prefix = "ns" + strconv.Itoa(index)
	}
	tag, declaration := e.name, "xmlns"
	if prefix != "" {
		tag, declaration = prefix+":"+e.name, "xmlns:"+prefix
	}

	w.WriteString("<" + tag)
	if isNew {
		w.attribute(declaration, e.namespace.URI)
	}
	for _, attr := range e.attrs {
		w.attribute(attr[0], attr[1])
	}
	w.WriteByte('>')
	w.escape(e.text)
	for _, child := range e.children {
		w.element(child)
	}
	w.WriteString("</" + tag + ">")
	w.inScope = outer
}

func (w *writer) attribute(name, value string) {
	w.WriteString(" " + name + `="`)
	w.escape(value)
	w.WriteByte('"')
}

func (w *writer) escape(text string) {
	_ = xml.EscapeText(&w.Buffer, []byte(text)) // writing to a buffer cannot fail
}
