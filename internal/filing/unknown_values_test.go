package filing_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/portfolio"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

// Rules 3 and 4 where a plan does not know which filings its apply will ask for.

const (
	mayBeWanted  = "Removed name may be wanted"
	needsJournal = "Apply needs this journal"
	another      = "another.example"
)

// besideEach has a second resource under either provider configuration, in every walk.
func besideEach(w *workspace, r resource, tell func(alias *workspace)) {
	alias := w.alias()
	for _, each := range []*workspace{w, alias} {
		each.config[second] = r
		inEveryWalk(w, alias, func() { tell(alias) })
		delete(each.config, second)
	}
}

func TestNothingIsGivenUpThatUnknownNamesMayAskFor(t *testing.T) {
	unknownTable := applications(acme).forRegistrant("other").withNamesUnknown()
	unknownTable.Unknown.Table = true
	overridden := applications(acme).forRegistrant("other")
	overridden.Overrides = map[string]portfolio.Terms{acme: applications().Common}

	for name, test := range map[string]struct{ filed, unknown resource }{
		"the same phase and registrant": {applications(acme), applications(acme).withNamesUnknown()},
		"a table":                       {applications(acme), unknownTable},
		"an override":                   {applications(acme), overridden.withNamesUnknown()},
		"an adoption":                   {applications(acme), applications(acme).inSunrise().withNamesUnknown().adoptingUnknownNames()},
		"a domain":                      {domains(acme).under(lifecycle.PolicyDelete), domains(acme).forRegistrant("other").withNamesUnknown()},
	} {
		t.Run(name, func(t *testing.T) {
			story(t, sandbox.Config{}, func(w *workspace) {
				w.file(test.filed)
				clear(w.config)
				besideEach(w, test.unknown, func(alias *workspace) { w.applyWith(planOptions{}, alias).fails(mayBeWanted, acme) })
				w.wantSent(sandbox.Delete, 0)
				w.wantSent(sandbox.Create, 1)
			})
		})
	}
}

func TestUnknownNamesLeaveAloneWhatTheyCannotAskFor(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(applications(acme))
		clear(w.config)
		for _, r := range []resource{applications(acme).inSunrise(), applications(acme).forRegistrant("other")} {
			besideEach(w, r.withNamesUnknown(), func(alias *workspace) { w.savePlanWith(alias).succeeds().neverWarns(needsJournal) })
		}
	})
}

func TestRemovalBesideUnknownNamesGoesAheadAsAdvised(t *testing.T) {
	for name, followAdvice := range map[string]func(*workspace){
		"the list is known": func(w *workspace) { w.config[second] = applications(another) },
		"it is targeted":    func(w *workspace) { w.applyOnly(this).succeeds() },
	} {
		t.Run(name, func(t *testing.T) {
			story(t, sandbox.Config{}, func(w *workspace) {
				w.file(applications(acme))
				w.config = configuration{second: applications(another).withNamesUnknown()}
				w.apply().fails(mayBeWanted, "with -target", "-target on the resource that removes it")
				followAdvice(w)
				w.apply().succeeds()
				w.wantLedger(sandbox.Withdrawn, 1)
				w.wantLedger(sandbox.Applied, 2)
			})
		})
	}
}

func TestNameThatMovesBetweenTwoUnknownListsIsKept(t *testing.T) {
	inEitherOrder(t, func(w *workspace) {
		w.file(applications(acme))
		w.config[this], w.config[second] = applications().withNamesUnknown(), applications(acme).withNamesUnknown()
		w.savePlanWith().fails(mayBeWanted, "may give up")
		w.apply().fails()
		w.wantSent(sandbox.Delete, 0)
		w.wantSent(sandbox.Create, 1)
	})
}

func TestTwoUnknownListsGrowAsAdvised(t *testing.T) {
	for name, followAdvice := range map[string]func(*workspace) outcome{
		"no plan is saved": (*workspace).apply,
		"nothing may be withdrawn": func(w *workspace) outcome {
			guarded := w.config[this]
			guarded.MaxWithdrawals = new(int64(0))
			w.config[this] = guarded
			return w.applySaved(w.savePlan(planOptions{}))
		},
	} {
		t.Run(name, func(t *testing.T) {
			inEitherOrder(t, func(w *workspace) {
				w.file(applications(acme))
				w.config[this], w.config[second] = applications(acme).withNamesUnknown(), applications(another).withNamesUnknown()
				w.savePlanWith().fails(mayBeWanted, "without saving the plan", "max_withdrawals = 0")
				followAdvice(w).succeeds()
				w.wantLedger(sandbox.Applied, 2)
			})
		})
	}
}

