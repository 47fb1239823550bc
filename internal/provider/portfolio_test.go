package provider_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

var abc = []string{"a.example", "b.example", "c.example"}

// touched checks the names of the domain commands of a verb, in order.
func (h *harness) touched(verb sandbox.Verb, want ...string) resource.TestCheckFunc {
	return holds(string(verb)+" commands", want, func() (names []string) {
		for _, command := range h.commands(verb) {
			names = append(names, command.Name)
		}
		return names
	})
}

const oneSession = `max_sessions = 1`

func TestPortfolioTouchesOnlyWhatChanged(t *testing.T) {
	h := start(t, sandbox.Config{})
	config := func(names ...string) string {
		return h.config(portfolioOf(names, `nameservers = ["ns1.acme.test"]`), oneSession)
	}
	final := config("d.example", "Bücher.example", "c.example")
	h.run(
		resource.TestStep{
			Config: config("c.example", "a.example", "xn--bcher-kva.example"),
			Check: all(h.touched(sandbox.Create, "c.example", "a.example", "xn--bcher-kva.example"), h.hasID(portfolio, "application_ids.a.example", "a.example"),
				has(portfolio, "statuses.c.example", "pendingValidation"), has(portfolio, "failures.%", "0"), h.warned("3 to file", "Total price: 30.00 USD", "c.example, a.example, xn--bcher-kva.example (bücher.example)")),
		},
		resource.TestStep{Config: config("Bücher.example", "A.example.", "c.example", "a.example"), Check: all(h.sent(sandbox.Create, 3), h.sent(sandbox.Update, 0), h.sent(sandbox.Delete, 0))},
		resource.TestStep{Config: final, Check: all(h.sent(sandbox.Create, 4), h.touched(sandbox.Delete, "a.example"), has(portfolio, "statuses.%", "3"),
			h.warned("1 to file, 1 to withdraw", "To file: d.example", "To withdraw: a.example"))},
		resource.TestStep{
			PreConfig: func() {
				h.Must(h.ChangeApplication(h.id("c.example"), func(d *sandbox.Domain) { d.Nameservers = []string{"ns3.acme.test"} }))
			},
			RefreshState: true, ExpectNonEmptyPlan: true,
			Check: all(has(portfolio, "drift.%", "1"), has(portfolio, "drift.c.example", "nameservers: +ns1.acme.test -ns3.acme.test")),
		},
		resource.TestStep{Config: final, Check: all(h.touched(sandbox.Update, "c.example"), has(portfolio, "drift.%", "0"), h.warned("To change: c.example"))},
		resource.TestStep{
			PreConfig: func() { h.Must(h.Withdraw(h.id("d.example"))) },
			Config:    final, Check: all(h.sent(sandbox.Create, 5), h.hasID(portfolio, "application_ids.d.example", "d.example"), h.warned("withdrawn elsewhere")),
		},
	)
	h.now(holds("applications after destroy", 0, func() int { return len(h.Applications()) }))
}

func TestPortfolioRetriesARefusedNameAlone(t *testing.T) {
	h := start(t, sandbox.Config{})
	h.Must(h.AddFault(sandbox.Fault{Kind: sandbox.Refuse, Verb: sandbox.Create, Name: "b.example", Code: 2104, Count: 2}))
	h.Must(h.SetPrice("dear.example", sandbox.Premium("900.00")))
	withDear := h.config(portfolioOf(append(abc, "dear.example")), oneSession)
	more := h.config(portfolioOf(append(abc, "d.example")), oneSession)
	h.run(
		resource.TestStep{Config: h.config(portfolioOf([]string{"dear.example"})), ExpectError: says("Premium price needs max_fee")},
		resource.TestStep{
			Config: withDear, ExpectNonEmptyPlan: true,
			Check: all(has(portfolio, "application_ids.%", "2"), resource.TestMatchResourceAttr(portfolio, "failures.b.example", says("2104")),
				resource.TestMatchResourceAttr(portfolio, "failures.dear.example", says("900.00")), h.warned("b.example was not filed"), h.warned("To skip: dear.example")),
		},
		resource.TestStep{Config: more, ConfigPlanChecks: plans(portfolio, plancheck.ResourceActionUpdate), ExpectError: says("b.example was not filed")},
		resource.TestStep{Config: more, ConfigPlanChecks: plans(portfolio, plancheck.ResourceActionUpdate), Check: all(has(portfolio, "failures.%", "0"), h.neverWarned("adopted"), h.warned("1 of 2 filed", "-refresh-only"),
			h.touched(sandbox.Create, "a.example", "b.example", "c.example", "b.example", "d.example", "b.example"))},
	)
}

