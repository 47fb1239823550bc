//go:build unix

package e2e

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/clearinghouse"
)

const (
	benchNames = 1000
	roundTrip  = 40 * time.Millisecond
	// Each figure is the median of this many runs.
	benchRuns = 3
)

var idleProvider = pluginDir("idle", "./testdata/idleprovider")

// BenchmarkTargets prints the table of docs/performance.md. Run it with make bench.
func BenchmarkTargets(b *testing.B) {
	table := &targets{}
	part := func(name string, measure func()) {
		b.Run(name, func(b *testing.B) {
			table.b = b
			measure()
		})
	}
	part("wire", func() {
		for _, isSigned := range []bool{false, true} {
			table.wire(8, 1, 1.05, isSigned)
			table.wire(2, 8, 1.15, isSigned)
		}
	})
	part("opening", table.openings)
	part("overhead", table.overhead)
	fmt.Printf("\n| Measure | Target | Measured | Met |\n| --- | --- | --- | --- |\n%s\n", table.rows.String())
}

type targets struct {
	b    *testing.B
	rows strings.Builder
}

func (t *targets) row(measure, target string, met bool, format string, args ...any) {
	verdict := "no"
	if met {
		verdict = "yes"
	}
	fmt.Fprintf(&t.rows, "| %s | %s | %s | %s |\n", measure, target, fmt.Sprintf(format, args...), verdict)
}

// workspace has a registry of its own, which records no frames but for those that config asks for.
func (t *targets) workspace(config sandbox.Config, plugins func() (string, error), body string) *workspace {
	registry, err := sandbox.New(config)
	if err != nil {
		t.b.Fatal(err)
	}
	server, err := registry.Listen("")
	if err != nil {
		t.b.Fatal(err)
	}
	t.b.Cleanup(func() { server.Close(); registry.Close() })
	w := newWorkspace(t.b, registry, server, plugins)
	w.must(w.SeedContact(sandbox.Contact{ID: "owner"}))
	w.configure(body)
	return w
}

var distant = sandbox.Config{Settings: sandbox.Settings{Latency: roundTrip}}

func median[T cmp.Ordered](values []T) T { return slices.Sorted(slices.Values(values))[len(values)/2] }

func (w *workspace) firstToLast() float64 {
	w.wantLedger(sandbox.Applied, benchNames)
	creates := w.Commands(sandbox.Create)
	return creates[len(creates)-1].At.Sub(creates[0].At).Seconds()
}

// signEveryName writes marks of ten labels each, and returns the argument that offers them.
func (w *workspace) signEveryName() string {
	const labelsEach = 10
	for mark := range benchNames / labelsEach {
		var request clearinghouse.SMDRequest
		for i := range labelsEach {
			request.Labels = append(request.Labels, fmt.Sprintf("name-%d", mark*labelsEach+i))
		}
		smd, err := w.TMCH.IssueSMD(request)
		w.must(err)
		w.write(fmt.Sprintf("%d.smd", mark), smd.File)
	}
	return `signed_marks_wo = [for name in fileset(".", "*.smd") : file(name)]`
}

func (t *targets) wire(sessions, depth int, target float64, isSigned bool) {
	var frame atomic.Pointer[[]byte]
	config := distant
	config.OnFrame = func(f sandbox.Frame) {
		if frame.Load() == nil && bytes.Contains(f.XML, []byte("<domain:create")) {
			frame.Store(&f.XML)
		}
	}
	var runs []float64
	for range benchRuns {
		w := t.workspace(config, builtProvider, "")
		var marks string
		if isSigned {
			marks = w.signEveryName()
		}
		w.configure(pipelined(sessions, depth) + portfolioOf(benchNames, marks))
		w.succeeds("apply")
		runs = append(runs, w.firstToLast())
	}
	ours, limit := median(runs), benchNames*roundTrip.Seconds()/float64(sessions*depth)

	measure := fmt.Sprintf("First create to last, 1,000 names, %d connections, depth %d", sessions, depth)
	var peer string
	if isSigned {
		measure += fmt.Sprintf(", each with a signed mark (%d kB a create)", len(*frame.Load())/1000)
	} else if hasNetEPP() {
		w := t.workspace(distant, builtProvider, "")
		script := exec.Command("perl", "testdata/creates.pl", w.write("create.xml", string(*frame.Load())), strconv.Itoa(benchNames), strconv.Itoa(sessions))
		script.Env = w.env
		if output, err := script.CombinedOutput(); err != nil {
			t.b.Fatalf("%v: %s", err, output)
		}
		peer = fmt.Sprintf(" (Net::EPP %.2f s, %.1f times ours)", w.firstToLast(), w.firstToLast()/ours)
	}
	t.row(measure, fmt.Sprintf("at most %.2f times the limit of %.1f s", target, limit), ours <= target*limit, "%.2f s, %.3f times the limit%s", ours, ours/limit, peer)
}