func TestNameThatLeavesOneOfTwoUnknownListsIsWithdrawnByTheNextApply(t *testing.T) {
	inEitherOrder(t, func(w *workspace) {
		w.file(applications(acme))
		w.config[this], w.config[second] = applications().withNamesUnknown(), applications(another).withNamesUnknown()
		w.apply().fails(mayBeWanted, "plan again")
		w.config[this], w.config[second] = applications(), applications(another)
		w.apply().succeeds()
		w.wantLedger(sandbox.Withdrawn, 1)
	})
}

// forEachUnsealedRepeat saves a plan that will ask for acme again, and cannot know it.
func forEachUnsealedRepeat(t *testing.T, tell func(w *workspace, plan savedPlan)) {
	t.Helper()
	unknownAdoption := applications(acme).adoptingUnknownNames()
	unknownAdoption.atApply = new(applications(acme).Portfolio)
	for name, r := range map[string]resource{
		"names":      applications(acme).withNamesUnknown(),
		"registrant": applications(acme).withRegistrantUnknown(),
		"adopt":      unknownAdoption,
	} {
		t.Run(name, func(t *testing.T) {
			story(t, sandbox.Config{}, func(w *workspace) {
				w.file(applications(acme))
				clear(w.state)
				w.config[this] = r
				plan := w.savePlan(planOptions{})
				w.outcomeOf(plan).warns(needsJournal, w.id(acme))
				tell(w, plan)
				w.wantSent(sandbox.Create, 1)
			})
		})
	}
}

func TestSavedPlanThatMayRepeatAFilingIsAppliedOnlyWithItsJournal(t *testing.T) {
	forEachUnsealedRepeat(t, func(w *workspace, plan savedPlan) {
		home := w.settings.JournalDir
		w.settings.JournalDir += "-of-another-machine"
		w.applySaved(plan).fails("inconsistent final plan")

		w.must(os.CopyFS(w.settings.JournalDir+"-copy", os.DirFS(home)))
		w.settings.JournalDir += "-copy"
		w.applySaved(plan).succeeds()
		w.wantID(acme, w.id(acme))
	})
}

func TestOlderCopyOfTheJournalDoesNotPassForIt(t *testing.T) {
	forEachUnsealedRepeat(t, func(w *workspace, _ savedPlan) {
		older := w.settings.JournalDir + "-older"
		w.must(os.CopyFS(older, os.DirFS(w.settings.JournalDir)))
		plan := w.savePlan(planOptions{})
		w.settings.JournalDir = older
		w.applySaved(plan).fails("inconsistent final plan")
	})
}

func TestSavedPlanThatCannotBeTiedToItsJournalIsRefused(t *testing.T) {
	forEachUnsealedRepeat(t, func(w *workspace, _ savedPlan) {
		locks, err := filepath.Glob(filepath.Join(w.settings.JournalDir, "*.lock"))
		w.must(err)
		// A link that leads nowhere stops root too.
		for _, lock := range locks {
			w.must(os.Remove(lock))
			w.must(os.Symlink(filepath.Join(lock, "loop"), lock))
		}
		w.savePlanWith().fails("Cannot write the journal", w.id(acme))
		w.plan().succeeds()
	})
}

func TestUnknownNamesWithNothingToRepeatNeedNoJournal(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.config[second] = domains("registered.example")
		w.file(applications(acme))
		w.config[this] = applications(acme, another).withNamesUnknown()
		plan := w.savePlan(planOptions{})
		w.isOffline = true
		w.savePlanWith().succeeds()
		w.loseJournal()
		w.applySaved(plan).succeeds()
		w.wantLedger(sandbox.Applied, 2)
	})
}

func TestUnknownNamesRepeatNothingOfAResourceThatTheApplyLeavesAlone(t *testing.T) {
	inEitherOrder(t, func(w *workspace) {
		w.file(applications(acme))
		w.config[second] = applications(acme).withNamesUnknown()
		w.loseJournal()
		if !w.reversed {
			// The list is planned while the journal is still empty.
			w.savePlanWith().fails("May be filed already", "plan again")
		}
		plan := w.savePlan(planOptions{})
		home := w.settings.JournalDir
		w.settings.JournalDir += "-of-another-machine"
		w.applySaved(plan).fails("inconsistent final plan")

		w.settings.JournalDir = home
		w.applySaved(plan).fails("Already filed", acme)
		w.wantSent(sandbox.Create, 1)
	})
}

