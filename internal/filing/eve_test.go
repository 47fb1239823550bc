package filing_test

import (
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/sandboxtest"
)

// What the registry says before an opening may not hold after it.

// acceptNotice gives the first order a valid notice.
func (r *race) acceptNotice() {
	notice := r.TMCH.Notice("name0")
	r.batch.Orders[0].Notices = []launch.Notice{{ID: notice.ID, NotAfter: notice.NotAfter, AcceptedAt: notice.AcceptedAt}}
}

func (r *race) capAt(amount int64) {
	for i := range r.batch.Orders {
		r.batch.Orders[i].MaxFee = &fee.Money{Amount: decimal.NewFromInt(amount), Currency: "USD"}
	}
}

func standard(amount string) sandbox.Price { return sandbox.Price{Fees: sandbox.Premium(amount).Fees} }

func (r *race) opensAtPrice(late time.Duration, amount string) {
	r.must(r.Schedule(sandbox.Opening{At: r.opensAt.Add(late), Phase: sandbox.Claims, Price: standard(amount)}))
}

func TestNoticeIsSentThoughTheEveShowsNoClaim(t *testing.T) {
	for name, arrange := range map[string]func(*race){
		"the trademark form shows it": func(r *race) {
			r.must(r.TMCH.AddClaim("name0"))
			r.opens(0)
		},
		"the claims list comes with the phase": func(r *race) {
			r.must(r.Schedule(sandbox.Opening{At: r.opensAt, Phase: sandbox.Claims, Claims: []string{"name0"}}))
		},
	} {
		t.Run(name, func(t *testing.T) {
			atOpening(t, 1, sandbox.Config{}, func(r *race) {
				arrange(r)
				r.acceptNotice()
				r.run().succeeds()
				r.wantSent(sandbox.Create, 1)
			})
		})
	}
}

func TestNoticeThatProvesNeedlessIsLeftOutOfTheNextCreate(t *testing.T) {
	for _, rewrite := range []func(string) string{nil, sandboxtest.Replacing(`(?s)<extValue>.*</extValue>`, "")} {
		atOpening(t, 1, sandbox.Config{}, func(r *race) {
			r.rewrite = rewrite
			r.opens(0)
			r.acceptNotice()
			r.run().succeeds()
			r.wantSent(sandbox.Create, 2)
		})
	}
}

func TestClaimedNameWithNoNoticeIsFoundOnTheEve(t *testing.T) {
	atOpening(t, 1, sandbox.Config{}, func(r *race) {
		r.must(r.TMCH.AddClaim("name0"))
		r.preview().fails("Claims notice needed", "name0.example")
		r.batch.Orders[0].Phase.Value = "open"
		r.preview().succeeds().warns("Claims notice may be needed")
	})
}

func TestClaimThatComesWithThePhaseIsReportedAndHoldsUpNoOther(t *testing.T) {
	atOpening(t, 3, sandbox.Config{}, func(r *race) {
		r.must(r.Schedule(sandbox.Opening{At: r.opensAt, Phase: sandbox.Claims, Claims: []string{"name0"}}))
		r.run().fails("Claims notice needed", "name0.example")
		r.wantSent(sandbox.Create, 3)
		r.wantLedger(sandbox.Registered, 2)
	})
}

func TestCheckThatWasAnsweredOnTheEveIsNotJudgedAfterIt(t *testing.T) {
	for _, grace := range []time.Duration{0, time.Minute} {
		atOpening(t, 2, sandbox.Config{}, func(r *race) {
			r.batch.Opening.Grace = grace
			r.opens(0)
			r.rewrite = sandboxtest.Replacing(`avail="(1|true)"`, `avail="0"`)
			r.arm(sandbox.Fault{Kind: sandbox.LateReply, Verb: sandbox.Check, Delay: 2 * time.Second})
			time.Sleep(time.Until(r.opensAt) - time.Second)
			r.run().succeeds().warns("Name may be taken")
			r.wantLedger(sandbox.Registered, 2)
		})
	}
}

func TestPriceThatRisesAtTheOpening(t *testing.T) {
	rises := func(tell func(*race)) {
		atOpening(t, 4, sandbox.Config{StandardPrice: standard("100.00")}, func(r *race) {
			r.useSessions(1, 1)
			r.opensAtPrice(0, "120.00")
			tell(r)
		})
	}
	rises(func(r *race) {
		r.capAt(150)
		r.run().succeeds()
		r.wantLedger(sandbox.Registered, 4)
		r.wantSent(sandbox.Create, 8)
		if charged := r.Ledger(sandbox.Registered)[0].Fee; charged != "120.00" {
			t.Errorf("%s was charged", charged)
		}
	})
	rises(func(r *race) {
		r.run().fails("Price has changed", "100.00", "120.00", "set max_fee")
		r.wantSent(sandbox.Create, 4)
	})
	rises(func(r *race) {
		r.capAt(110)
		r.run().fails("Price above max_fee", "120.00")
		r.wantSent(sandbox.Create, 4)
	})
}

