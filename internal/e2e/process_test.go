//go:build unix

package e2e

import (
	"encoding/base64"
	"encoding/json"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/clearinghouse"
)

func TestAliasesShareAJournalAndAllLogOut(t *testing.T) {
	w := start(t, sandbox.Config{})
	w.must(w.SeedContact(sandbox.Contact{ID: "rivals", Account: sandbox.Rival.ID}))
	w.configure(`
		provider "epp" {}
		provider "epp" { alias = "same" }
		provider "epp" {
			alias     = "rival"
			client_id = "rival"
			password  = "` + sandbox.Rival.Password + `"
		}
	` + portfolioOf(30, "") + applicationOf("same", "provider = epp.same") + strings.Replace(applicationOf("rival", "provider = epp.rival"), `"owner"`, `"rivals"`, 1))
	w.succeeds("apply")
	w.keepsThePromise(32)

	before := len(w.Commands())
	w.succeeds("plan", "-detailed-exitcode")
	others := slices.DeleteFunc(w.Commands()[before:], func(c sandbox.Command) bool { return c.Verb == sandbox.Login || c.Verb == sandbox.Logout })
	if len(others) != 32 {
		t.Errorf("a plan of 32 names sent %d commands besides login and logout", len(others))
	}
	w.succeeds("destroy")
	if stats := w.Stats(); stats.Logins == 0 || stats.Logouts != stats.Logins {
		t.Errorf("%d logins and %d logouts", stats.Logins, stats.Logouts)
	}
}

func TestSecretsReachNeitherLogNorStateNorJournal(t *testing.T) {
	const password = "a-long-password-for-rfc-8807"
	w := start(t, sandbox.Config{Accounts: []sandbox.Account{{ID: "acme", Password: password}}})
	smd, err := w.TMCH.IssueSMD(clearinghouse.SMDRequest{Labels: []string{"signed", "inline"}})
	w.must(err)
	w.write("acme.smd", smd.File)
	w.must(w.SetToken("acme.example", "secret-token"))
	w.write("secrets.json", `{"code": "secret-code", "token": "secret-token", "auth": "Secret-auth-1"}`)
	signed := func(label, settings string) string {
		return strings.Replace(applicationOf(label, `signed_marks_wo = [file("acme.smd")]`+"\n"+settings), "acme.example", label+".example", 1)
	}
	w.configure(`
		provider "epp" {}
		provider "epp" {
			alias                = "inline"
			signed_mark_encoding = "inline"
		}
		locals { secret = jsondecode(file("secrets.json")) }
	` + signed("signed", "") + signed("inline", "provider = epp.inline") +
		applicationOf("coded", "marks = [{ code_wo = local.secret.code }]\nallocation_token_wo = local.secret.token\nauth_info_wo = local.secret.auth"))
	w.env = append(w.env, "TF_LOG=trace", "TF_LOG_SDK_FRAMEWORK=off", "TF_LOG_PATH="+w.path("log"))

	w.must(w.AddFault(sandbox.Fault{Kind: sandbox.Refuse, Verb: sandbox.Create, Name: "acme.example", Code: 2306, Reason: "secret-code is no good"}))
	refusal, _ := w.spawn("apply").finish()
	if !strings.Contains(refusal, "[masked] is no good") {
		t.Errorf("the registry's reason is missing:\n%s", refusal)
	}
	output := w.succeeds("apply")

	journals, _ := filepath.Glob(w.path(".epp-journal/*.journal"))
	state, log := w.read("terraform.tfstate"), w.read("log")
	for _, private := range regexp.MustCompile(`"private": "([^"]*)"`).FindAllStringSubmatch(state, -1) {
		state += string(privateRecord(t, private[1]))
	}
	for _, logged := range []string{"EPP frame sent", "EPP frame received", "domain:create", "[masked]", "Filing progress"} {
		if !strings.Contains(log, logged) {
			t.Errorf("the log lacks %q", logged)
		}
	}
	signature := regexp.MustCompile(`SignatureValue[^>]*>\s*([^<\s&]{20})`).FindStringSubmatch(smd.XML)[1]
	keyLine := strings.Split(w.server.TLS.ClientKeyPEM, "\n")[1]
	places := map[string]string{"output": refusal + output, "log": log, "state": state, "journal": w.read(".epp-journal/" + filepath.Base(journals[0]))}
	for place, text := range places {
		for _, secret := range []string{password, "secret-code", "secret-token", "Secret-auth-1", w.ApplicationsFor("signed.example")[0].AuthInfo, smd.Encoded[456:500], signature, keyLine} {
			if strings.Contains(text, secret) {
				t.Errorf("the %s has %q", place, secret)
			}
		}
	}
}

// privateRecord returns what the provider keeps in a resource's private state.
func privateRecord(t *testing.T, encoded string) []byte {
	t.Helper()
	var private struct {
		Record []byte `json:"record"`
	}
	decoded, err := base64.StdEncoding.DecodeString(encoded)
	if err == nil {
		err = json.Unmarshal(decoded, &private)
	}
	if err != nil || len(private.Record) == 0 {
		t.Fatalf("private state %q: %v", decoded, err)
	}
	return private.Record
}

func TestProviderDoesNotOutliveAKilledTerraform(t *testing.T) {
	w := start(t, sandbox.Config{Settings: sandbox.Settings{Latency: 10 * time.Millisecond}})
	w.configure(portfolioOf(100, ""))
	running := make(chan *process, 1)
	w.atCreate(10, func() { _ = (<-running).Process.Kill() })
	apply := w.spawn("apply")
	running <- apply
	defer func() { _ = apply.signal(syscall.SIGKILL) }()
	if _, err := apply.finish(); err == nil {
		t.Fatal("the kill came too late")
	}
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(20 * time.Millisecond) {
		runs, _ := filepath.Glob(w.path(".epp-journal/*.run-*"))
		if stats := w.Stats(); len(runs) == 0 && stats.Logouts == stats.Logins {
			break
		}
		if time.Now().After(deadline) {
			t.Fatalf("the provider lives on: %v, %+v", runs, w.Stats())
		}
	}
	w.succeeds("apply")
	w.keepsThePromise(100)
}
