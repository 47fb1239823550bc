package sandbox_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

func withHabits(t *testing.T, habits sandbox.Habits) (*sandbox.Registry, *client) {
	t.Helper()
	r := start(t, sandbox.Config{Habits: habits})
	return r, connect(t, r, sandbox.Acme)
}

func TestSponsorSuffix(t *testing.T) {
	r, c := withHabits(t, sandbox.Habits{SponsorSuffix: "-1", PollOnCreate: true})
	must(t, r.SeedContact(sandbox.Contact{ID: "owner"}))
	must(t, r.SeedHost(sandbox.Host{Name: "ns.example.net"}))
	c.apply("b.example")
	c.want(1000, create("a.example"))
	ids := func(got reply) []string {
		return slices.Concat(got.all("clID"), got.all("crID"), got.all("upID"))
	}
	twice := []string{"acme-1", "acme-1"}
	equal(t, ids(c.want(1301, pollRequest)), twice)
	equal(t, ids(c.want(1000, object("contact", "info", tag("id", "owner")))), twice)
	equal(t, ids(c.want(1000, object("host", "info", tag("name", "ns.example.net")))), twice)

	c.want(1000, domain("update", "a.example", status("add", "clientHold")))
	equal(t, ids(c.want(1000, domain("info", "a.example", ""))), append(twice, "acme-1"))
	failsWith(t, r.SetHabits(sandbox.Habits{SponsorSuffix: "-far-too-long"}), "over 16")
}

func TestRefusedExtension(t *testing.T) {
	for _, uri := range []string{sandbox.SecDNSURI, "urn:example:unknown-1.0"} {
		r := start(t, sandbox.Config{Habits: sandbox.Habits{RefusedExtension: uri}})
		c := greet(t, pipe(r))
		for range 4 { // more than lock an account
			got := c.want(2103, c.login(sandbox.Acme))
			equal(t, strings.Contains(got.xml, uri), false)
		}
		others := slices.DeleteFunc(c.greeting.all("extURI"), func(offer string) bool { return offer == uri })
		c.want(1000, login(sandbox.Acme, c.greeting.all("objURI"), others, ""))
		equal(t, r.Stats().FailedLogins, 0)
	}
}

func TestMinLabelLength(t *testing.T) {
	_, c := withHabits(t, sandbox.Habits{MinLabelLength: 3})
	c.refused(2005, " ab.example", domain("check", "abc.example", each("name", "ab.example", "a.example")))
	c.refused(2306, "fewer than 3", create("ab.example"))
	c.want(1000, domain("check", "abc.example", ""))
	c.want(1000, create("abc.example"))
}

func TestHideApplicationID(t *testing.T) {
	r, c := withHabits(t, sandbox.Habits{HideApplicationID: true})
	equal(t, c.apply("a.example"), "")
	equal(t, r.Creates()[0].ApplicationID, "APP-000001")
}

func TestAvailCheckGarbled(t *testing.T) {
	r, c := withHabits(t, sandbox.Habits{AvailCheckGarbled: true})
	got := c.want(0, domain("check", "a.example", "", launch(`check type="avail"`, "landrush", "")))
	equal(t, strings.Contains(got.xml, `<result code="">`), true)
	equal(t, len(got.all("trID")), 0)

	must(t, r.SetPhases(sandbox.Phase{Value: "custom"}))
	c.want(1000, domain("check", "a.example", "", launch(`check type="avail"`, "custom", "")))
	c.want(1000, domain("check", "a.example", ""))
}