func TestCreateThatIsQuotedAgainGoesOnceMoreAndBehindTheOthers(t *testing.T) {
	atOpening(t, 20, sandbox.Config{}, func(r *race) {
		r.useSessions(1, 1)
		r.capAt(150)
		r.opens(0)
		amount := decimal.NewFromInt(20)
		raise := func(c sandbox.Command) {
			if c.Verb == sandbox.Create && c.Name == nameAt(0) {
				amount = amount.Add(decimal.NewFromInt(1))
				r.must(r.SetPrice(nameAt(0), standard(amount.String())))
			}
		}
		r.SetHooks(sandbox.Hooks{Before: raise})
		r.run().fails(nameAt(0), "2004")
		creates := r.Commands(sandbox.Create)
		if r.createsOf(nameAt(0)) != 2 || creates[len(creates)-1].Name != nameAt(0) {
			t.Errorf("the creates were %+v", creates)
		}
	})
}

func TestPriceAboveTheCapOnTheEveIsAskedForAgainUntilItFits(t *testing.T) {
	for _, late := range []time.Duration{0, 5 * time.Second} {
		atOpening(t, 120, sandbox.Config{StandardPrice: standard("1000.00")}, func(r *race) {
			r.must(r.SetPhases(sandbox.Claims))
			r.capAt(150)
			r.opensAtPrice(late, "100.00")
			r.preview().succeeds().warns("Price above max_fee", "asked for again")
			r.run().succeeds()
			r.wantSent(sandbox.Create, 120)
			r.wantLedger(sandbox.Registered, 120)
			r.wantWonWithin(r.registered()[0], late+6*oneWay)
		})
	}
}

func TestPriceThatNeverFitsIsNeverPaidAndHoldsUpNoOther(t *testing.T) {
	atOpening(t, 2, sandbox.Config{}, func(r *race) {
		r.capAt(150)
		r.must(r.SetPrice(nameAt(0), sandbox.Premium("900.00")))
		r.opens(0)
		r.run().fails("Price above max_fee", nameAt(0))
		r.wantSent(sandbox.Create, 1)
		r.wantArrivalWithin(time.Millisecond)
	})
}

func TestAddedFeeOnTheEveWithNoCapIsWaitedOutAndNeverPaid(t *testing.T) {
	earlyAccess := standard("10.00")
	earlyAccess.Fees = append(earlyAccess.Fees, sandbox.Fee{Description: "Early Access Fee", Amount: "500.00", Once: true})
	for name, test := range map[string]struct {
		arrange func(*race)
		creates int
	}{
		"it falls away":                  {func(r *race) { r.opensAtPrice(time.Second, "10.00") }, 1},
		"it stays":                       {func(r *race) { r.opens(0) }, 0},
		"a higher price takes its place": {func(r *race) { r.opensAtPrice(0, "4000.00") }, 0},
		"no price is given any more": {func(r *race) {
			r.opens(0)
			time.AfterFunc(30*time.Second, func() { r.refuse(2306, sandbox.Fault{Verb: sandbox.Check}) })
		}, 0},
	} {
		t.Run(name, func(t *testing.T) {
			atOpening(t, 1, sandbox.Config{StandardPrice: earlyAccess}, func(r *race) {
				r.batch.Opening.Grace = 3 * time.Second
				test.arrange(r)
				told := r.run()
				r.wantSent(sandbox.Create, test.creates)
				if test.creates == 0 {
					told.fails("max_fee")
				}
			})
		})
	}
}

func TestClaimsCheckNamesTheFilingsOwnPhase(t *testing.T) {
	subPhase := launch.Phase{Value: "claims", Name: "landrush-1"}
	for name, test := range map[string]struct {
		dialect sandbox.Dialect
		phase   launch.Phase
		served  sandbox.PhaseID
	}{
		"claims2":                              {sandbox.Draft05, launch.Phase{Value: "claims2"}, sandbox.PhaseID{Value: "claims2"}},
		"a sub-phase":                          {sandbox.RFC8334, subPhase, sandbox.PhaseID(subPhase)},
		"a sub-phase that the check is not in": {sandbox.RFC8334, subPhase, sandbox.PhaseID{Value: "claims"}},
	} {
		t.Run(name, func(t *testing.T) {
			atOpening(t, 1, sandbox.Config{Dialect: test.dialect, Habits: sandbox.Habits{ClaimsCheckPhase: test.served}}, func(r *race) {
				r.must(r.SetPhases(sandbox.Phase{Value: test.phase.Value, Name: test.phase.Name, NeedsNotices: true}))
				r.must(r.TMCH.AddClaim("name0"))
				r.batch.Opening.At, r.batch.Orders[0].Phase = time.Time{}, test.phase
				r.preview().fails("Claims notice needed")
			})
		})
	}
}
