package provider_test

import (
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/hashicorp/terraform-plugin-framework/providerserver"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"
	"github.com/hashicorp/terraform-plugin-testing/terraform"

	"github.com/launchphase/terraform-provider-epp/internal/provider"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/sandboxtest"
)

const (
	application = "epp_launch_application.this"
	domain      = "epp_domain.this"
	portfolio   = "epp_launch_portfolio.this"
)

// harness runs real Terraform against a sandbox of its own, with the provider in this process.
type harness struct {
	*sandboxtest.Sandbox
	t          *testing.T
	journalDir string

	mu       sync.Mutex
	provider *provider.Provider
	warnings []string
}

func start(t *testing.T, config sandbox.Config) *harness {
	t.Helper()
	t.Parallel()
	h := &harness{Sandbox: sandboxtest.Start(t, config), t: t, journalDir: filepath.Join(t.TempDir(), "journal")}
	if !config.NoContacts {
		h.SeedContacts("owner", "other", "noc")
	}
	if !config.HostAttributes {
		h.SeedHosts("ns1.acme.test", "ns2.acme.test", "ns3.acme.test", "ns.xn--bcher-kva.test")
	}
	t.Cleanup(h.endProcess)
	return h
}

// endProcess does what the end of the provider's process would.
func (h *harness) endProcess() {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.provider != nil {
		ctx, cancel := context.WithTimeout(context.Background(), time.Second)
		defer cancel()
		h.provider.Close(ctx)
	}
}

func (h *harness) run(steps ...resource.TestStep) {
	h.t.Helper()
	resource.UnitTest(h.t, resource.TestCase{
		Steps: steps,
		ProtoV6ProviderFactories: map[string]func() (tfprotov6.ProviderServer, error){"epp": func() (tfprotov6.ProviderServer, error) {
			h.endProcess()
			h.mu.Lock()
			defer h.mu.Unlock()
			h.provider = provider.New("test")
			return warningTap{h.provider.Server(), h}, nil
		}},
	})
}

// config puts a provider block before body. A setting such as `password = "x"` replaces the block's own.
func (h *harness) config(body string, settings ...string) string {
	arguments := map[string]string{
		"endpoint": quote(h.Endpoint), "client_id": quote(h.ClientID), "password": quote(h.Password), "journal_dir": quote(h.journalDir),
		"ca_certificate": quote(h.CAPEM), "client_certificate": quote(h.ClientCertificatePEM), "client_key": quote(h.ClientKeyPEM),
	}
	if h.Config().Dialect == sandbox.Draft05 {
		arguments["dialect"] = quote("draft-05")
	}
	return block(`provider "epp"`, arguments, settings) + body
}

func block(header string, arguments map[string]string, settings []string) string {
	for _, setting := range settings {
		if name, value, ok := strings.Cut(setting, " = "); ok {
			arguments[name] = value
		}
	}
	text := header + " {\n"
	for _, name := range slices.Sorted(maps.Keys(arguments)) {
		text += "  " + name + " = " + arguments[name] + "\n"
	}
	return text + "}\n"
}

// applicationOf is a landrush application for acme.example, but for the settings.
func applicationOf(settings ...string) string {
	return block(`resource "epp_launch_application" "this"`, map[string]string{"name": `"acme.example"`, "phase": `"landrush"`, "registrant": `"owner"`}, settings)
}

// domainOf is a plain registration of acme.example that destroy may delete, but for the settings.
func domainOf(settings ...string) string {
	return block(`resource "epp_domain" "this"`, map[string]string{"name": `"acme.example"`, "registrant": `"owner"`, "deletion_policy": `"delete"`}, settings)
}

func portfolioOf(names []string, settings ...string) string {
	return block(`resource "epp_launch_portfolio" "this"`, map[string]string{"names": list(names...), "phase": `"landrush"`, "registrant": `"owner"`}, settings)
}

func importOf(address, id string) string {
	return block("import", map[string]string{"to": address, "id": quote(id)}, nil)
}

