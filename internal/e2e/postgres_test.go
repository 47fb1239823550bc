//go:build unix

package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/journal/postgrestest"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

// withDatabase puts the workspace's journal into a server of its own.
func (w *workspace) withDatabase() *postgrestest.Server {
	server := postgrestest.Start(w.t)
	w.env = append(w.env, "EPP_JOURNAL_URL="+server.URL)
	return server
}

// runner is a new folder with nothing but the configuration.
func (w *workspace) runner(server *postgrestest.Server) *workspace {
	other := newWorkspace(w.t, w.Registry, w.server, builtProvider)
	other.env = slices.Concat(other.env, cheapProcesses, []string{"EPP_JOURNAL_URL=" + server.URL})
	other.configure(strings.TrimPrefix(w.read("main.tf"), requiredProviders))
	return other
}

var slow = sandbox.Config{Settings: sandbox.Settings{Latency: 10 * time.Millisecond}}

func TestKilledRunnerIsFollowedByANewOne(t *testing.T) {
	w := start(t, slow)
	server := w.withDatabase()
	w.configure(pipelinedPortfolio.config)
	running := make(chan *process, 1)
	w.atCreate(50, func() { _ = (<-running).signal(syscall.SIGKILL) })
	apply := w.spawn("apply")
	running <- apply
	if _, err := apply.finish(); err == nil || len(w.Creates()) == pipelinedPortfolio.names {
		t.Fatalf("the kill came too late: %v", err)
	}

	next := w.runner(server)
	next.succeeds("apply")
	next.keepsThePromise(len(w.Creates()))
	next.answerUnconfirmed()
	next.succeeds("apply")
	next.keepsThePromise(pipelinedPortfolio.names)
	next.succeeds("destroy")
	w.wantLedger(sandbox.Withdrawn, pipelinedPortfolio.names)
}

func TestThreeRunnersAtOnce(t *testing.T) {
	const names = 60
	w := start(t, slow)
	server := w.withDatabase()
	w.configure(portfolioOf(names, ""))
	runners := []*workspace{w, w.runner(server), w.runner(server)}
	// Saved plans make all three come as far as their claims.
	for _, runner := range runners {
		runner.succeeds("plan", "-out=plan")
	}
	var applies []*process
	for _, runner := range runners {
		applies = append(applies, runner.spawn("apply", "plan"))
	}
	var states string
	for i, apply := range applies {
		_, _ = apply.finish()
		state, _ := os.ReadFile(runners[i].path("terraform.tfstate"))
		states += string(state)
	}
	w.wantLedger(sandbox.Applied, names)
	for _, application := range w.Applications() {
		if holders := strings.Count(states, strconv.Quote(application.Name)+": "+strconv.Quote(application.ID)); holders != 1 {
			t.Errorf("%s is in %d states", application.Name, holders)
		}
	}
}

func TestDatabaseStopsMidApply(t *testing.T) {
	const names = 100
	w := start(t, slow)
	server := w.withDatabase()
	w.configure(portfolioOf(names, ""))
	stopped := make(chan struct{})
	w.atCreate(names/4, func() {
		server.Stop()
		close(stopped)
	})
	output := w.succeeds("apply")
	<-stopped
	filed := len(w.Creates())
	if filed > names/2 || !strings.Contains(output, "journal's database") || strings.Contains(output, postgrestest.Password) {
		t.Fatalf("%d were filed:\n%.3000s", filed, output)
	}
	w.keepsThePromise(filed)
	w.fails("cannot be reached", "apply")
	w.fails("cannot be reached", "destroy")
	w.succeeds("plan", "-refresh-only")

	server.Restart()
	w.succeeds("apply")
	w.answerUnconfirmed()
	w.succeeds("apply")
	w.keepsThePromise(names)

	server.Stop()
	w.must(w.ChangeApplication(w.Applications()[0].ID, func(d *sandbox.Domain) { d.Registrant = "other" }))
	if output := w.succeeds("plan"); !strings.Contains(output, "1 to change") {
		t.Errorf("a drift plan with no database says:\n%.3000s", output)
	}
}

func TestLostPortfolioComesBackInOneApply(t *testing.T) {
	const names = 120
	w := start(t, sandbox.Config{})
	w.configure(portfolioOf(names, ""))
	w.succeeds("apply")
	// Once a plan has seen the filings in a state, they are no longer adopted unasked.
	w.succeeds("plan")
	// The move from the folder to the database must lose nothing either.
	server := w.withDatabase()
	w.must(os.Remove(w.path("terraform.tfstate")))
	w.fails("epp_filings", "plan")

	next := w.runner(server)
	next.configure(`data "epp_filings" "lost" { phase = "landrush" }` + "\n" + portfolioOf(names, "adopt = data.epp_filings.lost.application_ids"))
	next.succeeds("apply")
	next.keepsThePromise(names)
	next.succeeds("plan", "-detailed-exitcode")
	w.wantLedger(sandbox.Applied, names)
}

func TestLostResourcesAreImportedFromTheListing(t *testing.T) {
	w := start(t, sandbox.Config{})
	w.configure(applicationsOf(3))
	w.succeeds("apply")
	w.must(os.Remove(w.path("terraform.tfstate")))
	w.configure(applicationsOf(3) + `
		data "epp_filings" "lost" {}
		import {
			for_each = data.epp_filings.lost.import_ids
			to       = epp_launch_application.many[each.key]
			id       = each.value
		}`)
	w.succeeds("apply")
	w.keepsThePromise(3)
}

// Each script of the example has a runner of its own, and the state and the journal share one database.
func TestJobsOfTheExample(t *testing.T) {
	w := start(t, sandbox.Config{})
	server := postgrestest.Start(w.t)
	job := func(script string) (summary string, err error) {
		runner := newWorkspace(w.t, w.Registry, w.server, builtProvider)
		w.must(os.CopyFS(runner.dir, os.DirFS(filepath.Join(examples, "github-actions"))))
		command := exec.Command("bash", script)
		command.Dir = runner.dir
		command.Env = slices.Concat(runner.env, []string{"EPP_JOURNAL_URL=" + server.URL, "PG_CONN_STR=" + server.URL, "GITHUB_STEP_SUMMARY=" + runner.path("summary")})
		if output, err := command.CombinedOutput(); err != nil {
			return runner.read("summary"), fmt.Errorf("%w: %s", err, output)
		}
		return runner.read("summary"), nil
	}
	summary, err := job("launch.sh")
	if w.must(err); !strings.Contains(summary, "anvils.example") {
		w.t.Errorf("the summary is %s", summary)
	}
	w.wantLedger(sandbox.Applied, 2)

	w.must(w.Advance(w.Applications()[0].ID, sandbox.Validated, ""))
	summary, err = job("drift.sh")
	if w.must(err); !strings.Contains(summary, ",validated,") {
		w.t.Errorf("the summary is %s", summary)
	}
	w.must(w.ChangeApplication(w.Applications()[0].ID, func(d *sandbox.Domain) { d.Nameservers = nil }))
	if _, err = job("drift.sh"); err == nil || !strings.Contains(err.Error(), "exit status 2") {
		w.t.Errorf("drift gave %v", err)
	}
}