func TestSavedPlanIsRefusedWhereNoJournalHasWhatUnknownNamesMayRepeat(t *testing.T) {
	for name, separate := range map[string]func(w, alias *workspace){
		"the list's provider block is unknown": func(_, alias *workspace) { alias.isOffline = true },
		"the holder's is":                      func(w, _ *workspace) { w.isOffline = true },
		"they have two journals":               func(_, alias *workspace) { alias.settings.JournalDir += "-of-alias" },
	} {
		t.Run(name, func(t *testing.T) {
			inEitherOrder(t, func(w *workspace) {
				w.file(applications(acme))
				alias := w.alias()
				alias.config[second] = applications(acme).withNamesUnknown()
				w.savePlanWith(alias).succeeds()
				separate(w, alias)
				w.savePlanWith(alias).fails("May be filed already", "without saving the plan")
				w.applyWith(planOptions{}, alias).fails("Already filed")
				w.wantSent(sandbox.Create, 1)
			})
		})
	}
}

func TestReplacementThatCreatesFirstAndCannotBeSealedFilesNothingBesideItsApplication(t *testing.T) {
	replace := planOptions{replace: this, createFirst: true}
	invalidate := func(w *workspace) {
		w.file(applications(acme))
		w.must(w.Advance(w.id(acme), sandbox.Invalid, ""))
		w.refresh()
	}
	t.Run("its names are unknown", func(t *testing.T) {
		story(t, sandbox.Config{}, func(w *workspace) {
			invalidate(w)
			w.config[this] = applications(acme).withNamesUnknown()
			plan := w.savePlan(replace)
			w.must(w.Advance(w.id(acme), sandbox.Validated, ""))
			w.loseJournal()
			w.applySaved(plan).fails("inconsistent final plan")
			w.wantSent(sandbox.Create, 1)
		})
	})
	t.Run("its provider block is", func(t *testing.T) {
		story(t, sandbox.Config{}, func(w *workspace) {
			invalidate(w)
			w.isOffline = true
			w.applyWith(replace).fails("Filing cannot be replaced", "Apply what the provider block depends on first")
			w.isOffline = false
			w.replace().succeeds()
			w.wantLedger(sandbox.Withdrawn, 1)
			w.wantLedger(sandbox.Applied, 2)
		})
	})
}

func TestTaintedResourceIsNotRepeatedByAPlanThatKnowsLittle(t *testing.T) {
	for name, arrange := range map[string]func(*workspace){
		"names":          func(w *workspace) { w.config[this] = applications(acme).withNamesUnknown() },
		"registrant":     func(w *workspace) { w.config[this] = applications(acme).withRegistrantUnknown() },
		"provider block": func(w *workspace) { w.isOffline = true },
	} {
		t.Run(name, func(t *testing.T) {
			story(t, sandbox.Config{}, func(w *workspace) {
				w.file(applications(acme))
				options := planOptions{glimpsed: new(w.state[this])}
				clear(w.state)
				w.loseJournal()
				arrange(w)
				w.outcomeOf(w.savePlan(options)).isRefused()
				w.applyWith(options).isRefused()
				w.wantSent(sandbox.Create, 1)
			})
		})
	}
}

func TestSavedPlanWhoseProviderBlockIsUnknownIsTiedToItsJournal(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(applications(acme))
		clear(w.state)
		w.isOffline = true
		plan := w.savePlan(planOptions{findsJournal: true})
		w.loseJournal()
		w.applySaved(plan).fails("inconsistent final plan")
		w.wantSent(sandbox.Create, 1)
	})
}

func TestSavedChangeOfRegistrantMakesNoDuplicateWithoutItsJournal(t *testing.T) {
	for name, arrange := range map[string]func(*workspace){
		"it is unknown at plan": func(w *workspace) { w.config[second] = applications(acme).withRegistrantUnknown() },
		"the other is an orphan": func(w *workspace) {
			w.config = configuration{second: applications(acme)}
			delete(w.state, this)
		},
	} {
		t.Run(name, func(t *testing.T) {
			story(t, sandbox.Config{}, func(w *workspace) {
				w.config[second] = applications(acme).forRegistrant("other")
				w.file(applications(acme))
				arrange(w)
				plan := w.savePlan(planOptions{})
				w.loseJournal()
				w.applySaved(plan).fails("inconsistent final plan")
				w.wantSent(sandbox.Update, 0)
			})
		})
	}
}

func TestUnknownRegistrantIsRefusedWhereNoJournalHasTheOtherApplication(t *testing.T) {
	inEitherOrder(t, func(w *workspace) {
		w.config[second] = applications(acme).forRegistrant("other")
		w.file(applications(acme))
		w.config[second] = applications(acme).withRegistrantUnknown()
		w.loseJournal()
		w.isOffline = true
		w.apply().fails("Registrant may already have an application", "with -target")
		w.wantSent(sandbox.Update, 0)
	})
}

