package provider_test

import (
	"encoding/base64"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/terraform"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

const holder = `holders = [{ organization = "Acme & Co", street = ["1 Main St"], city = "Springfield", country_code = "US", entitlement = "owner" }]`

const trademark = `id = "1234-2", name = "Acme", labels = ["acme"], jurisdiction = "US", classes = [9, 42], goods_and_services = "Anvils", number = "234235", registered_at = "2009-08-16", ` + holder

func TestEvidenceAndImportInEveryDialect(t *testing.T) {
	for dialect, marks := range map[sandbox.Dialect]string{
		sandbox.RFC8334: `[{ code_wo = "code", validator_id = "sample", ` + trademark + ` }]`,
		sandbox.Draft05: `[{ code_wo = "Y29kZQ==", name = "Acme", number = "234235", registered_at = "2009-08-16", holders = [{ organization = "Acme & Co" }] }]`,
		sandbox.Draft00: `[{ code_wo = "code", name = "Acme", number = "234235", jurisdiction = "US", entitlement = "owner" }]`,
		sandbox.CORE:    `[{ code_wo = "code", name = "Acme", number = "234235", pre_validated = true, expires_at = "2039-08-16" }, { name = "Acme Two" }]`,
		sandbox.ARI:     "",
	} {
		t.Run(string(dialect), func(t *testing.T) {
			h := start(t, sandbox.Config{Dialect: dialect})
			evidence := "marks = " + marks
			if marks == "" {
				evidence = "signed_marks_wo = " + list(h.SMD("acme").File)
			}
			config := h.config(applicationOf(`phase = "sunrise"`, evidence, `nameservers = ["ns1.acme.test"]`))
			const lookup = "data.epp_launch_application.this"
			h.run(
				resource.TestStep{
					Config: config + `data "epp_launch_application" "this" {
						name = "ACME.example"
						phase = "sunrise"
						application_id = epp_launch_application.this.application_id
					}`,
					Check: all(h.hasID(application, "application_id", "acme.example"), has(application, "status", "pendingValidation"), h.ledger(sandbox.Applied, 1),
						resource.TestMatchResourceAttr(lookup, "marks.0.name", regexp.MustCompile(`^[Aa]cme$`)), lack(lookup, "marks.0.code_wo"), has(lookup, "registrant", "owner"),
						resource.TestCheckResourceAttrPair(lookup, "id", application, "id")),
				},
				resource.TestStep{
					PreConfig: func() { h.Must(os.RemoveAll(h.journalDir)) },
					Config:    config, ResourceName: application, ImportState: true, ImportStateVerify: true,
					ImportStateVerifyIgnore: []string{"marks", "mark_ids", "fee", "deletion_policy", "client_transaction_id", "server_transaction_id"},
				},
			)
			h.now(h.sent(sandbox.Create, 1), h.ledger(sandbox.Withdrawn, 1))
		})
	}
}

func TestWhatADialectCannotExpressFailsThePlan(t *testing.T) {
	for dialect, cases := range map[sandbox.Dialect]map[string]string{
		sandbox.RFC8334: {`phase = "early"`: "phase", `marks = [{ ` + strings.Replace(trademark, `city = "Springfield", `, "", 1) + ` }]`: "marks[0].holders[0].city", `allocate = true`: "allocate"},
		sandbox.Draft05: {`period = 1`: "phase", `marks = [{ goods_and_services = "Anvils" }]`: "marks[0].goods_and_services"},
		sandbox.Draft00: {`marks = [{ entitlement = "` + strings.Repeat("x", 51) + `" }]`: "marks[0].entitlement"},
		sandbox.CORE:    {`phase_name = "early"`: "phase_name"},
		sandbox.ARI:     {`application_info = "A shop"`: "application_info"},
	} {
		t.Run(string(dialect), func(t *testing.T) {
			h := start(t, sandbox.Config{Dialect: dialect})
			var steps []resource.TestStep
			for setting, attribute := range cases {
				steps = append(steps, refusedAtPlan(h.config(applicationOf(setting)), "acme.example: "+attribute+":", string(dialect)))
			}
			h.run(steps...)
			h.now(h.sent(sandbox.Create, 0))
		})
	}
}

func TestMarksComeBackInTheShapeThatMarksTakes(t *testing.T) {
	h := start(t, sandbox.Config{})
	common := `id = "1-2", name = "Acme", labels = ["acme"], goods_and_services = "Anvils", number = "7", protected_at = "2009-08-16T09:00:00Z", ` + holder
	marks := `marks = [
		{ ` + trademark + `, contacts = [{ type = "agent", name = "Trademark Desk", street = ["2 Main St"], city = "Springfield", country_code = "US", voice = "+1.5555550100", email = "tm@acme.test" }] },
		{ kind = "court", jurisdiction = "US", regions = ["CA", "NY"], court_name = "District Court", ` + common + ` },
		{ kind = "treaty_or_statute", title = "A Treaty", executed_at = "2001-01-01", protections = [{ country_code = "US", rulings = ["CA"] }], ` + common + ` },
	]`
	copied := strings.Replace(applicationOf(`registrant = "other"`, `marks = data.epp_launch_application.this.marks`), `"this"`, `"copy"`, 1)
	h.run(resource.TestStep{
		Config: h.config(applicationOf(marks) + copied + `data "epp_launch_application" "this" {
			name = "acme.example"
			phase = "landrush"
			application_id = epp_launch_application.this.application_id
		}`),
		Check: func(state *terraform.State) error {
			held := h.Applications()
			xml := func(application sandbox.Application) (marks []string) {
				for _, mark := range application.Marks {
					marks = append(marks, mark.XML)
				}
				return marks
			}
			return all(has("data.epp_launch_application.this", "marks.1.court_name", "District Court"),
				holds("marks sent", 3, func() int { return len(held[0].Marks) }),
				holds("marks of the copy", xml(held[0]), func() []string { return xml(held[1]) }))(state)
		},
	})
}

func TestSignedMarksInlineAndSeveral(t *testing.T) {
	for _, dialect := range []sandbox.Dialect{sandbox.RFC8334, sandbox.Draft05} {
		t.Run(string(dialect), func(t *testing.T) {
			h := start(t, sandbox.Config{Dialect: dialect})
			windows := "\uFEFF" + strings.ReplaceAll(h.SMD("acme").File, "\n", "\r\n")
			h.run(resource.TestStep{
				Config: h.config(applicationOf(`phase = "sunrise"`, "signed_marks_wo = "+list(base64.StdEncoding.EncodeToString([]byte(windows)), h.SMD("acme").XML)), `signed_mark_encoding = "inline"`),
				Check: all(has(application, "mark_ids.#", "2"), holds("inline marks", 2, func() int {
					return len(slices.DeleteFunc(h.acme().Marks, func(mark sandbox.Mark) bool { return !mark.Inline }))
				})),
			})
		})
	}
}

func TestARIAllocatesOnceTheNameIsWon(t *testing.T) {
	h := start(t, sandbox.Config{Dialect: sandbox.ARI})
	config := h.config(applicationOf(`allocate = true`, deletable))
	h.run(
		resource.TestStep{Config: config},
		resource.TestStep{
			PreConfig: func() {
				h.Must(h.SetStatus(h.acmeID(), sandbox.Status{Value: "contestedPendingResolution"}, sandbox.Status{Value: "valid"}))
			},
			Config: config, Check: all(has(application, "status", "pendingAllocation"), has(application, "registry_statuses.#", "2"), h.sent(sandbox.Create, 1)),
		},
		resource.TestStep{
			PreConfig: func() {
				h.Must(h.Advance(h.acmeID(), sandbox.PendingAllocation, ""))
				h.fault(sandbox.HangUpAfter, sandbox.Create)
			},
			Config: config, Check: all(has(application, "status", "allocated"), h.sent(sandbox.Create, 2), h.ledger(sandbox.Applied, 1), h.ledger(sandbox.Awarded, 1)),
		},
	)
}

func TestFilingRemembersItsDialect(t *testing.T) {
	h := start(t, sandbox.Config{Dialect: sandbox.CORE})
	h.run(
		resource.TestStep{Config: h.config(applicationOf(`phase = null`, `marks = [{ name = "Acme" }]`, `application_info = "A shop <b>"`)),
			Check: holds("application info", "A shop <b>", func() string { return h.acme().ApplicationInfo })},
		resource.TestStep{Config: h.config("", `dialect = "rfc8334"`), Check: h.ledger(sandbox.Withdrawn, 1)},
	)
}
