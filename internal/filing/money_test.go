package filing_test

import (
	"slices"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/preflight"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

func dollars(amount string) *fee.Money {
	return &fee.Money{Amount: decimal.RequireFromString(amount), Currency: "USD"}
}

func (r resource) cappedAt(amount string) resource {
	r.evidence.MaxFee = dollars(amount)
	return r
}

func (r resource) withBudget(amount string) resource {
	r.MaxTotalFee = dollars(amount)
	return r
}

func pricedIn(extension sandbox.FeeVersion) sandbox.Config {
	return sandbox.Config{FeeVersions: []sandbox.FeeVersion{extension}}
}

func (w *workspace) wantTotal(want string) {
	w.t.Helper()
	if got := w.state[this].results().TotalFees["USD"]; got != want {
		w.t.Fatalf("total_fees has %q, want %q", got, want)
	}
}

func (w *workspace) wantFiled(want ...string) {
	w.t.Helper()
	var got []string
	for _, entry := range w.Creates() {
		got = append(got, entry.Name)
	}
	if !slices.Equal(slices.Sorted(slices.Values(got)), want) {
		w.t.Fatalf("the registry has taken %q, want %q", got, want)
	}
}

func TestEveryPriceExtensionHoldsAPremiumNameToItsCap(t *testing.T) {
	for _, extension := range sandbox.PriceExtensions {
		t.Run(string(extension), func(t *testing.T) {
			config := pricedIn(extension)
			config.Habits.FeeOptional = true
			story(t, config, func(w *workspace) {
				w.must(w.SetPrice(acme, sandbox.Premium("900")))
				w.config[this] = domains(acme)
				w.apply().fails("Premium price needs max_fee", "900.00 USD")
				w.config[this] = domains(acme).cappedAt("20")
				w.apply().fails("Price above max_fee", "900.00 USD")
				w.wantSent(sandbox.Create, 0)
			})
		})
	}
}

func TestNameThatChargeDoesNotListIsFiledAndLeftOutOfTheTotal(t *testing.T) {
	story(t, pricedIn(sandbox.Charge10), func(w *workspace) {
		w.must(w.SetPrice(acme, sandbox.Premium("15")))
		w.file(domains(acme, "plain.example").cappedAt("20")).warns("Total price: 15.00 USD", "no price for 1", "plain.example")
		w.wantFiled(acme, "plain.example")
		w.wantTotal("15.00")
		w.plan().warns("Totals leave out unstated prices", "plain.example")
	})
}

func TestEarlyAccessFeeNeedsACapAndIsCountedOnce(t *testing.T) {
	story(t, pricedIn(sandbox.Charge10), func(w *workspace) {
		w.must(w.SetPrice(acme, sandbox.Price{Fees: []sandbox.Fee{{Amount: "10"}, {Amount: "2500", Once: true}}}))
		early := domains(acme)
		early.evidence.Years = 2
		w.config[this] = early
		w.apply().fails("added fee", "2500.00 USD")
		w.config[this] = early.cappedAt("3000").withBudget("3000")
		w.apply().fails("has not stated its whole price")
		w.file(early.cappedAt("3000")).warns("states only an added fee")
		w.wantTotal("2500.00")
		if row := w.state[this].results().Rows[0]; !row.IsFeePartial {
			t.Errorf("the report shows %s as the whole fee", row.Fee)
		}
	})
}

func TestOwnAgreementTakesThePlaceOfOurs(t *testing.T) {
	story(t, pricedIn(sandbox.Charge10), func(w *workspace) {
		w.must(w.SetPrice(acme, sandbox.Premium("900")))
		own, err := preflight.ParseExtension(`<agreement xmlns="http://www.unitedtld.com/epp/charge-1.0"><set>` +
			`<category name="Tier A">premium</category><type>price</type><amount command="create">900</amount></set></agreement>`)
		w.must(err)
		agreeing := domains(acme)
		agreeing.evidence.Extensions = []preflight.Extension{own}
		w.config[this] = agreeing.cappedAt("20")
		w.apply().fails("Price above max_fee")
		w.file(agreeing)
		w.wantTotal("900.00")
	})
}

func TestCapIsAnErrorWherePricesCannotBeRead(t *testing.T) {
	const ariPrices = "urn:ar:params:xml:ns:price-1.2"
	story(t, sandbox.Config{FeeVersions: sandbox.NoFees, ExtraExtensions: []string{ariPrices}}, func(w *workspace) {
		for _, capped := range []resource{domains(acme).cappedAt("20"), domains(acme).withBudget("20")} {
			w.config[this] = capped
			w.plan().fails("Prices cannot be read", ariPrices)
		}
		w.file(domains(acme))
	})
}

func TestSummaryLeadsWithTheTotalTheSkippedAndTheDearest(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.must(w.SetPrice("dear.example", sandbox.Premium("400")))
		w.must(w.SetPrice("dearer.example", sandbox.Premium("900")))
		w.config[this] = applications(acme, "dear.example", "dearer.example").cappedAt("500")
		w.plan().warns("2 to file, 1 to skip", "Total price: 410.00 USD", "To skip: dearer.example", "Most expensive: dear.example at 400.00 USD", "To file")
	})
}

