package filing_test

import (
	"slices"
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

// Rule 4 for a filing that was made elsewhere, and for an adoption that a plan knows only in part.

// applyByHand makes an application for acme without the provider.
func (w *workspace) applyByHand() string {
	w.t.Helper()
	id, err := w.SeedApplication(sandbox.Domain{Name: acme, Registrant: "owner"})
	w.must(err)
	return id
}

func (r resource) adoptingUnknownID() resource {
	r.Unknown.AdoptIDs = map[string]bool{acme: true}
	return r
}

func (r resource) adoptingUnknownNames() resource {
	r.Unknown.Adopt = true
	return r
}

// forEachAdopter gives a second resource, under either provider configuration, each way to adopt acme that names it at plan.
func forEachAdopter(w *workspace, id string, tell func(alias *workspace)) {
	unknownList := withUnknownNames(lifecycle.PolicyPrevent, acme)
	for _, adopter := range []resource{
		applications(acme).adopting(acme, id), applications(acme).adoptingUnknownID(), applications(acme).adoptingUnknownNames(),
		unknownList.adopting(acme, id), unknownList.adoptingUnknownID(),
	} {
		alias := w.alias()
		for _, each := range []*workspace{w, alias} {
			each.config[second] = adopter
			inEveryWalk(w, alias, func() {
				w.loseJournal()
				tell(alias)
			})
			delete(each.config, second)
		}
	}
}

// isRefused takes each of the words for a conflict, since they depend on how much the plan knows.
func (o outcome) isRefused() {
	o.t.Helper()
	isSaid := func(summary string) bool { return o.has(false, []string{summary}) }
	if !slices.ContainsFunc([]string{"Already filed", "May be filed already", "Name may be wanted twice", takenAndRemoved, "Another resource has the filing"}, isSaid) {
		o.t.Fatalf("no conflict was found:%s", o)
	}
}

func TestNothingIsFiledBesideAnAdoption(t *testing.T) {
	for name, prepare := range map[string]func(*workspace) planOptions{
		"a new order": func(w *workspace) planOptions {
			w.config[this] = applications(acme)
			return planOptions{}
		},
		"a successor": func(w *workspace) planOptions {
			w.file(applications(acme))
			w.must(w.Withdraw(w.id(acme)))
			w.refresh()
			return planOptions{}
		},
		"a replacement": func(w *workspace) planOptions {
			w.file(applications(acme))
			w.must(w.Advance(w.id(acme), sandbox.Rejected, ""))
			w.refresh()
			return planOptions{replace: this}
		},
	} {
		t.Run(name, func(t *testing.T) {
			story(t, sandbox.Config{}, func(w *workspace) {
				options := prepare(w)
				w.planWith(options).succeeds()
				forEachAdopter(w, w.applyByHand(), func(alias *workspace) { w.planWith(options, alias).isRefused() })
			})
		})
	}
}

func TestNothingIsWithdrawnBesideItsAdoption(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(applications(acme).forRegistrant("other"))
		clear(w.config)
		forEachAdopter(w, w.id(acme), func(alias *workspace) { w.planWith(planOptions{}, alias).isRefused() })
	})
}

func TestReplacementGivesUpNothingThatItMayAdopt(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		known := domains(acme).under(lifecycle.PolicyDelete)
		unknownList := domains().under(lifecycle.PolicyDelete)
		unknownList.Unknown.Names = true
		w.file(known)
		for _, w.config[this] = range []resource{
			known.adopting(acme, ""), known.adoptingUnknownID(), known.adoptingUnknownNames(),
			unknownList.adopting(acme, ""), unknownList.adoptingUnknownID(), unknownList.adoptingUnknownNames(),
		} {
			w.replace().fails("to adopt: ", "gives")
		}
		w.wantSent(sandbox.Delete, 0)
	})
}

func TestUnknownIDOfOneNameLeavesTheOthersKnown(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		const other = "other.example"
		w.file(applications(other).inSunrise())
		w.config[second] = applications(acme, other).adoptingUnknownID()
		w.plan().succeeds()
	})
}

func TestUnknownAdoptionLeavesThePhaseOfAHeldNameKnown(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.config[second] = applications(acme).inSunrise()
		w.file(applications(acme))
		w.must(w.Withdraw(w.state[this].held()[acme].Filing.ApplicationID))
		w.config[this] = applications(acme).adoptingUnknownNames()
		w.plan().succeeds()
	})
}

func TestMissingFilingMakesWayForOneThatWasMadeByHandAsAdvised(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(applications(acme))
		w.must(w.Withdraw(w.id(acme)))
		id := w.applyByHand()
		w.config[this] = applications(acme).adopting(acme, id)
		w.apply().fails("Name has another filing", "Take the name off the list")
		w.file(applications())
		w.file(applications(acme).adopting(acme, id))
		w.wantID(acme, id)
		w.wantSent(sandbox.Create, 1)
	})
}

func TestApplicationThatAPlanWouldAdoptIsNotRepeatedByItsApply(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		id := w.applyByHand()
		w.config[this] = applications(acme).adopting(acme, id)
		// This one is applied first.
		w.config[second] = withUnknownNames(lifecycle.PolicyPrevent, acme)
		w.savePlanWith().fails("May be filed already", "plan again")
		w.applySaved(w.savePlan(planOptions{})).fails("Already filed")
		delete(w.config, second)
		w.apply().succeeds()
		w.wantID(acme, id)
		w.wantSent(sandbox.Create, 0)
	})
}

func TestApplicationThatWasNeverAdoptedIsNeitherRepeatedNorTakenUnasked(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		id := w.applyByHand()
		w.config[this] = applications(acme).adopting(acme, id)
		w.plan().succeeds()
		w.config[this] = applications(acme)
		w.apply().fails("Already filed", "epp_filings")
		w.withEngine(func(engine *filing.Engine) {
			if listing, _ := engine.List(filing.Filter{}); listing.Adoptions[acme] != id {
				w.t.Errorf("the advice leads to %+v", listing)
			}
		})

		w.must(w.Withdraw(id))
		w.apply().succeeds()
		w.wantSent(sandbox.Create, 1)
	})
}
