package sandbox_test

import (
	"crypto/rand"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/clearinghouse"
)

var launchElement = regexp.MustCompile(`<(\w+)([^<>]*) xmlns="` + launchURI + `">(.*)</\w+></extension>`)

// asNamingoWants gives a command a clTRID of its own, and a prefix to its
// launch element, which must be its last extension.
func asNamingoWants(xml string) string {
	xml = strings.Replace(xml, "TEST-1", rand.Text(), 1)
	namespaces := ` xmlns="` + launchURI + `" xmlns:launch="` + launchURI + `"`
	return launchElement.ReplaceAllString(xml, `<launch:$1$2`+namespaces+`>$3</launch:$1></extension>`)
}

func startNamingo(t *testing.T) (*sandbox.Registry, *client) {
	t.Helper()
	r := start(t, sandbox.LikeNamingo(sandbox.Config{}))
	return r, connectToNamingo(t, r, sandbox.Acme)
}

func connectToNamingo(t *testing.T, r *sandbox.Registry, account sandbox.Account) *client {
	t.Helper()
	c := greet(t, pipe(r))
	c.rewrite = asNamingoWants
	c.want(1000, c.login(account))
	return c
}

func TestLikeNamingoKeepsWhatIsSet(t *testing.T) {
	config := sandbox.LikeNamingo(sandbox.Config{
		Settings: sandbox.Settings{MaxCheckNames: 3},
		Habits:   sandbox.Habits{Poll: sandbox.PollText},
	})
	equal(t, config.Settings, sandbox.Settings{MaxCheckNames: 3, SilentLimits: true, IdleTimeout: 2 * time.Minute})
	equal(t, config.Habits.Poll, sandbox.PollText)
}

func TestNamingoSessions(t *testing.T) {
	r, c := startNamingo(t)
	c.rewrite = nil
	c.refused(2101, "prefix", create("aa.example", launch("create", "landrush", "")))

	rival := connectToNamingo(t, r, sandbox.Rival)
	rival.rewrite = nil
	rival.write(create("aa.example"))
	rival.wantClosed()
	equal(t, len(r.Creates()), 0)
}

func TestUnprocessedCommandSpendsNoTransactionID(t *testing.T) {
	r, c := startNamingo(t)
	c.rewrite = nil
	must(t, r.AddFault(sandbox.Fault{Kind: sandbox.Fail2400Before}))
	c.want(2400, create("aa.example"))
	c.want(1000, create("aa.example"))
}

func TestNamingoChecks(t *testing.T) {
	r, c := startNamingo(t)
	must(t, r.TMCH.AddClaim("aa"))
	check := func(extension string) string { return domain("check", "aa.example", "", extension) }
	c.refused(2101, "needs a type", check(launch("check", "claims", "")))
	c.want(0, check(launch(`check type="avail"`, "sunrise", "")))
	for _, extension := range []string{
		launch(`check type="claims"`, "claims", ""),
		in(launchURI, `check type="trademark"`, ""),
	} {
		got := c.want(1000, check(extension))
		equal(t, []string{got.get("phase"), got.get("name@exists")}, []string{"claims", "1"})
	}

	names := slices.Repeat([]string{"aa.example"}, 11)
	c.want(1000, object("domain", "check", each("name", names[1:]...)))
	c.want(2004, object("domain", "check", each("name", names...)))
	c.want(2005, domain("check", "a.example", ""))
}

func TestNamingoFees(t *testing.T) {
	r, c := startNamingo(t)
	must(t, r.SetPrice("aa.example", sandbox.Premium("350.00")))
	query := in(fee10URI, "check", tag("currency", "USD")+`<command name="create"/>`)
	quote := c.want(1000, domain("check", "aa.example", "", query))
	equal(t, []string{quote.get("fee"), quote.get("currency")}, []string{"350.00", "EUR"})
	equal(t, []string{quote.get("class"), quote.get("command@standard")}, []string{"", ""})
	claims := launch(`check type="claims"`, "claims", "")
	equal(t, c.want(1000, domain("check", "aa.example", "", query, claims)).get("fee"), "")

	equal(t, c.want(1000, domain("check", "aa.example", "")).get("name@avail"), "1")
	c.want(1000, create("aa.example"))
	equal(t, r.Creates()[0].Fee, "350.00")

	paying := func(currency, amount string) string {
		return in(fee10URI, "create", tag("currency", currency)+tag("fee", amount))
	}
	c.want(2004, create("bb.example", paying("EUR", "9.00")))
	c.want(1000, create("bb.example", paying("EUR", "10.00")))
	equal(t, c.want(1000, create("cc.example", paying("USD", "10.00"))).get("currency"), "EUR")
}

func TestNamingoPhases(t *testing.T) {
	r, c := startNamingo(t)
	c.refused(2101, "open phase", create("aa.example", launch("create", "open", "")))
	must(t, r.SetPhases(sandbox.Sunrise))
	c.refused(2306, "closed", create("aa.example", launch("create", "landrush", "")))
	c.refused(2304, "only applications", create("aa.example"))
	must(t, r.SetPhases())
	c.refused(2306, "closed", create("aa.example"))
}

