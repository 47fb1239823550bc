package filing_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

// Rule 1: proof is kept, and inference is made again.

var purging = sandbox.Settings{PurgeDecided: true}

func TestWhatARefreshShows(t *testing.T) {
	advance := func(stage sandbox.Stage, reason string) func(*workspace) {
		return func(w *workspace) { w.must(w.Advance(w.id(acme), stage, reason)) }
	}
	allocate := advance(sandbox.Allocated, "")
	vanishBeside := func(registered sandbox.Domain) func(*workspace) {
		return func(w *workspace) {
			registered.Name = acme
			w.must(w.Withdraw(w.id(acme)))
			w.must(w.SeedDomain(registered))
		}
	}
	longAgo := sandbox.Record{CreatedAt: time.Date(1999, 1, 1, 0, 0, 0, 0, time.UTC)}
	for name, test := range map[string]struct {
		config  sandbox.Config
		act     func(*workspace)
		status  lifecycle.Status
		warning string
	}{
		"validated": {act: advance(sandbox.Validated, ""), status: "validated"},
		"invalid":   {act: advance(sandbox.Invalid, "no such mark"), status: "invalid", warning: "no such mark"},
		"rejected":  {act: advance(sandbox.Rejected, "lost the auction"), status: "rejected", warning: "lost the auction"},
		"allocated": {act: allocate, status: "allocated"},
		"custom": {
			act:    func(w *workspace) { w.must(w.SetStatus(w.id(acme), sandbox.Status{Value: "custom", Name: "review"})) },
			status: "custom",
		},
		"status among the domain's": {
			config: sandbox.Config{Habits: sandbox.Habits{StatusInDomain: true}},
			act:    advance(sandbox.Validated, ""), status: "validated",
		},
		"2303 and the domain is ours": {config: sandbox.Config{Settings: purging}, act: allocate, status: "allocated"},
		"2201 and the domain is ours": {
			config: sandbox.Config{Settings: purging, Habits: sandbox.Habits{UnknownApplication2201: true}},
			act:    allocate, status: "allocated",
		},
		"no launch data and the domain is ours": {
			act: func(w *workspace) {
				allocate(w)
				w.must(w.SetHabits(sandbox.Habits{LaunchInfo: sandbox.InfoIgnored}))
			},
			status: "allocated",
		},
		"another registrar has the domain": {
			act: vanishBeside(sandbox.Domain{Account: sandbox.Rival.ID}), status: "rejected", warning: "is now rejected",
		},
		"another registrar has the domain, and it is hidden": {
			config: sandbox.Config{Habits: sandbox.Habits{ForeignInfoRefused: true}},
			act:    vanishBeside(sandbox.Domain{Account: sandbox.Rival.ID}), status: "rejected", warning: "may not read",
		},
		"another customer of ours has the domain": {act: vanishBeside(sandbox.Domain{Registrant: "other"}), status: "rejected"},
		"the domain is older than the filing":     {act: vanishBeside(sandbox.Domain{Registrant: "owner", Record: longAgo}), status: "rejected"},
	} {
		t.Run(name, func(t *testing.T) {
			story(t, test.config, func(w *workspace) {
				w.file(applications(acme))
				test.act(w)
				applied := w.apply().succeeds()
				if test.warning != "" {
					applied.warns(test.warning)
				}
				w.wantStatus(acme, test.status)
				w.wantID(acme, w.id(acme))
				w.wantSent(sandbox.Create, 1)
			})
		})
	}
}

func TestDomainRegisteredAnewForAnotherCustomerIsLeftAlone(t *testing.T) {
	for _, hasJournal := range []bool{true, false} {
		for _, settings := range []sandbox.Settings{{}, purging} {
			t.Run(fmt.Sprintf("journal %t, purged %t", hasJournal, settings.PurgeDecided), func(t *testing.T) {
				story(t, sandbox.Config{Settings: settings}, func(w *workspace) {
					w.file(applications(acme).under(lifecycle.PolicyDelete))
					w.must(w.Allocate(w.id(acme)))
					w.plan().succeeds()
					w.registerAnew(acme, "other")
					if !hasJournal {
						w.loseJournal()
					}
					w.apply().succeeds()
					if destroyed := w.destroy(); hasJournal {
						destroyed.succeeds()
					} else {
						destroyed.fails("Cannot tell whose domain", "abandon")
					}
					w.wantSent(sandbox.Update, 0)
					w.wantSent(sandbox.Delete, 0)
				})
			})
		}
	}
}

