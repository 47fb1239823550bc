package sandbox_test

import (
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/sandboxtest"
)

func TestNetEPPFilesReadsAndWithdraws(t *testing.T) {
	if err := exec.Command("perl", "-MNet::EPP::Simple", "-MIO::Socket::SSL", "-e1").Run(); err != nil {
		const message = "this test needs Perl's Net::EPP (Debian: libnet-epp-perl)"
		if os.Getenv("EPP_REQUIRE_INTEROP") == "1" {
			t.Fatalf("%s: %v", message, err)
		}
		t.Skip(message)
	}
	s := sandboxtest.Start(t, sandbox.Config{})
	s.SeedContacts("owner")
	dir := t.TempDir()
	for name, content := range map[string]string{"ca.pem": s.CAPEM, "client.pem": s.ClientCertificatePEM, "client.key": s.ClientKeyPEM} {
		must(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
	}
	host, port, err := net.SplitHostPort(s.Endpoint)
	must(t, err)

	perl := exec.CommandContext(t.Context(), "perl", "testdata/net-epp.pl", host, port, dir, "acme.example", "owner")
	perl.Env = append(os.Environ(), "EPP_CLIENT_ID="+s.ClientID, "EPP_PASSWORD="+s.Password, "SMD="+s.SMD("acme").Encoded)
	output, err := perl.CombinedOutput()
	if err != nil || len(s.Creates()) != 1 {
		t.Fatalf("%v, with %d creates:\n%s", err, len(s.Creates()), output)
	}
	equal(t, string(output), "create 1001 "+s.Creates()[0].ApplicationID+"\ninfo 1000 pendingValidation owner\ndelete 1000\ninfo 2303\n")
	equal(t, []int{len(s.Ledger(sandbox.Withdrawn)), s.Stats().Logouts}, []int{1, 1})
}