func TestPortfolioEvidenceAndOverrides(t *testing.T) {
	h := start(t, sandbox.Config{})
	first, second := h.SMD("a", "b"), h.SMD("c")
	h.Must(h.TMCH.AddClaim("shop"))
	h.Must(h.SetPrice("b.example", sandbox.Premium("100.00")))
	sunrise := func(overrides string) string {
		return portfolioOf(append(abc, "uncovered.example"), `phase = "sunrise"`, "signed_marks_wo = "+list(first.File, "junk", second.File), "overrides = "+overrides)
	}
	claims := func(notice string) string {
		return strings.Replace(portfolioOf([]string{"shop.example", "plain.example"}, `kind = "registration"`, `phase = "claims"`, deletable,
			`notices = { "SHOP.example" = [`+notice+`] }`), `"this"`, `"claims"`, 1)
	}
	h.run(
		refusedAtPlan(h.config(sunrise(`{ "typo.example" = { registrant = "other" } }`)), "overrides has typo.example"),
		refusedAtPlan(h.config(claims(`{ id = "1", accepted = "now" }`)), "Invalid notice"),
		resource.TestStep{
			Config: h.config(sunrise(`{ "B.example" = { registrant = "other", auth_info_wo = "Own-secret-1", `+maxFee("100", "USD")+` } }`) + claims(noticeOf(h.TMCH.Notice("shop")))),
			Check: all(resource.TestMatchResourceAttr(portfolio, "failures.uncovered.example", says("None of the signed marks covers")),
				has("epp_launch_portfolio.claims", "statuses.shop.example", "allocated"), h.ledger(sandbox.Registered, 2), h.warned("signed_marks_wo[1] cannot be used"),
				holds("marks and registrants", []string{first.ID + " owner false", first.ID + " other true", second.ID + " owner false"}, func() (got []string) {
					for _, name := range abc {
						held := h.ApplicationsFor(name)[0]
						got = append(got, fmt.Sprint(held.Marks[len(held.Marks)-1].SMDID, " ", held.Registrant, " ", held.AuthInfo == "Own-secret-1"))
					}
					return got
				})),
			ExpectNonEmptyPlan: true,
		},
	)
}

func TestPortfolioAdoptsWithoutFiling(t *testing.T) {
	h := start(t, sandbox.Config{})
	id, err := h.SeedApplication(sandbox.Domain{Name: "a.example", Registrant: "other", Phase: sandbox.Sunrise.ID()})
	h.Must(err)
	h.Must(h.SeedDomain(sandbox.Domain{Name: "b.example", Registrant: "owner"}))
	adopting := func(adopt string) string { return h.config(portfolioOf(abc[:2], abandon, "adopt = { "+adopt+" }")) }
	h.run(
		refusedAtPlan(adopting(`"aa.example" = "1"`), "adopt has aa.example, which is not in the list"),
		resource.TestStep{Config: adopting(`"a.example" = "typo", "b.example" = "typo"`), ExpectError: says("Not found at the registry")},
		resource.TestStep{Config: adopting(`"A.example" = ` + quote("a.example/sunrise/"+id) + `, "b.example" = ""`), Check: all(
			has(portfolio, "application_ids.a.example", id), has(portfolio, "statuses.b.example", "allocated"), h.touched(sandbox.Update, "a.example"), h.warned("2 to adopt"), h.warned("Once adopted", "registrant: owner"))},
	)
	h.now(h.sent(sandbox.Create, 0))
}

func TestPortfolioObeysDeletionPolicyAndKeepsItsPhase(t *testing.T) {
	h := start(t, sandbox.Config{})
	guarded := h.config(portfolioOf(abc, deletable, `overrides = { "a.example" = { deletion_policy = "prevent" } }`))
	h.run(
		resource.TestStep{Config: h.config(portfolioOf(abc))},
		refusedAtPlan(h.config(portfolioOf(abc, `phase = "open"`)), "phase cannot change while these are undecided: a.example, b.example"),
		refusedAtPlan(h.config(portfolioOf(abc, `kind = "registration"`)), "kind cannot change"),
		resource.TestStep{
			PreConfig: func() {
				for _, name := range abc {
					h.Must(h.Allocate(h.id(name)))
				}
			},
			Config: h.config(portfolioOf(abc[1:])), ExpectError: says("a.example is registered", "prevent"),
		},
		resource.TestStep{Config: guarded},
		refusedAtPlan(h.config(portfolioOf(abc[1:], deletable)), "a.example is registered"),
		resource.TestStep{
			Config:           h.config(portfolioOf(abc[2:], deletable, `phase = "open"`, `overrides = { "a.example" = { deletion_policy = "abandon" } }`)),
			ConfigPlanChecks: plans(portfolio, plancheck.ResourceActionUpdate),
			Check:            all(h.touched(sandbox.Delete, "b.example"), has(portfolio, "statuses.%", "1"), h.warned("To delete: b.example", "To remove from state: a.example")),
		},
	)
	h.now(h.touched(sandbox.Delete, "b.example", "c.example"))
}