func TestROIDThatOnlyAPlanSawTellsTheSameCustomersNewDomainApart(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(applications(acme).under(lifecycle.PolicyDelete))
		w.must(w.Allocate(w.id(acme)))
		w.plan().succeeds()
		w.registerAnew(acme, "owner")
		w.destroy().succeeds().warns("Filing forgotten", w.id(acme))
		w.wantSent(sandbox.Delete, 0)
	})
}

var refusals = []int{2002, 2103, 2201, 2202, 2304, 2306, 2308}

func TestRefusalOfEverythingForgetsNothing(t *testing.T) {
	for _, code := range refusals {
		for scope, matching := range map[string]sandbox.Fault{"command": everyCommand, "info": everyInfo, "info on the name": infoOn(acme)} {
			for _, r := range []resource{applications(acme), domains(acme), domains(acme).under(lifecycle.PolicyDelete)} {
				t.Run(fmt.Sprint(code, " to every ", scope, " ", r.Kind, " ", r.Policy), func(t *testing.T) {
					story(t, sandbox.Config{}, func(w *workspace) {
						w.file(r)
						before := w.held(acme).Status()
						w.refuse(code, matching)
						w.destroy().fails(fmt.Sprint(code), "abandon")
						w.wantStatus(acme, before)
						w.ClearFaults()
						w.file(r)
						w.wantStatus(acme, before)
						w.wantSent(sandbox.Create, 1)
						w.wantSent(sandbox.Delete, 0)
					})
				})
			}
		}
	}
}

func TestApplicationWithNoStatusIsUndecided(t *testing.T) {
	for _, omitted := range []sandbox.Omissions{sandbox.OmitLaunchStatus, sandbox.OmitLaunchStatus | sandbox.OmitDomainStatuses} {
		story(t, sandbox.Config{Habits: sandbox.Habits{Omit: omitted}}, func(w *workspace) {
			w.refuse(2201, plainInfo)
			w.file(applications(acme))
			w.wantStatus(acme, "pendingValidation")
			w.destroy().succeeds()
			w.wantLedger(sandbox.Withdrawn, 1)
		})
	}
}

var otherSponsorID = sandbox.Habits{SponsorSuffix: "-5501", Poll: sandbox.PollNone}

func TestSponsorIDIsLearnedFromOurOwnFilings(t *testing.T) {
	story(t, sandbox.Config{Settings: purging, Habits: otherSponsorID}, func(w *workspace) {
		w.config["domain"] = domains("shop.example")
		w.file(applications(acme)).neverWarns("sponsor_id")
		w.must(w.Allocate(w.id(acme)))
		w.loseJournal()
		w.apply().succeeds()
		w.wantStatus(acme, "allocated")
		w.wantStatus("shop.example", "allocated")
	})
}

func TestLossThatWasInferredFromTheSponsorHealsWithTheSetting(t *testing.T) {
	story(t, sandbox.Config{Settings: purging, Habits: sandbox.Habits{Poll: sandbox.PollNone}}, func(w *workspace) {
		w.file(applications(acme))
		w.must(w.SetHabits(otherSponsorID))
		w.must(w.Allocate(w.id(acme)))
		w.apply().succeeds().warns("is now rejected", "set sponsor_id")
		w.settings.Registry.SponsorID = "acme-5501"
		w.apply().succeeds().warns("Filing is back")
		w.wantStatus(acme, "allocated")
		w.wantSent(sandbox.Create, 1)
	})
}

func TestLostReplyWhereTheSponsorIDIsNotKnownStaysInState(t *testing.T) {
	story(t, sandbox.Config{Habits: otherSponsorID}, func(w *workspace) {
		w.loseReply(sandbox.HangUpAfter)
		w.file(domains(acme)).warns("acme-5501", "set sponsor_id")
		w.wantStatus(acme, "unconfirmed")
		w.settings.Registry.SponsorID = "acme-5501"
		w.apply().succeeds()
		w.wantStatus(acme, "allocated")
		w.wantSent(sandbox.Create, 1)
	})
}

func TestAllocationIsReadFromTheDomainOnceThePhaseHasClosed(t *testing.T) {
	for _, code := range refusals {
		story(t, sandbox.Config{}, func(w *workspace) {
			w.file(applications(acme))
			w.must(w.Allocate(w.id(acme)))
			w.refuse(code, launchInfo)
			w.apply().succeeds()
			w.wantStatus(acme, "allocated")
		})
	}
}

