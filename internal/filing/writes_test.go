package filing_test

import (
	"slices"
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/preflight"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/sandboxtest"
)

const updateLock = "clientUpdateProhibited"

var updatesPending = sandbox.Config{Habits: sandbox.Habits{UpdatesPending: true}}

// eitherKind runs a story for a domain and for an application.
func eitherKind(t *testing.T, config sandbox.Config, tell func(*workspace, resource)) {
	for _, r := range []resource{domains(acme), applications(acme)} {
		t.Run(string(r.Kind), func(t *testing.T) { story(t, config, func(w *workspace) { tell(w, r) }) })
	}
}

func (w *workspace) acmeAtRegistry() sandbox.Domain {
	if domain, ok := w.Domain(acme); ok {
		return domain
	}
	application, _ := w.Application(w.id(acme))
	return application.Domain
}

func (w *workspace) changeAcme(change func(*sandbox.Domain)) {
	if _, ok := w.Domain(acme); ok {
		w.must(w.ChangeDomain(acme, change))
	} else {
		w.must(w.ChangeApplication(w.id(acme), change))
	}
}

func (w *workspace) wantCleanPlan() {
	w.t.Helper()
	if planned := w.plan(); len(planned.problems) > 0 {
		w.t.Fatalf("the plan is not clean:%s", planned)
	}
}

func TestPendingUpdateIsSaidAndNotSentAgain(t *testing.T) {
	eitherKind(t, updatesPending, func(w *workspace, r resource) {
		w.file(r)
		for range 2 {
			w.file(r.withNameserver(hosts[0])).warns("Update is pending", "SANDBOX-")
		}
		w.config[this] = r.withNameserver(hosts[1])
		w.apply().fails("yet to carry out an earlier update")
		w.wantSent(sandbox.Update, 1)

		w.DecideUpdates(true)
		w.config[this] = r.withNameserver(hosts[0])
		w.wantCleanPlan()
	})
}

func TestPendingUpdateThatIsDroppedIsSentOnceMore(t *testing.T) {
	eitherKind(t, updatesPending, func(w *workspace, r resource) {
		w.file(r)
		w.file(r.withNameserver(hosts[0]))
		w.DecideUpdates(false)
		w.changeAcme(func(d *sandbox.Domain) { d.Contacts["tech"] = []string{"other"} })
		w.apply().succeeds().warns("was not carried out")
		w.DecideUpdates(false)
		w.apply().succeeds().warns("stored nameservers otherwise")
		w.wantCleanPlan()
		w.wantSent(sandbox.Update, 2)
	})
}

func TestPendingUpdateHidesNoLaterDrift(t *testing.T) {
	for _, drift := range []func(*sandbox.Domain){func(d *sandbox.Domain) { d.Registrant = "other" }, func(d *sandbox.Domain) { d.Nameservers = hosts }} {
		eitherKind(t, updatesPending, func(w *workspace, r resource) {
			w.file(r)
			w.file(r.withNameserver(hosts[0]))
			w.DecideUpdates(true)
			w.changeAcme(drift)
			w.apply().succeeds().warns("1 to change").neverWarns("otherwise")
			w.wantSent(sandbox.Update, 2)
		})
	}
}

func TestPendingUpdateHoldsUpNoRenewalAndVouchesForNoAuthInfo(t *testing.T) {
	story(t, updatesPending, func(w *workspace) {
		w.file(domains(acme))
		changed := domains(acme).keptThrough(2003, nil)
		changed.Common.AuthInfoVersion = new(int64(2))
		w.file(changed).warns("Update is pending", "raise auth_info_wo_version again")
		w.wantExpiryIn(2003)
	})
}

func TestAbandoningSaysThatALockIsOwed(t *testing.T) {
	story(t, updatesPending, func(w *workspace) {
		w.file(domains(acme).under(lifecycle.PolicyAbandon))
		w.changeAcme(func(d *sandbox.Domain) { d.Statuses = []string{updateLock} })
		w.config[this] = w.config[this].withNameserver(hosts[0])
		w.apply().fails("yet to take off")
		w.destroy().warns("abandoned without its lock")
	})
}

func TestPendingUpdateNeedsNoStatusAndNoReply(t *testing.T) {
	story(t, updatesPending, func(w *workspace) {
		w.file(domains(acme))
		w.arm(sandbox.Fault{Kind: sandbox.HangUpAfter, Verb: sandbox.Update})
		w.file(domains(acme).withNameserver(hosts[0])).warns("Update is pending")
		w.DecideUpdates(true)

		w.rewrite = sandboxtest.Replacing(`s="pendingUpdate"`, `s="ok"`)
		for range 2 {
			w.file(domains(acme).withNameserver(hosts[1])).warns("Update is pending")
		}
		w.wantSent(sandbox.Update, 2)
	})
}

func TestLockThatIsOwedGoesBackOnWhenTheUpdateClears(t *testing.T) {
	for _, statuses := range [][]string{nil, {updateLock}} {
		eitherKind(t, updatesPending, func(w *workspace, r resource) {
			w.file(r)
			w.changeAcme(func(d *sandbox.Domain) { d.Statuses = []string{updateLock} })
			r.Common.Wanted.ClientStatuses = statuses
			w.config[this] = r.withNameserver(hosts[0])
			w.apply().fails("yet to take off", "put back")
			for range 2 {
				w.DecideUpdates(true)
				w.apply().succeeds().warns("Update is pending")
				w.apply().succeeds()
			}
			w.DecideUpdates(true)
			w.wantCleanPlan()
			w.wantSent(sandbox.Update, 3)
			if held := w.acmeAtRegistry(); !slices.Equal(held.Statuses, []string{updateLock}) || !slices.Equal(held.Nameservers, hosts[:1]) {
				w.t.Errorf("the registry has %v and %v", held.Statuses, held.Nameservers)
			}
		})
	}
}

