package dnsname_test

import (
	"strings"
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/dnsname"
)

var spellings = []struct{ typed, ascii, unicode string }{
	{"acme.example", "acme.example", "acme.example"},
	{"ACME.Example.", "acme.example", "acme.example"},
	{"ns1.ab--cd.co.example", "ns1.ab--cd.co.example", "ns1.ab--cd.co.example"},
	{"Bücher.example", "xn--bcher-kva.example", "bücher.example"},
	{"bu\u0308cher.example", "xn--bcher-kva.example", "bücher.example"},
	{"XN--BCHER-KVA.example", "xn--bcher-kva.example", "bücher.example"},
	{"straße.example", "xn--strae-oqa.example", "straße.example"},
	{"STRAẞE.example", "xn--strae-oqa.example", "straße.example"},
	{"col·legi.example", "xn--collegi-xma.example", "col·legi.example"},
	{"例え。テスト。", "xn--r8jz45g.xn--zckzah", "例え.テスト"},
	{"ｺｰﾋｰ－１.example", "xn---1-wh4a6erib.example", "コーヒー-1.example"},
	{"oﬃce.example", "office.example", "office.example"},
	{"ａｃｍｅ．example", "acme.example", "acme.example"},
	{"مثال.إختبار", "xn--mgbh0fb.xn--kgbechtv", "مثال.إختبار"},
}

func TestSpellings(t *testing.T) {
	for _, test := range spellings {
		if got, err := dnsname.ToASCII(test.typed); got != test.ascii {
			t.Errorf("ToASCII(%q) = %q, %v; want %q", test.typed, got, err, test.ascii)
		}
		if got, err := dnsname.ToUnicode(test.typed); got != test.unicode {
			t.Errorf("ToUnicode(%q) = %q, %v; want %q", test.typed, got, err, test.unicode)
		}
		if !dnsname.Equal(test.typed, test.unicode) {
			t.Errorf("%q and %q are not equal", test.typed, test.unicode)
		}
	}
}

func TestRefusals(t *testing.T) {
	for name, want := range map[string]string{
		"":                                    "it is empty",
		".":                                   "it is empty",
		"acme":                                "no top-level domain",
		"acme.example..":                      "extra dot",
		".acme.example":                       "extra dot",
		"acme .example":                       "a space",
		"acme\u00a0.example":                  "a space",
		"a_b.example":                         "'_'",
		"https://acme.example":                "':'",
		"-acme.example":                       "hyphen",
		"-bücher.example":                     "hyphen",
		"192.0.2.1":                           "is a number",
		"xn--acme-.example":                   "hyphen",
		"xn--a.example":                       "not a valid A-label",
		"Acme™.example":                       "U+2122",
		"Acme®.example":                       "U+00AE",
		"Acme℠.example":                       "U+2120",
		"Acmeᵀᴹ.example":                      "U+1D40",
		"№5.example":                          "U+2116",
		"nº5.example":                         "U+00BA",
		"m².example":                          "U+00B2",
		"ⓐcme.example":                        "U+24D0",
		"henryⅧ.example":                      "U+2167",
		"㈱acme.example":                       "U+3231",
		"i❤acme.example":                      "U+2764",
		"xn--ls8h.example":                    "U+1F4A9",
		"aא.example":                          "writing direction",
		"\u00ad.example":                      "U+00AD",
		"b\xfccher.example":                   "not UTF-8",
		strings.Repeat("a", 64) + ".example":  "longer than 63",
		strings.Repeat("ü", 60) + ".example":  "longer than 63",
		strings.Repeat("a.", 124) + "example": "longer than 253",
		strings.Repeat("ü", 1<<20):            "longer than 253",
	} {
		if _, err := dnsname.ToASCII(name); err == nil || !strings.Contains(err.Error(), want) || len(err.Error()) > 400 {
			t.Errorf("ToASCII(%.40q): %.500v; want a short error with %q", name, err, want)
		}
	}
}

func TestDifferentNamesAreNotEqual(t *testing.T) {
	for _, pair := range [][2]string{{"straße.example", "strasse.example"}, {"not a name", "nor this"}, {"", "acme.example"}} {
		if dnsname.Equal(pair[0], pair[1]) {
			t.Errorf("%q equals %q", pair[0], pair[1])
		}
	}
}

func TestLabel(t *testing.T) {
	if got := dnsname.Label("acme.co.example"); got != "acme" {
		t.Errorf("Label = %q", got)
	}
}

func FuzzRoundTrip(f *testing.F) {
	for _, test := range spellings {
		f.Add(test.typed)
	}
	f.Fuzz(func(t *testing.T, name string) {
		ascii, err := dnsname.ToASCII(name)
		if err != nil {
			return
		}
		unicode, err := dnsname.ToUnicode(ascii)
		if err != nil {
			t.Fatal(err)
		}
		if again, err := dnsname.ToASCII(unicode); again != ascii {
			t.Fatalf("%q became %q, then %q, then %q (%v)", name, ascii, unicode, again, err)
		}
	})
}

func BenchmarkToASCII(b *testing.B) {
	for b.Loop() {
		if _, err := dnsname.ToASCII("acme-shop.example"); err != nil {
			b.Fatal(err)
		}
	}
}
