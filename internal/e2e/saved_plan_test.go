//go:build unix

package e2e

import (
	"os"
	"strings"
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

const thisApplication = "epp_launch_application.this"

func (w *workspace) says(saying string, arguments ...string) {
	w.t.Helper()
	if output := w.succeeds(arguments...); !strings.Contains(output, saying) {
		w.t.Fatalf("terraform %s should say %q:\n%s", arguments, saying, output)
	}
}

func TestSavedPlanThatAdoptsSendsNoCreateWithoutTheJournal(t *testing.T) {
	w := start(t, sandbox.Config{})
	w.configure(applicationOf("this", "") + portfolioOf(1, ""))
	w.succeeds("apply")
	w.must(os.Remove(w.path("terraform.tfstate")))
	w.says("so nothing is filed or charged", "plan", "-out", "plan")

	w.must(os.Rename(w.path(".epp-journal"), w.path("elsewhere")))
	w.fails("inconsistent final plan", "apply", "plan")
	w.wantLedger(sandbox.Applied, 2)

	w.must(os.Rename(w.path("elsewhere"), w.path(".epp-journal")))
	w.succeeds("apply")
	w.keepsThePromise(2)
}

func TestSavedReplacementStopsWhereTheApplicationHasComeAlive(t *testing.T) {
	w := start(t, sandbox.Config{})
	w.configure(applicationOf("this", ""))
	w.succeeds("apply")
	id := w.Applications()[0].ID
	w.must(w.Advance(id, sandbox.Invalid, ""))
	w.says("replaces this resource withdraws the application", "plan", "-replace", thisApplication, "-out", "plan")

	w.must(w.Advance(id, sandbox.Validated, ""))
	w.loseJournal()
	w.fails("Filing cannot be replaced", "apply", "plan")
	w.keepsThePromise(1)
	w.wantLedger(sandbox.Withdrawn, 0)

	// It turns invalid again, and now cannot be withdrawn. The error advises abandon and then -replace.
	w.must(w.Advance(id, sandbox.Invalid, ""))
	w.must(w.SetHabits(sandbox.Habits{WithdrawalRefused: true}))
	w.configure(applicationOf("this", `deletion_policy = "abandon"`))
	w.succeeds("apply")
	w.succeeds("apply", "-replace", thisApplication)
	w.wantLedger(sandbox.Applied, 2)
}

func TestDomainIsNotReplacedWhereThereIsRedemption(t *testing.T) {
	w := start(t, sandbox.Config{Redemption: true})
	w.configure("resource \"epp_domain\" \"this\" {\nname = \"shop.example\"\ndeletion_policy = \"delete\"\n}\n")
	w.succeeds("apply")
	w.fails("redemption period", "plan", "-replace", "epp_domain.this")
}

func TestTaintedRejectionIsReadAgainBeforeItIsReplaced(t *testing.T) {
	w := start(t, sandbox.Config{})
	w.configure(applicationOf("this", ""))
	w.succeeds("apply")
	w.succeeds("taint", thisApplication)
	w.must(w.AddFault(sandbox.Fault{Kind: sandbox.Refuse, Verb: sandbox.Info, Code: 2303, Count: sandbox.Always}))
	w.succeeds("plan", "-out", "plan")
	w.ClearFaults()
	w.loseJournal()
	w.fails("Filing cannot be replaced", "apply", "plan")
	w.keepsThePromise(1)

	w.must(w.Reject(w.Applications()[0].ID, ""))
	w.succeeds("apply")
	w.wantLedger(sandbox.Applied, 2)
}

const createFirst = "lifecycle { create_before_destroy = true }"

func TestReplacementsThatCreateFirst(t *testing.T) {
	w := start(t, sandbox.Config{})
	w.configure(applicationOf("this", createFirst))
	w.succeeds("apply")
	w.must(w.Withdraw(w.Applications()[0].ID))
	w.succeeds("apply", "-replace", thisApplication)

	// Filing first would make two live applications.
	invalid := w.Applications()[0]
	w.must(w.Advance(invalid.ID, sandbox.Invalid, ""))
	w.fails("terraform state rm", "apply", "-replace", thisApplication)
	w.keepsThePromise(1)
	w.succeeds("state", "rm", thisApplication)
	w.succeeds("import", thisApplication, invalid.Name+"/landrush/"+invalid.ID)
	w.succeeds("plan", "-detailed-exitcode")
	w.wantLedger(sandbox.Applied, 2)
}

func TestDeleteRefusesATaintedPortfolioThatThePlanLetPass(t *testing.T) {
	w := start(t, sandbox.Config{})
	w.configure(portfolioOf(1, ""))
	w.succeeds("apply")
	w.must(w.Reject(w.Applications()[0].ID, ""))
	w.succeeds("taint", "epp_launch_portfolio.many")
	w.fails("Tainted filing is not replaced", "apply")
	w.keepsThePromise(1)
}
