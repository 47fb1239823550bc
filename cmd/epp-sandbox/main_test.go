package main

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/clearinghouse"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

const guideFile = "../../templates/guides/sandbox.md.tmpl"

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, name string) string {
	t.Helper()
	content, err := os.ReadFile(name)
	must(t, err)
	return string(content)
}

// startServer runs serve in a folder whose name needs quoting, and returns it once it is ready.
func startServer(t *testing.T, args ...string) (dir string, stop func()) {
	t.Helper()
	dir = filepath.Join(t.TempDir(), "it's a $HOME")
	t.Setenv(dirVariable, dir)
	ctx, cancel := context.WithCancel(t.Context())
	printed, stdout := io.Pipe()
	var stderr bytes.Buffer
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer stdout.Close()
		if code := run(ctx, append([]string{"serve"}, args...), stdout, &stderr); code != 0 {
			t.Errorf("serve exited with %d: %s", code, &stderr)
		}
	}()
	stop = func() {
		cancel()
		<-done
	}
	t.Cleanup(stop)
	exports := make([]byte, 1<<16)
	n, err := printed.Read(exports)
	must(t, err)
	if got := read(t, filepath.Join(dir, envFile)); got != string(exports[:n]) {
		t.Fatalf("the env file has %q, and serve printed %q", got, exports[:n])
	}
	return dir, stop
}

// expect runs a command line and returns its output, which must hold want.
func expect(t *testing.T, code int, line, want string) string {
	t.Helper()
	var output bytes.Buffer
	got := run(t.Context(), strings.Fields(line), &output, &output)
	if squeezed := strings.Join(strings.Fields(output.String()), " "); got != code || !strings.Contains(squeezed, want) {
		t.Errorf("%s: exit %d, want %d with %q:\n%s", line, got, code, want, &output)
	}
	return output.String()
}

func TestEnvironmentLogsIn(t *testing.T) {
	dir, _ := startServer(t, "--dialect", "ari", "--account", "brand:it's-secret", "--fee-versions", "0.6,0.11")
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no POSIX shell")
	}
	const script = `. "$1" && printf '%s\n' "$EPP_ENDPOINT" "$EPP_CLIENT_ID" "$EPP_PASSWORD" \
		"$EPP_CLIENT_CERTIFICATE_FILE" "$EPP_CLIENT_KEY_FILE" "$EPP_CA_CERTIFICATE_FILE"`
	output, err := exec.Command("sh", "-c", script, "sh", filepath.Join(dir, envFile)).Output()
	must(t, err)
	values := strings.Split(string(output), "\n")
	certificate, err := tls.LoadX509KeyPair(values[3], values[4])
	must(t, err)
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM([]byte(read(t, values[5])))
	conn, err := tls.Dial("tcp", values[0], &tls.Config{Certificates: []tls.Certificate{certificate}, RootCAs: roots})
	must(t, err)
	defer conn.Close()
	receive := func(want string) {
		t.Helper()
		if frame, err := wire.ReadFrame(conn); !bytes.Contains(frame, []byte(want)) {
			t.Fatalf("got %s (%v), want %s", frame, err, want)
		}
	}
	receive("fee-0.11")

	e := wire.EPP
	login := e.El("epp", e.El("command", e.El("login", e.Text("clID", values[1]), e.Text("pw", values[2]),
		e.El("options", e.Text("version", "1.0"), e.Text("lang", "en")), e.El("svcs"))))
	expect(t, 0, "fault refuse --code 2104 --command login", "")
	expect(t, 0, "set --odd-prefixes", "")
	for _, want := range []string{`ns0:result code="2104"`, `ns0:result code="1000"`} {
		_, err = conn.Write(wire.Frame(login.Document(false)))
		must(t, err)
		receive(want)
		expect(t, 0, "set --latency 1ms", "")
	}
	expect(t, 0, "list commands", "brand login - - - 2104 refuse")
	expect(t, 0, "list sessions", "1 1 0 0 1 1")
	expect(t, 0, "drop", "")
	expect(t, 0, "list sessions", "1 1 0 0 0 1")
}

