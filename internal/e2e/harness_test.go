//go:build unix

package e2e

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/sandboxtest"
)

// scratch holds the built providers for the whole run, and their temporary files.
var scratch string

func TestMain(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "epp-e2e"); err != nil {
		log.Fatal(err)
	}
	code := m.Run()
	os.RemoveAll(scratch)
	os.Exit(code)
}

// pluginDir builds a provider on first need, and returns a folder for terraform init -plugin-dir.
func pluginDir(name, mainPackage string) func() (string, error) {
	return sync.OnceValues(func() (string, error) {
		dir := filepath.Join(scratch, name)
		binary := filepath.Join(dir, "registry.terraform.io/launchphase/epp/0.0.1", runtime.GOOS+"_"+runtime.GOARCH, "terraform-provider-epp")
		if output, err := exec.Command("go", "build", "-trimpath", "-ldflags", "-s -w", "-o", binary, mainPackage).CombinedOutput(); err != nil {
			return "", fmt.Errorf("%w: %s", err, output)
		}
		return dir, nil
	})
}

var builtProvider = pluginDir("provider", "../..")

// workspace is a Terraform folder whose environment reaches a sandbox.
type workspace struct {
	*sandbox.Registry
	t      testing.TB
	server *sandbox.Server
	dir    string
	env    []string
}

// Most of the time goes into starting short-lived processes, and these make that cheaper.
var cheapProcesses = []string{"GOGC=off", "GOMEMLIMIT=512MiB", "GOMAXPROCS=1", "TF_DISABLE_PLUGIN_TLS=1"}

func start(t *testing.T, config sandbox.Config) *workspace {
	t.Helper()
	t.Parallel()
	registry := sandboxtest.Start(t, config)
	registry.SeedContacts("owner", "other")
	w := newWorkspace(t, registry.Registry, registry.Server, builtProvider)
	w.env = append(w.env, cheapProcesses...)
	return w
}

// cleanEnvironment has nothing of the user's that could aim a test at another registry.
func cleanEnvironment() []string {
	environment := slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return strings.HasPrefix(variable, "TF_") || strings.HasPrefix(variable, "EPP_")
	})
	return append(environment, "CHECKPOINT_DISABLE=1", "TF_INPUT=0", "TF_CLI_ARGS=-no-color", "TMPDIR="+scratch)
}

func newWorkspace(t testing.TB, registry *sandbox.Registry, server *sandbox.Server, plugins func() (string, error)) *workspace {
	w := &workspace{Registry: registry, t: t, server: server, dir: t.TempDir()}
	dir, err := plugins()
	w.must(err)
	account := registry.Config().Accounts[0]
	w.env = append(cleanEnvironment(),
		"TF_CLI_ARGS_init=-plugin-dir="+dir, "TF_CLI_CONFIG_FILE="+w.write("terraformrc", ""),
		"EPP_ENDPOINT="+server.Endpoint, "EPP_CLIENT_ID="+account.ID, "EPP_PASSWORD="+account.Password,
		"EPP_CA_CERTIFICATE_FILE="+w.write("ca.pem", server.TLS.CAPEM),
		"EPP_CLIENT_CERTIFICATE_FILE="+w.write("client.pem", server.TLS.ClientCertificatePEM),
		"EPP_CLIENT_KEY_FILE="+w.write("client.key", server.TLS.ClientKeyPEM),
		"EPP_CNIS_URL="+server.CNISURL, "EPP_CNIS_USERNAME="+server.CNISUsername, "EPP_CNIS_PASSWORD="+server.CNISPassword)
	return w
}

// sibling is another folder, with a state of its own and the same journal.
func (w *workspace) sibling() *workspace {
	other := newWorkspace(w.t, w.Registry, w.server, builtProvider)
	other.env = append(other.env, "EPP_JOURNAL_DIR="+w.path(".epp-journal"))
	return other
}

func (w *workspace) must(err error) {
	w.t.Helper()
	if err != nil {
		w.t.Fatal(err)
	}
}

func (w *workspace) path(name string) string { return filepath.Join(w.dir, name) }

func (w *workspace) write(name, content string) string {
	w.t.Helper()
	w.must(os.WriteFile(w.path(name), []byte(content), 0o600))
	return w.path(name)
}

const requiredProviders = "terraform {\n  required_providers {\n    epp = { source = \"launchphase/epp\" }\n  }\n}\n"

func (w *workspace) configure(body string) {
	w.t.Helper()
	w.write("main.tf", requiredProviders+body)
	if _, err := os.Stat(w.path(".terraform")); err != nil {
		w.succeeds("init")
	}
}

// process is a Terraform that leads a process group, as one started from a shell does.
type process struct {
	*exec.Cmd
	output bytes.Buffer
}

