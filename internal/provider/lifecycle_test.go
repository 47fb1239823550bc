package provider_test

import (
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"
	"github.com/hashicorp/terraform-plugin-testing/terraform"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/sandboxtest"
)

func TestApplicationFromFilingToDomain(t *testing.T) {
	h := start(t, sandbox.Config{})
	smd := h.SMD("acme")
	settings := []string{
		`phase = "sunrise"`, "signed_marks_wo = " + list(smd.File), `period = 2`, `auth_info_wo = "Secret-auth-42"`,
		`contacts = { admin = ["owner"], tech = ["noc"] }`, `nameservers = ["ns1.acme.test"]`, `client_statuses = ["clientHold"]`,
	}
	moved := h.config(domainOf(append(settings, `nameservers = ["ns2.acme.test"]`)...) + "moved {\nfrom = " + application + "\nto = " + domain + "\n}")
	h.run(
		resource.TestStep{
			Config: h.config(applicationOf(settings...)),
			Check: all(h.hasID(application, "application_id", "acme.example"),
				has(application, "status", "pendingValidation"), has(application, "registry_phase", "sunrise"), has(application, "mark_ids.0", smd.ID),
				has(application, "fee.amount", "20.00"), has(application, "fee.currency", "USD"), lack(application, "auth_info_wo"), lack(application, "signed_marks_wo.0"),
				holds("the application", []string{"owner", "noc", "ns1.acme.test", "clientHold", "Secret-auth-42", smd.ID, "2"}, func() []string {
					held := h.acme()
					return []string{held.Registrant, held.Contacts["tech"][0], held.Nameservers[0], held.Statuses[0], held.AuthInfo, held.Marks[0].SMDID, strconv.Itoa(held.Years)}
				}),
				func(state *terraform.State) error {
					return has(application, "client_transaction_id", h.Creates()[0].ClientTRID)(state)
				}),
		},
		refusedAtPlan(moved, "Only an allocated application can be moved"),
		resource.TestStep{
			PreConfig: func() { h.Must(h.Allocate(h.acmeID())) },
			Config:    moved, ConfigPlanChecks: plans(domain, plancheck.ResourceActionUpdate),
			Check: all(has(domain, "status", "allocated"), has(domain, "id", "acme.example"), h.hasID(domain, "application_id", "acme.example"),
				resource.TestCheckResourceAttrSet(domain, "expires_at"), h.sent(sandbox.Create, 1),
				holds("name servers", []string{"ns2.acme.test"}, func() []string { return h.acme().Nameservers }),
				holds("the ID in the domain's update", "", func() string { return h.commands(sandbox.Update)[1].ApplicationID })),
		},
	)
	h.now(h.ledger(sandbox.Deleted, 1), h.ledger(sandbox.Withdrawn, 0))
}

func TestWithdrawnElsewhereIsOfferedAgain(t *testing.T) {
	h := start(t, sandbox.Config{})
	config := h.config(applicationOf())
	var first string
	h.run(
		resource.TestStep{Config: config},
		resource.TestStep{
			PreConfig: func() { first = h.acmeID(); h.Must(h.Withdraw(first)) },
			Config:    config, ConfigPlanChecks: plans(application, plancheck.ResourceActionUpdate),
			Check: all(h.ledger(sandbox.Applied, 2), func(state *terraform.State) error { return h.warned("withdrawn elsewhere", first)(state) }),
		},
	)
	if journal := readJournal(t, h.journalDir); !strings.Contains(journal, first) {
		t.Errorf("the journal has lost %s:\n%s", first, journal)
	}
}

