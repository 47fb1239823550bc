package textfile_test

import (
	"encoding/base64"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/launchphase/terraform-provider-epp/internal/textfile"
)

func TestReadEncodings(t *testing.T) {
	const want = "name\nbücher.example €\n"
	for name, form := range map[string]encoding.Encoding{
		"UTF-8":         unicode.UTF8,
		"UTF-8, BOM":    unicode.UTF8BOM,
		"UTF-16LE":      unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE":      unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-16LE, BOM": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE, BOM": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-32LE, BOM": utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"Windows-1252":  charmap.Windows1252,
	} {
		for _, lineEnd := range []string{"\n", "\r\n", "\r", "\r\r\n"} {
			file, err := form.NewEncoder().String(strings.ReplaceAll(want, "\n", lineEnd))
			if err != nil {
				t.Fatal(err)
			}
			for _, input := range []string{file, base64.StdEncoding.EncodeToString([]byte(file))} {
				got, err := textfile.Read(input)
				if got.Content != want || got.Guessed(1) || got.Guessed(2) != (name == "Windows-1252") {
					t.Errorf("%s, %q: %+v, %v", name, lineEnd, got, err)
				}
			}
		}
	}
}

func TestDecodeMixedEncodings(t *testing.T) {
	for file, want := range map[string]string{"ü\n\xfc\n": "ü\nü\n", "Gösé\x92s": "Gösé’s", "\x84gro\xdf\x93": "„groß“"} {
		if got, err := textfile.Decode(file); got.Content != want {
			t.Errorf("%q: got %q, %v", file, got.Content, err)
		}
	}
}

func TestDecodeRefusals(t *testing.T) {
	for file, want := range map[string]string{"\xff\xfea\x00b": "cut off", "a\x00\x00b": "not text"} {
		if _, err := textfile.Decode(file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v; want %q", file, err, want)
		}
	}
}

func TestRecords(t *testing.T) {
	text := textfile.Text{Content: "a; \"b;\n\"\"c\"\"\" ;;\n;;\n;5\" disk;\"x\" y"}
	var got []textfile.Record
	for record, err := range text.Records(';') {
		if err != nil {
			t.Fatal(err)
		}
		got = append(got, record)
	}
	want := []textfile.Record{
		{Line: 1, Cells: []string{"a", "b;\n\"c\""}, Width: 4},
		{Line: 4, Cells: []string{"", `5" disk`, `"x" y`}, Width: 3},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}
