package sandbox_test

import (
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

const (
	fee10URI = "urn:ietf:params:xml:ns:epp:fee-1.0"
	twoYears = `<period unit="y">2</period>`
)

func TestEachFeeVersion(t *testing.T) {
	currency := tag("currency", "USD")
	query := currency + `<command phase="landrush">create</command>` + twoYears
	byName := tag("domain", tag("name", "a.example")+query)
	listed := currency + `<command name="create" phase="landrush">` + twoYears + "</command>"
	checks := map[sandbox.FeeVersion]string{
		sandbox.Fee05: byName, sandbox.Fee06: byName, sandbox.Fee07: byName, sandbox.Fee08: byName,
		sandbox.Fee09:  tag("object", tag("objID", "a.example")+query),
		sandbox.Fee011: tag("command", "create") + currency + twoYears,
		sandbox.Fee012: listed, sandbox.Fee021: listed, sandbox.Fee023: listed, sandbox.Fee10: listed,
	}
	for _, version := range sandbox.FeeVersions {
		t.Run(string(version), func(t *testing.T) {
			uri := "urn:ietf:params:xml:ns:fee-" + string(version)
			if version == sandbox.Fee10 {
				uri = fee10URI
			}
			r := start(t, sandbox.Config{FeeVersions: []sandbox.FeeVersion{version}})
			c := connect(t, r, sandbox.Acme)
			price := sandbox.Premium("100.10")
			price.Fees = append(price.Fees, sandbox.Fee{Description: "Application Fee", Amount: "50", Once: true})
			must(t, r.SetPrice("a.example", price))

			check := domain("check", "a.example", "", in(uri, "check", checks[version]))
			quote := c.want(1000, check)
			equal(t, []string{quote.get("fee"), quote.get("class"), quote.get("period")}, []string{"200.20 50.00", "premium", "2"})

			paying := func(content string) string {
				return domain("create", "a.example", twoYears+authInfo, in(uri, "create", content))
			}
			c.want(2003, create("a.example"))
			c.want(2004, paying(currency+tag("fee", "200.20")))
			c.want(2004, paying(currency+tag("fee", "999")))
			c.want(2004, paying(tag("currency", "EUR")+tag("fee", "250.20")))
			equal(t, c.want(1000, paying(currency+each("fee", "200.2", "50"))).get("fee"), "200.20 50.00")
			equal(t, c.want(1000, create("b.example")).get("fee"), "10.00")
			equal(t, r.Creates()[0].Fee, "250.20")

			price.Currency = "GBP"
			must(t, r.SetPrice("a.example", price))
			c.want(2004, check)
			must(t, r.SetHabits(sandbox.Habits{QuoteCurrency: "EUR"}))
			equal(t, c.want(1000, check).get("currency"), "EUR")
			must(t, r.SetHabits(sandbox.Habits{QuoteCurrency: "EUR", QuoteWithoutClass: true}))
			equal(t, c.want(1000, check).get("class"), "")
		})
	}
}

func TestOneReplyHasOneCurrency(t *testing.T) {
	r := start(t, sandbox.Config{FeeVersions: sandbox.FeeVersions})
	c := connect(t, r, sandbox.Acme)
	must(t, r.SetPrice("b.example", sandbox.Price{Currency: "EUR", Fees: []sandbox.Fee{{Amount: "5"}}}))
	for _, uri := range []string{fee10URI, "urn:ietf:params:xml:ns:fee-0.12", "urn:ietf:params:xml:ns:fee-0.23"} {
		got := c.want(1000, domain("check", "a.example", tag("name", "b.example"), in(uri, "check", `<command name="create"/>`)))
		equal(t, []string{got.get("fee"), got.get("reason")}, []string{"10.00", "Priced in EUR"})
	}
	must(t, r.SetHabits(sandbox.Habits{FeePhaseRefused: true}))
	c.want(2306, domain("check", "a.example", "", in(fee10URI, "check", `<command name="create" phase="open"/>`)))
}

func TestNoFees(t *testing.T) {
	c := connect(t, start(t, sandbox.Config{FeeVersions: sandbox.NoFees}), sandbox.Acme)
	c.want(2103, create("a.example", in(fee10URI, "create", tag("fee", "10.00"))))
	equal(t, c.want(1000, create("a.example")).get("fee"), "")
}
