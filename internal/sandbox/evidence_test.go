package sandbox_test

import (
	"strings"
	"testing"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/clearinghouse"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

func issue(t testing.TB, r *sandbox.Registry, labels ...string) clearinghouse.SMD {
	t.Helper()
	smd, err := r.TMCH.IssueSMD(clearinghouse.SMDRequest{Labels: labels, MarkName: "Acme & Co"})
	must(t, err)
	return smd
}

func withEncodedMark(name, encoded string) string {
	return create(name, launch("create", "sunrise", in(clearinghouse.SignedMarkNS.URI, "encodedSignedMark", encoded)))
}

func noticeFields(n clearinghouse.Notice, accepted string) string {
	id := tag("noticeID", n.ID)
	if n.ValidatorID != "" {
		id = `<noticeID validatorID="` + n.ValidatorID + `">` + n.ID + "</noticeID>"
	}
	return id + tag("notAfter", wire.FormatTime(n.NotAfter)) + tag(accepted, wire.FormatTime(n.AcceptedAt))
}

func TestSignedMarks(t *testing.T) {
	for _, dialect := range []sandbox.Dialect{sandbox.RFC8334, sandbox.Draft05} {
		r := start(t, sandbox.Config{Dialect: dialect})
		c := connect(t, r, sandbox.Acme)
		smd := issue(t, r, "a", "b")
		_, inline, _ := strings.Cut(smd.XML, "?>")

		id := c.want(1001, withEncodedMark("a.example", smd.Encoded)).get("applicationID")
		c.want(1001, create("b.example", launch("create", "sunrise", inline)))
		c.refused(2306, "altered", create("c.example", launch("create", "sunrise", strings.Replace(inline, ">b<", ">c<", 1))))
		c.refused(2306, "does not cover", withEncodedMark("c.example", smd.Encoded))
		c.want(2005, withEncodedMark("a.example", "-----BEGIN ENCODED SMD-----"+smd.Encoded))
		mark := r.Applications()[1].Marks[0]
		equal(t, []string{mark.SMDID, mark.Name}, []string{smd.ID, "Acme & Co"})

		labels := func(start string) string {
			return c.want(1000, domain("info", "a.example", "", launch(start, "sunrise", tag("applicationID", id)))).get("label")
		}
		equal(t, labels(`info includeMark="true"`), "a b")
		equal(t, labels("info") != "", dialect == sandbox.Draft05)
	}
}

func TestClaimsNotices(t *testing.T) {
	r := start(t, sandbox.Config{})
	c := connect(t, r, sandbox.Acme)
	must(t, r.TMCH.AddClaim("a"))
	must(t, r.TMCH.AddClaim("two", "tmch", "other"))
	with := func(name string, notices ...clearinghouse.Notice) string {
		var xml strings.Builder
		for _, notice := range notices {
			xml.WriteString(tag("notice", noticeFields(notice, "acceptedDate")))
		}
		return create(name, launch("create", "claims", xml.String()))
	}
	valid := r.TMCH.Notice("a")
	stale, future, short, foreign := valid, valid, valid, valid
	stale.AcceptedAt, future.AcceptedAt = today.Add(-49*time.Hour), today.Add(time.Hour)
	short.ID, foreign.ValidatorID = valid.ID[1:], "other"

	c.refused(2304, "needs a claims notice", with("a.example"))
	c.refused(2304, "needs a claims notice", create("a.example"))
	c.refused(2304, "has no claim", with("b.example", r.TMCH.Notice("b")))
	c.refused(2004, "expired", with("a.example", r.TMCH.NoticeUntil("a", today.Add(-time.Second))))
	c.refused(2004, "48 hours", with("a.example", stale))
	c.refused(2004, "future", with("a.example", future))
	c.refused(2004, "checksum", with("a.example", r.TMCH.Notice("b")))
	c.want(2005, with("a.example", short))
	c.want(2306, with("a.example", foreign))
	c.want(1001, withEncodedMark("a.example", issue(t, r, "a").Encoded))
	c.want(1000, with("a.example", valid))
	c.refused(2304, "validator other", with("two.example", r.TMCH.Notice("two")))
	c.want(1000, with("two.example", r.TMCH.Notice("two"), foreign))
}

func TestClaimsChecks(t *testing.T) {
	r := start(t, sandbox.Config{})
	c := connect(t, r, sandbox.Acme)
	must(t, r.TMCH.AddClaim("a", "tmch", "other"))
	check := func(extension string) string {
		return domain("check", "a.example", tag("name", "b.example"), extension)
	}
	claims, trademark := check(launch("check", "claims", "")), check(in(launchURI, `check type="trademark"`, ""))
	got := c.want(1000, claims)
	equal(t, []string{got.get("name@exists"), got.get("claimKey@validatorID"), got.get("resData")}, []string{"1 0", "tmch other", ""})

	must(t, r.SetPhases(sandbox.Open))
	equal(t, c.want(1000, claims).get("name@exists"), "0 0")
	equal(t, c.want(1000, trademark).get("name@exists"), "1 0")
	c.want(2306, check(launch("check", "landrush", "")))
	must(t, r.SetHabits(sandbox.Habits{ClaimsCheckEnds: true}))
	c.want(2304, claims)
	must(t, r.SetHabits(sandbox.Habits{ClaimsCheckPhase: sandbox.PhaseID{Value: "claims", Name: "landrush"}}))
	c.want(2101, claims)
	c.want(2101, trademark)
	c.want(1000, check(in(launchURI, "check", `<phase name="landrush">claims</phase>`)))
}
