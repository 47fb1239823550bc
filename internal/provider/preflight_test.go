package provider_test

import (
	"fmt"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/clearinghouse"
)

// movableClock is a registry's clock that a test can put forward.
type movableClock struct{ ahead atomic.Int64 }

func (c *movableClock) now() time.Time { return time.Now().Add(time.Duration(c.ahead.Load())) }

func (h *harness) trust() string {
	files, err := h.TMCH.Files()
	h.Must(err)
	return fmt.Sprintf("tmch = { ca_certificates = %q, crl = %q, smd_revocation_list = %q }", files.CA, files.CRL, files.RevocationList)
}

func (h *harness) smdUntil(notBefore, notAfter time.Duration) string {
	smd, err := h.TMCH.IssueSMD(clearinghouse.SMDRequest{Labels: []string{"acme"}, NotBefore: time.Now().Add(notBefore), NotAfter: time.Now().Add(notAfter)})
	h.Must(err)
	return smd.File
}

func noticeOf(notice clearinghouse.Notice) string {
	return fmt.Sprintf("{ id = %q, validator_id = %q, not_after = %q, accepted_at = %q }", notice.ID, notice.Validator(), notice.NotAfter.Format(time.RFC3339), notice.AcceptedAt.Format(time.RFC3339))
}

func TestSignedMarkChecks(t *testing.T) {
	h := start(t, sandbox.Config{})
	sunrise := func(smd string, settings ...string) string {
		return applicationOf(append(settings, `phase = "sunrise"`, "signed_marks_wo = "+list(smd))...)
	}
	good, revoked := h.SMD("acme", "acme-shop"), h.SMD("acme")
	h.Must(h.TMCH.RevokeSMD(revoked.ID))
	beforeCRL := h.trust()
	h.Must(h.TMCH.RevokeValidator())
	h.run(
		refusedAtPlan(h.config(sunrise(h.smdUntil(-48*time.Hour, -time.Hour))), "signed_marks_wo", "expired"),
		refusedAtPlan(h.config(sunrise(h.smdUntil(time.Hour, 48*time.Hour))), "Signed mark not valid", "yet"),
		refusedAtPlan(h.config(sunrise(h.smdUntil(-time.Hour, time.Hour), "submit_at = "+quote(time.Now().Add(2*time.Hour).Format(time.RFC3339)))), "expired"),
		refusedAtPlan(h.config(sunrise(good.File, `name = "other.example"`)), "does not cover the label of other.example", "acme, acme-shop"),
		refusedAtPlan(h.config(sunrise(strings.Replace(good.XML, ">acme-shop<", ">acme-shoe<", 1))), "signed_marks_wo[0]", "signature"),
		refusedAtPlan(h.config(sunrise(good.File[:len(good.File)/2])), "cut off"),
		refusedAtPlan(h.config(sunrise(revoked.File), beforeCRL), revoked.ID, "revo"),
		refusedAtPlan(h.config(sunrise(good.File), h.trust()), "certificate", "revo"),
		refusedAtPlan(h.config(sunrise(good.File), "tmch = { ca_certificates = "+quote(h.CAPEM)+" }"), "Signed mark not valid", "CA"),
	)
	h.now(h.sent(sandbox.Create, 0))
}

func TestClaimsChecks(t *testing.T) {
	h := start(t, sandbox.Config{})
	h.Must(h.TMCH.AddClaim("acme"))
	h.Must(h.TMCH.AddClaim("twice", "tmch", "local"))
	h.Must(h.SeedDomain(sandbox.Domain{Name: "taken.example", Account: sandbox.Rival.ID}))
	claims := func(notice clearinghouse.Notice, settings ...string) string {
		return h.config(domainOf(append(settings, `phase = "claims"`, "notices = ["+noticeOf(notice)+"]")...))
	}
	acceptedAt := func(offset time.Duration) clearinghouse.Notice {
		notice := h.TMCH.Notice("acme")
		notice.AcceptedAt = time.Now().Add(offset)
		return notice
	}
	h.run(
		refusedAtPlan(h.config(domainOf(`phase = "claims"`)), "acme.example matches a trademark", `data "epp_claims_notice"`, "accepted_at"),
		refusedAtPlan(claims(h.TMCH.NoticeUntil("acme", time.Now().Add(-time.Hour).Truncate(time.Second))), "Claims notice expired"),
		refusedAtPlan(claims(acceptedAt(-49*time.Hour)), "accepted too long ago"),
		refusedAtPlan(h.config(domainOf(`phase = "claims"`, "notices = ["+noticeOf(acceptedAt(-2*time.Hour))+"]"), `tmch = { notice_acceptance_ttl = "1h" }`), "more than 1h"),
		refusedAtPlan(claims(acceptedAt(time.Hour)), "accepted in the future"),
		refusedAtPlan(claims(h.TMCH.Notice("other")), "Claims notice does not fit", "checksum"),
		refusedAtPlan(claims(h.TMCH.Notice("twice"), `name = "twice.example"`), `validator_id = "local"`),
		refusedAtPlan(h.config(domainOf(`name = "taken.example"`)), "Name is taken", "taken.example"),
		resource.TestStep{
			PreConfig: func() { h.now(h.sent(sandbox.Create, 0)) },
			Config:    h.config(domainOf(`phase = "claims"`), `preflight = "warn"`), ExpectError: says("Registry refused the filing"),
		},
		resource.TestStep{Config: h.config(applicationOf(`name = "taken.example"`)), ExpectError: says("Registry refused the filing", "2302")},
	)
	h.now(h.warned("Claims notice needed"), h.warned("Name may be taken"), h.sent(sandbox.Create, 2))
}

