package filing_test

import (
	"maps"
	"strings"
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

func (w *workspace) list(filter filing.Filter) (listing filing.Listing, said outcome) {
	said = w.walk(func(tf *terraform) { listing, tf.problems = tf.engine.List(filter) })
	return listing, said
}

func TestListingLeavesOutWhatCannotBeAdoptedBlindly(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(applications(acme, "shared.example", "withdrawn.example", "rejected.example"))
		w.must(w.Reject(w.id("rejected.example"), ""))
		w.config["second"] = applications("shared.example").forRegistrant("other")
		w.config["third"] = domains("own.example")
		w.file(applications(acme, "shared.example", "rejected.example"))
		w.loseReply(sandbox.HangUpAfter)
		w.file(applications(acme, "shared.example", "rejected.example", "lost.example"))

		listing, said := w.list(filing.Filter{})
		said.warns("several filings", "shared.example").warns("unconfirmed", "lost.example").warns("rejected.example", "new fee")
		if want := map[string]string{acme: w.id(acme), "own.example": ""}; !maps.Equal(listing.Adoptions, want) {
			t.Errorf("it offers %v, want %v", listing.Adoptions, want)
		}
		if want := map[string]string{acme: acme + "/landrush/" + w.id(acme), "own.example": "own.example"}; !maps.Equal(listing.ImportIDs, want) {
			t.Errorf("it offers %v, want %v", listing.ImportIDs, want)
		}
		if len(listing.Filings) != 7 || !strings.Contains(listing.Question, "lost.example, phase landrush") || !strings.Contains(listing.Question, w.held("lost.example").ID) {
			t.Errorf("it has %d filings, and asks: %s", len(listing.Filings), listing.Question)
		}

		w.settings.ResolvedFilings[w.held("lost.example").ID] = w.id("lost.example")
		listing, _ = w.list(filing.Filter{Phase: lifecycle.Phase{Value: "landrush"}, Registrant: "owner", Names: []string{"shared.example", "lost.example", "own.example"}})
		if len(listing.Adoptions) != 2 || listing.Adoptions["lost.example"] != w.id("lost.example") || listing.Question != "" {
			t.Errorf("it offers %v, and asks: %s", listing.Adoptions, listing.Question)
		}
	})
}

func TestListingBringsALostPortfolioBack(t *testing.T) {
	config := sandbox.Config{Settings: sandbox.Settings{PurgeDecided: true}, Habits: sandbox.Habits{ReplyPhase: sandbox.PhaseID{Value: "custom", Name: "rush"}}}
	story(t, config, func(w *workspace) {
		lost := applications(acme, "won.example")
		w.file(lost)
		w.must(w.Allocate(w.id("won.example")))
		w.refresh()
		clear(w.state)
		w.apply().fails("Already filed", "epp_filings")

		listing, _ := w.list(filing.Filter{Phase: lifecycle.Phase(lost.Phase), Names: lost.Names})
		lost.Adopt = listing.Adoptions
		w.file(lost).warns("2 to adopt")
		w.wantStatus("won.example", lifecycle.StatusAllocated)
		w.wantTotal("20.00")
		w.wantSent(sandbox.Create, 2)
	})
}

func TestListingNeverTakesTheDomainOfAnotherCustomer(t *testing.T) {
	t.Run("where our application has gone", func(t *testing.T) {
		story(t, sandbox.Config{}, func(w *workspace) {
			w.file(applications(acme))
			w.must(w.Withdraw(w.id(acme)))
			w.refresh()
			listing, said := w.list(filing.Filter{})
			said.warns("because it is missing", acme)
			if len(listing.Adoptions)+len(listing.ImportIDs) > 0 || listing.Filings[0].Standing != filing.StandingMissing {
				t.Errorf("it offers %v", listing.Records())
			}
		})
	})
	t.Run("where our domain has gone", func(t *testing.T) {
		story(t, sandbox.Config{}, func(w *workspace) {
			lost := domains(acme)
			w.file(lost)
			w.registerAnew(acme, "other")
			clear(w.state)
			listing, _ := w.list(filing.Filter{})
			lost.Adopt = listing.Adoptions
			w.config[this] = lost
			w.apply().fails("Domain is not the one that was filed", `"other"`)
			w.wantSent(sandbox.Update, 0)
		})
	})
}
