package wire_test

import (
	"bytes"
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

// FuzzReadFrame requires that a frame is exactly the bytes that its header
// counts, and that what parses still does in canonical form.
func FuzzReadFrame(f *testing.F) {
	f.Add(wire.Frame([]byte(`<a xmlns="urn:a" xmlns:b="urn:b"><b:c d="é">&#13;</b:c></a>`)))
	f.Add([]byte{0, 0, 0, 3})
	f.Add([]byte{0, 0xff, 0xff, 0xff, '<'})
	f.Fuzz(func(t *testing.T, stream []byte) {
		frame, err := wire.ReadFrame(bytes.NewReader(stream))
		if err != nil {
			return
		}
		if !bytes.HasPrefix(stream, wire.Frame(frame)) {
			t.Fatalf("read %q from %q", frame, stream)
		}
		root, err := wire.Parse(frame)
		if err != nil {
			return
		}
		if canonical, err := root.XML(); err == nil {
			if _, err := wire.Parse([]byte(canonical)); err != nil {
				t.Fatalf("%q became %q: %v", frame, canonical, err)
			}
		}
	})
}

func TestTextStaysText(t *testing.T) {
	const text = `<a b="c">&amp; ]]> é`
	ns := wire.Namespace{Prefix: "x", URI: "urn:x"}
	for _, oddPrefixes := range []bool{false, true} {
		root, err := wire.Parse(wire.EPP.El("epp", ns.Text("first", text), ns.El("second").Attr("a", text)).Document(oddPrefixes))
		if err != nil {
			t.Fatal(err)
		}
		if got, attr := root.ChildIn(ns.URI, "first").Raw(), root.ChildIn(ns.URI, "second").Attr("a"); got != text || attr != text {
			t.Errorf("got %q and %q, want %q", got, attr, text)
		}
	}
}