func TestReplacementGivesUpNothingWhereItsCreateWouldLackTheJournal(t *testing.T) {
	for name, r := range map[string]resource{
		"its names are unknown": applications(acme).withNamesUnknown(),
		"it adopts an orphan":   applications(acme, another),
	} {
		t.Run(name, func(t *testing.T) {
			story(t, sandbox.Config{}, func(w *workspace) {
				w.sibling().file(applications(another))
				w.file(applications(acme))
				w.must(w.Advance(w.id(acme), sandbox.Invalid, ""))
				w.config[this] = r
				plan := w.savePlan(planOptions{replace: this})
				home := w.settings.JournalDir
				w.settings.JournalDir += "-of-another-machine"
				w.applySaved(plan).fails("Apply needs the plan's journal", "where its journal is")
				w.wantSent(sandbox.Delete, 0)

				w.settings.JournalDir = home
				w.applySaved(plan).succeeds()
				w.wantLedger(sandbox.Withdrawn, 1)
				w.wantLedger(sandbox.Applied, 3)
			})
		})
	}
}

func TestApplicationThatARemovedBlockLetsGoIsNotRepeatedByAnAlias(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		released := w.releaseAcme()
		w.loseJournal()
		w.planWith(released).succeeds()

		alias := w.alias()
		alias.config[this] = applications(acme)
		alias.apply().fails("Already filed", w.id(acme))
		alias.file(applications(acme).adopting(acme, w.id(acme)))
		w.wantSent(sandbox.Create, 1)
	})
}

// releaseAtAnotherRegistry files acme in a rehearsal, and moves on with the resource in a removed block.
func releaseAtAnotherRegistry(w *workspace, habits sandbox.Habits, tell func(production *workspace)) {
	w.file(applications(acme))
	registry, err := sandbox.New(sandbox.Config{Habits: habits})
	w.must(err)
	defer registry.Close()
	production := w.alias()
	production.Registry, production.settings.Registry.Client.Endpoint = registry, "production.nic.example:700"
	w.must(production.SeedContact(sandbox.Contact{ID: "owner"}))
	production.planWith(planOptions{glimpsed: new(w.state[this])}).succeeds()
	production.config[this] = applications(acme)
	tell(production)
	production.apply().succeeds()
	production.wantLedger(sandbox.Applied, 1)
}

func TestApplicationOfARehearsalIsNeitherOfferedNorInTheWayAtAnotherRegistry(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		releaseAtAnotherRegistry(w, sandbox.Habits{}, func(production *workspace) {
			if listing, _ := production.list(filing.Filter{}); len(listing.Adoptions) > 0 {
				t.Errorf("the journal offers %v", listing.Adoptions)
			}
		})
	})
}

func TestApplicationOfARehearsalThatAnotherRegistryRefusesToReadMakesWayAsAdvised(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		releaseAtAnotherRegistry(w, sandbox.Habits{UnknownApplication2201: true}, func(production *workspace) {
			key := lifecycle.ImportedPrefix + acme + "/" + w.id(acme)
			production.apply().fails("Earlier filing cannot be read", key, lifecycle.WordRejected)
			production.settings.ResolvedFilings[key] = lifecycle.WordRejected
		})
	})
}

func TestUnconfirmedFilingThatARemovedBlockLetsGoIsNotRepeated(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.loseReply(sandbox.HangUpAfter)
		w.file(applications(acme))
		w.loseJournal()
		alias := w.alias()
		alias.planWith(planOptions{glimpsed: new(w.state[this])}).succeeds()
		alias.config[this] = applications(acme)
		alias.apply().fails("Already filed")
		w.wantSent(sandbox.Create, 1)
	})
}

func TestPlanWhoseProviderBlockIsUnknownFillsANewJournalAsAdvised(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(applications(acme))
		w.config[second] = applications(another).withNamesUnknown()
		w.loseJournal()
		w.isOffline = true
		w.outcomeOf(w.savePlan(planOptions{findsJournal: true})).fails("May be filed already", "plan again")
		w.applySaved(w.savePlan(planOptions{findsJournal: true})).succeeds()
		w.wantLedger(sandbox.Applied, 2)
	})
}

func TestPlanThatNeedsNoJournalTakesBackTheTieOfOneThatDid(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		mayBeTied := func() bool { return w.planIn(w.newSavedApply(), planOptions{}).steps[0].preview.MayBeTied }
		w.sibling().file(applications(another))
		w.file(applications(acme))
		w.config[this] = applications(acme).withNamesUnknown()
		w.savePlanWith().warns(needsJournal)
		w.config[this] = applications(acme)
		if !mayBeTied() {
			t.Error("its apply would plan no checkpoint")
		}
		w.savePlanWith().succeeds()
		if mayBeTied() {
			t.Error("the next plan's apply would plan one")
		}
	})
}
