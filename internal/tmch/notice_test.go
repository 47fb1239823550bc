package tmch_test

import (
	"errors"
	"fmt"
	"hash/crc32"
	"strings"
	"testing"
	"time"
	"unicode"

	"github.com/google/go-cmp/cmp"

	"github.com/launchphase/terraform-provider-epp/internal/tmch"
)

const noticeXML = `<notice xmlns="urn:ietf:params:xml:ns:tmNotice-1.0">
<id>0a0b0c0d0000000000000000042</id>
<notBefore>2030-01-01T00:00:00.0Z</notBefore><notAfter>2031-01-01T00:00:00Z</notAfter><label>Acme</label>
<claim>
  <markName xmlns="urn:example:other">Not this one</markName><markName>Acme &amp; Co</markName>
  <holder entitlement="licensee"><org>Acme Ltd</org>
    <addr><street>1 High St</street><street>Floor 2</street><city>Leeds</city><sp>WYK</sp><pc>LS1</pc><cc>GB</cc></addr></holder>
  <contact type="agent"><name>Trademark Agent</name><addr><street>2 Low St</street><city>York</city><cc>GB</cc></addr>
    <voice x="12">+44.1632960001</voice><fax>+44.1632960002</fax><email>agent@acme.example</email></contact>
  <jurDesc jurCC="GB">United Kingdom</jurDesc>
  <classDesc classNum="8">Hand
     tools</classDesc>
  <goodsAndServices>Anvils</goodsAndServices>
  <notExactMatch>
    <udrp><caseNo>D-1</caseNo><udrpProvider>Example Forum</udrpProvider></udrp>
    <court><refNum>C-2</refNum><cc>GB</cc><region>England</region><courtName>Example Court</courtName></court>
  </notExactMatch>
</claim></notice>`

func TestParseNotice(t *testing.T) {
	want := &tmch.Notice{ID: "0a0b0c0d0000000000000000042", Label: "acme", NotBefore: year(2030), NotAfter: year(2031), Claims: []tmch.Claim{{
		MarkName: "Acme & Co",
		Holders: []tmch.Party{{
			Role: "licensee", Organization: "Acme Ltd",
			Address: tmch.Address{Street: []string{"1 High St", "Floor 2"}, City: "Leeds", Province: "WYK", PostalCode: "LS1", CountryCode: "GB"},
		}},
		Contacts: []tmch.Party{{
			Role: "agent", Name: "Trademark Agent", Address: tmch.Address{Street: []string{"2 Low St"}, City: "York", CountryCode: "GB"},
			Voice: tmch.Phone{Number: "+44.1632960001", Extension: "12"}, Fax: tmch.Phone{Number: "+44.1632960002"}, Email: "agent@acme.example",
		}},
		Jurisdiction: "United Kingdom", JurisdictionCode: "GB",
		Classes:          []tmch.Class{{Number: 8, Description: "Hand tools"}},
		GoodsAndServices: "Anvils",
		UDRPCases:        []tmch.UDRPCase{{CaseNumber: "D-1", Provider: "Example Forum"}},
		CourtCases:       []tmch.CourtCase{{Reference: "C-2", CountryCode: "GB", Regions: []string{"England"}, CourtName: "Example Court"}},
	}}}
	for _, form := range []string{noticeXML, "\ufeff" + noticeXML, utf16(`<?xml version="1.0" encoding="UTF-16"?>` + noticeXML)} {
		got, err := tmch.ParseNotice([]byte(form))
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%v\n%s", err, diff)
		}
	}
}

func TestNoticeText(t *testing.T) {
	text := must(tmch.ParseNotice([]byte(noticeXML))).Text()
	for _, want := range []string{
		`notice for "acme"`, "Notice ID: 0a0b0c0d0000000000000000042", "Valid until: 2031-01-01T00:00:00Z", "Mark 1 of 1: Acme & Co",
		"United Kingdom (GB)", "Goods and services: Anvils", "Class 8: Hand tools", "Holder (licensee):\n    Organization: Acme Ltd",
		"1 High St, Floor 2, Leeds, WYK, LS1, GB", "2 Low St, York, GB", "+44.1632960001 ext. 12", "Fax: +44.1632960002", "agent@acme.example",
		"not an exact match", "D-1 (Example Forum)", "C-2 (Example Court, England, GB)",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in:\n%s", want, text)
		}
	}
}

func TestUnusableNotices(t *testing.T) {
	for want, input := range map[string]string{
		"not an XML document":   "",
		"some other document":   "<html/>",
		"damaged":               noticeXML[:300],
		"DOCTYPE":               "<!DOCTYPE notice>" + noticeXML,
		"<label>":               strings.Replace(noticeXML, "<label>Acme</label>", "", 1),
		"<notAfter>":            strings.Replace(noticeXML, "2031-01-01T", "", 1),
		"<markName>":            strings.Replace(noticeXML, "Acme &amp; Co", "", 1),
		"classNum":              strings.Replace(noticeXML, `"8"`, `"eight"`, 1),
		"100 elements deep":     strings.Repeat("<a>", 1_000_000),
		"larger than the limit": strings.Repeat(" ", 8*tmch.MaxNoticeSize),
	} {
		var err error
		data := []byte(input)
		if allocated := allocatedBy(func() { _, err = tmch.ParseNotice(data) }); allocated > 6*tmch.MaxNoticeSize {
			t.Errorf("%s: allocated %d bytes", want, allocated)
		}
		wantError(t, want, err, want)
	}
}

func TestCheckNoticeID(t *testing.T) {
	expiry := time.Unix(1900000000, 0)
	idOf := func(number string) string {
		return fmt.Sprintf("%08x%s", crc32.ChecksumIEEE([]byte("acme1900000000"+number)), number)
	}
	id := idOf("0000000000000000042")
	for _, test := range []struct {
		id, label string
		notAfter  time.Time
		want      error
	}{
		{id, "acme", expiry, nil},
		{strings.ToUpper(id), "ACME", expiry.Add(time.Millisecond).In(time.FixedZone("", 3600)), nil},
		{id, "shop", expiry, tmch.ErrNoticeChecksum},
		{id, "acme", expiry.Add(time.Second), tmch.ErrNoticeChecksum},
		{id[1:], "acme", expiry, tmch.ErrNoticeIDForm},
		{id + "\n", "acme", expiry, tmch.ErrNoticeIDForm},
		{idOf("0000000000000000000"), "acme", expiry, tmch.ErrNoticeIDForm},
		{idOf("9223372036854775808"), "acme", expiry, tmch.ErrNoticeIDForm},
	} {
		if err := tmch.CheckNoticeID(test.id, test.label, test.notAfter); !errors.Is(err, test.want) {
			t.Errorf("%q for %s: got %v, want %v", test.id, test.label, err, test.want)
		}
	}
}

func FuzzParseNotice(f *testing.F) {
	f.Add([]byte(noticeXML))
	f.Fuzz(func(t *testing.T, data []byte) {
		notice, err := tmch.ParseNotice(data)
		if err != nil {
			return
		}
		if notice.ID == "" || strings.ContainsFunc(notice.Text(), func(r rune) bool { return r != '\n' && unicode.IsControl(r) }) {
			t.Errorf("no ID, or a control character, in %q", notice.Text())
		}
	})
}
