package filing_test

import (
	"context"
	"crypto/rand"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/dispatch"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/invocation"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/portfolio"
	"github.com/launchphase/terraform-provider-epp/internal/preflight"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/sandboxtest"
)

const (
	endpoint       = "epp.nic.example:700"
	commandTimeout = 10 * time.Second

	// acme is the name that a story is about, this is the resource that has it, and second is another.
	acme   = "acme.example"
	this   = "this"
	second = "second"
)

// workspace is a user's folder, with a configuration, a state and a journal, and the registry that it files at.
type workspace struct {
	*sandbox.Registry
	t *testing.T

	config   configuration
	state    state
	settings filing.Config
	// rewrite, if set, changes the registry's replies.
	rewrite func(string) string
	// opening stands for submit_at in every resource.
	opening dispatch.Opening
	// reversed plans the resources from the last to the first.
	reversed bool
	// isOffline has the provider block unknown at plan.
	isOffline bool
	// temporary stands for the machine's temporary folder.
	temporary string
}

// story runs a test on virtual time.
func story(t *testing.T, config sandbox.Config, tell func(*workspace)) {
	t.Helper()
	dir := t.TempDir()
	sandboxtest.OnVirtualTime(t, config, func(t *testing.T, registry *sandbox.Registry) {
		w := newWorkspace(t, registry, dir)
		for _, id := range []string{"owner", "other"} {
			w.must(w.SeedContact(sandbox.Contact{ID: id}))
		}
		tell(w)
	})
}

var hosts = []string{"ns1.acme.test", "ns2.acme.test"}

func newWorkspace(t *testing.T, sandboxed *sandbox.Registry, dir string) *workspace {
	w := &workspace{Registry: sandboxed, t: t, config: configuration{}, state: state{}, temporary: filepath.Join(dir, "temporary")}
	dialect, _ := launch.ByName(string(sandboxed.Config().Dialect))
	w.settings = filing.Config{
		Registry: registry.Config{
			Client: eppclient.Config{
				Endpoint: endpoint, ClientID: sandbox.Acme.ID, Password: sandbox.Acme.Password,
				MaxSessions: 2, PipelineDepth: 1, CommandTimeout: commandTimeout,
			},
			Dialect: dialect, CheckBatchSize: 50, Currency: "USD",
		},
		Preflight:  preflight.Config{NoticeAcceptanceTTL: 48 * time.Hour},
		JournalDir: filepath.Join(dir, "journal"), ResolvedFilings: map[string]string{},
	}
	for _, host := range hosts {
		w.must(w.SeedHost(sandbox.Host{Name: host}))
	}
	return w
}

// sibling is another workspace, with a state of its own and the same journal.
func (w *workspace) sibling() *workspace {
	other := *w
	other.config, other.state = configuration{}, state{}
	other.settings.Workspace += "sibling"
	return &other
}

// alias is another provider configuration of the same workspace.
func (w *workspace) alias() *workspace {
	other := w.sibling()
	other.settings.Workspace = w.settings.Workspace
	return other
}

// applications is a resource of landrush applications for the registrant "owner".
func applications(names ...string) resource {
	return resource{Portfolio: portfolio.Portfolio{
		Kind: launch.KindApplication, Phase: launch.Phase{Value: "landrush"}, Names: names, Policy: lifecycle.PolicyPrevent,
	}}.forRegistrant("owner")
}

// domains is a resource of plain registrations.
func domains(names ...string) resource {
	r := applications(names...)
	r.Kind, r.Phase = launch.KindRegistration, launch.Phase{}
	return r
}

func (r resource) forRegistrant(registrant string) resource {
	r.Common.Wanted.Registrant = registrant
	return r
}

func (r resource) inSunrise() resource {
	r.Phase, r.evidence.Marks = launch.Phase{Value: "sunrise"}, []launch.Mark{{Code: "Y29kZQ=="}}
	return r
}

