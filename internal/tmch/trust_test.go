package tmch_test

import (
	"encoding/pem"
	"errors"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/launchphase/terraform-provider-epp/internal/tmch"
)

const revocationList = "1,2031-01-01T00:00:00.0Z\nsmd-id,insertion-datetime\n0005-9,2030-06-01T00:00:00.0Z\n0017-9,2030-07-01T12:00:00.0Z\n"

func TestVerify(t *testing.T) {
	ours, namesake := newIssuer(), newIssuer()
	mark, legacy := must(tmch.ParseSignedMark(ours.sign(markXML))), must(tmch.ParseSignedMark(ours.sign(legacyXML)))
	both := namesake.caPEM() + ours.caPEM()
	trust := func(ca, crl, list string) *tmch.Trust { return must(tmch.NewTrust(ca, crl, list)) }
	for name, test := range map[string]struct {
		trust *tmch.Trust
		mark  *tmch.SignedMark
		at    time.Time
		want  error
	}{
		"first instant":         {nil, mark, year(2030), nil},
		"last instant":          {trust("", "", ""), mark, year(2032), nil},
		"early":                 {nil, mark, year(2030).Add(-time.Second), tmch.ErrNotYetValid},
		"late":                  {nil, mark, year(2032).Add(time.Second), tmch.ErrExpired},
		"no expiry":             {nil, legacy, year(2035), nil},
		"certificate early":     {nil, legacy, year(2028), tmch.ErrNotYetValid},
		"certificate late":      {nil, legacy, year(2036), tmch.ErrExpired},
		"CA late":               {trust(both, "", ""), legacy, year(2035), tmch.ErrUntrusted},
		"another CA":            {trust(namesake.caPEM(), "", ""), mark, year(2031), tmch.ErrUntrusted},
		"on the namesake's CRL": {trust(both, namesake.crlPEM(2030, validatorSerial)+ours.crlPEM(2030, 99), ""), mark, year(2031), nil},
		"on the CRL":            {trust(both, namesake.crlPEM(2030, 99)+ours.crlPEM(2030, validatorSerial), ""), mark, year(2031), tmch.ErrCertificateRevoked},
		"on the list":           {trust("", "", revocationList), mark, year(2031), tmch.ErrRevoked},
		"not on the list":       {trust("", "", revocationList), legacy, year(2031), nil},
		"never parsed":          {nil, &tmch.SignedMark{}, year(2031), tmch.ErrBadSignature},
	} {
		if err := test.trust.Verify(test.mark, test.at); !errors.Is(err, test.want) {
			t.Errorf("%s: got %v, want %v", name, err, test.want)
		}
	}
}

func TestStale(t *testing.T) {
	ca := newIssuer()
	trust := must(tmch.NewTrust(ca.caPEM(), ca.crlPEM(2031, 1)+ca.crlPEM(2029, 1), revocationList))
	for at, want := range map[time.Time]int{year(2031).Add(24 * time.Hour): 0, year(2031).Add(25 * time.Hour): 1, year(2033): 2} {
		if got := trust.Stale(at); len(got) != want {
			t.Errorf("at %v: %q, want %d sentences", at, got, want)
		}
	}
	if got := (*tmch.Trust)(nil).Stale(year(2033)); got != nil {
		t.Errorf("no lists: %q", got)
	}
	undated := must(tmch.NewTrust("", "", strings.Replace(revocationList, "2031-01-01T00:00:00.0Z", "01/02/2031 00:00", 1)))
	if got := undated.Stale(year(2031)); len(got) != 1 || !strings.Contains(got[0], "cannot be read") {
		t.Errorf("ambiguous date: %q", got)
	}
}

func TestSavedCertificatesAndCRLs(t *testing.T) {
	ca := newIssuer()
	mark := must(tmch.ParseSignedMark(ca.sign(markXML)))
	der := func(file string) string { block, _ := pem.Decode([]byte(file)); return string(block.Bytes) }
	for name, save := range map[string]func(string) string{
		"Windows":       func(file string) string { return "\ufeff" + crlf(file) },
		"UTF-16":        func(file string) string { return encoded(utf16(crlf(file))) },
		"indented":      func(file string) string { return "Subject: Example CA\n\n" + withMargin("  ", file) },
		"joined":        func(file string) string { return strings.TrimSpace(file) + "\ufeff" + file },
		"DER":           der,
		"base64 of DER": func(file string) string { return encoded(der(file)) },
	} {
		trust, err := tmch.NewTrust(save(ca.caPEM()), save(ca.crlPEM(2030, validatorSerial)), "")
		if err != nil || !errors.Is(trust.Verify(mark, year(2031)), tmch.ErrCertificateRevoked) {
			t.Errorf("%s: the revocation was missed (error: %v)", name, err)
		}
	}
}

