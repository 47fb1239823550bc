package provider_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

func capOf(attribute, amount, currency string) string {
	return fmt.Sprintf(`%s = { amount = %q, currency = %q }`, attribute, amount, currency)
}

func TestSingleResourceShowsItsPriceAndIsRenewed(t *testing.T) {
	h := start(t, sandbox.Config{FeeVersions: []sandbox.FeeVersion{sandbox.Charge10}})
	h.Must(h.SetPrice("acme.example", sandbox.Premium("350")))
	capped := capOf("max_fee", "5000", "ZAR")
	through := time.Now().AddDate(2, 6, 0).Format(time.DateOnly)
	renewal := fmt.Sprintf(`renewal = { through = %q, %s }`, through, capOf("max_fee", "700", "ZAR"))
	const inRand = `currency = "ZAR"`
	h.run(
		refusedAtPlan(h.config(domainOf(capped)), "Price in another currency", "provider's currency"),
		resource.TestStep{
			Config: h.config(domainOf(capped), inRand),
			Check:  all(h.warned("Filing costs 350.00 ZAR: acme.example"), has(domain, "fee.amount", "350.00")),
		},
		resource.TestStep{
			Config: h.config(domainOf(capped, renewal), inRand),
			Check: all(h.warned("Renewal costs 700.00 ZAR", "2 years"), h.sent(sandbox.Renew, 1),
				has(domain, "fee.amount", "350.00"), has(domain, "renewal_fee.amount", "700.00")),
		},
		resource.TestStep{
			PreConfig: func() {
				h.Must(h.ChangeDomain("acme.example", func(d *sandbox.Domain) { d.ExpiresAt = d.ExpiresAt.AddDate(1, 0, 0) }))
			},
			Config: h.config(domainOf(capped, renewal), inRand), PlanOnly: true,
		},
	)
}

func TestPortfolioKeepsAccountAndReports(t *testing.T) {
	h := start(t, sandbox.Config{})
	const reported = `output "report" { value = provider::epp::report([epp_launch_portfolio.this, { shop = epp_domain.this }]) }`
	withNames := func(names ...string) string {
		return h.config(portfolioOf(names, capOf("max_total_fee", "20", "USD")) + domainOf() + "\n" + reported)
	}
	reports := func(rows ...string) resource.TestCheckFunc { return resource.TestMatchOutput("report", says(rows...)) }
	h.run(
		resource.TestStep{
			Config: withNames("bücher.example", "b.example", "c.example"), ExpectNonEmptyPlan: true,
			Check: all(has(portfolio, "fees.b.example", "10.00"), has(portfolio, "total_fees.USD", "20.00"), h.ledger(sandbox.Applied, 2), reports(
				"xn--bcher-kva.example,bücher.example,landrush,pendingValidation,APP-", ",owner,10.00,USD,2",
				"c.example,c.example,landrush,failed,,owner,,,,,", "max_total_fee",
				"acme.example,acme.example,", "allocated,,owner,10.00,USD,2", "Renew it before")),
		},
		resource.TestStep{
			PreConfig: func() { h.Must(h.Reject(h.id("xn--bcher-kva.example"), "=1+1")) },
			Config:    withNames("bücher.example"),
			Check: all(has(portfolio, "total_fees.USD", "20.00"),
				reports("landrush,rejected,", ",'=1+1,", "b.example,b.example,landrush,removed,APP-", ",owner,10.00,USD")),
		},
		resource.TestStep{
			Config:      withNames("bücher.example") + "\n" + `output "wrong" { value = provider::epp::report([epp_domain.this.name]) }`,
			ExpectError: says("resources[0] is not an epp_launch_application"),
		},
		resource.TestStep{Config: withNames("bücher.example"), PlanOnly: true},
	)
}