func hasNetEPP() bool { return exec.Command("perl", "-MNet::EPP::Simple", "-e1").Run() == nil }

// cost is the seconds of an apply and of the plan after it.
type cost struct {
	apply, plan float64
	megabytes   int
	// planCommands counts all but login and logout.
	planCommands int
}

func (t *targets) cost(plugins func() (string, error), body string) cost {
	var result cost
	var applies, plans []float64
	for range benchRuns {
		w := t.workspace(sandbox.Config{}, plugins, body)
		timed := func(arguments ...string) float64 {
			started := time.Now()
			terraform := w.spawn(arguments...)
			stopWatching := watchMemory(terraform.Process.Pid, &result.megabytes)
			defer stopWatching()
			if output, err := terraform.finish(); err != nil {
				t.b.Fatalf("%v: %.5000s", err, output)
			}
			return time.Since(started).Seconds()
		}
		applies = append(applies, timed("apply"))
		before := len(w.Commands())
		plans = append(plans, timed("plan", "-detailed-exitcode"))
		result.planCommands = len(slices.DeleteFunc(w.Commands()[before:], func(c sandbox.Command) bool { return c.Verb == sandbox.Login || c.Verb == sandbox.Logout }))
	}
	result.apply, result.plan = median(applies), median(plans)
	return result
}

func (t *targets) overhead() {
	one := portfolioOf(benchNames, "")
	ten := strings.Replace(portfolioOf(benchNames, "count = 10"), "name-${i}", "name-${count.index}-${i}", 1)
	idle, ours, large := t.cost(idleProvider, one), t.cost(builtProvider, one), t.cost(builtProvider, ten)
	ratio := func(measure, target string, most, seconds, base float64) {
		t.row(measure, fmt.Sprintf("at most %.0f times %s", most, target), seconds <= most*base, "%.2f s, %.1f times %.2f s", seconds, seconds/base, base)
	}
	ratio("No added latency: apply of 1,000 names", "a resource that does nothing", 3, ours.apply, idle.apply)
	ratio("No added latency: plan of 1,000 names", "a resource that does nothing", 3, ours.plan, idle.plan)
	ratio("10,000 names in ten portfolios: apply", "that of 1,000", 12, large.apply, ours.apply)
	ratio("10,000 names in ten portfolios: plan", "that of 1,000", 12, large.plan, ours.plan)
	t.row("10,000 names in ten portfolios: provider's peak memory", "under 250 MB", large.megabytes > 0 && large.megabytes < 250, "%d MB", large.megabytes)
	t.row("Commands in a plan with no changes, besides login and logout", "one a name", ours.planCommands == benchNames, "%d for 1,000 names", ours.planCommands)
}

var peakMemory = regexp.MustCompile(`VmHWM:\s*(\d+) kB`)

// watchMemory raises megabytes to the peak resident size of Terraform's children. It needs Linux's /proc.
func watchMemory(terraformPID int, megabytes *int) (stop func()) {
	done := make(chan struct{})
	var watcher sync.WaitGroup
	watcher.Go(func() {
		for {
			select {
			case <-done:
				return
			case <-time.After(50 * time.Millisecond):
			}
			statuses, _ := filepath.Glob("/proc/[0-9]*/status")
			for _, file := range statuses {
				status, _ := os.ReadFile(file)
				if peak := peakMemory.FindSubmatch(status); peak != nil && bytes.Contains(status, fmt.Appendf(nil, "PPid:\t%d\n", terraformPID)) {
					kilobytes, _ := strconv.Atoi(string(peak[1]))
					*megabytes = max(*megabytes, kilobytes*1024/1e6)
				}
			}
		}
	})
	return func() { close(done); watcher.Wait() }
}
