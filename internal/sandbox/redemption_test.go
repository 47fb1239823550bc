package sandbox_test

import (
	"slices"
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

func TestDeleteStartsRedemption(t *testing.T) {
	r := start(t, sandbox.Config{Redemption: true})
	c := connect(t, r, sandbox.Acme)
	info, remove := domain("info", "a.example", ""), domain("delete", "a.example", "")
	c.want(1000, create("a.example"))
	equal(t, c.want(1000, info).get("rgpStatus@s"), "addPeriod")

	c.want(1001, remove)
	got := c.want(1000, info)
	equal(t, got.get("status@s"), "pendingDelete inactive")
	equal(t, got.get("rgpStatus@s"), "redemptionPeriod")
	equal(t, c.want(1000, domain("check", "a.example", "")).get("name@avail"), "0")
	c.want(2302, create("a.example"))
	c.want(2304, remove)

	undeclared := greet(t, pipe(r))
	undeclared.want(1000, login(sandbox.Acme, c.greeting.all("objURI"), nil, ""))
	equal(t, undeclared.want(1000, info).get("rgpStatus@s"), "")
	must(t, r.SetHabits(sandbox.Habits{Omit: sandbox.OmitGraceStatus}))
	equal(t, c.want(1000, info).get("rgpStatus@s"), "")

	must(t, r.DeleteDomain("a.example"))
	equal(t, len(r.Ledger(sandbox.Deleted)), 1)
	c.want(1000, create("a.example"))
}

func TestOperatorStartsAndEndsRedemption(t *testing.T) {
	r := start(t, sandbox.Config{Redemption: true})
	c := connect(t, r, sandbox.Acme)
	c.want(1000, create("a.example"))
	failsWith(t, r.Restore("a.example"), "not in redemption")
	must(t, r.StartRedemption("a.example"))
	failsWith(t, r.StartRedemption("a.example"), "already in redemption")
	equal(t, r.Ledger(sandbox.Deleted)[0].ByOperator, true)

	must(t, r.Restore("a.example"))
	equal(t, c.want(1000, domain("info", "a.example", "")).get("status@s"), "inactive")
	must(t, r.DeleteDomain("a.example"))
	equal(t, len(r.Ledger(sandbox.Deleted)), 2)
}

func TestPendingDeleteAloneIsNoDeletion(t *testing.T) {
	r := start(t, sandbox.Config{Redemption: true})
	c := connect(t, r, sandbox.Acme)
	must(t, r.SeedDomain(sandbox.Domain{Name: "a.example", Statuses: []string{"pendingDelete"}}))
	equal(t, c.want(1000, domain("info", "a.example", "")).get("rgpStatus@s"), "redemptionPeriod")
	must(t, r.DeleteDomain("a.example"))
	equal(t, len(r.Ledger(sandbox.Deleted)), 1)
}

func TestGracePeriodIsOfferedOnlyWithRedemption(t *testing.T) {
	for _, redemption := range []bool{false, true} {
		c := greet(t, pipe(start(t, sandbox.Config{Redemption: redemption})))
		equal(t, slices.Contains(c.greeting.all("extURI"), sandbox.GracePeriodURI), redemption)
	}
}
