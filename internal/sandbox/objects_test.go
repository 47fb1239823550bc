package sandbox_test

import (
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

func newOwner(name string) string {
	postal := `<postalInfo type="int">` + tag("name", name) + "<addr><city>Exampleton</city><cc>US</cc></addr></postalInfo>"
	return object("contact", "create", tag("id", "owner")+postal+`<voice x="1">+1.5555550100</voice><email>a@b.example</email>`+authInfo)
}

func host(verb, name, content string) string { return object("host", verb, tag("name", name)+content) }

func TestReferencesAndSponsorship(t *testing.T) {
	r := start(t, sandbox.Config{})
	acme, rival := connect(t, r, sandbox.Acme), connect(t, r, sandbox.Rival)
	delegation := tag("ns", tag("hostObj", "NS.example.net"))
	full := domain("create", "a.example", `<period unit="y">2</period>`+delegation+`<registrant>owner</registrant><contact type="tech">owner</contact>`+authInfo)
	acme.refused(2303, "contact owner", full)
	acme.refused(2005, "ASCII", newOwner("Bücher"))
	acme.want(1000, newOwner("Domain &amp; Co"))
	rival.want(2302, newOwner("Other"))
	acme.refused(2303, "host ns.example.net", full)
	acme.want(1000, host("create", "ns.example.net", ""))
	equal(t, acme.want(1000, full).get("exDate"), "2029-03-01T16:00:00.123Z")
	rival.want(2302, create("a.example"))
	equal(t, rival.want(1000, domain("check", "a.example", each("name", "b.example", "b.test"))).get("name@avail"), "0 1 0")

	contactInfo := object("contact", "info", tag("id", "owner"))
	equal(t, acme.want(1000, contactInfo).get("status@s"), "ok linked")
	equal(t, acme.want(1000, contactInfo).get("postalInfo/name"), "Domain & Co")
	rival.want(2201, contactInfo)
	equal(t, rival.want(1000, domain("info", "a.example", "")).get("registrant"), "")
	equal(t, rival.want(1000, domain("info", "a.example", authInfo)).get("registrant"), "owner")
	rival.want(2202, domain("info", "a.example", tag("authInfo", tag("pw", "guess"))))
	rival.want(2201, domain("delete", "a.example", ""))
	rival.want(2201, domain("update", "a.example", status("add", "clientHold")))

	glue := tag("addr", "192.0.2.1")
	rival.want(2201, host("create", "ns.a.example", glue))
	acme.want(2303, host("create", "ns.b.example", glue))
	acme.want(2306, host("create", "ns2.example.net", glue))
	acme.want(1000, host("create", "ns.a.example", glue))
	acme.want(1000, host("update", "ns.example.net", tag("chg", tag("name", "ns.example.org"))))
	equal(t, acme.want(1000, domain("info", "a.example", "")).get("hostObj"), "ns.example.org")

	deletes := []string{object("contact", "delete", tag("id", "owner")), host("delete", "ns.example.org", "")}
	for _, command := range append(deletes, domain("delete", "a.example", "")) {
		acme.want(2305, command)
	}
	acme.want(1000, host("delete", "ns.a.example", ""))
	acme.want(1000, domain("delete", "a.example", ""))
	for _, command := range deletes {
		acme.want(1000, command)
	}
	equal(t, len(r.Ledger(sandbox.Deleted)), 1)
}

func TestCreateSyntax(t *testing.T) {
	c := connect(t, start(t, sandbox.Config{}), sandbox.Acme)
	c.want(2005, create("bücher.example"))
	c.want(2005, create("-a.example"))
	c.want(2306, create("a.b.example"))
	c.want(2003, domain("create", "a.example", ""))
	c.want(2004, domain("create", "a.example", `<period unit="y">11</period>`+authInfo))
	c.refused(2306, "hostObj", domain("create", "a.example", tag("ns", tag("hostAttr", tag("hostName", "ns.example.net")))+authInfo))
	c.want(1000, create("xn--bcher-kva.example", in(sandbox.IDNURI, "data", tag("table", "de"))))
	equal(t, c.want(1000, domain("info", "xn--bcher-kva.example", "")).get("table"), "de")
}

func TestStatusesAreEnforced(t *testing.T) {
	r := start(t, sandbox.Config{})
	c := connect(t, r, sandbox.Acme)
	update := func(content string) string { return domain("update", "a.example", content) }
	newAuthInfo, unlock := tag("chg", authInfo), status("rem", "clientUpdateProhibited")
	c.want(1000, create("a.example"))
	c.want(2003, update(""))
	c.want(2306, update(status("add", "serverHold")))
	c.want(2306, update(unlock))
	c.want(1000, update(status("add", "clientDeleteProhibited")))
	c.want(2304, domain("delete", "a.example", ""))
	c.want(1000, update(status("add", "clientUpdateProhibited")))
	c.want(2304, update(newAuthInfo))
	c.want(2304, update(unlock+newAuthInfo))
	c.want(1000, update(unlock))
	c.want(2303, update(status("add", "clientHold")+tag("chg", tag("registrant", "nobody"))))
	equal(t, c.want(1000, domain("info", "a.example", "")).get("status@s"), "clientDeleteProhibited inactive")

	must(t, r.ChangeDomain("a.example", func(d *sandbox.Domain) { d.Statuses = []string{"serverUpdateProhibited"} }))
	c.want(2304, update(newAuthInfo))
	must(t, r.Transfer("a.example", "rival"))
	equal(t, c.want(1000, domain("info", "a.example", "")).get("clID"), "rival")
	must(t, r.SetHabits(sandbox.Habits{ForeignInfoRefused: true}))
	c.want(2201, domain("info", "a.example", ""))
}

func TestDSRecords(t *testing.T) {
	c := connect(t, start(t, sandbox.Config{}), sandbox.Acme)
	ds := func(keyTag string) string {
		return tag("dsData", tag("keyTag", keyTag)+"<alg>13</alg><digestType>2</digestType><digest>abcd</digest>")
	}
	update := func(content string) string {
		return domain("update", "a.example", "", in(sandbox.SecDNSURI, "update", content))
	}
	keyTags := func() string { return c.want(1000, domain("info", "a.example", "")).get("keyTag") }
	c.want(2005, create("a.example", in(sandbox.SecDNSURI, "create", ds("70000"))))
	c.want(1000, create("a.example", in(sandbox.SecDNSURI, "create", ds("1")+ds("2"))))
	c.want(1000, update(tag("rem", ds("1"))+tag("add", ds("3"))))
	equal(t, keyTags(), "2 3")
	c.want(1000, update(tag("rem", tag("all", "true"))))
	equal(t, keyTags(), "")
}

func TestAllocationTokens(t *testing.T) {
	r := start(t, sandbox.Config{})
	c := connect(t, r, sandbox.Acme)
	must(t, r.SetToken("a.example", "open-sesame"))
	right, wrong := in(sandbox.AllocationTokenURI, "allocationToken", "open-sesame"), in(sandbox.AllocationTokenURI, "allocationToken", "other")
	equal(t, c.want(1000, domain("check", "a.example", "")).get("name@avail"), "0")
	equal(t, c.want(1000, domain("check", "a.example", "", right)).get("name@avail"), "1")
	c.want(2201, create("a.example"))
	c.want(2201, create("a.example", wrong))
	c.want(2201, create("b.example", right))
	c.want(1000, create("a.example", right))
}

func TestOtherDataModels(t *testing.T) {
	const extra = "urn:example:extension"
	r := start(t, sandbox.Config{HostAttributes: true, NoContacts: true, ExtraExtensions: []string{extra}})
	c := connect(t, r, sandbox.Acme)
	equal(t, c.greeting.all("objURI"), domainsOnly)
	c.want(2307, host("create", "ns.example.net", ""))
	c.want(2306, domain("create", "a.example", tag("registrant", "owner")+authInfo))
	attribute := tag("ns", tag("hostAttr", tag("hostName", "ns.a.example")+`<hostAddr ip="v6">2001:DB8::1</hostAddr>`))
	use := `<use xmlns="` + extra + `">shop</use>`
	c.want(1000, domain("create", "a.example", attribute+authInfo, use))
	equal(t, c.want(1000, domain("info", "a.example", "")).get("hostAttr/*"), "ns.a.example 2001:db8::1")
	d, _ := r.Domain("a.example")
	equal(t, d.Extensions, []sandbox.Extension{{Namespace: extra, XML: use}})
}

func TestOperatorWorksOnCopies(t *testing.T) {
	r := start(t, sandbox.Config{})
	must(t, r.SeedDomain(sandbox.Domain{Name: "a.example", Account: "rival", Nameservers: []string{"ns.example.net"}}))
	r.Domains()[0].Nameservers[0] = "changed.example.net"
	failsWith(t, r.ChangeDomain("a.example", func(d *sandbox.Domain) { d.Nameservers[0] = "no name" }), "not a host name")
	failsWith(t, r.ChangeDomain("a.example", func(d *sandbox.Domain) { d.Name = "b.example" }), "rename")
	equal(t, r.Domains()[0].Nameservers, []string{"ns.example.net"})
	failsWith(t, r.SeedDomain(sandbox.Domain{Name: "b.example", Account: "nobody"}), "no account")
	must(t, r.DeleteDomain("a.example"))
	equal(t, r.Ledger(), []sandbox.Entry{{
		Event: sandbox.Deleted, At: today, ByOperator: true, Account: "rival", Name: "a.example", Phase: sandbox.Open.ID(),
	}})
}
