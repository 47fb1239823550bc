package clearinghouse_test

import (
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/reference"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/clearinghouse"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/sandboxtest"
)

var today = time.Date(2027, 3, 1, 16, 0, 0, 0, time.UTC)

func at(now time.Time) func() time.Time { return func() time.Time { return now } }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func issue(t *testing.T, c *clearinghouse.Clearinghouse, request clearinghouse.SMDRequest) clearinghouse.SMD {
	t.Helper()
	request.Labels = append(request.Labels, "acme")
	smd, err := c.IssueSMD(request)
	must(t, err)
	return smd
}

// wantVerdict takes a part of the refusal, or nothing for a valid mark.
func wantVerdict(t *testing.T, c *clearinghouse.Clearinghouse, encoded, label, want string) {
	t.Helper()
	_, err := c.VerifySMD(encoded, label)
	if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestIssuedMarksSatisfyOtherTools(t *testing.T) {
	for _, dialect := range []string{"rfc8334", "draft-05"} {
		c := clearinghouse.New(at(today), dialect == "draft-05")
		smd := issue(t, c, clearinghouse.SMDRequest{MarkName: `Bücher & "Söhne"`})
		t.Run(dialect+" schema", func(t *testing.T) { reference.Validate(t, reference.SchemaFor(dialect), []byte(smd.XML)) })
		t.Run(dialect+" xmlsec1", func(t *testing.T) {
			if _, err := exec.LookPath("xmlsec1"); err != nil {
				t.Skip("xmlsec1 is not installed")
			}
			dir := t.TempDir()
			must(t, c.WriteFiles(dir))
			must(t, os.WriteFile(filepath.Join(dir, "smd.xml"), []byte(smd.XML), 0o600))
			xmlsec := exec.Command("xmlsec1", "--verify", "--trusted-pem", clearinghouse.CAFile,
				"--id-attr:id", clearinghouse.SignedMarkNS.URI+":signedMark", "smd.xml")
			xmlsec.Dir = dir
			if output, err := xmlsec.CombinedOutput(); err != nil || !strings.Contains(string(output), "2/2") {
				t.Fatalf("%v\n%s", err, output)
			}
		})
	}
}

func TestDatesAndRevocation(t *testing.T) {
	c := clearinghouse.New(at(today), false)
	wantVerdict(t, c, issue(t, c, clearinghouse.SMDRequest{NotAfter: today.Add(-time.Second)}).Encoded, "acme", "expired")
	wantVerdict(t, c, issue(t, c, clearinghouse.SMDRequest{NotBefore: today.Add(time.Second)}).Encoded, "acme", "not valid yet")

	first, second := issue(t, c, clearinghouse.SMDRequest{}), issue(t, c, clearinghouse.SMDRequest{})
	wantVerdict(t, c, first.Encoded, "acme", "")
	must(t, c.RevokeSMD(first.ID))
	wantVerdict(t, c, first.Encoded, "acme", "Signed mark "+first.ID+" is revoked")
	wantVerdict(t, c, second.Encoded, "acme", "")
	must(t, c.RevokeValidator())
	wantVerdict(t, c, second.Encoded, "acme", "certificate of signed mark "+second.ID+" is revoked")
	wantVerdict(t, c, issue(t, c, clearinghouse.SMDRequest{}).Encoded, "acme", "")

	files, err := c.Files()
	must(t, err)
	const stamp = "2027-03-01T16:00:00.000Z"
	if want := "1," + stamp + "\nsmd-id,insertion-datetime\n0-0," + stamp + "\n" + first.ID + "," + stamp + "\n"; files.RevocationList != want {
		t.Errorf("got the list %q, want %q", files.RevocationList, want)
	}
	caBlock, _ := pem.Decode([]byte(files.CA))
	crlBlock, _ := pem.Decode([]byte(files.CRL))
	ca, err := x509.ParseCertificate(caBlock.Bytes)
	must(t, err)
	crl, err := x509.ParseRevocationList(crlBlock.Bytes)
	must(t, err)
	must(t, crl.CheckSignatureFrom(ca))
	if len(crl.RevokedCertificateEntries) != 1 {
		t.Errorf("the CRL has %d entries, want 1", len(crl.RevokedCertificateEntries))
	}
}

func TestMarkWithManyLabels(t *testing.T) {
	c := clearinghouse.New(at(today), false)
	var request clearinghouse.SMDRequest
	for i := range 2000 {
		request.Labels = append(request.Labels, fmt.Sprint("n", i))
	}
	wantVerdict(t, c, issue(t, c, request).Encoded, "n1999", "")
}

func rows(t *testing.T, name string) [][]string {
	t.Helper()
	var table [][]string
	for line := range strings.Lines(string(reference.Read(t, name))) {
		table = append(table, strings.Split(strings.TrimSuffix(line, "\n"), "\t"))
	}
	return table[1:]
}

func TestICANNsMarks(t *testing.T) {
	for _, row := range rows(t, "corpus/tmch/expected.tsv") {
		file, labels, signatureVerifies, checkAt := row[0], row[4], row[10] == "yes", row[15]
		t.Run(path.Base(file), func(t *testing.T) {
			now, err := time.Parse(time.RFC3339, checkAt)
			must(t, err)
			c := clearinghouse.New(at(now), false)
			encoded := strings.Split(string(reference.Read(t, "corpus/tmch/"+file)), "SMD-----")[1]
			encoded, _, _ = strings.Cut(encoded, "-----END")
			label, _, _ := strings.Cut(labels, ",")
			if !signatureVerifies {
				wantVerdict(t, c, encoded, label, "signature is not valid")
				return
			}
			wantVerdict(t, c, encoded, label, "trusted CA")
			pilot, _, _ := strings.Cut(file, "/")
			must(t, c.Trust(reference.Read(t, "corpus/tmch/"+pilot+"/ca.crt")))
			wantVerdict(t, c, encoded, "elsewhere", "does not cover")
			if clearinghouse.IsLabel(label) {
				wantVerdict(t, c, encoded, label, "")
			}
		})
	}
}

func TestChecksumVectors(t *testing.T) {
	for _, row := range rows(t, "corpus/tmch/notices/checksum-vectors.tsv") {
		notAfter, err := time.Parse(time.RFC3339, row[1])
		must(t, err)
		notice := clearinghouse.Notice{ID: row[3], NotAfter: notAfter, AcceptedAt: notAfter}
		if err := clearinghouse.New(at(notAfter), false).VerifyNotice(notice, row[0]); (err == nil) != (row[4] == "yes") {
			t.Errorf("%v: got %v", row, err)
		}
	}
}

func TestCNIS(t *testing.T) {
	s := sandboxtest.Start(t, sandbox.Config{Now: at(today)})
	s.Must(s.TMCH.AddClaim("acme"))
	claim, _ := s.TMCH.Claim("acme")
	client := http.Client{Transport: &http.Transport{TLSClientConfig: s.Server.TLS.ClientConfig(), DisableKeepAlives: true}}
	get := func(key, password string, wantStatus int) string {
		t.Helper()
		request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, s.CNISURL+"/cnis/"+key+".xml", nil)
		must(t, err)
		request.SetBasicAuth(s.CNISUsername, password)
		response, err := client.Do(request)
		must(t, err)
		defer response.Body.Close()
		body, err := io.ReadAll(response.Body)
		if err != nil || response.StatusCode != wantStatus {
			t.Fatalf("got %s (%v), want %d", response.Status, err, wantStatus)
		}
		return string(body)
	}
	get(claim.Key, "wrong", http.StatusUnauthorized)
	get(strings.ReplaceAll(claim.Key, "/", "%2F"), s.CNISPassword, http.StatusNotFound)
	notice := get(claim.Key, s.CNISPassword, http.StatusOK)
	if !strings.Contains(notice, s.TMCH.Notice("acme").ID) {
		t.Errorf("the notice has another ID: %s", notice)
	}
	s.TMCH.RemoveClaim("acme")
	get(claim.Key, s.CNISPassword, http.StatusNotFound)
	t.Run("schema", func(t *testing.T) { reference.Validate(t, reference.All, []byte(notice)) })
}