func TestClaimsNoticeFlow(t *testing.T) {
	for _, dialect := range []sandbox.Dialect{sandbox.RFC8334, sandbox.ARI} {
		t.Run(string(dialect), func(t *testing.T) {
			const notice = "data.epp_claims_notice.this"
			h := start(t, sandbox.Config{Dialect: dialect})
			h.Must(h.TMCH.AddClaim("acme"))
			cnis := func(password string) string {
				return fmt.Sprintf("tmch = { cnis_url = %q, cnis_username = %q, cnis_password = %q }", h.CNISURL, h.CNISUsername, password)
			}
			read := func(name string) string { return `data "epp_claims_notice" "this" { name = ` + quote(name) + " }\n" }
			issued := h.TMCH.Notice("acme")
			needless := strings.Replace(domainOf(`name = "free.example"`, `phase = "claims"`, "notices = ["+noticeOf(h.TMCH.NoticeUntil("free", time.Unix(1, 0)))+"]"), `"this"`, `"free"`, 1)
			h.run(
				refusedAtPlan(h.config(read("acme.example")), "no CNIS is configured"),
				refusedAtPlan(h.config(read("acme.example"), cnis("wrong")), "401"),
				refusedAtPlan(h.config(read("free.example"), cnis(h.CNISPassword)), "No trademark claim matches free.example"),
				resource.TestStep{
					Config: h.config(read("Acme.example")+domainOf(`phase = "claims"`, "notices = ["+noticeOf(issued)+"]")+needless, cnis(h.CNISPassword)),
					Check: all(resource.TestMatchResourceAttr(notice, "id", regexp.MustCompile(`^[0-9a-f]{8}\d{19}$`)), resource.TestCheckResourceAttrSet(notice, "claims.0.holders.0.city"),
						resource.TestMatchResourceAttr(notice, "text", regexp.MustCompile(`(?i)acme`)), h.ledger(sandbox.Registered, 2),
						holds("the notice", issued.ID, func() string { return h.acme().Notices[0].ID })),
				},
			)
		})
	}
}

func TestClaimsCheckThatIsNotOfferedIsSkipped(t *testing.T) {
	h := start(t, sandbox.Config{Habits: sandbox.Habits{ClaimsCheckPhase: sandbox.PhaseID{Value: "claims", Name: "landrush-1"}}})
	h.Must(h.TMCH.AddClaim("acme"))
	h.run(
		refusedAtPlan(h.config(applicationOf(), `claims_check_phase = { phase = "claims", name = "landrush-1" }`), "Claims notice needed"),
		resource.TestStep{Config: h.config(applicationOf("notices = [" + noticeOf(h.TMCH.Notice("acme")) + "]")), Check: h.ledger(sandbox.Applied, 1)},
		resource.TestStep{
			PreConfig: func() {
				h.Must(h.SetHabits(sandbox.Habits{ClaimsCheckEnds: true}))
				h.Must(h.SetPhases(sandbox.Open, sandbox.Phase{Value: "landrush", Applications: true}))
			},
			Config: h.config(domainOf()), Check: h.ledger(sandbox.Registered, 1),
		},
	)
}

func TestEvidenceThatExpiresAfterFilingChangesNothing(t *testing.T) {
	var clock movableClock
	h := start(t, sandbox.Config{Now: clock.now})
	h.Must(h.TMCH.AddClaim("shop"))
	filed := applicationOf(`phase = "sunrise"`, "signed_marks_wo = "+list(h.smdUntil(-time.Hour, time.Hour))) +
		domainOf(`name = "shop.example"`, `phase = "claims"`, "notices = ["+noticeOf(h.TMCH.Notice("shop"))+"]")
	trust := h.trust()
	h.run(
		resource.TestStep{Config: h.config(filed, trust), Check: h.neverWarned("out of date")},
		resource.TestStep{
			PreConfig: func() { clock.ahead.Store(int64(30 * 24 * time.Hour)) },
			Config:    h.config(filed, trust), ConfigPlanChecks: resource.ConfigPlanChecks{PreApply: []plancheck.PlanCheck{plancheck.ExpectEmptyPlan()}},
		},
		resource.TestStep{
			Config: h.config(filed+portfolioOf([]string{"late.example"}, `phase = "sunrise"`, "signed_marks_wo = "+list(h.SMD("late").File)), trust),
			Check:  h.warned("TMCH list is out of date"),
		},
	)
	h.now(h.ledger(sandbox.Withdrawn, 2), h.ledger(sandbox.Deleted, 1))
}