func TestOperatorCommands(t *testing.T) {
	dir, _ := startServer(t, "--phase", "sunrise", "--phase", "custom:early=registrations,mark")
	for _, step := range []struct {
		code       int
		line, want string
	}{
		{0, "phase", "sunrise=applications,mark custom:early=registrations,mark"},
		{0, "schedule open@example --at 2999-03-01T17:00+01:00 --late 3s --price 25.00 --claims shop", "2999-03-01T16:00:00Z"},
		{0, "phase", "open@example=registrations from 2999-03-01T16:00:03Z"},
		{1, "schedule open@other --at 1h", "does not serve .other"},
		{1, "schedule open", "with --at"},
		{0, "phase claims:landrush", "claims:landrush=registrations,notices"},
		{1, "phase dawn", `no phase "dawn"`},
		{0, "seed application Bücher.example b.example c.example", "APP-000003"},
		{0, "seed application bücher.example --account rival", "APP-000004"},
		{1, "allocate bücher.example", "APP-000001 (acme), APP-000004 (rival)"},
		{0, "change APP-000001 --registrant owner --nameservers NS1.example.net.,ns2.example.net --ds 1:13:2:ab", ""},
		{0, "validate bücher.example --account acme", "APP-000001 (xn--bcher-kva.example): validated"},
		{0, "allocate APP-000001", "allocated"},
		{0, "status b.example custom:inReview", ""},
		{0, "list", "b.example acme landrush custom:inReview"},
		{0, "invalidate b.example --reason typo", "invalid"},
		{0, "reject b.example", "rejected"},
		{1, "validate b.example", "cannot become validated"},
		{0, "withdraw c.example", "withdrawn"},
		{0, "list messages", "rival"},
		{1, "change bücher.example", "say what to change"},
		{1, "change bücher.example --statuses onFire", "not a status"},
		{0, "change bücher.example --statuses serverHold", ""},
		{0, "transfer bücher.example rival", ""},
		{0, "list domains", "xn--bcher-kva.example rival landrush owner ns1.example.net,ns2.example.net serverHold"},
		{0, "delete domain bücher.example", ""},
		{0, "seed domain d.example", ""},
		{1, "restore d.example", "not in redemption"},
		{0, "set --sponsor-suffix -1 --omit registrant,contacts --min-label-length 3", ""},
		{0, "set --sponsor-suffix none --omit none --refused-extension none", ""},
		{1, "set --sponsor-suffix -far-too-long-for-epp", "over 16 characters"},
		{2, "set --omit everything", "use any of [launch-status"},
		{0, "fault no-reply --launch with", ""},
		{0, "list faults", "no-reply - - - 0 1 with"},
		{0, "seed contact owner", ""},
		{0, "change-contact owner --email new@brands.example", ""},
		{0, "list contacts", "new@brands.example"},
		{0, "seed host ns.a.example", ""},
		{0, "change-host ns.a.example --addresses 192.0.2.1", ""},
		{0, "list hosts", "192.0.2.1"},
		{1, "notice shop", "not on the claims list"},
		{0, "claim shop.example", ""},
		{0, "notice shop", "0000000000000000001 2"},
		{0, "price a.example 350.00 --application-fee 50", ""},
		{1, "price standard ten", "not an amount"},
		{1, "token a.test secret", "not directly under .example"},
		{1, "message nobody hello", "no account"},
		{0, "unlock acme", ""},
		{1, "fault late-reply", "needs a delay"},
		{0, "fault hang-up-after --command create --skip 2", ""},
		{0, "list faults", "hang-up-after create - - 2 1"},
		{1, "set --quote-currency euro", "not a currency"},
		{2, "set --poll sometimes", "use one of"},
		{1, "serve", "already running"},
	} {
		expect(t, step.code, step.line, step.want)
	}

	var ledger []map[string]string
	must(t, json.Unmarshal([]byte(expect(t, 0, "list ledger --json", "")), &ledger))
	if len(ledger) != 3 || ledger[0]["event"] != "awarded" || ledger[1]["application_id"] != "APP-000003" {
		t.Errorf("got the ledger %v", ledger)
	}

	smd := expect(t, 0, "issue-smd acme bücher --not-after 2100-01-01", "U-labels: acme, xn--bcher-kva")
	id := strings.Fields(smd)[3]
	expect(t, 0, "revoke "+id, "")
	if list := read(t, filepath.Join(dir, clearinghouse.RevocationListFile)); !strings.Contains(list, id) {
		t.Errorf("%s is not in the list %s", id, list)
	}
}