func (r resource) under(policy lifecycle.Policy) resource {
	r.Policy = policy
	return r
}

func (r resource) withNameserver(host string) resource {
	r.Common.Wanted.Nameservers = []string{host}
	return r
}

func (r resource) adopting(name, id string) resource {
	r.Adopt = map[string]string{name: id}
	return r
}

// abandoningAcme sets the override with which acme can leave the list and stay at the registry.
func (r resource) abandoningAcme() resource {
	r.Overrides = map[string]portfolio.Terms{acme: {OwnPolicy: lifecycle.PolicyAbandon}}
	return r
}

// withEngine is one provider process.
func (w *workspace) withEngine(use func(*filing.Engine)) {
	network := &sandboxtest.Network{Registry: w.Registry, Rewrite: w.rewrite}
	settings := w.settings
	settings.Registry.Client.Dial = network.Dial
	engine := filing.New(settings)
	defer engine.Close(context.Background())
	use(engine)
}

// These are terraform plan, plan -out, apply, and apply with a saved plan.
func (w *workspace) newPlan(options planOptions) invocation.Invocation {
	return invocation.Invocation{Folder: filepath.Join(w.temporary, rand.Text()), IsTargeted: options.target != ""}
}

func (w *workspace) newSavingPlan(options planOptions) invocation.Invocation {
	command := w.newPlan(options)
	command.SavesPlan = true
	return command
}

func (w *workspace) newApply(options planOptions) invocation.Invocation {
	command := w.newPlan(options)
	command.IsApply = true
	return command
}

func (w *workspace) newSavedApply() invocation.Invocation {
	command := w.newApply(planOptions{})
	command.AppliesSavedPlan = true
	return command
}

func (w *workspace) walk(do func(*terraform)) outcome { return w.walkIn(invocation.Invocation{}, do) }

func (w *workspace) walkIn(command invocation.Invocation, do func(*terraform)) outcome {
	w.settings.Invocation = command
	defer func() { w.settings.Invocation = invocation.Invocation{} }()
	tf := &terraform{ctx: w.t.Context(), settings: w.settings, opening: w.opening, isKilled: func() bool { return false }}
	w.withEngine(func(engine *filing.Engine) {
		tf.engine, tf.planner = engine, filing.NewPlanner(engine)
		do(tf)
	})
	// People take their time between two commands.
	time.Sleep(5 * time.Minute)
	return outcome{t: w.t, problems: tf.problems}
}

func (w *workspace) planIn(command invocation.Invocation, options planOptions) savedPlan {
	addresses := addressesOf(w.config, w.state)
	if w.reversed {
		slices.Reverse(addresses)
	}
	options.isOffline = w.isOffline
	var plan savedPlan
	w.walkIn(command, func(tf *terraform) { plan = tf.plan(w.config, w.state, addresses, options) })
	return plan
}

func (w *workspace) savePlan(options planOptions) savedPlan {
	return w.planIn(w.newSavingPlan(options), options)
}

// plan saves no state.
func (w *workspace) plan() outcome { return w.planWith(planOptions{}) }

func (w *workspace) outcomeOf(plan savedPlan) outcome {
	return outcome{t: w.t, problems: plan.problems}
}

func (w *workspace) applyIn(command invocation.Invocation, plan savedPlan) outcome {
	return w.walkIn(command, func(tf *terraform) { w.state = tf.apply(plan) })
}

func (w *workspace) applySaved(plan savedPlan) outcome {
	w.t.Helper()
	w.outcomeOf(plan).succeeds()
	return w.applyIn(w.newSavedApply(), plan)
}