func TestRejectionIsKnownAfterAPurge(t *testing.T) {
	t.Run("from the state", func(t *testing.T) {
		story(t, sandbox.Config{}, func(w *workspace) {
			w.file(applications(acme))
			w.must(w.Reject(w.id(acme), ""))
			w.refresh().succeeds()
			w.must(w.Withdraw(w.id(acme)))
			w.loseJournal()
			w.file(applications(acme).withNameserver(hosts[0]))
			w.wantStatus(acme, "rejected")
			w.destroy().succeeds()
			w.wantSent(sandbox.Create, 1)
			w.wantSent(sandbox.Update, 0)
			w.wantSent(sandbox.Delete, 0)
		})
	})
	t.Run("from a plan that saved no state", func(t *testing.T) {
		story(t, sandbox.Config{Habits: sandbox.Habits{Poll: sandbox.PollNone}}, func(w *workspace) {
			w.file(applications(acme))
			w.must(w.Reject(w.id(acme), ""))
			w.plan().succeeds()
			w.must(w.Withdraw(w.id(acme)))
			w.apply().succeeds()
			w.wantStatus(acme, "rejected")
			w.wantSent(sandbox.Create, 1)
		})
	})
	t.Run("from the poll queue", func(t *testing.T) {
		story(t, sandbox.Config{Settings: purging}, func(w *workspace) {
			w.file(applications(acme))
			w.must(w.Reject(w.id(acme), "outbid"))
			w.apply().succeeds().warns("outbid")
			w.wantStatus(acme, "rejected")
			w.wantSent(sandbox.Create, 1)
		})
	})
}

func TestDomainThatCanStillBeRestoredWarnsAtEveryPlan(t *testing.T) {
	story(t, sandbox.Config{Redemption: true}, func(w *workspace) {
		w.file(domains(acme))
		w.must(w.StartRedemption(acme))
		w.apply().succeeds().warns("pendingDelete", "redemptionPeriod")
		w.plan().warns("pendingDelete", "redemptionPeriod")
		w.applyWith(planOptions{noRefresh: true}).warns("pendingDelete", "redemptionPeriod")
		w.must(w.Restore(acme))
		w.plan().succeeds().neverWarns("pendingDelete")
	})
}

func TestDomainTransferredAwayIsNeverFiledOrDeleted(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(domains(acme).under(lifecycle.PolicyDelete))
		w.must(w.Transfer(acme, sandbox.Rival.ID))
		w.apply().succeeds().warns("transferred away")
		w.wantStatus(acme, "rejected")
		w.must(w.DeleteDomain(acme))
		w.apply().succeeds()
		w.destroy().succeeds()
		w.wantSent(sandbox.Create, 1)
		w.wantSent(sandbox.Delete, 0)
	})
}

func TestFilingWithNoRegistrantDoesNotTakeACustomersDomain(t *testing.T) {
	story(t, sandbox.Config{Settings: purging, Habits: sandbox.Habits{Poll: sandbox.PollNone}}, func(w *workspace) {
		anonymous := applications(acme).forRegistrant("")
		w.file(anonymous.under(lifecycle.PolicyDelete))
		id, err := w.SeedApplication(sandbox.Domain{Name: acme, Registrant: "other"})
		w.must(err)
		w.must(w.Allocate(id))
		w.destroy().fails("Cannot tell whose domain")
		w.file(anonymous.under(lifecycle.PolicyAbandon))
		w.destroy().succeeds()
		w.wantSent(sandbox.Delete, 0)
	})
}

func TestAllocationBetweenTwoFilingsWithNoRegistrantChangesNothing(t *testing.T) {
	story(t, sandbox.Config{Settings: purging, Habits: sandbox.Habits{Poll: sandbox.PollNone}}, func(w *workspace) {
		landrush := applications(acme).forRegistrant("").under(lifecycle.PolicyDelete)
		sunrise := landrush.inSunrise()
		w.config["sunrise"] = sunrise
		w.file(landrush)
		w.must(w.Allocate(w.id(acme)))
		w.refresh().succeeds().warns("Cannot tell whose domain", "another of your filings", "resolved_filings")
		w.wantStatus(acme, "pendingValidation")
		w.destroy().fails("Cannot tell whose domain")

		w.config["sunrise"] = sunrise.under(lifecycle.PolicyAbandon)
		w.file(landrush.under(lifecycle.PolicyAbandon))
		w.destroy().succeeds()
		w.wantSent(sandbox.Delete, 0)
	})
}

func TestAllocationIsOursAfterAnUpdateThatTheStateMissed(t *testing.T) {
	story(t, sandbox.Config{Settings: purging}, func(w *workspace) {
		w.file(applications(acme))
		stale := w.state[this]
		w.file(applications(acme).forRegistrant("other"))
		w.state[this] = stale
		w.must(w.Allocate(w.id(acme)))
		w.refresh().succeeds()
		w.wantStatus(acme, "allocated")
	})
}
