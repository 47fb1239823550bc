package tmch_test

import (
	"errors"
	"path"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/launchphase/terraform-provider-epp/internal/reference"
	"github.com/launchphase/terraform-provider-epp/internal/tmch"
)

const corpus = "corpus/tmch/"

func readCorpus(t *testing.T, name string) string {
	t.Helper()
	return string(reference.Read(t, corpus+name))
}

func readTSV(t *testing.T, name string, wantRows int) []map[string]string {
	t.Helper()
	lines := strings.Split(strings.TrimSpace(readCorpus(t, name)), "\n")
	header := strings.Split(lines[0], "\t")
	var rows []map[string]string
	for _, line := range lines[1:] {
		row := map[string]string{}
		for i, cell := range strings.Split(line, "\t") {
			row[header[i]] = cell
		}
		rows = append(rows, row)
	}
	if len(rows) != wantRows {
		t.Fatalf("%s has %d rows, want %d", name, len(rows), wantRows)
	}
	return rows
}

func instant(value string) time.Time { return must(time.Parse(time.RFC3339, value)) }

func TestICANNMarks(t *testing.T) {
	verdicts := map[string]error{
		"valid": nil, "bad-signature": tmch.ErrBadSignature, "cert-revoked": tmch.ErrCertificateRevoked, "smd-revoked": tmch.ErrRevoked,
	}
	// The two pilot CAs share a name, and each must be held to its own CRL.
	cas := readCorpus(t, "pilot-2013/ca.crt") + readCorpus(t, "pilot-2022/ca.crt")
	crls := readCorpus(t, "pilot-2022/ca.crl") + readCorpus(t, "pilot-2013/ca.crl")
	trusts := map[string][]*tmch.Trust{}
	for _, list := range reference.Glob(t, corpus+"*/smdrl-*.csv") {
		folder := path.Base(path.Dir(list))
		trusts[folder] = append(trusts[folder], must(tmch.NewTrust(cas, crls, string(reference.Read(t, list)))))
	}
	for _, row := range readTSV(t, "expected.tsv", 85) {
		file := row["file"]
		mark, err := tmch.ParseSignedMark(readCorpus(t, file))
		folder, _, _ := strings.Cut(file, "/")
		for _, trust := range trusts[folder] {
			if err == nil {
				err = trust.Verify(mark, instant(row["check_at"]))
			}
		}
		if want, known := verdicts[row["verdict"]]; !known || !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %s", file, err, row["verdict"])
		}
		if mark == nil {
			continue
		}
		want := &tmch.SignedMark{
			ID: row["smd_id"], MarkName: row["mark_name"], Issuer: "ICANN TMCH TESTING TMV",
			NotBefore: instant(row["not_before"]), NotAfter: instant(row["not_after"]),
		}
		if labels := strings.Trim(row["labels"], "-"); labels != "" {
			want.Labels = strings.Split(labels, ",")
		}
		if diff := cmp.Diff(want, mark, exportedOnly); diff != "" {
			t.Errorf("%s:\n%s", file, diff)
		}
	}
}

func TestICANNMarksInSavedForms(t *testing.T) {
	for _, file := range []string{"pilot-2022/basic/active.smd", "pilot-2013/smd/Court-Agent-Chinese-Revoked.smd"} {
		checkSavedForms(t, string(must(tmch.DecodeSignedMark(readCorpus(t, file)))))
	}
}

func TestICANNMarkWithAlteredKeyInfo(t *testing.T) {
	document := string(must(tmch.DecodeSignedMark(readCorpus(t, "pilot-2022/basic/active.smd"))))
	_, err := tmch.ParseSignedMark(strings.ReplaceAll(document, "&#13;", ""))
	wantError(t, "carriage returns dropped", err, "key information was changed")
}

func TestPilotMarkUnderProductionCAs(t *testing.T) {
	trust := must(tmch.NewTrust(
		readCorpus(t, "production/ca-2013.crt")+readCorpus(t, "production/ca-2022.crt"),
		readCorpus(t, "production/ca-2013.crl")+readCorpus(t, "production/ca-2022.crl"), ""))
	mark := must(tmch.ParseSignedMark(readCorpus(t, "pilot-2022/basic/active.smd")))
	if err := trust.Verify(mark, year(2023)); !errors.Is(err, tmch.ErrUntrusted) {
		t.Errorf("got %v", err)
	}
}

func TestChecksumVectors(t *testing.T) {
	for _, row := range readTSV(t, "notices/checksum-vectors.tsv", 7) {
		if err := tmch.CheckNoticeID(row["notice_id"], row["label"], instant(row["not_after"])); (err == nil) != (row["valid"] == "yes") {
			t.Errorf("%s: got %v, want valid: %s", row["notice_id"], err, row["valid"])
		}
	}
}

func TestSampleNotices(t *testing.T) {
	for _, file := range []string{"notices/rfc9361-figure16-notice.xml", "notices/ari-sample-notice.xml"} {
		document := readCorpus(t, file)
		notice, err := tmch.ParseNotice([]byte(document))
		if err != nil {
			t.Fatalf("%s: %v", file, err)
		}
		if err := tmch.CheckNoticeID(notice.ID, notice.Label, notice.NotAfter); err != nil || len(notice.Claims) != 4 {
			t.Errorf("%s: %d claims, %v", file, len(notice.Claims), err)
		}
		// Every value in the claims must reach the reader.
		_, claims, _ := strings.Cut(document, "<tmNotice:claim>")
		for piece := range strings.SplitSeq(claims, "<") {
			_, value, _ := strings.Cut(piece, ">")
			if value = strings.Join(strings.Fields(value), " "); !strings.Contains(notice.Text(), value) {
				t.Errorf("%s: the text lacks %q", file, value)
			}
		}
	}
}
