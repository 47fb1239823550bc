package filing_test

import (
	"fmt"
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/portfolio"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

// Rule 4: one filing has one holder.

func inEitherOrder(t *testing.T, tell func(*workspace)) {
	t.Helper()
	for _, reversed := range []bool{false, true} {
		t.Run(fmt.Sprint("reversed ", reversed), func(t *testing.T) {
			story(t, sandbox.Config{}, func(w *workspace) {
				w.reversed = reversed
				tell(w)
			})
		})
	}
}

func TestPlansWithTwoStakesInOneFilingAreRefusedWithNoJournal(t *testing.T) {
	const id = "APP-000001"
	unknownRegistrant := applications(acme).forRegistrant("")
	unknownRegistrant.Common.RegistrantUnknown = true
	unknownEvidence := applications(acme)
	unknownEvidence.Unknown.Evidence = true
	for name, test := range map[string]struct {
		first, second resource
		refusal       string
	}{
		"moved without adopt":                  {applications(), applications(acme), "Already filed"},
		"abandoned and wanted without adopt":   {applications().abandoningAcme(), applications(acme), "Already filed"},
		"in a second portfolio":                {applications(acme), applications(acme), "Already filed"},
		"in a second one with unknown values":  {applications(acme), unknownEvidence, "Already filed"},
		"in a second one for an unknown owner": {applications(acme), unknownRegistrant, "May be filed already"},
		"adopted while it stays":               {applications(acme), applications(acme).adopting(acme, id), "in two resources"},
		"adopted and withdrawn":                {applications(), applications(acme).adopting(acme, id), "both taken over and removed"},
	} {
		t.Run(name, func(t *testing.T) {
			inEitherOrder(t, func(w *workspace) {
				w.file(applications(acme))
				w.config[this], w.config[second] = test.first, test.second
				w.loseJournal()
				// A folder that cannot be made stands for a journal that no resource can leave a note in.
				w.settings.JournalDir = "/dev/null/journal"
				w.apply().fails(test.refusal)
				w.applyWith(planOptions{noRefresh: true}).fails(test.refusal)
				w.wantSent(sandbox.Create, 1)
				w.wantSent(sandbox.Delete, 0)
			})
		})
	}
}

func TestNameThatTwoResourcesWantIsFiledByNeither(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.config[this], w.config[second] = applications(acme), applications(acme)
		w.apply().fails("Name is wanted twice")
		w.wantSent(sandbox.Create, 0)
	})
}

func TestOtherCustomersAndOtherPhasesAreOtherFilings(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(applications(acme))
		w.config["customer"], w.config["sunrise"] = applications(acme).forRegistrant("other"), applications(acme).inSunrise()
		w.apply().succeeds()
		w.wantLedger(sandbox.Applied, 3)
	})
}

func TestChangeOfRegistrantMakesNoDuplicate(t *testing.T) {
	inEitherOrder(t, func(w *workspace) {
		w.file(applications(acme))
		w.config[second] = applications(acme).forRegistrant("other")
		w.apply().succeeds()
		w.config[this] = applications(acme).forRegistrant("other")
		w.plan().fails("Registrant already has an application")
		w.applyOnly(this).fails("Registrant already has an application")
		w.wantSent(sandbox.Update, 0)

		w.must(w.Advance(w.id(acme), sandbox.Rejected, ""))
		w.applyOnly(this).succeeds()
		w.wantSent(sandbox.Update, 1)
	})
}

func TestRegistrantsAreSwappedAsAdvised(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.must(w.SeedContact(sandbox.Contact{ID: "third"}))
		for _, pair := range [][2]string{{"owner", "other"}, {"third", "other"}, {"third", "owner"}, {"other", "owner"}} {
			w.config[second] = applications(acme).forRegistrant(pair[1])
			w.file(applications(acme).forRegistrant(pair[0]))
		}
		w.wantSent(sandbox.Create, 2)
		w.wantSent(sandbox.Update, 3)
	})
}