func TestNamingoSunrise(t *testing.T) {
	r, c := startNamingo(t)
	smd := issue(t, r, "aa")
	_, inline, _ := strings.Cut(smd.XML, "?>")
	inline = strings.ReplaceAll(inline, "\n", "")
	encoded := strings.ReplaceAll(smd.Encoded, "\n", "")
	for _, evidence := range []string{"", tag("codeMark", tag("code", "123")), inline} {
		c.refused(2101, "encoded signed mark", create("aa.example", launch("create", "sunrise", evidence)))
	}
	c.refused(2306, "BEGIN or END", withEncodedMark("aa.example", "-----BEGIN ENCODED SMD-----"+encoded))
	for range 2 {
		equal(t, c.want(1000, withEncodedMark("aa.example", encoded)).get("applicationID"), "")
	}
	equal(t, len(r.Ledger(sandbox.Applied)), 2)
}

func TestNamingoClaims(t *testing.T) {
	r, c := startNamingo(t)
	must(t, r.TMCH.AddClaim("aa"))
	with := func(notice clearinghouse.Notice) string {
		return create("aa.example", launch("create", "claims", tag("notice", noticeFields(notice, "acceptedDate"))))
	}
	valid := r.TMCH.Notice("aa")
	late, stale, upper := valid, valid, valid
	late.AcceptedAt = valid.NotAfter
	stale.AcceptedAt = today.Add(-49 * time.Hour)
	upper.ID = strings.ToUpper(valid.ID)

	c.refused(2306, "needs a notice", create("bb.example", launch("create", "claims", "")))
	for _, ending := range []string{"Z", ".000000Z", ".000+00:00"} {
		c.refused(2003, "fraction", strings.Replace(with(valid), ".000Z", ending, 1))
	}
	c.refused(2003, "before its expiry", with(late))
	c.refused(2003, "48 hours", with(stale))
	c.refused(2306, "lower case", with(upper))
	c.want(1000, with(valid))
	c.want(1000, create("bb.example"))
	equal(t, len(r.Ledger(sandbox.Registered)), 2)

	c.want(2303, domain("info", "aa.example", "", launch("info", "claims", "")))
	connectToNamingo(t, r, sandbox.Rival).want(2201, domain("info", "aa.example", ""))
	c.want(1001, domain("delete", "aa.example", ""))
}

func TestNamingoApplications(t *testing.T) {
	r, c := startNamingo(t)
	apply := func(name string) string {
		c.want(1000, create(name, launch("create", "landrush", "")))
		creates := r.Creates()
		return creates[len(creates)-1].ApplicationID
	}
	first, second := apply("aa.example"), apply("aa.example")
	got := c.want(1000, domain("info", "aa.example", "", launch("info", "landrush", "")))
	equal(t, got.get("applicationID"), "")
	equal(t, got.get("domain:status@s"), "pendingValidation")
	equal(t, got.get("launch:status@s"), "pendingValidation")
	c.want(2303, domain("info", "aa.example", "", launch("info", "sunrise", tag("applicationID", first))))
	connectToNamingo(t, r, sandbox.Rival).want(2303, onApplication("info", "aa.example", first, ""))

	c.want(1000, onApplication("delete", "aa.example", first, ""))
	c.want(2303, onApplication("info", "aa.example", first, ""))
	c.want(2306, onApplication("delete", "aa.example", first, ""))
	c.want(1000, onApplication("delete", "aa.example", second, ""))
	c.want(2303, onApplication("delete", "aa.example", second, ""))

	won := apply("bb.example")
	must(t, r.Allocate(won))
	equal(t, c.want(1000, onApplication("info", "bb.example", won, "")).get("domain:status@s"), "allocated")
	c.want(1300, pollRequest)
}

func TestNamingoContactChange(t *testing.T) {
	r, c := startNamingo(t)
	must(t, r.SeedContact(sandbox.Contact{ID: "owner", Email: "a@b.example", Fax: sandbox.Phone{Number: "+1.1"}}))
	after := func(chg string) []string {
		c.want(1000, object("contact", "update", tag("id", "owner")+tag("chg", chg)))
		got := c.want(1000, object("contact", "info", tag("id", "owner")))
		return []string{got.get("voice"), got.get("fax"), got.get("email")}
	}
	equal(t, after(authInfo), []string{"", "+1.1", "a@b.example"})
	equal(t, after(tag("voice", "+1.2")), []string{"+1.2", "", ""})
	equal(t, after(authInfo), []string{"+1.2", "", ""})
	must(t, r.ChangeContact("owner", func(c *sandbox.Contact) { c.Fax.Number = "+1.3" }))
	equal(t, after(tag("email", "c@d.example")), []string{"", "", "c@d.example"})
}