// applyWith is one terraform apply, which comes to this provider configuration and to the aliases.
func (w *workspace) applyWith(options planOptions, aliases ...*workspace) outcome {
	command := w.newApply(options)
	all := outcome{t: w.t}
	plans := map[*workspace]savedPlan{}
	for _, each := range w.inTurnWith(aliases) {
		plans[each] = each.planIn(command, options)
		all.problems.Add(plans[each].problems...)
	}
	if all.problems.Failed() {
		return all
	}
	for _, each := range w.inTurnWith(aliases) {
		all.problems.Add(each.applyIn(command, plans[each]).problems...)
	}
	return all
}

// planWith is one terraform plan, likewise.
func (w *workspace) planWith(options planOptions, aliases ...*workspace) outcome {
	return w.planAllIn(w.newPlan(options), options, aliases)
}

// savePlanWith is one terraform plan -out, likewise.
func (w *workspace) savePlanWith(aliases ...*workspace) outcome {
	return w.planAllIn(w.newSavingPlan(planOptions{}), planOptions{}, aliases)
}

func (w *workspace) planAllIn(command invocation.Invocation, options planOptions, aliases []*workspace) outcome {
	all := outcome{t: w.t}
	for _, each := range w.inTurnWith(aliases) {
		all.problems.Add(each.planIn(command, options).problems...)
	}
	return all
}

func (w *workspace) inTurnWith(aliases []*workspace) []*workspace {
	inTurn := append([]*workspace{w}, aliases...)
	if w.reversed {
		slices.Reverse(inTurn)
	}
	return inTurn
}

func (w *workspace) apply() outcome { return w.applyWith(planOptions{}) }

func (w *workspace) replace() outcome { return w.applyWith(planOptions{replace: this}) }

func (w *workspace) applyOnly(address string) outcome {
	return w.applyWith(planOptions{target: address})
}

// refresh is apply -refresh-only.
func (w *workspace) refresh() outcome {
	return w.walk(func(tf *terraform) {
		for address, prior := range w.state {
			if refreshed, ok := tf.refresh(prior); ok {
				w.state[address] = refreshed
			}
		}
	})
}

// file makes a resource the configuration's one called this, and applies it.
func (w *workspace) file(r resource) outcome {
	w.t.Helper()
	w.config[this] = r
	return w.apply().succeeds()
}

// destroy removes every block.
func (w *workspace) destroy() outcome {
	clear(w.config)
	return w.apply()
}

func (w *workspace) loseJournal() { w.must(os.RemoveAll(w.settings.JournalDir)) }

func (w *workspace) must(err error) {
	w.t.Helper()
	if err != nil {
		w.t.Fatal(err)
	}
}

// outcome is what a command has told the user.
type outcome struct {
	t        *testing.T
	problems problem.List
}

func (o outcome) String() string {
	var text strings.Builder
	for _, p := range o.problems {
		fmt.Fprintf(&text, "\n[severity %d] %s: %s", p.Severity, p.Summary, p.Detail)
	}
	return text.String()
}

func (o outcome) has(isWarning bool, phrases []string) bool {
	patterns := make([]string, len(phrases))
	for i, phrase := range phrases {
		patterns[i] = regexp.QuoteMeta(phrase)
	}
	inOrder := regexp.MustCompile("(?s)" + strings.Join(patterns, ".*"))
	return slices.ContainsFunc(o.problems, func(p problem.Problem) bool {
		return (p.Severity == problem.Warning) == isWarning && inOrder.MatchString(p.Summary+": "+p.Detail)
	})
}

func (o outcome) succeeds() outcome {
	o.t.Helper()
	if o.problems.Failed() {
		o.t.Fatalf("it failed:%s", o)
	}
	return o
}

// fails wants one error that has all the phrases, in order.
func (o outcome) fails(phrases ...string) {
	o.t.Helper()
	if !o.has(false, phrases) {
		o.t.Fatalf("no error says %q:%s", phrases, o)
	}
}

func (o outcome) warns(phrases ...string) outcome {
	o.t.Helper()
	if !o.has(true, phrases) {
		o.t.Fatalf("no warning says %q:%s", phrases, o)
	}
	return o
}