func (w *workspace) spawn(arguments ...string) *process {
	w.t.Helper()
	if arguments[0] == "apply" || arguments[0] == "destroy" {
		arguments = slices.Insert(slices.Clone(arguments), 1, "-auto-approve")
	}
	p := &process{Cmd: exec.CommandContext(w.t.Context(), "terraform", arguments...)}
	p.Dir, p.Env, p.Stdout, p.Stderr, p.SysProcAttr = w.dir, w.env, &p.output, &p.output, &syscall.SysProcAttr{Setpgid: true}
	p.Cancel = func() error { return p.signal(syscall.SIGKILL) }
	w.must(p.Start())
	return p
}

func (p *process) signal(signal syscall.Signal) error { return syscall.Kill(-p.Process.Pid, signal) }

// finish returns the output on one line, since Terraform wraps it.
func (p *process) finish() (string, error) {
	err := p.Wait()
	return strings.Join(strings.Fields(p.output.String()), " "), err
}

func (w *workspace) succeeds(arguments ...string) string {
	w.t.Helper()
	output, err := w.spawn(arguments...).finish()
	if err != nil {
		w.t.Fatalf("terraform %s: %v\n%.8000s", arguments, err, output)
	}
	return output
}

func (w *workspace) fails(saying string, arguments ...string) {
	w.t.Helper()
	if output, err := w.spawn(arguments...).finish(); err == nil || !strings.Contains(output, saying) {
		w.t.Fatalf("terraform %s should fail with %q, and gave %v\n%s", arguments, saying, err, output)
	}
}

func (w *workspace) loseJournal() { w.must(os.RemoveAll(w.path(".epp-journal"))) }

func (w *workspace) read(name string) string {
	w.t.Helper()
	content, err := os.ReadFile(w.path(name))
	w.must(err)
	return string(content)
}

// inState is the state's attributes, without the private part, so that a match is one that the user can see.
func (w *workspace) inState() string {
	w.t.Helper()
	return regexp.MustCompile(`"private": ?"[^"]*"`).ReplaceAllString(w.read("terraform.tfstate"), "")
}

// keepsThePromise checks that nothing was filed twice, and that the state has
// each application by its ID or as an unconfirmed transaction.
func (w *workspace) keepsThePromise(applications int) {
	w.t.Helper()
	state, held := w.inState(), map[string]bool{}
	for _, application := range w.Applications() {
		key := application.Name + " for " + application.Registrant
		if held[key] {
			w.t.Errorf("%s was filed twice", key)
		}
		held[key] = true
		if !strings.Contains(state, strconv.Quote(application.ID)) && !strings.Contains(state, strconv.Quote(application.ClientTRID)) {
			w.t.Errorf("%s (%s) is an orphan", application.ID, key)
		}
	}
	if len(held) != applications {
		w.t.Errorf("the registry has %d applications, want %d", len(held), applications)
	}
}

func (w *workspace) wantLedger(event sandbox.Event, want int) {
	w.t.Helper()
	if got := w.Ledger(event); len(got) != want {
		w.t.Errorf("the ledger has %d entries of %s, want %d: %v", len(got), event, want, got)
	}
}

// atCreate calls act when the registry has carried out its nth domain create and has not yet answered.
func (w *workspace) atCreate(n int32, act func()) {
	var creates atomic.Int32
	w.SetHooks(sandbox.Hooks{After: func(command sandbox.Command) {
		if command.Verb == sandbox.Create && command.Object == sandbox.DomainObject && creates.Add(1) == n {
			act()
		}
	}})
}

func applicationOf(label, settings string) string {
	return fmt.Sprintf("resource \"epp_launch_application\" %q {\nname = \"acme.example\"\nphase = \"landrush\"\nregistrant = \"owner\"\n%s\n}\n", label, settings)
}

func namesUpTo(count int) string {
	return fmt.Sprintf(`[for i in range(%d) : "name-${i}.example"]`, count)
}

func applicationsOf(count int) string {
	return "resource \"epp_launch_application\" \"many\" {\nfor_each = { for name in " + namesUpTo(count) + " : name => name }\nname = each.key\nphase = \"landrush\"\nregistrant = \"owner\"\n}\n"
}

func portfolioOf(count int, settings string) string {
	return "resource \"epp_launch_portfolio\" \"many\" {\nnames = " + namesUpTo(count) + "\nphase = \"landrush\"\nregistrant = \"owner\"\n" + settings + "\n}\n"
}

func pipelined(sessions, depth int) string {
	return fmt.Sprintf("provider \"epp\" {\nmax_sessions = %d\npipeline_depth = %d\n}\n", sessions, depth)
}