func TestRedemptionCommands(t *testing.T) {
	startServer(t, "--redemption")
	expect(t, 0, "seed domain bücher.example", "")
	expect(t, 0, "start-redemption bücher.example", "")
	expect(t, 0, "list domains", "pendingDelete")
	expect(t, 0, "restore bücher.example", "")
	expect(t, 0, "list domains", "open - - - 2")
}

func TestOtherFlagsOverrideLike(t *testing.T) {
	want := sandbox.LikeNamingo(sandbox.Config{TLD: "example"})
	want.Redemption = false
	want.Settings.IdleTimeout = 0
	want.Habits.HideApplicationID = false
	want.Habits.Poll = ""
	want.Phases = []sandbox.Phase{sandbox.Sunrise}
	const others = "--redemption=false --idle-timeout 0 --hide-application-id=false --poll default --phase sunrise"
	for _, line := range []string{"--like namingo " + others, others + " --like namingo"} {
		var options serveOptions
		_, err := options.parse(strings.Fields(line), io.Discard)
		must(t, err)
		if diff := cmp.Diff(want, options.config); diff != "" {
			t.Errorf("%s (-want +got):\n%s", line, diff)
		}
	}
	expect(t, 2, "serve --like other", "use one of [centralnic godaddy")
}

func TestGuideListsTheFlagsOfLikeNamingo(t *testing.T) {
	_, section, _ := strings.Cut(read(t, guideFile), "| Area | Flags |")
	table, _, _ := strings.Cut(section, "\n\n")
	var args []string
	for _, quoted := range regexp.MustCompile("`(.*?)`").FindAllStringSubmatch(table, -1) {
		args = append(args, strings.Fields(quoted[1])...)
	}
	var options serveOptions
	_, err := options.parse(args, io.Discard)
	must(t, err)
	if diff := cmp.Diff(sandbox.LikeNamingo(sandbox.Config{TLD: "example"}), options.config); diff != "" {
		t.Errorf("(-LikeNamingo +guide):\n%s", diff)
	}
}

func TestControlNeedsTheToken(t *testing.T) {
	dir, stop := startServer(t)
	other := t.TempDir()
	must(t, writeFile(other, controlFile, strings.Replace(read(t, filepath.Join(dir, controlFile)), `"token":"`, `"token":"x`, 1)))
	t.Setenv(dirVariable, other)
	expect(t, 1, "list", "token is not this sandbox's")

	stop()
	t.Setenv(dirVariable, dir)
	expect(t, 1, "list", "no sandbox is running")
	if _, err := os.Stat(filepath.Join(dir, envFile)); err == nil {
		t.Error("the env file outlived the server")
	}
}

func TestUsage(t *testing.T) {
	t.Setenv(dirVariable, t.TempDir())
	expect(t, 0, "version", "epp-sandbox dev")
	expect(t, 2, "", "Usage")
	expect(t, 2, "frobnicate", "no command")
	expect(t, 2, "allocate", "usage: epp-sandbox allocate")
	expect(t, 2, "serve --fee-versions 0.22", "no fee version")
	expect(t, 1, "serve --listen :0", "loopback only")
	expect(t, 0, "help serve", "-dialect")
	guide := read(t, guideFile)
	for _, c := range append(commands, subcommand{syntax: serveSyntax}, subcommand{syntax: startSyntax}) {
		expect(t, 0, "--help", c.summary)
		if !strings.Contains(guide, "`"+c.name) {
			t.Errorf("the guide does not describe %s", c.name)
		}
		for line := range strings.Lines(expect(t, 0, c.name+" --help", c.summary)) {
			if name, isFlag := strings.CutPrefix(line, "  -"); isFlag && !strings.Contains(guide, "--"+strings.Fields(name)[0]) {
				t.Errorf("the guide does not describe --%s of %s", strings.Fields(name)[0], c.name)
			}
		}
	}
}