func TestDomainIsNotDeletedByOneResourceAndRegisteredByAnother(t *testing.T) {
	inEitherOrder(t, func(w *workspace) {
		w.file(domains(acme).under(lifecycle.PolicyDelete))
		w.config = configuration{second: domains(acme).forRegistrant("other")}
		w.apply().fails("both wanted and removed")
		w.wantSent(sandbox.Delete, 0)
	})
}

func TestHandOverAsAdvised(t *testing.T) {
	inEitherOrder(t, func(w *workspace) {
		w.file(applications(acme))
		w.config[this] = applications().abandoningAcme()
		w.config[second] = applications(acme).adopting(acme, w.id(acme))
		w.apply().succeeds()
		w.apply().succeeds().neverWarns("taken over")
		w.wantSent(sandbox.Delete, 0)
		w.destroy().succeeds()
		w.wantLedger(sandbox.Applied, 1)
		w.wantLedger(sandbox.Withdrawn, 1)
	})
}

func TestStateThatHasOneFilingTwiceNeverWithdrawsIt(t *testing.T) {
	inEitherOrder(t, func(w *workspace) {
		w.file(applications(acme))
		// An earlier release let a portfolio adopt a filing while its old resource stayed.
		w.config[second], w.state[second] = applications(acme), w.state[this]
		w.apply().fails("in two resources")
		delete(w.config, this)
		w.apply().fails("both taken over and removed")

		w.file(applications(acme).under(lifecycle.PolicyAbandon))
		delete(w.config, this)
		w.apply().succeeds()
		w.wantID(acme, w.id(acme))
		w.wantSent(sandbox.Delete, 0)
	})
}

func TestAcrossWorkspacesTheLastToAdoptIsTheHolder(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(applications(acme))
		w.plan().succeeds()
		other := w.sibling()
		other.config[this] = applications(acme)
		other.apply().fails("Already filed")
		other.file(applications(acme).adopting(acme, w.id(acme)))

		w.plan().succeeds().warns("Filing was taken over")
		w.destroy().fails("Another resource has the filing", "abandon")
		w.file(applications().abandoningAcme())
		w.wantSent(sandbox.Delete, 0)
		other.destroy().succeeds()
		w.wantLedger(sandbox.Withdrawn, 1)
	})
}

func TestAcrossAliasesAPlannedAdoptionStopsAWithdrawal(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(applications(acme))
		alias := w.alias()
		clear(w.config)
		alias.config[this] = applications(acme).adopting(acme, w.id(acme))
		withdrawal := w.savePlan(planOptions{})
		adoption := alias.savePlan(planOptions{})
		w.applySaved(withdrawal).fails("Another resource has the filing")
		alias.applySaved(adoption).succeeds()
		w.wantSent(sandbox.Delete, 0)
	})
}

func TestAdoptionThatWasOnlyPlannedStopsOneWithdrawal(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(applications(acme))
		other := w.sibling()
		other.config[this] = applications(acme).adopting(acme, w.id(acme))
		other.plan().succeeds()
		w.destroy().fails("If no other resource has it, plan again")
		w.destroy().succeeds()
		w.wantLedger(sandbox.Withdrawn, 1)
	})
}

func TestAdopteeThatIsGoneIsNotFiledAnewUntilItLeavesAdopt(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		id, err := w.SeedApplication(sandbox.Domain{Name: acme, Registrant: "owner"})
		w.must(err)
		w.file(applications(acme).adopting(acme, id))
		w.must(w.Withdraw(id))
		w.apply().fails("Remove it from adopt")
		w.wantSent(sandbox.Create, 0)
		w.file(applications(acme))
		w.wantLedger(sandbox.Applied, 1)
	})
}

func TestLoserOfTwoApplicationsOfOneCustomerDoesNotDeleteTheWinnersDomain(t *testing.T) {
	story(t, sandbox.Config{Settings: purging, Habits: sandbox.Habits{Poll: sandbox.PollNone}}, func(w *workspace) {
		w.file(applications(acme).under(lifecycle.PolicyDelete))
		loser := w.held(acme).ID
		w.config["winner"] = applications(acme).inSunrise()
		w.apply().succeeds()
		w.must(w.Allocate(w.id(acme)))
		delete(w.config, this)
		w.apply().fails("another of your filings", "resolved_filings")

		w.settings.ResolvedFilings[loser] = lifecycle.WordRejected
		w.apply().succeeds()
		w.wantStatus(acme, lifecycle.StatusAllocated)
		w.wantSent(sandbox.Delete, 0)
	})
}

