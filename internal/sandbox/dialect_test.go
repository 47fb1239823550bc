package sandbox_test

import (
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

const (
	draft00URI = "urn:ietf:params:xml:ns:launchphase-1.0"
	coreURI    = "http://xmlns.corenic.net/epp/launchphase-1.0"
	markURI    = "urn:ietf:params:xml:ns:mark-1.0"
)

func TestLifeCycleInEachDialect(t *testing.T) {
	launchTarget := func(verb, id string) string { return launch(verb, "sunrise", tag("applicationID", id)) }
	opaque := func(uri, idName string) func(verb, id string) string {
		return func(verb, id string) string { return in(uri, verb, tag(idName, id)) }
	}
	for dialect, test := range map[sandbox.Dialect]struct {
		create                               string
		target                               func(verb, id string) string
		idPath, markPath                     string
		created, foreign, wrongName, purged  int
		first, validated, rejected, deferred string
	}{
		sandbox.RFC8334: {
			launch("create", "sunrise", tag("codeMark", tag("code", "1234"))), launchTarget, "applicationID", "",
			1001, 2201, 2303, 2303, "pendingValidation", "validated", "rejected", "rejected",
		},
		sandbox.Draft05: {
			launch("create", "sunrise", tag("codeMark", in(markURI, "mark", tag("name", "Acme")))), launchTarget, "applicationID", "mark/name",
			1001, 2303, 2303, 2303, "pending", "validated", "rejected", "rejected",
		},
		sandbox.Draft00: {
			in(draft00URI, "create", tag("trademark_name", "Acme")+tag("pvrc", "1234")), opaque(draft00URI, "application_id"), "application_id", "trademark_name",
			1000, 2303, 2306, 1000, "pending", "validated", "rejected", "cancelled",
		},
		sandbox.CORE: {
			in(coreURI, "create", `<claim preValidated="false"><claimName>Acme</claimName></claim>`), opaque(coreURI, "applicationID"), "applicationID", "claimName",
			1001, 2303, 2306, 1000, "pending", "validated", "rejected", "rejected",
		},
		sandbox.ARI: {
			in(ariURI, "create", tag("phase", "landrush")), opaque(ariURI, "id"), "creData/id", "",
			1000, 2201, 2303, 2303, "applied", "valid", "contestUnsuccessful", "unallocatedReleased",
		},
	} {
		t.Run(string(dialect), func(t *testing.T) {
			r := start(t, sandbox.Config{Dialect: dialect})
			c, rival := connect(t, r, sandbox.Acme), connect(t, r, sandbox.Rival)
			file := func() string { return c.want(test.created, create("a.example", test.create)).get(test.idPath) }
			on := func(verb, id, content string) string {
				return domain(verb, "a.example", content, test.target(verb, id))
			}
			statusOf := func(id string) string { return c.want(1000, on("info", id, "")).get("extension/infData/status@s") }

			winner, loser, withdrawn, cancelled := file(), file(), file(), file()
			equal(t, statusOf(winner), test.first)
			if test.markPath != "" {
				equal(t, c.want(1000, on("info", winner, "")).get(test.markPath), "Acme")
			}
			rival.want(test.foreign, on("info", winner, ""))
			c.want(test.wrongName, domain("info", "b.example", "", test.target("info", winner)))
			c.want(1000, on("update", winner, status("add", "clientHold")))

			c.want(1000, on("delete", withdrawn, ""))
			c.want(2303, on("info", withdrawn, ""))
			must(t, r.SetHabits(sandbox.Habits{WithdrawalDeferred: true}))
			c.want(1001, on("delete", cancelled, ""))
			equal(t, statusOf(cancelled), test.deferred)
			equal(t, len(r.Ledger(sandbox.Withdrawn)), 2)

			must(t, r.Advance(winner, sandbox.Validated, "fine"))
			equal(t, statusOf(winner), test.validated)
			equal(t, c.want(1301, pollRequest).get("extension/infData/status"), "fine")
			must(t, r.Allocate(winner))
			equal(t, []string{statusOf(winner), statusOf(loser)}, []string{"allocated", test.rejected})
			equal(t, c.want(1000, domain("info", "a.example", "")).get("status@s"), "clientHold inactive")

			must(t, r.Withdraw(winner))
			equal(t, len(c.want(test.purged, on("info", winner, "")).all("extension")), 0)
		})
	}
}

func TestStatusVocabularies(t *testing.T) {
	custom := sandbox.Status{Value: "custom", Name: "inReview"}
	auction := sandbox.Status{Value: string(sandbox.PendingAllocation)}
	for _, test := range []struct {
		dialect     sandbox.Dialect
		given, want sandbox.Status
	}{
		{sandbox.RFC8334, custom, custom},
		{sandbox.Draft05, auction, sandbox.Status{Value: "pendingAuction"}},
		{sandbox.Draft00, custom, sandbox.Status{Value: "inReview"}},
		{sandbox.Draft00, auction, sandbox.Status{}},
		{sandbox.CORE, custom, sandbox.Status{}},
	} {
		r := newRegistry(t, sandbox.Config{Dialect: test.dialect})
		id, err := r.SeedApplication(sandbox.Domain{Name: "a.example"})
		must(t, err)
		if err = r.SetStatus(id, test.given); test.want.Value == "" {
			failsWith(t, err, "has no status")
			continue
		}
		equal(t, r.Applications()[0].LaunchStatuses, []sandbox.Status{test.want})
	}
}

func TestARIAllocatesOnASecondCreate(t *testing.T) {
	r := start(t, sandbox.Config{Dialect: sandbox.ARI})
	c := connect(t, r, sandbox.Acme)
	smd := issue(t, r, "a")
	id := c.want(1000, create("a.example", in(ariURI, "create", tag("phase", "sunrise")), in(tmchURI, "create", tag("smd", smd.Encoded)))).get("id")
	allocate := create("a.example", in(ariURI, "create", tag("id", id)))
	c.want(2304, allocate)

	must(t, r.SetStatus(id, sandbox.Status{Value: "valid"}, sandbox.Status{Value: "contestedPendingResolution"}))
	info := c.want(1000, domain("info", "a.example", "", in(ariURI, "info", tag("id", id)), in(tmchURI, "info", "")))
	equal(t, []string{info.get("app:status@s"), info.get("smd")}, []string{"valid contestedPendingResolution", smd.Encoded})
	c.want(2304, allocate)
	c.want(2304, domain("delete", "a.example", "", in(ariURI, "delete", tag("id", id))))

	must(t, r.Advance(id, sandbox.PendingAllocation, ""))
	c.want(1000, allocate)
	c.want(2302, allocate)
	equal(t, []int{len(r.Domains()), len(r.Creates()), len(r.Ledger(sandbox.Awarded))}, []int{1, 1, 1})
}

func TestClaimsInOtherDialects(t *testing.T) {
	r := start(t, sandbox.Config{Dialect: sandbox.ARI})
	c := connect(t, r, sandbox.Acme)
	must(t, r.TMCH.AddClaim("a"))
	equal(t, c.want(1000, domain("check", "a.example", tag("name", "b.example"), in(tmchURI, "check", ""))).get("name@claim"), "1 0")
	c.want(2304, create("a.example"))
	c.want(1000, create("a.example", in(tmchURI, "create", noticeFields(r.TMCH.Notice("a"), "accepted"))))

	r = start(t, sandbox.Config{Dialect: sandbox.Draft05})
	c = connect(t, r, sandbox.Acme)
	must(t, r.TMCH.AddClaim("a"))
	equal(t, c.want(1000, domain("check", "a.example", "", launch("check", "claims2", ""))).get("resData/chkData/cd/name@exists"), "1")
	c.want(2306, domain("check", "a.example", "", launch("check", "claims", "")))
	c.want(2001, create("b.example", launch("create", "landrush", "")))
	notice := func(timestamp string) string {
		fields := tag("noticeID", r.TMCH.Notice("a").ID) + tag("timestamp", timestamp) + tag("source", "192.0.2.1")
		return create("a.example", launch("create", "claims1", tag("notice", fields)))
	}
	c.want(2004, notice("2027-02-01T00:00:00Z"))
	c.want(1000, notice("2027-03-01T00:00:00Z"))
	equal(t, r.Domains()[0].Notices[0].Source, "192.0.2.1")
}
