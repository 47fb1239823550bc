package provider_test

import (
	"os"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

// The rules are tested in packages lifecycle and filing. These tests show that Terraform reaches them.

func (h *harness) loseJournal() { h.Must(os.RemoveAll(h.journalDir)) }

// refuse answers every such command with the code, until ClearFaults. An empty verb is any.
func (h *harness) refuse(verb sandbox.Verb, code int) {
	h.Must(h.AddFault(sandbox.Fault{Kind: sandbox.Refuse, Verb: verb, Code: code, Count: sandbox.Always}))
}

func TestFilingThatSeemedGoneAtPlanIsKept(t *testing.T) {
	h := start(t, sandbox.Config{})
	config := h.config(applicationOf() + portfolioOf([]string{"a.example"}))
	recoverOnAnotherMachine := afterPlan(func() {
		h.ClearFaults()
		h.loseJournal()
	})
	h.run(
		resource.TestStep{Config: config},
		resource.TestStep{
			PreConfig:        func() { h.refuse(sandbox.Info, 2303) },
			Config:           config,
			ConfigPlanChecks: recoverOnAnotherMachine,
			Check: all(
				h.hasID(application, "application_id", "acme.example"),
				has(application, "status", "pendingValidation"),
				h.hasID(portfolio, "application_ids.a.example", "a.example"),
				has(portfolio, "failures.%", "0"),
				h.sent(sandbox.Create, 2),
			),
		},
		resource.TestStep{
			PreConfig:   func() { h.refuse("", 2201) },
			Config:      config,
			Destroy:     true,
			ExpectError: says("Cannot read", "2201", "-refresh=false"),
		},
		resource.TestStep{PreConfig: h.ClearFaults, Config: config, PlanOnly: true},
	)
	h.now(h.ledger(sandbox.Withdrawn, 2))
}

func TestTwoStakesInOneFilingAreRefusedAtPlan(t *testing.T) {
	h := start(t, sandbox.Config{})
	const later = `resource "terraform_data" "later" { input = 1 }` + "\n"
	second := func(settings ...string) string { return portfolioOf([]string{"ACME.example"}, settings...) }
	refused := func(config string, phrases ...string) resource.TestStep {
		step := refusedAtPlan(config, phrases...)
		step.PreConfig = h.loseJournal
		return step
	}
	h.run(
		resource.TestStep{Config: h.config(applicationOf())},
		refused(h.config(applicationOf()+second()), "Already filed"),
		refused(h.config(second()), "Already filed"),
		refused(h.config(applicationOf()+second(`period = terraform_data.later.output`)+later), "Already filed"),
		refused(h.config(applicationOf()+second(`registrant = terraform_data.later.id`)+later), "May be filed already", "-target"),
		refused(h.config(applicationOf()+second()+later, `max_sessions = terraform_data.later.output`), "Already filed"),
		refused(h.config(applicationOf()+second(`adopt = { "acme.example" = "APP-000001" }`)), "in two resources"),
		resource.TestStep{
			// The advice of the last refusal.
			Config: h.config(second(`adopt = { "acme.example" = "APP-000001" }`) + "removed {\nfrom = " + application + "\nlifecycle { destroy = false }\n}"),
			Check:  all(h.hasID(portfolio, "application_ids.acme.example", "acme.example"), h.sent(sandbox.Delete, 0)),
		},
	)
	h.now(h.sent(sandbox.Create, 1), h.ledger(sandbox.Withdrawn, 1))
}

func TestSaferPolicyHoldsAfterAFailedUpdate(t *testing.T) {
	h := start(t, sandbox.Config{})
	protected := domainOf(`deletion_policy = "prevent"`, `nameservers = ["missing.acme.test"]`)
	h.run(
		resource.TestStep{Config: h.config(domainOf())},
		resource.TestStep{Config: h.config(protected), ExpectError: says("Cannot update")},
		resource.TestStep{PreConfig: h.loseJournal, Config: h.config(""), ExpectError: says("Registered domain is protected")},
		// Terraform plans the removal of a block before it refreshes it, so the guard must read for itself.
		resource.TestStep{PreConfig: func() { h.Must(h.DeleteDomain("acme.example")) }, Config: h.config("")},
	)
	h.now(h.sent(sandbox.Delete, 0), h.sent(sandbox.Create, 1), h.warned("Filing forgotten"))
}

func TestImportedApplicationThatIsRejectedIsFiledInAnotherPhase(t *testing.T) {
	h := start(t, sandbox.Config{})
	id, err := h.SeedApplication(sandbox.Domain{Name: "acme.example", Registrant: "owner", Phase: sandbox.Sunrise.ID()})
	h.Must(err)
	h.run(
		resource.TestStep{Config: h.config(applicationOf(`phase = "sunrise"`) + importOf(application, "acme.example/sunrise/"+id))},
		resource.TestStep{
			PreConfig:        func() { h.Must(h.Reject(id, "")) },
			Config:           h.config(applicationOf()),
			ConfigPlanChecks: plans(application, plancheck.ResourceActionDestroyBeforeCreate),
			Check:            all(has(application, "registry_phase", "landrush"), h.ledger(sandbox.Applied, 1)),
		},
	)
}

func TestMovingToAnotherHostOfTheSameRegistry(t *testing.T) {
	h := start(t, sandbox.Config{})
	moved := "endpoint = " + quote(strings.Replace(h.Endpoint, "127.0.0.1", "localhost", 1))
	h.run(
		resource.TestStep{Config: h.config(applicationOf())},
		resource.TestStep{
			PreConfig:   func() { h.Must(h.Withdraw(h.acmeID())) },
			Config:      h.config(applicationOf(), moved),
			ExpectError: says("previous_endpoints = " + list(h.Endpoint)),
		},
		resource.TestStep{
			Config: h.config(applicationOf(), moved, "previous_endpoints = "+list(h.Endpoint)),
			Check:  all(h.hasID(application, "application_id", "acme.example"), h.ledger(sandbox.Applied, 2)),
		},
	)
}
