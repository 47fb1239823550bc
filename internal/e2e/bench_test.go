//go:build unix

package e2e

import (
	"bytes"
	"cmp"
	"fmt"
	"os/exec"
	"slices"
	"strconv"
	"strings"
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

var floorProvider = pluginDir("floor", "./testdata/floor")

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
		for _, variant := range []wireVariant{plainCreates, signedCreates} {
			table.wire(8, 1, 1.05, variant)
			table.wire(2, 8, 1.15, variant)
		}
	})
	part("postgres", func() { table.wire(8, 1, 1.05, journalInDatabase) })
	part("opening", table.openings)
	for _, list := range lists {
		part("overhead/"+list.id(), func() { table.overhead(list) })
	}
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
func (t *targets) workspace(config sandbox.Config, plugins func() (string, error)) *workspace {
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
	w.configure("")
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

type wireVariant int

const (
	plainCreates wireVariant = iota
	signedCreates
	journalInDatabase
)

func (t *targets) wire(sessions, depth int, target float64, variant wireVariant) {
	var frame atomic.Pointer[[]byte]
	config := distant
	config.OnFrame = func(f sandbox.Frame) {
		if frame.Load() == nil && bytes.Contains(f.XML, []byte("<domain:create")) {
			frame.Store(&f.XML)
		}
	}
	var runs []float64
	for range benchRuns {
		w := t.workspace(config, builtProvider)
		var marks string
		if variant == signedCreates {
			marks = w.signEveryName()
		}
		if variant == journalInDatabase {
			w.withDatabase()
		}
		w.configure(pipelined(sessions, depth) + portfolioOf(benchNames, marks))
		w.succeeds("apply")
		runs = append(runs, w.firstToLast())
	}
	ours, limit := median(runs), benchNames*roundTrip.Seconds()/float64(sessions*depth)

	measure := fmt.Sprintf("First create to last, 1,000 names, %d connections, depth %d", sessions, depth)
	var peer string
	switch {
	case variant == journalInDatabase:
		measure += ", journal in PostgreSQL"
	case variant == signedCreates:
		measure += fmt.Sprintf(", each with a signed mark (%d kB a create)", len(*frame.Load())/1000)
	case hasNetEPP():
		w := t.workspace(distant, builtProvider)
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