func readJournal(t *testing.T, dir string) string {
	t.Helper()
	files, _ := filepath.Glob(filepath.Join(dir, "*.journal"))
	if len(files) == 0 {
		t.Fatalf("no journal in %s", dir)
	}
	content, err := os.ReadFile(files[0])
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func TestNotFoundIsNoWithdrawalUnlessTheSettingsAreTheSame(t *testing.T) {
	h := start(t, sandbox.Config{})
	elsewhere := sandboxtest.Start(t, sandbox.Config{})
	config := h.config(applicationOf())
	refuseInfo := func(code int) func() {
		return func() { h.Must(h.AddFault(sandbox.Fault{Kind: sandbox.Refuse, Verb: sandbox.Info, Code: code})) }
	}
	h.run(
		resource.TestStep{Config: config},
		refusedAtPlan(h.config(applicationOf(), `client_id = "rival"`, "password = "+quote(sandbox.Rival.Password)), "Not found with these settings", "Check endpoint and client_id"),
		refusedAtPlan(h.config(applicationOf(), "endpoint = "+quote(elsewhere.Endpoint), "ca_certificate = "+quote(elsewhere.CAPEM),
			"client_certificate = "+quote(elsewhere.ClientCertificatePEM), "client_key = "+quote(elsewhere.ClientKeyPEM)), "Not found with these settings"),
		resource.TestStep{Config: config, ResourceName: application, ImportState: true, ImportStateId: "acme.example/landrush/typo", ExpectError: says("Not found at the registry", "typo")},
		resource.TestStep{Config: config, ResourceName: application, ImportState: true, ImportStateId: "acme.example", ExpectError: says("name/phase/applicationID")},
		resource.TestStep{PreConfig: refuseInfo(2308), Config: config, ExpectError: says("Cannot read", "2308", "client transaction ID TF-", "server transaction ID")},
		resource.TestStep{PreConfig: refuseInfo(2201), Config: config, ExpectError: says("Cannot read", "2201")},
		resource.TestStep{Config: config, Check: all(h.hasID(application, "application_id", "acme.example"), h.sent(sandbox.Create, 1))},
	)
}

func TestDeletionPolicy(t *testing.T) {
	t.Run("prevent fails at plan, and abandon is the way out", func(t *testing.T) {
		h := start(t, sandbox.Config{})
		h.run(
			resource.TestStep{Config: h.config(domainOf(`deletion_policy = null`)), Check: has(domain, "deletion_policy", "prevent")},
			refusedAtPlan(h.config(""), "Registered domain is protected", "acme.example"),
			resource.TestStep{Config: h.config(domainOf(abandon))},
		)
		h.now(h.sent(sandbox.Delete, 0), h.sent(sandbox.Update, 0), h.warned("will be abandoned"))
	})
	t.Run("prevent holds when allocation comes after the plan", func(t *testing.T) {
		h := start(t, sandbox.Config{})
		h.run(
			resource.TestStep{Config: h.config(applicationOf())},
			resource.TestStep{Config: h.config(""), ConfigPlanChecks: afterPlan(func() { h.Must(h.Allocate(h.acmeID())) }), ExpectError: says("Registered domain is protected")},
			resource.TestStep{Config: h.config(applicationOf(deletable)), Check: all(has(application, "status", "allocated"), h.sent(sandbox.Delete, 0))},
		)
		h.now(h.ledger(sandbox.Deleted, 1), h.warned("Domain will be deleted"))
	})
}

func TestReplace(t *testing.T) {
	h := start(t, sandbox.Config{})
	sunrise := []string{`phase = "sunrise"`, `marks = [{ code_wo = "code" }]`}
	unknownName := func(name string) string {
		return h.config(applicationOf(append(sunrise, `name = terraform_data.name.output`)...) + `resource "terraform_data" "name" { input = ` + quote(name) + ` }`)
	}
	h.run(
		resource.TestStep{Config: h.config(applicationOf(sunrise...))},
		refusedAtPlan(h.config(applicationOf()), "A changed phase", "withdraw it in one apply and file in the next"),
		refusedAtPlan(h.config(applicationOf(append(sunrise, `name = "other.example"`)...)), "A changed name"),
		resource.TestStep{Config: unknownName("ACME.example"), ConfigPlanChecks: plans(application, plancheck.ResourceActionUpdate)},
		resource.TestStep{Config: unknownName("other.example"), ExpectError: says("A changed name")},
		resource.TestStep{
			PreConfig: func() { h.now(h.sent(sandbox.Create, 1), h.sent(sandbox.Delete, 0)); h.Must(h.Reject(h.acmeID(), "")) },
			Config:    h.config(applicationOf(deletable)), ConfigPlanChecks: plans(application, plancheck.ResourceActionDestroyBeforeCreate),
			Check: all(has(application, "registry_phase", "landrush"), h.ledger(sandbox.Applied, 2), h.sent(sandbox.Delete, 0)),
		},
		resource.TestStep{
			PreConfig: func() { h.Must(h.Allocate(h.acmeID())) },
			Config:    h.config(applicationOf(deletable, `phase = "open"`)), ConfigPlanChecks: plans(application, plancheck.ResourceActionUpdate),
			Check: all(h.sent(sandbox.Create, 2), h.sent(sandbox.Update, 0)),
		},
	)
}

func TestImportNeverReplaces(t *testing.T) {
	h := start(t, sandbox.Config{})
	held := sandbox.Domain{Name: "xn--bcher-kva.example", Registrant: "owner", Nameservers: []string{"ns1.acme.test", "ns2.acme.test"}, Phase: sandbox.Sunrise.ID()}
	id, err := h.SeedApplication(held)
	h.Must(err)
	held.Name = "acme.example"
	h.Must(h.SeedDomain(held))
	hosts := `nameservers = ["NS2.acme.test.", "ns1.acme.test"]`
	h.run(resource.TestStep{
		Config: h.config(applicationOf(`name = "Bücher.example."`, `phase = "claims"`, `period = 3`, "signed_marks_wo = "+list(h.SMD("other").File), hosts) +
			domainOf(`phase = "claims"`, hosts, abandon) +
			importOf(application, "BÜCHER.example/sunrise/"+id) + importOf(domain, "ACME.example.")),
		ConfigPlanChecks: resource.ConfigPlanChecks{PreApply: []plancheck.PlanCheck{
			plancheck.ExpectResourceAction(application, plancheck.ResourceActionUpdate), plancheck.ExpectResourceAction(domain, plancheck.ResourceActionUpdate),
		}},
		Check: all(has(application, "id", "xn--bcher-kva.example/sunrise/"+id), has(application, "name", "Bücher.example."), lack(application, "client_transaction_id"), has(domain, "status", "allocated")),
	})
	h.now(h.sent(sandbox.Create, 0), h.sent(sandbox.Update, 0), h.ledger(sandbox.Withdrawn, 1), h.neverWarned("Changed evidence"))
}

func TestReplacingADomainChecksBeforeItDeletes(t *testing.T) {
	h := start(t, sandbox.Config{})
	h.Must(h.SeedDomain(sandbox.Domain{Name: "taken.example", Account: sandbox.Rival.ID}))
	h.run(
		resource.TestStep{Config: h.config(domainOf())},
		refusedAtPlan(h.config(domainOf(`name = "new.example"`, `deletion_policy = null`)), "Apply the policy on its own first"),
		refusedAtPlan(h.config(domainOf(`name = "new.example"`, abandon)), "Apply the policy on its own first"),
		refusedAtPlan(h.config(domainOf(`name = "taken.example"`)), "Name is taken"),
		resource.TestStep{Config: h.config(domainOf(`name = "new.example"`)), Check: all(h.touched(sandbox.Delete, "acme.example"), h.ledger(sandbox.Registered, 2))},
	)
}

func TestImportOfARejectedApplicationFilesNothing(t *testing.T) {
	h := start(t, sandbox.Config{Dialect: sandbox.Draft00})
	id, err := h.SeedApplication(sandbox.Domain{Name: "acme.example", Registrant: "owner"})
	h.Must(errors.Join(err, h.Reject(id, "")))
	h.run(resource.TestStep{Config: h.config(applicationOf() + importOf(application, "acme.example//"+id)), Check: all(has(application, "status", "rejected"), h.sent(sandbox.Create, 0))})
}

func TestMovingAFilingNeverWithdrawsIt(t *testing.T) {
	h := start(t, sandbox.Config{})
	const imported = "epp_launch_application.imported"
	names := []string{"acme.example"}
	renamed := func(settings ...string) string {
		return strings.Replace(portfolioOf(names, settings...), `"this"`, `"renamed"`, 1)
	}
	// The sandbox numbers its applications, so the ID is known in advance.
	const id = "APP-000001"
	adopt := `adopt = { "acme.example" = "` + id + `" }`
	h.run(
		resource.TestStep{Config: h.config(portfolioOf(names)), Check: has(portfolio, "application_ids.acme.example", id)},
		refusedAtPlan(h.config(renamed()), "Already filed", "moved block"),
		refusedAtPlan(h.config(renamed(adopt)+portfolioOf(nil)), "both taken over and removed"),
		refusedAtPlan(h.config(strings.Replace(applicationOf(), `"this"`, `"imported"`, 1)+importOf(imported, "acme.example/landrush/"+id)), "both taken over and removed"),
		resource.TestStep{
			Config: h.config(renamed(adopt) + portfolioOf(nil, `overrides = { "acme.example" = { deletion_policy = "abandon" } }`)),
			Check:  all(has("epp_launch_portfolio.renamed", "application_ids.acme.example", id), h.sent(sandbox.Create, 1), h.sent(sandbox.Delete, 0)),
		},
	)
	h.now(h.ledger(sandbox.Withdrawn, 1))
}