func TestUnusableCertificatesAndCRLs(t *testing.T) {
	signer := newIssuer()
	ca, crl := signer.caPEM(), signer.crlPEM(2030, 1)
	lines := strings.SplitAfter(crl, "\n")
	for _, test := range []struct{ ca, crl, field, want string }{
		{"tmch.crt", "", "ca_certificates", "not its name"},
		{"\n", "", "ca_certificates", "no BEGIN CERTIFICATE"},
		{crl, "", "ca_certificates", "not of type CERTIFICATE"},
		{ca + ca[:200], "", "ca_certificates", "cut off"},
		{strings.Repeat("a", tmch.MaxTrustFileSize+1), "", "ca_certificates", "limit"},
		{"", crl, "crl", "set ca_certificates too"},
		{newIssuer().caPEM(), crl, "crl", "not signed by any"},
		{ca, crl[100:] + crl, "crl", "cut off"},
		{ca, strings.Replace(crl, lines[2], "", 1), "crl", "cannot be read"},
	} {
		_, err := tmch.NewTrust(test.ca, test.crl, "")
		wantTrustError(t, test.want, err, test.field, test.want)
	}
}

var savedRevocationLists = map[string]string{
	"Windows":     "\ufeff" + crlf(revocationList),
	"UTF-16":      encoded(utf16(strings.ReplaceAll(revocationList, ",", "\t"))),
	"blank lines": strings.ReplaceAll(revocationList, "\n", " \n\n"),
	"offset":      strings.ReplaceAll(revocationList, "Z", "+0000"),
	"no line end": strings.TrimSpace(revocationList),
	"spreadsheet": "sep=;\n1;2031-01-01 00:00:00;\n\"SMD-ID\";\"insertion-datetime\";\n\"0017-9\";01.07.2030 12:00;\n;;\n",
}

func TestSavedRevocationLists(t *testing.T) {
	mark := must(tmch.ParseSignedMark(newIssuer().sign(markXML)))
	for name, file := range savedRevocationLists {
		trust, err := tmch.NewTrust("", "", file)
		if err != nil || !errors.Is(trust.Verify(mark, year(2031)), tmch.ErrRevoked) || trust.Stale(year(2031)) != nil {
			t.Errorf("%s: misread (error: %v)", name, err)
		}
	}
}

func TestDamagedRevocationLists(t *testing.T) {
	for file, want := range map[string]string{
		"\n":                       "no header line",
		"smdrl.csv":                "not its name",
		"<html>Sign in</html>":     "no header line",
		"2" + revocationList[1:]:   "version 2",
		revocationList + "2-Feb,x": "line 5",
		strings.Replace(revocationList, "Z\n0017", "Z0017", 1):  "line 3",
		"1,2031-01-01T00:00:00.0Z\nsmd-id,insertion-datetime\n": "cut off after its header",
	} {
		_, err := tmch.NewTrust("", "", file)
		wantTrustError(t, file, err, "smd_revocation_list", want)
	}
	// Nothing in the format shows a cut between two entries.
	for length := 1; length < len(revocationList); length++ {
		cut := revocationList[:length]
		if _, err := tmch.NewTrust("", "", cut); err == nil && !strings.HasSuffix(strings.TrimSpace(cut), "Z") {
			t.Errorf("accepted %q", cut)
		}
	}
}

func FuzzRevocationList(f *testing.F) {
	f.Add(revocationList)
	mark := must(tmch.ParseSignedMark(newIssuer().sign(markXML)))
	for _, file := range savedRevocationLists {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file string) {
		trust, err := tmch.NewTrust("", "", file)
		if err != nil {
			wantTrustError(t, "refusal", err, "smd_revocation_list", "")
			return
		}
		listed := strings.Contains(file, "\nsmd-id,insertion-datetime\n0005-9,2030-06-01T00:00:00.0Z\n0017-9,") &&
			utf8.ValidString(file) && !strings.ContainsAny(file, "\"\x00")
		if listed && !errors.Is(trust.Verify(mark, year(2031)), tmch.ErrRevoked) {
			t.Error("an entry was dropped")
		}
	})
}
