package tmch_test

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"golang.org/x/text/encoding/charmap"

	"github.com/launchphase/terraform-provider-epp/internal/tmch"
)

var exportedOnly = cmpopts.IgnoreUnexported(tmch.SignedMark{})

func TestParseSignedMark(t *testing.T) {
	signer := newIssuer()
	for unsigned, want := range map[string]*tmch.SignedMark{
		markXML: {
			ID: "0017-9", MarkName: "Bücher & Acme", Issuer: "Example Validator",
			Labels: []string{"acme", "xn--bcher-kva", "acme-shop"}, NotBefore: year(2030), NotAfter: year(2032),
		},
		legacyXML: {ID: "123", MarkName: "Acme", Issuer: "Example TMV", Labels: []string{"xn--bcher-kva"}, Legacy: true},
		strings.Replace(legacyXML, "</serial>", "</serial><exDate>2031-01-01T00:00:00Z</exDate>", 1): {
			ID: "123", MarkName: "Acme", Issuer: "Example TMV", Labels: []string{"xn--bcher-kva"}, Legacy: true, NotAfter: year(2031),
		},
	} {
		got, err := tmch.ParseSignedMark(smdFile(signer.sign(unsigned)))
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(want, got, exportedOnly); diff != "" {
			t.Error(diff)
		}
		if !got.Covers("XN--BCHER-KVA") || got.Covers("another") {
			t.Errorf("%v covers the wrong labels", got)
		}
	}
}

func TestMarkWithThousandsOfLabels(t *testing.T) {
	var labels strings.Builder
	for i := range 3000 {
		fmt.Fprintf(&labels, "<label>n%d</label>", i)
	}
	mark, err := tmch.ParseSignedMark(newIssuer().sign(strings.Replace(markXML, "</court>", labels.String()+"</court>", 1)))
	if err != nil || !mark.Covers("n2999") {
		t.Fatalf("got %v, %v", mark, err)
	}
}

// savedForms returns the ways in which a document reaches the configuration.
func savedForms(document string) map[string]string {
	file, bare := smdFile(document), wrapped(encoded(document), 64)
	forms := map[string]string{
		"one line":        strings.ReplaceAll(file, "\n", " "),
		"ragged":          regexp.MustCompile(`(?m)^(.{70})(.+)$`).ReplaceAllString(file, "$1\n$2"),
		"double-spaced":   strings.ReplaceAll(file, "\n", "\n\n"),
		"no-break spaces": withMargin("\u00a0\u00a0", strings.ReplaceAll(file, " ", "\u00a0")),
		"restyled dashes": strings.ReplaceAll(file, "-----", "——-"),
		"unpadded":        strings.TrimRight(encoded(document), "="),
		"plain words":     "Here it is\n" + bare + "Regards",
		"words after":     bare + "Regards",
		"declared UTF-16": utf16(strings.Replace(document, "UTF-8", "UTF-16", 1)),
	}
	for kind, text := range map[string]string{"file": file, "base64": bare, "XML": document} {
		forms[kind] = text
		forms[kind+", BOM and CRLF"] = "\ufeff" + crlf(text)
		forms[kind+", CR"] = strings.ReplaceAll(text, "\n", "\r")
		forms[kind+", UTF-16"] = utf16(crlf(text))
		forms[kind+", indented"] = "\n" + withMargin("    ", text) + "\nThanks!"
		forms[kind+", quoted"] = crlf("Domain Administrator <admin@acme.example> wrote:\n" + withMargin("> > ", text) + "\n\n-- \nAcme, Inc.\n")
	}
	return forms
}

func checkSavedForms(t *testing.T, document string) {
	t.Helper()
	want := must(tmch.ParseSignedMark(document))
	for name, form := range savedForms(document) {
		for how, input := range map[string]string{"file()": form, "filebase64()": encoded(form)} {
			got, err := tmch.ParseSignedMark(input)
			if err != nil {
				t.Errorf("%s, %s: %v", name, how, err)
			} else if strings.TrimSuffix(string(got.XML()), "\n") != strings.TrimSuffix(document, "\n") || !cmp.Equal(got, want, exportedOnly) {
				t.Errorf("%s, %s: read as another mark", name, how)
			}
		}
	}
}

