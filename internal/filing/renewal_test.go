package filing_test

import (
	"testing"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/portfolio"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/sandboxtest"
)

// Virtual time starts on 1 January 2000, so a domain for one year expires early on 1 January 2001.

func (r resource) keptThrough(year int, maxFee *fee.Money) resource {
	r.Common.Renewal = &filing.WantedRenewal{Through: time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC), MaxFee: maxFee}
	return r
}

func (w *workspace) wantExpiryIn(year int) {
	w.t.Helper()
	if domain, _ := w.Domain(acme); domain.ExpiresAt.Year() != year {
		w.t.Fatalf("it expires on %s, want it to in %d", domain.ExpiresAt, year)
	}
}

func TestWonNameIsRenewedOnceAndNeverBecauseTimeHasPassed(t *testing.T) {
	story(t, sandbox.Config{Settings: sandbox.Settings{Expiry: sandbox.ExpiryRenew}}, func(w *workspace) {
		w.file(applications(acme).keptThrough(2004, nil))
		w.wantSent(sandbox.Renew, 0)
		w.must(w.Allocate(w.id(acme)))
		w.apply().succeeds().warns("1 to renew", "Total price: 30.00 USD")
		w.wantExpiryIn(2004)
		w.wantTotal("40.00")

		time.Sleep(5 * 366 * 24 * time.Hour)
		w.apply().succeeds().neverWarns("Portfolio")
		w.wantSent(sandbox.Renew, 1)
		w.wantTotal("40.00")
	})
}

func TestRegistrationIsRenewedInTheApplyThatFilesIt(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		locked := domains(acme).keptThrough(2003, nil).withBudget("10")
		locked.Common.Wanted.ClientStatuses = []string{"clientRenewProhibited"}
		w.file(locked).warns("1 to file, 1 to renew", "Total price: 30.00 USD")
		w.wantExpiryIn(2003)
		w.plan().neverWarns("Portfolio")
	})
}

func TestRenewalIsCappedAsACreateIs(t *testing.T) {
	for _, extension := range sandbox.PriceExtensions {
		t.Run(string(extension), func(t *testing.T) {
			story(t, pricedIn(extension), func(w *workspace) {
				w.must(w.SetPrice(acme, sandbox.Price{Premium: true, Fees: []sandbox.Fee{{Amount: "100", Renewal: "70"}}}))
				premium := domains(acme).cappedAt("100")
				w.file(premium)
				w.config[this] = premium.keptThrough(2003, nil)
				w.apply().fails("Premium price", "140.00 USD", "renewal.max_fee")
				w.config[this] = premium.keptThrough(2003, dollars("139"))
				w.apply().fails("Price above max_fee", "renewal.max_fee")
				w.wantSent(sandbox.Renew, 0)
				w.file(premium.keptThrough(2003, dollars("140")))
				w.wantTotal("240.00")
			})
		})
	}
}

func TestPremiumRenewalIsFoundThoughChecksListOnlyFreeNames(t *testing.T) {
	story(t, pricedIn(sandbox.Charge10), func(w *workspace) {
		w.must(w.SetPrice(acme, sandbox.Premium("100")))
		w.file(domains(acme).cappedAt("100"))
		w.rewrite = sandboxtest.Replacing(`(?s)<charge:chkData.*</charge:chkData>`, "")
		w.config[this] = domains(acme).keptThrough(2002, dollars("20"))
		w.apply().fails("Price above max_fee")
	})
}

func TestLostReplyToARenewIsSettledByTheExpiry(t *testing.T) {
	for _, kind := range []sandbox.FaultKind{sandbox.HangUpBefore, sandbox.HangUpAfter, sandbox.NoReply, sandbox.Fail2400After} {
		t.Run(string(kind), func(t *testing.T) {
			story(t, sandbox.Config{}, func(w *workspace) {
				w.file(domains(acme))
				w.arm(sandbox.Fault{Kind: kind, Verb: sandbox.Renew})
				w.file(domains(acme).keptThrough(2003, nil))
				w.wantLedger(sandbox.Renewed, 1)
				w.wantExpiryIn(2003)
				w.wantTotal("30.00")
			})
		})
	}
}

func TestRenewalThatTheRegistryDoesNotShowYetIsNotSentAgain(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(domains(acme))
		w.rewrite = sandboxtest.Replacing(`exDate>2003`, "exDate>2001")
		w.file(domains(acme).keptThrough(2003, nil))
		w.apply().succeeds().warns("Renewal is pending")
		w.wantSent(sandbox.Renew, 1)
	})
}

func TestSavedPlanRenewsNeitherAnothersDomainNorForMoreYears(t *testing.T) {
	for refusal, change := range map[string]func(*workspace){
		"does not show it as an active domain": func(w *workspace) { w.registerAnew(acme, "other") },
		"now needs 3 years": func(w *workspace) {
			w.must(w.ChangeDomain(acme, func(d *sandbox.Domain) { d.ExpiresAt = d.ExpiresAt.AddDate(-1, 0, 0) }))
		},
	} {
		story(t, sandbox.Config{}, func(w *workspace) {
			w.file(domains(acme))
			w.config[this] = domains(acme).keptThrough(2003, nil)
			plan := w.savePlan(planOptions{})
			change(w)
			w.applySaved(plan).fails(refusal)
			w.wantSent(sandbox.Renew, 0)
		})
	}
}

func TestRenewalBeyondTenYearsIsRefusedAtPlan(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(domains(acme))
		w.config[this] = domains(acme).keptThrough(2011, nil)
		w.plan().fails("Renewal reaches too far")
		w.file(domains(acme).keptThrough(2010, nil))
		w.wantExpiryIn(2010)
	})
}

func TestRefusedRenewalCostsNothingAndItsAdviceWorks(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		r := domains(acme)
		r.Common.Wanted.ClientStatuses = []string{"clientRenewProhibited"}
		w.file(r)
		w.config[this] = r.keptThrough(2002, nil)
		w.apply().fails("2304", "take it out of client_statuses")
		w.wantTotal("10.00")
		r.Common.Wanted.ClientStatuses = []string{}
		w.file(r.keptThrough(2002, nil))
		w.wantExpiryIn(2002)
	})
}

func TestRefusedRenewalDoesNotCountAsASkippedFiling(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.config[this] = domains(acme).keptThrough(2003, dollars("5"))
		w.plan().warns("1 to file, 1 to leave unrenewed").neverWarns("To skip")
	})
}

func TestPlanSaysWhatItCannotPrice(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		unknown := domains(acme).keptThrough(2003, dollars("5"))
		unknown.Unknown = portfolio.Unknown{Names: true, Renewal: true, Evidence: true}
		w.config[this] = unknown
		w.plan().warns("names are known only at apply").warns("Renewal has no price yet").warns("1 to file, 1 to renew").neverWarns("Price above")
	})
}
