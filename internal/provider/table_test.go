package provider_test

import (
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

func tableOf(text string, settings ...string) string {
	return portfolioOf(nil, append([]string{"names = null", "table = " + quote(text)}, settings...)...)
}

func TestTableTakesOverFromNamesAndOverrides(t *testing.T) {
	h := start(t, sandbox.Config{})
	const (
		overrides = `overrides = { "acme.example" = { registrant = "other", period = 2, nameservers = ["ns1.acme.test"] } }`
		table     = "Domain;Customer;Registrant;Period;Name servers\nacme.example;Acme Ltd;other;2;ns1.acme.test\nb.example;B Ltd;;;\n"
		reported  = `output "report" { value = provider::epp::report([epp_launch_portfolio.this]) }`
	)
	h.run(
		refusedAtPlan(h.config(portfolioOf([]string{"acme.example"}, "table = "+quote(table))), "one (and only one)"),
		resource.TestStep{Config: h.config(portfolioOf([]string{"acme.example", "b.example"}, overrides))},
		resource.TestStep{
			Config: h.config(tableOf(table) + reported),
			Check: all(h.sent(sandbox.Create, 2), h.sent(sandbox.Update, 0), h.sent(sandbox.Delete, 0), h.neverWarned("Changed evidence"),
				h.warned("Table columns", `"Customer" ignored`), resource.TestMatchOutput("report", says("next_step,customer", ",other,", "Acme Ltd"))),
		},
		resource.TestStep{
			Config: h.config(tableOf(table + "c example;;;;\nd.example;;other;3;\n")),
			Check: all(h.warned("Rows that cannot be read", "line 4"), h.hasID(portfolio, "application_ids.d.example", "d.example"),
				resource.TestMatchResourceAttr(portfolio, "failures.line 4", says("c example"))),
		},
		refusedAtPlan(h.config(tableOf(table, "max_withdrawals = 0")), "would give up 1", "d.example"),
	)
}

func TestWriteOnlyValuesOfAnOverrideReachTheRegistryAndNotTheState(t *testing.T) {
	h := start(t, sandbox.Config{})
	const secret = "Very-s3cret-code"
	withVersion := func(version string) string {
		return h.config(portfolioOf([]string{"acme.example"},
			`overrides = { "acme.example" = { auth_info_wo = "`+secret+version+`", auth_info_wo_version = `+version+` } }`))
	}
	isOnlyAtTheRegistry := func(version string) resource.TestCheckFunc {
		return all(holds("auth info", secret+version, func() string { return h.acme().AuthInfo }), lack(portfolio, "overrides.acme.example.auth_info_wo"))
	}
	h.run(
		resource.TestStep{Config: withVersion("1"), Check: isOnlyAtTheRegistry("1")},
		resource.TestStep{Config: withVersion("2"), Check: isOnlyAtTheRegistry("2")},
	)
}

func TestChangedNoticeOfAFiledNameIsWarnedOf(t *testing.T) {
	h := start(t, sandbox.Config{})
	const header = "name,notice_id,notice_not_after,notice_accepted_at\n"
	h.run(
		resource.TestStep{Config: h.config(tableOf(header + "acme.example,,,\n"))},
		resource.TestStep{
			Config: h.config(tableOf(header + "acme.example,n-1,2027-03-02T00:00:00Z,2027-03-01T00:00:00Z\n")),
			Check:  all(h.warned("acme.example", "notices"), h.sent(sandbox.Create, 1)),
		},
	)
}

func TestPlanSaysWhichSignedMarkItChoseAndWhenThatChanges(t *testing.T) {
	h := start(t, sandbox.Config{})
	first, second := h.SMD("acme"), h.SMD("acme", "shop")
	withMarks := func(marks ...string) string {
		return h.config(tableOf("acme.example\n", `phase = "sunrise"`, "signed_marks_wo = "+list(marks...)))
	}
	h.run(
		resource.TestStep{Config: withMarks(first.File, second.File), Check: h.warned("is filed with the signed mark " + first.ID)},
		resource.TestStep{Config: withMarks(second.File), Check: all(h.warned("Changed evidence is not sent", "signed_marks_wo"), h.sent(sandbox.Create, 1))},
	)
}