func (o outcome) neverWarns(phrases ...string) {
	o.t.Helper()
	if o.has(true, phrases) {
		o.t.Fatalf("a warning says %q:%s", phrases, o)
	}
}

// held is the filing of a name, in whichever resource has it.
func (w *workspace) held(name string) filing.Filing {
	w.t.Helper()
	for _, address := range addressesOf(nil, w.state) {
		if holding, ok := w.state[address].held()[name]; ok {
			return holding.Filing
		}
	}
	w.t.Fatalf("no state has %s", name)
	return filing.Filing{}
}

func (w *workspace) wantStatus(name string, want lifecycle.Status) {
	w.t.Helper()
	if got := w.held(name).Status(); got != want {
		w.t.Fatalf("%s is %s, want %s", name, got, want)
	}
}

func (w *workspace) wantID(name, want string) {
	w.t.Helper()
	if got := w.held(name).ApplicationID; got != want {
		w.t.Fatalf("%s has the application ID %q, want %q", name, got, want)
	}
}

func (w *workspace) wantEmptyState() {
	w.t.Helper()
	if len(w.state) > 0 {
		w.t.Fatalf("the state still has %v", addressesOf(nil, w.state))
	}
}

// wantLedger counts what the registrar has caused, and not the registry's operator.
func (w *workspace) wantLedger(event sandbox.Event, want int) {
	w.t.Helper()
	entries := slices.DeleteFunc(w.Ledger(event), func(entry sandbox.Entry) bool { return entry.ByOperator })
	if len(entries) != want {
		w.t.Fatalf("the ledger has %d entries of %s, want %d: %+v", len(entries), event, want, entries)
	}
}

func (w *workspace) wantSent(verb sandbox.Verb, want int) {
	w.t.Helper()
	if sent := w.Commands(verb); len(sent) != want {
		w.t.Fatalf("%d %s commands were sent, want %d: %+v", len(sent), verb, want, sent)
	}
}

// id is that of the newest application for the name, even if it is gone.
func (w *workspace) id(name string) string {
	w.t.Helper()
	for _, entry := range slices.Backward(w.Ledger(sandbox.Applied)) {
		if entry.Name == name {
			return entry.ApplicationID
		}
	}
	w.t.Fatalf("no application for %s", name)
	return ""
}

func (w *workspace) arm(fault sandbox.Fault) {
	w.t.Helper()
	w.must(w.AddFault(fault))
}

// refuse answers every matching command with the code, until ClearFaults.
func (w *workspace) refuse(code int, matching sandbox.Fault) {
	w.t.Helper()
	matching.Kind, matching.Code, matching.Count = sandbox.Refuse, code, sandbox.Always
	w.arm(matching)
}

var (
	everyCommand = sandbox.Fault{}
	everyInfo    = sandbox.Fault{Verb: sandbox.Info}
	launchInfo   = sandbox.Fault{Verb: sandbox.Info, Launch: sandbox.WithLaunch}
	plainInfo    = sandbox.Fault{Verb: sandbox.Info, Launch: sandbox.WithoutLaunch}
)

func infoOn(name string) sandbox.Fault { return sandbox.Fault{Verb: sandbox.Info, Name: name} }

func (w *workspace) loseReply(kind sandbox.FaultKind) {
	w.t.Helper()
	w.arm(sandbox.Fault{Kind: kind, Verb: sandbox.Create})
}

// answerForAcme is the user's entry in resolved_filings.
func (w *workspace) answerForAcme(word string) { w.settings.ResolvedFilings[w.held(acme).ID] = word }

// registerAnew deletes the domain, and registers it for another customer of the same account.
func (w *workspace) registerAnew(name, registrant string) {
	w.t.Helper()
	w.must(w.DeleteDomain(name))
	w.must(w.SeedDomain(sandbox.Domain{Name: name, Registrant: registrant}))
}
