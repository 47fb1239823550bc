package filing_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/launchphase/terraform-provider-epp/internal/dispatch"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

// spending is a seeded history of one portfolio under both caps. Prices change between a plan and
// its apply and at openings, replies are lost, and names are won, lost, dropped and renewed.
type spending struct {
	*workspace
	random    *rand.Rand
	portfolio resource
	// statesAll is set where the registry states every price.
	statesAll bool
	// latestYear is the one that the domains are kept through.
	latestYear int
}

const (
	spendingCap = "150"
	renewalCap  = "120"
)

var spendingNames = []string{"a.example", "b.example", "c.example", "d.example", "e.example", "f.example"}

func oneOf[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func TestNoHistorySpendsOverACapOrLosesCount(t *testing.T) {
	spendingSeeds := max(*histories/3, 2*len(sandbox.PriceExtensions))
	var creates, renewals, overBudget int
	for seed := range spendingSeeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(uint64(seed), 12))
			extension := sandbox.PriceExtensions[seed%len(sandbox.PriceExtensions)]
			config := pricedIn(extension)
			config.Habits.ChargeListsStandard = random.IntN(2) == 0
			story(t, config, func(w *workspace) {
				s := &spending{workspace: w, random: random, latestYear: 2002, statesAll: extension != sandbox.Charge10 || config.Habits.ChargeListsStandard}
				s.portfolio = oneOf(random, applications(), domains()).under(lifecycle.PolicyAbandon).cappedAt(spendingCap)
				s.portfolio = s.portfolio.withBudget(oneOf(random, "90", "250", "600"))
				s.portfolio.evidence.Years = random.IntN(4)
				for range 6 {
					if told := s.step(); told.has(false, []string{"Over max_total_fee"}) {
						overBudget++
					}
					s.checkLedger()
				}
				creates, renewals = creates+len(w.Creates()), renewals+len(w.Ledger(sandbox.Renewed))
			})
		})
	}
	if min(creates, renewals, overBudget) < spendingSeeds/2 {
		t.Errorf("the histories had only %d creates, %d renewals and %d applies over budget", creates, renewals, overBudget)
	}
}

func (s *spending) randomPrice() sandbox.Price {
	price := sandbox.Price{Premium: s.random.IntN(2) == 0}
	price.Fees = []sandbox.Fee{{Amount: oneOf(s.random, "9.99", "20", "45.50", "160"), Renewal: oneOf(s.random, "12", "55", "130")}}
	if s.random.IntN(4) == 0 {
		price.Fees = append(price.Fees, sandbox.Fee{Amount: oneOf(s.random, "0", "30", "200"), Once: true})
	}
	return price
}

func (s *spending) step() outcome {
	s.portfolio.Names = slices.DeleteFunc(slices.Clone(spendingNames), func(string) bool { return s.random.IntN(4) == 0 })
	s.latestYear += s.random.IntN(2)
	s.portfolio = s.portfolio.keptThrough(s.latestYear, dollars(renewalCap))
	s.config[this] = s.portfolio
	for _, application := range s.Applications() {
		if !application.Stage.Final() && s.random.IntN(2) == 0 {
			s.must(s.Advance(application.ID, oneOf(s.random, sandbox.Allocated, sandbox.Allocated, sandbox.Rejected), ""))
		}
	}

	s.opening = dispatch.Opening{}
	if s.random.IntN(2) == 0 {
		s.opening = dispatch.Opening{At: time.Now().Add(10 * time.Minute), Grace: time.Second}
		price := s.randomPrice()
		price.Premium = false
		s.must(s.Schedule(sandbox.Opening{At: s.opening.At, Phase: sandbox.Open, Price: price}))
	}
	plan := s.savePlan(planOptions{})
	s.must(s.SetPrice(oneOf(s.random, spendingNames...), s.randomPrice()))
	for _, verb := range []sandbox.Verb{sandbox.Create, sandbox.Renew} {
		lost := oneOf(s.random, sandbox.HangUpBefore, sandbox.HangUpAfter, sandbox.Fail2400Before, sandbox.Fail2400After, sandbox.NoReply)
		s.arm(sandbox.Fault{Kind: lost, Verb: verb, Skip: s.random.IntN(4)})
	}
	told := s.applySaved(plan)
	s.ClearFaults()
	s.settle()
	return told
}

// settle gives the registry's word on each unconfirmed filing.
func (s *spending) settle() {
	if _, isInState := s.state[this]; !isInState {
		return
	}
	s.refresh()
	for _, transaction := range s.state[this].results().Unconfirmed {
		s.settings.ResolvedFilings[transaction] = lifecycle.WordNotFiled
		for _, entry := range s.Ledger(sandbox.Applied) {
			if entry.ClientTRID == transaction {
				s.settings.ResolvedFilings[transaction] = entry.ApplicationID
			}
		}
	}
	s.refresh()
}

func (s *spending) checkLedger() {
	s.t.Helper()
	var created, total decimal.Decimal
	for _, entry := range s.Ledger(sandbox.Applied, sandbox.Registered, sandbox.Renewed) {
		amount, limit := decimal.RequireFromString(entry.Fee), dollars(renewalCap)
		total = total.Add(amount)
		if entry.Event != sandbox.Renewed {
			created, limit = created.Add(amount), dollars(spendingCap)
		}
		isStated := s.statesAll || entry.Event != sandbox.Renewed
		if isStated && amount.GreaterThan(limit.Amount) {
			s.t.Fatalf("over its cap: %+v", entry)
		}
	}
	if created.GreaterThan(s.portfolio.MaxTotalFee.Amount) {
		s.t.Fatalf("the creates have cost %s, over the budget of %s", created, s.portfolio.MaxTotalFee)
	}
	for _, domain := range s.Domains() {
		if domain.ExpiresAt.Year() > max(s.latestYear, 2000+domain.Years) {
			s.t.Fatalf("%s was renewed twice: it expires on %s", domain.Name, domain.ExpiresAt)
		}
	}
	counted := decimal.RequireFromString(cmp.Or(s.state[this].results().TotalFees["USD"], "0"))
	if counted.GreaterThan(total) || s.statesAll && !counted.Equal(total) {
		s.t.Fatalf("total_fees has %s, and the ledger %s: %+v\n%+v", counted, total, s.Ledger(), s.state[this].results().Fees)
	}
}