func TestSavedForms(t *testing.T) {
	signer := newIssuer()
	for padding := range 3 { // each way in which base64 can end
		checkSavedForms(t, signer.sign(strings.Replace(markXML, "Acme Shop", "Acme Shop"+strings.Repeat("s", padding), 1)))
	}
}

func TestEncodedBytesAreKept(t *testing.T) {
	document := crlf(newIssuer().sign(markXML))
	if mark, err := tmch.ParseSignedMark(smdFile(document)); err != nil || string(mark.XML()) != document {
		t.Errorf("the validator's line ends were not kept (error: %v)", err)
	}
}

func TestXMLInWindows1252(t *testing.T) {
	document := newIssuer().sign(markXML)
	got, err := tmch.DecodeSignedMark(encoded(must(charmap.Windows1252.NewEncoder().String(document))))
	if string(got) != document {
		t.Errorf("not converted back (error: %v)", err)
	}
}

func TestCutOff(t *testing.T) {
	document := newIssuer().sign(markXML)
	file := smdFile(document)
	for name, whole := range map[string]string{"file": file, "base64": encoded(document), "XML": document, "filebase64": encoded(file)} {
		for length := 12; length < len(whole)-16; length += 37 {
			if _, err := tmch.ParseSignedMark(whole[:length]); !errors.Is(err, tmch.ErrCutOff) {
				t.Fatalf("%s, first %d bytes: %v", name, length, err)
			}
		}
	}
	for name, input := range map[string]string{
		"no beginning": file[len(file)/2:],
		"no last rows": smdFile(document[:len(document)-100]),
		"UTF-16":       encoded(utf16(file)[:1001]),
	} {
		_, err := tmch.ParseSignedMark(input)
		wantError(t, name, err, "cut off")
	}
}

