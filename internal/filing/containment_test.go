package filing_test

import (
	"fmt"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

// Rule 5: trouble stays where it arose.

func TestOneUnreadableNameStopsNoOther(t *testing.T) {
	faults := map[string]sandbox.Fault{
		"a hang-up": {Kind: sandbox.HangUpBefore},
		"silence":   {Kind: sandbox.NoReply},
		"2400":      {Kind: sandbox.Fail2400Before},
	}
	for _, code := range refusals {
		faults[fmt.Sprint(code)] = sandbox.Fault{Kind: sandbox.Refuse, Code: code}
	}
	for name, fault := range faults {
		t.Run(name, func(t *testing.T) {
			story(t, sandbox.Config{}, func(w *workspace) {
				w.file(applications(acme))
				fault.Verb, fault.Name, fault.Count = sandbox.Info, acme, sandbox.Always
				w.arm(fault)
				w.file(applications(acme, "new.example")).warns("Cannot read", acme)
				w.wantID(acme, w.id(acme))
				w.file(applications("new.example").abandoningAcme())
				w.wantLedger(sandbox.Applied, 2)
				w.wantSent(sandbox.Delete, 0)
			})
		})
	}
}

func TestLossOfTheWholeRegistryFailsThePlan(t *testing.T) {
	for _, kind := range []sandbox.FaultKind{sandbox.HangUpBefore, sandbox.Fail2400Before, sandbox.Refuse} {
		story(t, sandbox.Config{}, func(w *workspace) {
			w.file(applications("a.example", "b.example"))
			w.arm(sandbox.Fault{Kind: kind, Code: 2201, Count: sandbox.Always})
			w.plan().fails("Cannot read", "-refresh=false")
		})
	}
}

func TestCheckInThePhaseThatGetsNoUsableReplyIsDoneWithout(t *testing.T) {
	story(t, sandbox.Config{Habits: sandbox.Habits{AvailCheckGarbled: true}}, func(w *workspace) {
		w.must(w.SeedDomain(sandbox.Domain{Name: "taken.example", Account: sandbox.Rival.ID}))
		claims := domains(acme, "taken.example")
		claims.Phase.Value = "claims"
		w.file(claims).warns("The plain check is used").warns("Name is taken: taken.example")
		w.wantSent(sandbox.Create, 1)
		if stats := w.Stats(); stats.Logouts != stats.Logins {
			t.Errorf("the reply cost a session: %+v", stats)
		}
	})
}

func TestEachNameOfARefusedCheckGetsItsOwnAnswer(t *testing.T) {
	story(t, sandbox.Config{Habits: sandbox.Habits{MinLabelLength: 2}}, func(w *workspace) {
		capped := applications("a.example", "good.example", "m.example", "z.example")
		capped.evidence.MaxFee = &fee.Money{Amount: decimal.NewFromInt(20), Currency: "USD"}
		w.file(capped).warns("none for m.example", "2005", "m.example").neverWarns("none for good.example")
		w.wantID("good.example", w.id("good.example"))
		w.wantSent(sandbox.Create, 1)
	})
}

func TestExtensionThatTheLoginIsRefusedForIsDoneWithout(t *testing.T) {
	story(t, sandbox.Config{Habits: sandbox.Habits{RefusedExtension: sandbox.SecDNSURI}}, func(w *workspace) {
		w.file(applications(acme)).warns("Extension refused at login", sandbox.SecDNSURI, "2103")
		signed := applications("signed.example")
		signed.Common.Wanted.DSRecords = []eppclient.DSRecord{{KeyTag: 1, Algorithm: 13, DigestType: 2, Digest: "AB"}}
		w.config["signed"] = signed
		w.apply().fails("Extension not allowed", "ds_records")
		w.wantSent(sandbox.Create, 1)
		if stats := w.Stats(); stats.Logouts != stats.Logins {
			t.Errorf("a trial session was left open: %+v", stats)
		}
	})
}

func TestPriceExtensionIsNotOptionalUnderACap(t *testing.T) {
	story(t, sandbox.Config{Habits: sandbox.Habits{RefusedExtension: "urn:ietf:params:xml:ns:epp:fee-1.0"}}, func(w *workspace) {
		capped := applications(acme)
		capped.evidence.MaxFee = &fee.Money{Amount: decimal.NewFromInt(20), Currency: "USD"}
		w.config[this] = capped
		w.apply().fails("No price to compare with max_fee", "may not log in with")
		w.wantSent(sandbox.Create, 0)
		w.file(applications(acme)).warns("Price not known")
	})
}

func TestLaunchExtensionThatIsRefusedIsNeverSent(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(applications(acme))
		w.must(w.SetHabits(sandbox.Habits{RefusedExtension: "urn:ietf:params:xml:ns:launch-1.0"}))
		w.destroy().fails("may not log in with")
		w.wantSent(sandbox.Delete, 0)
	})
}

func TestAccountThatIsRefusedOutrightTriesTwoLogins(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.refuse(2201, sandbox.Fault{Verb: sandbox.Login})
		w.config[this] = applications(acme)
		w.plan().fails("No session with the registry", "2201")
		w.wantSent(sandbox.Login, 2)
	})
}

func TestFailingChecksAndPollsAreOnlyWarnings(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.arm(sandbox.Fault{Kind: sandbox.Fail2400Before, Verb: sandbox.Check, Count: sandbox.Always})
		w.arm(sandbox.Fault{Kind: sandbox.Fail2400Before, Verb: sandbox.Poll, Count: sandbox.Always})
		w.loseReply(sandbox.HangUpAfter)
		w.file(applications(acme)).warns("Availability not checked").warns("Claims not checked").warns("Price not known")
		w.must(w.Allocate(w.id(acme)))
		w.refresh().succeeds().warns("Poll queue not read")
		w.wantStatus(acme, "allocated")
	})
}

func TestWhatFollowsACreateOnlyWarns(t *testing.T) {
	for verb, warning := range map[sandbox.Verb]string{sandbox.Update: "Filed, and not yet updated", sandbox.Info: "Not read back"} {
		story(t, sandbox.Config{}, func(w *workspace) {
			w.arm(sandbox.Fault{Kind: sandbox.Refuse, Verb: verb, Code: 2308})
			onHold := applications(acme)
			onHold.Common.Wanted.ClientStatuses = []string{"clientHold"}
			w.file(onHold).warns(warning)
			w.wantID(acme, w.id(acme))
			w.apply().succeeds().warns("1 to change")
			w.wantSent(sandbox.Create, 1)
			if statuses := w.Applications()[0].Statuses; len(statuses) != 1 || statuses[0] != "clientHold" {
				t.Errorf("the statuses are %v", statuses)
			}
		})
	}
}

func TestAdopteeThatCannotBeReadAtApplyStopsNoOtherName(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.must(w.SeedDomain(sandbox.Domain{Name: acme, Registrant: "owner"}))
		w.config[this] = domains(acme, "b.example").adopting(acme, "")
		plan := w.savePlan(planOptions{})
		w.refuse(2304, infoOn(acme))
		w.applySaved(plan).succeeds().warns("2304", "only if the registry confirms that it is gone")
		w.wantStatus("b.example", lifecycle.StatusAllocated)
		w.wantSent(sandbox.Create, 1)
	})
}