const (
	abandon   = `deletion_policy = "abandon"`
	deletable = `deletion_policy = "delete"`
)

func quote(text string) string { return strconv.Quote(text) }

func list(texts ...string) string {
	quoted := make([]string, len(texts))
	for i, text := range texts {
		quoted[i] = quote(text)
	}
	return "[" + strings.Join(quoted, ", ") + "]"
}

// says matches the phrases in order, however Terraform wraps its lines.
func says(phrases ...string) *regexp.Regexp {
	patterns := make([]string, len(phrases))
	for i, phrase := range phrases {
		patterns[i] = strings.ReplaceAll(regexp.QuoteMeta(phrase), " ", `\s+`)
	}
	return regexp.MustCompile("(?s)" + strings.Join(patterns, ".*"))
}

// refusedAtPlan is a step whose plan must fail.
func refusedAtPlan(config string, phrases ...string) resource.TestStep {
	return resource.TestStep{Config: config, PlanOnly: true, ExpectError: says(phrases...)}
}

func plans(address string, action plancheck.ResourceActionType) resource.ConfigPlanChecks {
	return resource.ConfigPlanChecks{PreApply: []plancheck.PlanCheck{plancheck.ExpectResourceAction(address, action)}}
}

var (
	all  = resource.ComposeAggregateTestCheckFunc
	has  = resource.TestCheckResourceAttr
	lack = resource.TestCheckNoResourceAttr
)

// holds compares what got returns when the check runs.
func holds[T any](what string, want T, got func() T) resource.TestCheckFunc {
	return func(*terraform.State) error {
		if diff := cmp.Diff(want, got()); diff != "" {
			return fmt.Errorf("%s (-want +got):\n%s", what, diff)
		}
		return nil
	}
}

// ledger checks how many entries of an event the registry has recorded.
func (h *harness) ledger(event sandbox.Event, want int) resource.TestCheckFunc {
	return holds("ledger entries of "+string(event), want, func() int { return len(h.Ledger(event)) })
}

func (h *harness) commands(verb sandbox.Verb) []sandbox.Command {
	return slices.DeleteFunc(h.Commands(verb), func(c sandbox.Command) bool { return c.Object != sandbox.DomainObject })
}

// sent checks how many domain commands of a verb the registry has received.
func (h *harness) sent(verb sandbox.Verb, want int) resource.TestCheckFunc {
	return holds(string(verb)+" commands", want, func() int { return len(h.commands(verb)) })
}

// now runs checks outside a step.
func (h *harness) now(checks ...resource.TestCheckFunc) {
	h.t.Helper()
	if err := all(checks...)(nil); err != nil {
		h.t.Error(err)
	}
}

// id is that of the newest application for the name, even if it is gone.
func (h *harness) id(name string) string {
	for _, entry := range slices.Backward(h.Ledger(sandbox.Applied)) {
		if entry.Name == name {
			return entry.ApplicationID
		}
	}
	h.t.Fatalf("no application for %s", name)
	return ""
}

func (h *harness) acmeID() string { return h.id("acme.example") }

func (h *harness) acme() sandbox.Domain {
	if registered, ok := h.Domain("acme.example"); ok {
		return registered
	}
	held, _ := h.Application(h.acmeID())
	return held.Domain
}

func (h *harness) hasID(address, attribute, name string) resource.TestCheckFunc {
	return func(state *terraform.State) error { return has(address, attribute, h.id(name))(state) }
}

// warned checks that a warning since the last such check has the phrases.
func (h *harness) warned(phrases ...string) resource.TestCheckFunc {
	return func(*terraform.State) error {
		h.mu.Lock()
		defer h.mu.Unlock()
		if !slices.ContainsFunc(h.warnings, says(phrases...).MatchString) {
			return fmt.Errorf("no warning says %q; there are:\n%s", phrases, strings.Join(h.warnings, "\n"))
		}
		h.warnings = slices.DeleteFunc(h.warnings, says(phrases...).MatchString)
		return nil
	}
}

