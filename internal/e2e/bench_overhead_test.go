//go:build unix

package e2e

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

// list is one portfolio's names, and the argument that gives them.
type list struct {
	argument string
	size     int
}

var lists = []list{{"table", 1000}, {"table", 10_000}, {"names", 1000}, {"names", 10_000}, {"overrides", 1000}}

func (l list) id() string { return fmt.Sprint(l.argument, "-", l.size) }

// configure gives each row its own registrant, period and name servers, where the argument can carry them.
func (l list) configure(w *workspace) {
	var table strings.Builder
	table.WriteString("name,registrant,period,nameservers\n")
	for i := range l.size {
		registrant, servers := fmt.Sprintf("customer-%d", i), []string{fmt.Sprintf("ns1.host-%d.test", i), fmt.Sprintf("ns2.host-%d.test", i)}
		w.must(errors.Join(w.SeedContact(sandbox.Contact{ID: registrant}), w.SeedHost(sandbox.Host{Name: servers[0]}), w.SeedHost(sandbox.Host{Name: servers[1]})))
		fmt.Fprintf(&table, "name-%d.example,%s,%d,%s\n", i, registrant, i%3+1, strings.Join(servers, " "))
	}
	w.write("orders.csv", table.String())
	arguments := `table = file("orders.csv")`
	if l.argument != "table" {
		arguments = `names = csvdecode(file("orders.csv"))[*].name`
	}
	if l.argument == "overrides" {
		arguments += `
			overrides = { for row in csvdecode(file("orders.csv")) : row.name => { registrant = row.registrant, period = row.period, nameservers = split(" ", row.nameservers) } }`
	}
	w.configure("resource \"epp_launch_portfolio\" \"many\" {\nphase = \"landrush\"\nregistrant = \"owner\"\n" + arguments + "\n}\n")
}

// cost is the seconds of an apply and of the plan after it.
type cost struct {
	apply, plan float64
	// sandbox is its processor time in the last apply, which the floor does not have to wait for.
	sandbox float64
	// planCommands counts all but login and logout.
	planCommands int
	filed        int
}

func (t *targets) workspaceWith(plugins func() (string, error), l list) *workspace {
	w := t.workspace(sandbox.Config{}, plugins)
	l.configure(w)
	w.succeeds("init")
	return w
}

func (t *targets) cost(plugins func() (string, error), l list) cost {
	var result cost
	var applies, plans []float64
	for range benchRuns {
		w := t.workspaceWith(plugins, l)
		idle := sandboxSeconds()
		applies = append(applies, w.timed("apply"))
		result.sandbox = sandboxSeconds() - idle
		before := len(w.Commands())
		plans = append(plans, w.timed("plan", "-detailed-exitcode"))
		result.planCommands = len(slices.DeleteFunc(w.Commands()[before:], func(c sandbox.Command) bool { return c.Verb == sandbox.Login || c.Verb == sandbox.Logout }))
		result.filed = len(w.Creates())
	}
	result.apply, result.plan = median(applies), median(plans)
	return result
}

// sandboxSeconds is the processor time of this process, in which the sandbox runs.
func sandboxSeconds() float64 {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage)
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()).Seconds()
}

func (w *workspace) timed(arguments ...string) (seconds float64) {
	started := time.Now()
	w.succeeds(arguments...)
	return time.Since(started).Seconds()
}

// peakMegabytes is the provider's, over an apply and a plan. They are not timed, since watching takes much of a core.
func (t *targets) peakMegabytes(l list) int {
	w := t.workspaceWith(builtProvider, l)
	var megabytes int
	for _, command := range []string{"apply", "plan"} {
		terraform := w.spawn(command)
		stopWatching := watchMemory(terraform.Process.Pid, &megabytes)
		output, err := terraform.finish()
		stopWatching()
		if err != nil {
			t.b.Fatalf("%v: %.5000s", err, output)
		}
	}
	return megabytes
}

func (t *targets) overhead(l list) {
	const mostTimes, mostMegabytes = 3, 300
	floor, ours := t.cost(floorProvider, l), t.cost(builtProvider, l)
	if ours.filed != l.size {
		t.b.Fatalf("%d of %d names were filed", ours.filed, l.size)
	}
	subject := fmt.Sprintf("%d,000 names in `%s`", l.size/1000, l.argument)
	ratio := func(command string, seconds, base float64, remark string) {
		t.row(subject+": "+command, "at most 3 times the floor", seconds <= mostTimes*base, "%.2f s, %.1f times %.2f s%s", seconds, seconds/base, base, remark)
	}
	ratio("apply", ours.apply, floor.apply, fmt.Sprintf("; the sandbox worked %.1f s", ours.sandbox))
	ratio("plan", ours.plan, floor.plan, "")
	megabytes := t.peakMegabytes(l)
	t.row(subject+": provider's peak memory", "under 300 MB", megabytes > 0 && megabytes < mostMegabytes, "%d MB", megabytes)
	if l == lists[0] {
		t.row("Commands in a plan with no changes, besides login and logout", "one a name", ours.planCommands == l.size, "%d for 1,000 names", ours.planCommands)
	}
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