func (r resource) withContacts(admin, tech string) resource {
	r.Common.Wanted.Contacts = []eppclient.DomainContact{{Role: "admin", ID: admin}, {Role: "tech", ID: tech}}
	return r
}

func TestDroppedContactIsHeardOfOnceAndRealDriftStillShows(t *testing.T) {
	eitherKind(t, sandbox.Config{Habits: sandbox.Habits{OnlyTechContact: true}}, func(w *workspace, r resource) {
		w.file(r.withContacts("owner", "owner")).warns("stored contacts otherwise", `"admin:owner, tech:owner"`, `shows "tech:owner"`)
		w.wantCleanPlan()
		w.file(r.withContacts("owner", "other")).warns("stored contacts otherwise")
		w.wantCleanPlan()

		w.changeAcme(func(d *sandbox.Domain) { d.Contacts["tech"] = []string{"owner"} })
		w.apply().succeeds().warns("1 to change")
		w.wantCleanPlan()
		w.wantSent(sandbox.Update, 2)
	})
}

func TestOddRepliesCostNothing(t *testing.T) {
	for name, rewrite := range map[string]func(string) string{
		"a role of the registry's own":   sandboxtest.Replacing(`</domain:registrant>`, `</domain:registrant><domain:contact type="reseller">shop</domain:contact>`),
		"a status of the registry's own": sandboxtest.Replacing(`</domain:roid>`, `</domain:roid><domain:status s="clientParked"/>`),
		"schema files in the greeting":   sandboxtest.Replacing(`</(ext|obj)URI>`, ` some-1.0.xsd</${1}URI>`),
		"a raw bracket in the password":  sandboxtest.Replacing(`<domain:pw>`, `<domain:pw>a<b&c`),
		"raw text in a message":          sandboxtest.Replacing(`<msg>`, "<msg>R&D < 5\x01 <help@nic.example>"),
	} {
		t.Run(name, func(t *testing.T) {
			story(t, sandbox.Config{}, func(w *workspace) {
				w.rewrite = rewrite
				r := applications(acme).withContacts("owner", "other")
				r.Common.Wanted.ClientStatuses = []string{}
				w.file(r).neverWarns("otherwise")
				w.wantID(acme, w.id(acme))
				w.wantCleanPlan()
			})
		})
	}
}

func TestAccountThatMayNotUseSecDNSLogsInWithout(t *testing.T) {
	story(t, sandbox.Config{Habits: sandbox.Habits{RefusedExtension: sandbox.SecDNSURI}}, func(w *workspace) {
		w.file(domains(acme)).warns("Extension refused at login")
		w.wantFiled(acme)
	})
}

func TestChangeMessageIsNoDecision(t *testing.T) {
	config := sandbox.Config{MoreExtensions: []string{sandbox.ChangePollURI}, Habits: sandbox.Habits{Poll: sandbox.PollNone}}
	story(t, config, func(w *workspace) {
		w.file(applications(acme))
		w.must(w.Reject(w.id(acme), ""))
		w.must(w.AnnounceChange(w.id(acme)))
		w.must(w.Withdraw(w.id(acme)))
		w.refresh()
		w.wantStatus(acme, lifecycle.StatusMissing)
	})
}

func TestAuthInfoIsEmptyWhereTheRegistryAllowsThat(t *testing.T) {
	for _, offered := range [][]string{nil, {sandbox.SecureAuthInfoURI}} {
		story(t, sandbox.Config{MoreExtensions: offered}, func(w *workspace) {
			w.file(domains(acme))
			if got := w.acmeAtRegistry().AuthInfo; (got == "") != (offered != nil) {
				t.Errorf("with %v the auth info has %d characters", offered, len(got))
			}
		})
	}
}

func TestOwnElementWinsOverOurs(t *testing.T) {
	const books = "xn--bcher-kva.example"
	story(t, sandbox.Profiles["verisign"](), func(w *workspace) {
		r := domains(books).forRegistrant("")
		r.evidence.IDNTable = "GER"
		for _, text := range []string{
			`<tag xmlns="` + sandbox.IDNLanguageURI + `">SWE</tag>`,
			`<namestoreExt xmlns="` + sandbox.NamestoreURI + `"><subProduct>example</subProduct></namestoreExt>`,
		} {
			own, err := preflight.ParseExtension(text)
			w.must(err)
			r.evidence.Extensions = append(r.evidence.Extensions, own)
		}
		w.file(r)
		domain, _ := w.Domain(books)
		subProducts := slices.DeleteFunc(domain.Extensions, func(e sandbox.Extension) bool { return e.Namespace != sandbox.NamestoreURI })
		if domain.IDNTable != "SWE" || len(subProducts) != 1 {
			t.Errorf("the create had the table %s and %d sub-products", domain.IDNTable, len(subProducts))
		}
	})
}
