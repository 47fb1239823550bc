package sandbox_test

import (
	"testing"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

const chargeURI = "http://www.unitedtld.com/epp/charge-1.0"

func renew(expiry, period string) string {
	return domain("renew", "a.example", tag("curExpDate", expiry)+period)
}

func onDay(day *time.Time) func() time.Time { return func() time.Time { return *day } }

func TestRenew(t *testing.T) {
	today := time.Date(2028, 2, 29, 12, 0, 0, 0, time.UTC)
	r := start(t, sandbox.Config{Now: onDay(&today)})
	c := connect(t, r, sandbox.Acme)
	c.want(2303, renew("2029-02-28", twoYears))
	c.want(1000, create("a.example"))

	connect(t, r, sandbox.Rival).want(2201, renew("2029-02-28", twoYears))
	c.want(2004, renew("2029-02-28", `<period unit="y">10</period>`))
	equal(t, c.want(1000, renew("2029-02-28", twoYears)).get("exDate"), "2031-02-28T12:00:00.000Z")
	c.want(2004, renew("2029-02-28", twoYears))
	equal(t, r.Ledger(sandbox.Renewed)[0].Fee, "20.00")

	must(t, r.ChangeDomain("a.example", func(d *sandbox.Domain) { d.Statuses = []string{"clientRenewProhibited"} }))
	c.want(2304, renew("2031-02-28", twoYears))
}

func TestExpiry(t *testing.T) {
	today := time.Date(2027, 3, 1, 12, 0, 0, 0, time.UTC)
	r := start(t, sandbox.Config{Now: onDay(&today), Redemption: true, Settings: sandbox.Settings{Expiry: sandbox.ExpiryRenew}})
	c := connect(t, r, sandbox.Acme)
	c.want(1000, create("a.example"))
	info := domain("info", "a.example", "")

	today = today.AddDate(1, 0, 1)
	equal(t, c.want(1000, info).get("exDate"), "2029-03-01T12:00:00.000Z")
	r.SetSettings(sandbox.Settings{Expiry: sandbox.ExpiryRedemption})
	today = today.AddDate(1, 0, 0)
	equal(t, c.want(1000, info).get("rgpStatus@s"), "redemptionPeriod")
	c.want(2304, renew("2029-03-01", twoYears))
}

func TestCharge(t *testing.T) {
	r := start(t, sandbox.Config{FeeVersions: []sandbox.FeeVersion{sandbox.Charge10}})
	c := connect(t, r, sandbox.Acme)
	must(t, r.SetPrice("a.example", sandbox.Price{Premium: true, Fees: []sandbox.Fee{{Amount: "100", Renewal: "70"}, {Amount: "2500", Once: true}}}))
	listed := c.want(1000, domain("check", "a.example", tag("name", "b.example")))
	equal(t, []string{listed.get("category"), listed.get("amount")}, []string{"premium earlyAccess", "100.00 70.00 2500.00"})

	premium := func(amount string) string {
		return tag("set", `<category name="Tier A">premium</category><type>price</type><amount command="create">`+amount+"</amount>")
	}
	early := tag("set", `<category>earlyAccess</category><type>fee</type><amount command="create">2500</amount>`)
	agreeing := func(sets string) string {
		return domain("create", "a.example", twoYears+authInfo, in(chargeURI, "agreement", sets))
	}
	c.want(2003, create("a.example"))
	c.want(2003, agreeing(premium("100")))
	c.want(2004, agreeing(premium("200")+early))
	c.want(1000, agreeing(premium("100")+early))
	equal(t, r.Creates()[0].Fee, "2700.00")
	c.want(1000, create("b.example"))
}