func TestBadSignatures(t *testing.T) {
	signer := newIssuer()
	document := signer.sign(markXML)
	_, element, _ := strings.Cut(document, "\n")
	signature := regexp.MustCompile(`(?s)<ds:Signature .*</ds:Signature>`).FindString(document)
	forged := strings.Replace(markXML, "acme-shop", "victim", 1)
	inForged := func(content string) string {
		return strings.Replace(forged, "</smd:signedMark>", content+"</smd:signedMark>", 1)
	}
	for name, input := range map[string]string{
		"label changed":       strings.Replace(document, "acme-shop", "victim", 1),
		"date changed":        strings.Replace(document, "2032-", "2042-", 1),
		"reformatted":         strings.ReplaceAll(document, "\n  ", "\n"),
		"unsigned":            markXML,
		"wrapped":             inForged(element),
		"wrapped, lifted":     inForged(signature + strings.Replace(element, signature, "", 1)),
		"signature reused":    inForged(signature),
		"hidden in signature": strings.Replace(document, "</ds:Signature>", "<ds:Object>"+forged+"</ds:Object></ds:Signature>", 1),
		"two signatures":      strings.Replace(document, signature, signature+signature, 1),
		"another key":         strings.Replace(document, encoded(string(signer.validator)), encoded(string(signer.ca.Raw)), 1),
		"no certificate":      regexp.MustCompile(`<ds:KeyInfo>.*</ds:KeyInfo>`).ReplaceAllString(document, ""),
	} {
		if _, err := tmch.ParseSignedMark(input); !errors.Is(err, tmch.ErrBadSignature) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestCommentDoesNotShortenALabel(t *testing.T) {
	mark, err := tmch.ParseSignedMark(strings.Replace(newIssuer().sign(markXML), "acme-shop", "acme-s<!-- -->hop", 1))
	if err != nil || mark.Covers("acme-s") || !mark.Covers("acme-shop") {
		t.Errorf("got %v, %v", mark, err)
	}
}

func TestRefusalsQuoteNothing(t *testing.T) {
	signer := newIssuer()
	document := signer.sign(markXML)
	declaration, element, _ := strings.Cut(document, "\n")
	for _, test := range []struct{ input, want string }{
		{" \n", "is empty"},
		{"marks/secret.smd", "not its name"},
		{smdFile(document) + smdFile(document), "more than one signed mark"},
		{element + element, "more than one XML document"},
		{strings.Replace(smdFile(document), "PD94", "PD*secret*", 1), "not base64"},
		{declaration + `<!DOCTYPE x [<!ENTITY secret "a">]>` + element, "DOCTYPE"},
		{"<secret>" + element + "</secret>", "wrapped in other XML"},
		{declaration + "<secret>" + element + "</secret>", "its root must be"},
		{strings.Replace(document, "<court>", "<secret>", 1), "line 9 of its XML"},
		{strings.Replace(document, `id="m1"`, `id="secret" id="m1"`, 1), "repeats an attribute"},
		{strings.Replace(document, "rsa-sha256", "secret", 1), "signature is not valid"},
		{signer.sign(strings.Replace(markXML, "2030-", "secret", 1)), "<notBefore>"},
		{signer.sign(strings.Replace(markXML, "0017-9", "", 1)), "has no ID"},
	} {
		_, err := tmch.ParseSignedMark(test.input)
		wantError(t, test.want, err, test.want)
		if strings.Contains(fmt.Sprint(err), "secret") {
			t.Errorf("the input is quoted in: %v", err)
		}
	}
}

func TestPrintingRevealsOnlyTheID(t *testing.T) {
	mark := must(tmch.ParseSignedMark(newIssuer().sign(markXML)))
	for _, verb := range []string{"%v", "%+v", "%#v", "%s", "%q", "%x", "%d"} {
		if got := fmt.Sprintf(verb+" "+verb, mark, *mark); got != "signed mark 0017-9 signed mark 0017-9" {
			t.Errorf("%s prints %.80q", verb, got)
		}
	}
}

func TestSignedMarkLimits(t *testing.T) {
	inRoot := func(content string) string { return "<signedMark>" + content + "</signedMark>" }
	for want, input := range map[string]string{
		"larger than the limit":    strings.Repeat("A", 64*tmch.MaxSignedMarkSize),
		"more than 100 elements":   inRoot(strings.Repeat("<a>", 100_000) + strings.Repeat("</a>", 100_000)),
		"more than 20000 elements": inRoot(strings.Repeat("<a/>", 200_000)),
		"zip archive":              "PK\x03\x04\x14\x00",
		"more than 20 attributes":  inRoot("<a" + strings.Repeat(` b=""`, 1000) + "/>"),
	} {
		var err error
		if allocated := allocatedBy(func() { _, err = tmch.ParseSignedMark(input) }); allocated > 16*tmch.MaxSignedMarkSize {
			t.Errorf("%s: allocated %d bytes", want, allocated)
		}
		wantError(t, want, err, want)
	}
}

func FuzzParseSignedMark(f *testing.F) {
	// Each fuzzing process signs with its own key, so only the fields are compared.
	document := newIssuer().sign(markXML)
	want := must(tmch.ParseSignedMark(document))
	forms := savedForms(document)
	for _, name := range []string{"XML", "XML, quoted", "file", "file, UTF-16", "plain words"} {
		f.Add(forms[name])
	}
	f.Add(encoded(smdFile("<signedMark></signedMark>")))
	f.Fuzz(func(t *testing.T, input string) {
		got, err := tmch.ParseSignedMark(input)
		if err != nil {
			return
		}
		if diff := cmp.Diff(want, got, exportedOnly); diff != "" {
			t.Fatalf("accepted what was never signed:\n%s", diff)
		}
		if _, err := tmch.ParseSignedMark(encoded(string(got.XML()))); err != nil {
			t.Fatalf("what would be sent does not verify: %v", err)
		}
	})
}

func BenchmarkParseSignedMark(b *testing.B) {
	file := smdFile(newIssuer().sign(markXML))
	for b.Loop() {
		must(tmch.ParseSignedMark(file))
	}
}