func TestPortfolioDestroyThatFailsKeepsExactlyTheRest(t *testing.T) {
	h := start(t, sandbox.Config{})
	h.Must(h.AddFault(sandbox.Fault{Kind: sandbox.Refuse, Verb: sandbox.Delete, Name: "b.example", Code: 2304}))
	h.run(
		resource.TestStep{Config: h.config(portfolioOf(abc))},
		resource.TestStep{Config: h.config(portfolioOf(abc)), Destroy: true, ExpectError: says("The registry still has", "b.example")},
		resource.TestStep{
			Config: h.config(portfolioOf(abc[1:2])), ConfigPlanChecks: plans(portfolio, plancheck.ResourceActionNoop),
			Check: all(has(portfolio, "application_ids.%", "1"), h.hasID(portfolio, "application_ids.b.example", "b.example"), h.ledger(sandbox.Withdrawn, 2)),
		},
	)
	h.now(h.ledger(sandbox.Withdrawn, 3), h.sent(sandbox.Create, 3))
}

func TestPortfolioOverTheLimitIsRefusedAtOnce(t *testing.T) {
	h := start(t, sandbox.Config{})
	h.run(refusedAtPlan(h.config(portfolioOf(nil, `names = flatten([for i in range(73) : [for j in range(137) : "name-${i}-${j}.example"]])`)), "10001 entries, and the limit is 10000"))
	h.now(holds("connections", 0, func() int { return h.Stats().Connections }))
}

func TestSubmitAtHoldsASingleFilingBack(t *testing.T) {
	var clock movableClock
	h := start(t, sandbox.Config{Now: clock.now})
	opening := time.Now().Add(time.Hour).Truncate(time.Second)
	h.run(resource.TestStep{
		Config:           h.config(domainOf("submit_at = " + quote(opening.Format(time.RFC3339)))),
		ConfigPlanChecks: afterPlan(func() { clock.ahead.Store(int64(time.Until(opening) - 3*time.Second)) }),
		Check:            holds("sent early", false, func() bool { return h.commands(sandbox.Create)[0].At.Before(opening) }),
	})
}

func TestPortfolioIsFiledAtALateOpeningAndThePlanSaysWhen(t *testing.T) {
	h := start(t, sandbox.Config{Phases: []sandbox.Phase{}})
	typed := func(at time.Time) string {
		return "submit_at = " + quote(at.In(time.FixedZone("", 3600)).Format("2006-01-02 15:04:05 -0700"))
	}
	h.SetHooks(sandbox.Hooks{After: func(sandbox.Command) {
		if len(h.commands(sandbox.Create)) == 6 {
			h.Must(h.SetPhases(sandbox.Landrush))
		}
	}})
	tomorrow := h.config(portfolioOf(abc, typed(time.Now().Add(24*time.Hour)), `timeouts = { create = "1h" }`))
	// It has passed, and only the long grace makes the provider knock.
	yesterday := h.config(portfolioOf(abc, typed(time.Now().Add(-24*time.Hour)), `opening_grace = "48h"`))
	h.run(
		refusedAtPlan(h.config(portfolioOf(abc, `submit_at = "2027-03-01 16:00"`)), "has no zone"),
		resource.TestStep{Config: tomorrow, ExpectError: says("Time-out ends before submit_at", "Nothing was sent")},
		resource.TestStep{Config: yesterday, Check: all(
			h.ledger(sandbox.Applied, 3), h.warned("Apply will wait for submit_at", "from now"),
			h.warned("Time-out ends before submit_at", "1h0m0s"), h.warned("submit_at has passed"),
		)},
	)
}

func TestPortfolioWarnsOfRemovalsWhileValuesAreUnknown(t *testing.T) {
	h := start(t, sandbox.Config{})
	later := func(value string) string { return `resource "terraform_data" "later" { input = ` + value + " }\n" }
	atPlan := func(phrases ...string) resource.ConfigPlanChecks {
		return afterPlan(func() { h.now(h.warned(phrases...)) })
	}
	h.run(
		resource.TestStep{Config: h.config(portfolioOf(abc))},
		resource.TestStep{Config: h.config(portfolioOf(abc[:2], `period = terraform_data.later.output`) + later("1")), ConfigPlanChecks: atPlan("To withdraw: c.example")},
		resource.TestStep{
			Config:           h.config(portfolioOf(nil, `names = terraform_data.later.output`) + later(list("a.example"))),
			ConfigPlanChecks: atPlan("Portfolio may remove names", "a.example, b.example"), Check: h.touched(sandbox.Delete, "c.example", "b.example"),
		},
	)
}