func (w *workspace) importAcme() outcome { return w.importAcmeAs(this) }

// importAcmeAs is terraform import, which reads one resource and does not plan.
func (w *workspace) importAcmeAs(address string) outcome {
	record := portfolio.NewRecord()
	record.Held.Put(filing.Import(launch.KindApplication, acme, launch.Phase{Value: "landrush"}, w.id(acme)))
	w.config[address] = applications(acme)
	read := func(tf *terraform) {
		w.state[address], _ = tf.refresh(newInstance(applications(acme).Portfolio, record, nil))
	}
	return w.walk(read).succeeds()
}

func TestImportInAnotherWorkspaceStopsAWithdrawalAtOnce(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(applications(acme))
		importer := w.sibling()
		importer.importAcme().warns("may be in another resource")

		w.plan().succeeds()
		w.destroy().fails("Another resource may have the filing")
		w.destroy().fails("Another resource may have the filing")
		w.wantSent(sandbox.Delete, 0)
		importer.destroy().succeeds()
		w.wantLedger(sandbox.Withdrawn, 1)
	})
}

func TestImportWhoseStateIsGoneIsOverruledByAnother(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(applications(acme))
		w.sibling().importAcme()
		w.destroy().fails("import or adopt it again")
		w.file(applications().abandoningAcme())
		w.importAcme()
		w.destroy().succeeds()
		w.wantLedger(sandbox.Withdrawn, 1)
	})
}

func TestOrphanFromAnotherWorkspaceIsNotGivenUpUntilThatLetsGo(t *testing.T) {
	for name, r := range map[string]resource{"application": applications(acme), "domain": domains(acme)} {
		t.Run(name, func(t *testing.T) {
			story(t, sandbox.Config{}, func(w *workspace) {
				w.file(r)
				other := w.sibling()
				other.file(r.under(lifecycle.PolicyDelete)).warns("adopted")
				other.destroy().fails("Another resource may have the filing", "release")
				w.wantSent(sandbox.Delete, 0)

				r.Names = nil
				w.file(r.abandoningAcme())
				other.destroy().succeeds()
				w.wantSent(sandbox.Delete, 1)
			})
		})
	}
}

func TestOrphanOfALostStateKeepsTheProtectionThatItWasFiledWith(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(domains(acme))
		clear(w.state)
		w.file(domains(acme).under(lifecycle.PolicyDelete))
		w.destroy().fails("import or adopt it again")
		w.wantSent(sandbox.Delete, 0)

		w.file(domains().abandoningAcme())
		w.file(domains(acme).under(lifecycle.PolicyDelete).adopting(acme, ""))
		w.destroy().succeeds()
		w.wantSent(sandbox.Delete, 1)
	})
}

func TestDomainThatAppearsAfterItsApplicationWasMissingIsDeletedOnlyOnceAdopted(t *testing.T) {
	story(t, sandbox.Config{Settings: purging, Habits: sandbox.Habits{Poll: sandbox.PollNone}}, func(w *workspace) {
		w.file(applications(acme).under(lifecycle.PolicyDelete))
		w.must(w.Withdraw(w.id(acme)))
		w.plan().succeeds().warns("withdrawn elsewhere")
		w.must(w.SeedDomain(sandbox.Domain{Name: acme, Registrant: "owner"}))
		w.destroy().fails("Domain may not be this filing's", "adopt")
		w.wantSent(sandbox.Delete, 0)

		w.file(applications().abandoningAcme())
		w.file(applications(acme).under(lifecycle.PolicyDelete).adopting(acme, ""))
		w.destroy().succeeds()
		w.wantSent(sandbox.Delete, 1)
	})
}