func TestBudgetTakesNamesInOrderAndHoldsAcrossApplies(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.must(w.SetPrice("b.example", standard("25")))
		w.file(applications("a.example", "b.example", "c.example", "d.example").withBudget("30")).warns("Over max_total_fee", "b.example", "20.00 USD is left")
		w.wantFiled("a.example", "c.example", "d.example")

		w.must(w.Reject(w.id("a.example"), "Outbid"))
		w.file(applications("a.example").withBudget("30"))
		w.wantTotal("30.00")
		w.config[this] = applications("a.example", "e.example").withBudget("39.99")
		w.apply().fails("Over max_total_fee", "9.99 USD is left")
		w.file(applications("a.example", "e.example").withBudget("40"))
		w.wantTotal("40.00")
	})
}

func TestBudgetCountsAnUnconfirmedCreateUntilItIsKnownNotToHaveArrived(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.loseReply(sandbox.HangUpBefore)
		w.file(applications(acme, "b.example").withBudget("10"))
		w.apply().fails("Over max_total_fee")
		w.wantTotal("10.00")
		w.answerForAcme(lifecycle.WordNotFiled)
		w.file(applications("b.example").withBudget("10"))
		w.apply().succeeds()
		w.wantFiled("b.example")
		w.wantTotal("10.00")
	})
}

func TestSettledFilingHasTheFeeThatItsCreateAgreedTo(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.loseReply(sandbox.HangUpAfter)
		w.file(applications(acme))
		w.answerForAcme(w.id(acme))
		w.loseJournal()
		w.apply().succeeds()
		w.wantID(acme, w.id(acme))
		w.wantTotal("10.00")
	})
}

func TestMoneyThatARefusalLeavesGoesToTheNextName(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.refuse(2302, sandbox.Fault{Verb: sandbox.Create, Name: "a.example"})
		w.file(applications("a.example", "b.example", "c.example").withBudget("10"))
		w.wantFiled("b.example")
	})
}

func TestBudgetCountsWhatAKilledRunHasFiled(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(applications("b.example").withBudget("10"))
		clear(w.state)
		w.file(applications("a.example", "b.example").withBudget("10"))
		w.wantFiled("b.example")
	})
}

func TestBudgetGoesByThePricesOfTheOpening(t *testing.T) {
	for price, want := range map[string]int{"20": 1, "5": 6, "31": 0} {
		atOpening(t, 8, sandbox.Config{}, func(r *race) {
			r.capAt(100)
			r.batch.MaxTotalFee = dollars("30")
			r.opensAtPrice(0, price)
			r.run()
			r.wantLedger(sandbox.Registered, want)
			if want > 0 && !slices.Contains(r.registered(), nameAt(0)) {
				t.Errorf("at %s the first name is not among %q", price, r.registered())
			}
		})
	}
}

func TestRiseAtTheOpeningKeepsTheListsOrder(t *testing.T) {
	atOpening(t, 3, sandbox.Config{}, func(r *race) {
		r.capAt(20)
		r.batch.MaxTotalFee = dollars("30")
		r.opensAtPrice(0, "15")
		r.run()
		r.wantFiled(nameAt(0), nameAt(1))
	})
}

func TestOwnAgreementIsHeldToBothCaps(t *testing.T) {
	for extension, text := range map[sandbox.FeeVersion]string{
		sandbox.Charge10: `<agreement xmlns="http://www.unitedtld.com/epp/charge-1.0"><set><category>premium</category><type>price</type><amount command="create">900</amount></set></agreement>`,
		sandbox.Fee10:    `<create xmlns="urn:ietf:params:xml:ns:epp:fee-1.0"><currency>USD</currency><fee>900</fee></create>`,
	} {
		config := pricedIn(extension)
		config.Habits.ChargeListsStandard = true
		story(t, config, func(w *workspace) {
			own, err := preflight.ParseExtension(text)
			w.must(err)
			agreeing := domains(acme)
			agreeing.evidence.Extensions = []preflight.Extension{own}
			w.config[this] = agreeing.cappedAt("20")
			w.apply().fails("Agreement above max_fee", "900.00 USD")
			w.config[this] = agreeing.withBudget("30")
			w.apply().fails("Over max_total_fee", "900.00 USD")
			w.wantSent(sandbox.Create, 0)
		})
	}
}

func TestAnotherCurrencyDoesNotResetTheBudget(t *testing.T) {
	config := pricedIn(sandbox.Charge10)
	config.Habits.ChargeListsStandard = true
	story(t, config, func(w *workspace) {
		w.file(domains(acme).withBudget("10"))
		inRand := domains(acme, "b.example").withBudget("10")
		inRand.MaxTotalFee.Currency, w.settings.Registry.Currency = "ZAR", "ZAR"
		w.config[this] = inRand
		w.apply().fails("charged in USD")
		w.wantFiled(acme)
	})
}

func TestEachCustomerIsBilledForItsOwnFilingOfAName(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(applications(acme))
		w.file(applications())
		w.file(applications(acme).forRegistrant("other"))
		var billed []string
		for _, row := range w.state[this].results().Rows {
			billed = append(billed, row.Registrant+" "+row.Status+" "+row.Fee)
		}
		if want := []string{"other pendingValidation 10.00", "owner removed 10.00"}; !slices.Equal(billed, want) {
			t.Errorf("the report has %q, want %q", billed, want)
		}
	})
}
