package reference

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
)

// SameXML fails the test unless two documents say the same. Prefixes, schema
// locations, the order of attributes, white space, and the spelling of instants
// and IP addresses do not count.
//
// Each of except is a run of local names, such as "info/authInfo", "name/@hosts" or
// "domain[2]/period/text()". What it names is left out of both, and must occur in one.
func SameXML(t testing.TB, got, want []byte, except ...string) {
	t.Helper()
	gotNodes, wantNodes := flatten(t, got), flatten(t, want)
	for _, names := range except {
		pattern := regexp.MustCompile("/" + strings.ReplaceAll(regexp.QuoteMeta(names)+"/", "/", `(\[\d+\])?/`))
		excepted := func(n node) bool { return pattern.MatchString(n.Path + "/") }
		before := len(gotNodes) + len(wantNodes)
		gotNodes, wantNodes = slices.DeleteFunc(gotNodes, excepted), slices.DeleteFunc(wantNodes, excepted)
		if len(gotNodes)+len(wantNodes) == before {
			t.Errorf("neither document has %s", names)
		}
	}
	if diff := cmp.Diff(wantNodes, gotNodes); diff != "" {
		t.Errorf("the XML differs (-want +got):\n%s", diff)
	}
}

// node is an element, an attribute or a text.
type node struct {
	Path      string
	Namespace string
	Value     string
}

func flatten(t testing.TB, document []byte) []node {
	t.Helper()
	var nodes []node
	var path, text string
	seen := map[string]int{}
	for decoder := xml.NewDecoder(bytes.NewReader(document)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nodes
		}
		if err != nil {
			t.Fatalf("%v in:\n%.2000s", err, document)
		}
		if data, ok := token.(xml.CharData); ok {
			text += string(data)
			continue
		}
		if value := canonical(text); value != "" {
			nodes = append(nodes, node{Path: path + "/text()", Value: value})
		}
		text = ""
		switch token := token.(type) {
		case xml.StartElement:
			path += "/" + token.Name.Local
			if seen[path]++; seen[path] > 1 {
				path += fmt.Sprintf("[%d]", seen[path])
			}
			nodes = append(append(nodes, node{Path: path, Namespace: token.Name.Space}), attributes(path, token)...)
		case xml.EndElement:
			path = path[:strings.LastIndex(path, "/")]
		}
	}
}

func attributes(path string, element xml.StartElement) []node {
	var nodes []node
	for _, attr := range element.Attr {
		if name := attr.Name; name.Space != "xmlns" && name.Local != "xmlns" && name.Local != "schemaLocation" {
			nodes = append(nodes, node{Path: path + "/@" + name.Local, Namespace: name.Space, Value: canonical(attr.Value)})
		}
	}
	slices.SortFunc(nodes, func(a, b node) int { return strings.Compare(a.Path, b.Path) })
	return nodes
}

var wrappedBase64 = regexp.MustCompile(`^[A-Za-z0-9+/]{40}[A-Za-z0-9+/= ]*$`)

func canonical(text string) string {
	text = strings.Join(strings.Fields(text), " ")
	if instant, err := time.Parse(time.RFC3339, text); err == nil {
		return instant.UTC().Format(time.RFC3339Nano)
	}
	if address, err := netip.ParseAddr(text); err == nil {
		return address.String()
	}
	if wrappedBase64.MatchString(text) {
		return strings.ReplaceAll(text, " ", "")
	}
	return text
}
