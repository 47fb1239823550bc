package eppclient

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

func reply(code int, transactionID string) string {
	return fmt.Sprintf(`<e:epp xmlns:e="urn:ietf:params:xml:ns:epp-1.0"><e:response><e:result code="%d"><e:msg>Grüße</e:msg></e:result>`+
		`<e:trID><e:clTRID>%s</e:clTRID><e:svTRID>S-1</e:svTRID></e:trID></e:response></e:epp>`, code, transactionID)
}

func TestReplyMustBelongToItsRequest(t *testing.T) {
	request, err := DomainDelete("acme.example").Prepare()
	if err != nil {
		t.Fatal(err)
	}
	id := request.ClientTransactionID
	for name, test := range map[string]struct {
		frame           string
		failed, unknown bool
	}{
		"our ID":                    {frame: reply(1000, id)},
		"a byte-order mark":         {frame: "\uFEFF" + reply(1000, id)},
		"Latin-1":                   {frame: `<?xml version="1.0" encoding="ISO-8859-1"?>` + strings.ReplaceAll(reply(1000, id), "üß", "\xfc\xdf")},
		"no ID":                     {frame: reply(1000, "")},
		"a syntax error with no ID": {frame: reply(2001, ""), failed: true},
		"another ID":                {frame: reply(2306, "TF-OTHER"), failed: true, unknown: true},
		"a close that names no ID":  {frame: reply(2502, ""), failed: true, unknown: true},
		"a code of no RFC":          {frame: reply(2499, id), failed: true, unknown: true},
		"no code":                   {frame: reply(0, id), failed: true, unknown: true},
		"another namespace":         {frame: strings.Replace(reply(1000, id), "epp-1.0", "epp-0.4", 1), failed: true, unknown: true},
		"a DOCTYPE":                 {frame: "<!DOCTYPE epp>" + reply(1000, id), failed: true, unknown: true},
	} {
		if _, err := request.readReply([]byte(test.frame)); (err != nil) != test.failed || OutcomeUnknown(err) != test.unknown {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func allocatedBy(do func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	do()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestInputPastTheLimitsIsRefusedInBoundedMemory(t *testing.T) {
	announce := func(size uint32) func() error {
		return func() error {
			_, err := readFrame(bytes.NewReader(append(binary.BigEndian.AppendUint32(nil, size), "<epp/>"...)))
			return err
		}
	}
	parse := func(document string) func() error {
		data := []byte(document)
		return func() error {
			_, err := ParseResponse(data)
			return err
		}
	}
	for want, refuse := range map[string]func() error{
		"frame of 4294967295 bytes": announce(1<<32 - 1),
		"frame of 16777217 bytes":   announce(MaxFrameSize + 1),
		"frame of 3 bytes":          announce(3),
		"broke off after 10":        announce(MaxFrameSize),
		"nested more than 100":      parse(strings.Repeat("<a>", 100_000)),
		"more than 200000 tags":     parse("<a>" + strings.Repeat("<b/>", 4_000_000) + "</a>"),
	} {
		var err error
		if allocated := allocatedBy(func() { err = refuse() }); err == nil || !strings.Contains(err.Error(), want) || allocated > 1<<20 {
			t.Errorf("want %q within 1 MiB, got %v after %d bytes", want, err, allocated)
		}
	}
}

func TestTextThatXMLCannotCarryIsNeverSent(t *testing.T) {
	_, err := DomainCreate{Name: "acme.example", AuthInfo: "secret\x01"}.Command().Prepare()
	if err == nil || OutcomeUnknown(err) || strings.Contains(err.Error(), "secret") {
		t.Errorf("got %v", err)
	}
}

func TestDatesAsRegistriesWriteThem(t *testing.T) {
	noon := time.Date(2027, 3, 1, 12, 0, 0, 0, time.UTC)
	for text, want := range map[string]time.Time{
		"2027-03-01T12:00:00.0Z": noon, "2027-03-01T12:00:00": noon, "2027-03-01 12:00:00": noon, "2027-03-01t12:00:00.0000000z": noon,
		"<![CDATA[2027-03-01T13:00:00+0100]]>": noon, "2027-03-01 14:00:00 +02": noon, "2027-03-01": noon.Add(-12 * time.Hour),
		"01/03/2027": {}, "": {}, "0001-01-01T00:00:00Z": {},
	} {
		element, err := xmltree.Parse([]byte("<date>" + text + "</date>"))
		if got, ok := element.Time(); err != nil || !got.Equal(want) || ok == want.IsZero() {
			t.Errorf("%q: got %v, %t, %v", text, got, ok, err)
		}
	}
}

func TestNormalizeEndpoint(t *testing.T) {
	for endpoint, want := range map[string]string{
		"EPP.nic.example.": "epp.nic.example:700", "epp.nic.example:0700": "epp.nic.example:700", "::1": "[::1]:700", "[::1]:7000": "[::1]:7000",
		"tls://epp.nic.example": "", "epp.nic.example:epp": "", ":700": "",
	} {
		if got, err := NormalizeEndpoint(endpoint); got != want || (err == nil) == (want == "") {
			t.Errorf("%q: got %q, %v", endpoint, got, err)
		}
	}
}

func TestNewAuthInfoMeetsTheStrictestRules(t *testing.T) {
	for range 1000 {
		authInfo := NewAuthInfo()
		for _, rule := range []string{`^[A-Za-z0-9-]{16}$`, `[A-Z]`, `[a-z]`, `[0-9]`, `-`} {
			if !regexp.MustCompile(rule).MatchString(authInfo) {
				t.Fatalf("%q does not match %s", authInfo, rule)
			}
		}
	}
}

// Whatever readFrame accepts is the bytes that its header announced, less any padding.
func FuzzReadFrame(f *testing.F) {
	frame, err := encodeFrame([]byte(reply(1000, "TF-1")))
	if err != nil {
		f.Fatal(err)
	}
	for _, seed := range [][]byte{frame, frame[:20], slices.Concat(frame, frame), {0, 0, 0, 4}, {255, 255, 255, 255}} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, stream []byte) {
		reader := bytes.NewReader(stream)
		document, err := readFrame(reader)
		if err != nil {
			return
		}
		size := int(binary.BigEndian.Uint32(stream))
		if len(stream)-reader.Len() != size || !bytes.Equal(bytes.TrimRight(document, "\x00"), bytes.TrimRight(stream[headerSize:size], "\x00")) {
			t.Fatalf("read %q", document)
		}
		if response, err := ParseResponse(document); err == nil && response.Code < 1000 {
			t.Fatalf("code %d", response.Code)
		}
	})
}

func TestSecretsThatARegistryQuotesBackAreMasked(t *testing.T) {
	create := DomainCreate{Name: "acme.example", AuthInfo: "hush&hush"}.Command()
	for name, prose := range map[string]string{
		"as text":                     "hush&amp;hush is weak",
		"escaped":                     "hush&amp;amp;hush is weak",
		"in an attribute":             `<x a="hush&amp;hush"/>`,
		"of another command":          "<![CDATA[<domain:pw>hush</domain:pw>]]>",
		"in a registry's own element": `<authCode xmlns="urn:example:own">hush</authCode>`,
	} {
		frame := strings.Replace(reply(2306, "TF-1"), "Grüße", prose+`<code xmlns="urn:example:own">kept</code>`, 1)
		if logged := (Masked{document: []byte(frame), answers: create}).String(); strings.Contains(logged, "hush") || !strings.Contains(logged, ">kept<") {
			t.Errorf("%s: %s", name, logged)
		}
	}
}