func maxFee(amount, currency string) string {
	return fmt.Sprintf("max_fee = { amount = %q, currency = %q }", amount, currency)
}

func TestPriceChecks(t *testing.T) {
	h := start(t, sandbox.Config{Habits: sandbox.Habits{FeePhaseRefused: true}})
	h.Must(h.SetPrice("acme.example", sandbox.Premium("350.10")))
	h.Must(h.SetPrice("early.example", sandbox.Price{Fees: []sandbox.Fee{{Description: "create", Amount: "10.00"}, {Description: "early access", Amount: "10000.00", Once: true}}}))
	h.run(
		refusedAtPlan(h.config(applicationOf(), `preflight = "warn"`), "Premium price needs max_fee", `amount = "350.10"`),
		refusedAtPlan(h.config(applicationOf(maxFee("350.099999999999999999", "USD")), `preflight = "warn"`), "Price above max_fee", "350.10 USD"),
		refusedAtPlan(h.config(applicationOf(maxFee("350.10", "USD"), `period = 2`)), "700.20 USD"),
		refusedAtPlan(h.config(applicationOf(maxFee("9000", "EUR"))), "Price in another currency"),
		refusedAtPlan(h.config(applicationOf(`name = "early.example"`)), "an added fee", "10010.00 USD"),
		refusedAtPlan(h.config(applicationOf(maxFee("1e3", "USD"))), "decimal amount"),
		resource.TestStep{
			Config:           h.config(applicationOf(maxFee("350.10", "USD"))),
			ConfigPlanChecks: afterPlan(func() { h.Must(h.SetPrice("acme.example", sandbox.Premium("350.11"))) }),
			ExpectError:      says("Error running apply", "Price above max_fee"),
		},
	)
	h.now(h.sent(sandbox.Create, 0), h.warned("Price is not the phase's own"))
}

func TestMaxFeeWhereNoPriceIsQuoted(t *testing.T) {
	h := start(t, sandbox.Config{FeeVersions: sandbox.NoFees})
	h.run(resource.TestStep{
		Config: h.config(applicationOf(maxFee("1.00", "USD"))),
		Check:  all(h.warned("max_fee cannot be checked"), lack(application, "fee.amount"), h.ledger(sandbox.Applied, 1)),
	})
}

func TestCheckDataSources(t *testing.T) {
	const available, claims = "data.epp_availability.this", "data.epp_claims.this"
	h := start(t, sandbox.Config{Settings: sandbox.Settings{MaxCheckNames: 2}, Habits: sandbox.Habits{ShuffleChecks: true}})
	h.Must(h.SeedDomain(sandbox.Domain{Name: "taken.example"}))
	h.Must(h.SetPrice("xn--bcher-kva.example", sandbox.Premium("99.50")))
	h.Must(h.TMCH.AddClaim("xn--bcher-kva", "tmch", "local"))
	names := "names = " + list("free.example", "taken.example", "Bücher.example", "FREE.example", "a.example", "b.example")
	data := func(kind string, settings ...string) string {
		return block(`data "epp_`+kind+`" "this"`, map[string]string{}, append([]string{names}, settings...))
	}
	h.run(
		refusedAtPlan(h.config(data("availability", `names = ["acme.example", "acme.elsewhere"]`, `phase = "custom"`, `phase_name = "closed"`)), "Check not answered", "2306"),
		resource.TestStep{
			Config: h.config(data("availability", `period = 2`, `phase = "landrush"`) + data("claims")),
			Check: all(has(available, "results.FREE.example.available", "true"), has(available, "results.free.example.fee", "20.00"),
				has(available, "results.taken.example.available", "false"), resource.TestCheckResourceAttrSet(available, "results.taken.example.reason"),
				has(available, "results.Bücher.example.available", "true"), has(available, "results.Bücher.example.fee", "199.00"), has(available, "results.Bücher.example.fee_class", "premium"), has(available, "results.Bücher.example.currency", "USD"),
				has(claims, "results.free.example.exists", "false"), has(claims, "results.Bücher.example.exists", "true"), has(claims, "results.Bücher.example.claim_keys.1.validator_id", "local")),
		},
		resource.TestStep{
			PreConfig: func() { h.Must(h.SetHabits(sandbox.Habits{MinLabelLength: 2})) },
			Config:    h.config(data("availability") + data("claims", `form = "trademark"`)), Check: all(
				resource.TestMatchResourceAttr(available, "results.b.example.reason", says("2005", "b.example")), lack(claims, "results.b.example.exists"), h.warned("Check not answered"),
				has(available, "results.taken.example.available", "false"), has(claims, "results.Bücher.example.claim_keys.0.validator_id", "tmch"))},
	)
}