func (h *harness) neverWarned(phrases ...string) resource.TestCheckFunc {
	return func(state *terraform.State) error {
		if h.warned(phrases...)(state) == nil {
			return fmt.Errorf("a warning says %q", phrases)
		}
		return nil
	}
}

// warningTap collects warnings, which terraform-plugin-testing does not show.
type warningTap struct {
	tfprotov6.ProviderServer
	harness *harness
}

func (w warningTap) collect(diagnostics []*tfprotov6.Diagnostic) {
	w.harness.mu.Lock()
	defer w.harness.mu.Unlock()
	for _, diagnostic := range diagnostics {
		if diagnostic.Severity == tfprotov6.DiagnosticSeverityWarning {
			w.harness.warnings = append(w.harness.warnings, diagnostic.Summary+": "+diagnostic.Detail)
		}
	}
}

// Every Terraform command asks for the schemas, and building them is slow under the race detector.
var schemas = sync.OnceValues(func() (*tfprotov6.GetProviderSchemaResponse, error) {
	return providerserver.NewProtocol6(provider.New("test"))().GetProviderSchema(context.Background(), &tfprotov6.GetProviderSchemaRequest{})
})

func (warningTap) GetProviderSchema(context.Context, *tfprotov6.GetProviderSchemaRequest) (*tfprotov6.GetProviderSchemaResponse, error) {
	return schemas()
}

func (w warningTap) ReadResource(ctx context.Context, req *tfprotov6.ReadResourceRequest) (*tfprotov6.ReadResourceResponse, error) {
	resp, err := w.ProviderServer.ReadResource(ctx, req)
	w.collect(resp.Diagnostics)
	return resp, err
}

func (w warningTap) ReadDataSource(ctx context.Context, req *tfprotov6.ReadDataSourceRequest) (*tfprotov6.ReadDataSourceResponse, error) {
	resp, err := w.ProviderServer.ReadDataSource(ctx, req)
	w.collect(resp.Diagnostics)
	return resp, err
}

func (w warningTap) PlanResourceChange(ctx context.Context, req *tfprotov6.PlanResourceChangeRequest) (*tfprotov6.PlanResourceChangeResponse, error) {
	resp, err := w.ProviderServer.PlanResourceChange(ctx, req)
	w.collect(resp.Diagnostics)
	return resp, err
}

func (w warningTap) ApplyResourceChange(ctx context.Context, req *tfprotov6.ApplyResourceChangeRequest) (*tfprotov6.ApplyResourceChangeResponse, error) {
	resp, err := w.ProviderServer.ApplyResourceChange(ctx, req)
	w.collect(resp.Diagnostics)
	return resp, err
}

// betweenPlanAndApply is a plan check that only acts.
type betweenPlanAndApply func()

func (act betweenPlanAndApply) CheckPlan(context.Context, plancheck.CheckPlanRequest, *plancheck.CheckPlanResponse) {
	act()
}

func afterPlan(act func()) resource.ConfigPlanChecks {
	return resource.ConfigPlanChecks{PreApply: []plancheck.PlanCheck{betweenPlanAndApply(act)}}
}

func (h *harness) fault(kind sandbox.FaultKind, verb sandbox.Verb) {
	h.Must(h.AddFault(sandbox.Fault{Kind: kind, Verb: verb, Object: sandbox.DomainObject}))
}

func TestMain(m *testing.M) {
	// Without this each Terraform command would ask HashiCorp for the newest version.
	os.Setenv("CHECKPOINT_DISABLE", "1")
	// Most of the time goes into starting thousands of Terraform processes, and these make that cheaper.
	os.Setenv("GOGC", "off")
	os.Setenv("GOMEMLIMIT", "512MiB")
	os.Setenv("GOMAXPROCS", "1")
	// A shell that has loaded a sandbox's settings must not reach the tests.
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "EPP_") && name != "EPP_REFERENCE_DIR" {
			os.Unsetenv(name)
		}
	}
	os.Exit(m.Run())
}
