package provider_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

// backend is what a user sets at one, from the guide to real registries.
type backend struct {
	provider []string
	filing   []string
	// idnTable is empty where it has no extension for one.
	idnTable string
}

var (
	withRegistrant = []string{`registrant = "owner"`}
	backends       = map[string]backend{
		"identity-digital": {provider: []string{`check_batch_size = 5`}, filing: withRegistrant, idnTable: "de"},
		"godaddy":          {filing: withRegistrant, idnTable: "de"},
		"centralnic":       {filing: []string{`registrant = "owner"`, `contacts = { admin = ["owner"], tech = ["noc"] }`}, idnTable: "de"},
		"nominet":          {filing: withRegistrant},
		"tucows":           {idnTable: "de"},
		"google":           {},
		"verisign":         {provider: []string{`sub_product = "dotEXAMPLE"`}, idnTable: "GER"},
		"tango":            {filing: []string{`registrant = "owner"`, `application_info_by_type = { intended-use = "A <shop>" }`}, idnTable: "Latn"},
	}
)

func TestLaunchAtEveryBackEnd(t *testing.T) {
	if len(backends) != len(sandbox.Profiles)-1 {
		t.Fatal("every profile but Namingo's, which has a test of its own, needs a row")
	}
	for name, b := range backends {
		t.Run(name, func(t *testing.T) { b.launch(start(t, sandbox.Profiles[name]())) })
	}
}

func (b backend) launch(h *harness) {
	const books = "xn--bcher-kva.example"
	h.Must(h.TMCH.AddClaim("shop"))
	h.Must(h.SetPrice("shop.example", sandbox.Premium("300")))
	takesApplications := h.Phases()[0].Applications
	sunriseType, table := "epp_domain", "null"
	if takesApplications {
		sunriseType = "epp_launch_application"
	}
	if b.idnTable != "" {
		table = quote(b.idnTable)
	}
	filing := func(header string, settings ...string) string {
		return block("resource "+header, map[string]string{"nameservers": "[epp_host.ns.name]", "deletion_policy": `"abandon"`}, slices.Concat(b.filing, settings))
	}
	mark, notice := h.SMD("acme"), noticeOf(h.TMCH.Notice("shop"))
	launch := func(maxFee string, more ...string) string {
		sunrise := filing(quote(sunriseType)+` "sunrise"`, `name = "acme.example"`, `phase = "sunrise"`, "signed_marks_wo = "+list(mark.File))
		claims := filing(`"epp_launch_portfolio" "claims"`, append(more, `names = ["shop.example", "bücher.example"]`, `kind = "registration"`, `phase = "claims"`,
			capOf("max_fee", maxFee, "USD"), `notices = { "shop.example" = [`+notice+`] }`, `overrides = { "bücher.example" = { idn_table = `+table+` } }`)...)
		return h.config(block(`resource "epp_host" "ns"`, map[string]string{"name": `"ns9.acme.test"`}, nil)+sunrise+claims, b.provider...)
	}
	at := func(name string) sandbox.Domain {
		registered, _ := h.Domain(name)
		return registered
	}
	renewed := launch("300", fmt.Sprintf(`renewal = { through = %q, %s }`, time.Now().AddDate(1, 6, 0).Format(time.DateOnly), capOf("max_fee", "300", "USD")))
	h.run(
		resource.TestStep{
			Config: launch("20"), ExpectNonEmptyPlan: true,
			Check: all(h.warned("shop.example costs 300.00 USD"), holds("IDN table", b.idnTable, func() string { return at(books).IDNTable })),
		},
		resource.TestStep{
			PreConfig: func() {
				if takesApplications {
					h.Must(h.Allocate(h.acmeID()))
				}
				h.Must(h.ChangeDomain(books, func(d *sandbox.Domain) { d.Nameservers = []string{"ns1.acme.test"} }))
			},
			Config: renewed,
			Check: all(has(sunriseType+".sunrise", "status", "allocated"), has(sunriseType+".sunrise", "grace_statuses.0", "addPeriod"),
				holds("creates", 3, func() int { return len(h.Creates()) }), h.ledger(sandbox.Renewed, 2),
				holds("signed marks", 1, func() int { return len(at("acme.example").Marks) }),
				holds("notices", 1, func() int { return len(at("shop.example").Notices) }),
				holds("name servers", []string{"ns9.acme.test"}, func() []string { return at(books).Nameservers })),
		},
		resource.TestStep{Config: renewed, PlanOnly: true, PostApplyFunc: func() {
			// The host can be destroyed only once the abandoned names no longer use it.
			for _, registered := range h.Domains() {
				h.Must(h.DeleteDomain(registered.Name))
			}
		}},
	)
}

func TestApplicationInfoGoesWhereTheRegistryTakesIt(t *testing.T) {
	h := start(t, sandbox.Config{
		MoreExtensions: []string{sandbox.COREMarkURI, sandbox.COREEligibilityURI, sandbox.COREIDNURI}, WithheldExtensions: []string{sandbox.IDNURI},
		ExtraExtensions: []string{"urn:example:auction-1.0"}, Habits: sandbox.Habits{WholeSMDFile: true},
	})
	first, second := h.SMD("xn--bcher-kva"), h.SMD("xn--bcher-kva")
	filed := applicationOf(`name = "bücher.example"`, `phase = "sunrise"`, `idn_table = "de"`, "signed_marks_wo = "+list(first.File, second.XML),
		`application_info = "Books"`, `application_info_by_type = { reference-url = "https://acme.test/?a&b" }`)
	h.run(resource.TestStep{
		Config: h.config(filed+registryData, `signed_mark_encoding = "file"`),
		Check: all(has("data.epp_registry.this", "unsupported_extensions.#", "1"), has("data.epp_registry.this", "unsupported_extensions.0", "urn:example:auction-1.0"),
			holds("the application", "Books | reference-url: https://acme.test/?a&b | de | 2", func() string {
				held := h.Applications()[0]
				return fmt.Sprint(held.IntendedUse, " | ", held.ApplicationInfo, " | ", held.IDNTable, " | ", len(held.Marks))
			})),
	})
}

const contactAddress = "epp_contact.this"

func contactWith(settings ...string) string {
	return block(`resource "epp_contact" "this"`, map[string]string{
		"id": `"holder"`, "email": `"a@acme.test"`, "voice": `"+1.5555550100"`, "fax": `"+1.5555550101"`, "disclose": `{ allow = false, fields = ["voice", "email"] }`,
		"postal_info": `{ name = "Holder", street = ["1 Road"], city = "London", postal_code = "sw1a 1aa", country_code = "GB" }`,
	}, settings)
}

func (h *harness) contactsSent(verb sandbox.Verb, want int) resource.TestCheckFunc {
	return holds("contact commands", want, func() int {
		return len(slices.DeleteFunc(h.Commands(verb), func(c sandbox.Command) bool { return c.Object != sandbox.ContactObject }))
	})
}

func TestContactThatIsStoredOtherwiseIsHeardOfOnce(t *testing.T) {
	h := start(t, sandbox.Config{Habits: sandbox.Habits{ContactIDAssigned: true, DiscloseDropped: true, StreetDropped: true}})
	assigned := func() string { return h.Contacts()[0].ID }
	h.run(
		resource.TestStep{
			Config: h.config(contactWith() + applicationOf("registrant = epp_contact.this.registry_id")),
			Check: all(h.warned("Registry chose another ID: REG-"), h.warned("stored disclose otherwise"), h.warned("stored postal_info otherwise", "1 Road"),
				holds("registrant", true, func() bool { return h.acme().Registrant == assigned() })),
		},
		resource.TestStep{
			PreConfig: func() { h.Must(h.ChangeContact(assigned(), func(c *sandbox.Contact) { c.Email = "b@acme.test" })) },
			Config:    h.config(contactWith()),
			Check: all(h.neverWarned("otherwise"), h.contactsSent(sandbox.Create, 1), h.contactsSent(sandbox.Update, 1),
				holds("email", "a@acme.test", func() string { return h.Contacts()[0].Email })),
		},
	)
	h.now(holds("contacts that are left", 3, func() int { return len(h.Contacts()) }))
}

func TestContactThatMeansTheSameIsNoDriftAndLosesNothing(t *testing.T) {
	h := start(t, sandbox.Config{Habits: sandbox.Habits{DiscloseInverted: true, PostalCodeUpperCase: true, ContactChangeBlanks: true}})
	h.run(
		resource.TestStep{Config: h.config(contactWith())},
		resource.TestStep{
			Config: h.config(contactWith(`email = "b@acme.test"`)),
			Check: all(h.neverWarned("otherwise"), h.contactsSent(sandbox.Update, 1), holds("contact", "+1.5555550100 +1.5555550101 b@acme.test", func() string {
				held, _ := h.Contact("holder")
				return held.Voice.Number + " " + held.Fax.Number + " " + held.Email
			})),
		},
	)
}

func TestContactAndDomainGetTheirLocksBackAfterPendingUpdates(t *testing.T) {
	h := start(t, sandbox.Config{Habits: sandbox.Habits{UpdatesPending: true}})
	lock := []string{"clientUpdateProhibited"}
	changed := h.config(contactWith(`email = "b@acme.test"`) + domainOf(`nameservers = ["ns1.acme.test"]`))
	approve := func() { h.DecideUpdates(true) }
	h.run(
		resource.TestStep{Config: h.config(contactWith() + domainOf())},
		resource.TestStep{
			PreConfig: func() {
				h.Must(h.ChangeContact("holder", func(c *sandbox.Contact) { c.Statuses = lock }))
				h.Must(h.ChangeDomain("acme.example", func(d *sandbox.Domain) { d.Statuses = lock }))
			},
			Config: changed, ExpectError: says("yet to take off"),
		},
		resource.TestStep{PreConfig: approve, Config: changed, ExpectNonEmptyPlan: true, Check: h.warned("Update is pending", "the contact holder")},
		resource.TestStep{PreConfig: approve, Config: changed, ExpectNonEmptyPlan: true},
		resource.TestStep{
			PreConfig: approve, Config: changed,
			Check: all(h.contactsSent(sandbox.Update, 3), h.sent(sandbox.Update, 3), has(contactAddress, "client_statuses.0", lock[0]), has(domain, "client_statuses.0", lock[0])),
		},
	)
}

func TestAdviceOnHostsWorks(t *testing.T) {
	h := start(t, sandbox.Config{})
	host := func(name string, settings ...string) string {
		return strings.Replace(block(`resource "epp_host" "ns"`, map[string]string{"name": quote(name)}, settings), "lifecycle = ", "lifecycle ", 1)
	}
	delegated := domainOf(`nameservers = [epp_host.ns.name]`)
	own := func(settings ...string) string {
		return strings.Replace(host("ns.acme.example", append(settings, `addresses = ["192.0.2.53"]`)...), `"ns"`, `"own"`, 1)
	}
	ownAfterDomain := own("depends_on = [epp_domain.this]")
	const moved = "lifecycle = { create_before_destroy = true }"
	h.run(
		resource.TestStep{Config: h.config(own()), ExpectError: says("2303", "needs that domain first", "depends_on")},
		resource.TestStep{Config: h.config(domainOf(`nameservers = ["ns.acme.example"]`)), ExpectError: says("2303", "under the name itself")},
		resource.TestStep{Config: h.config(host("a.acme.test") + delegated)},
		resource.TestStep{Config: h.config(host("b.acme.test") + delegated), ExpectError: says("2305", "create_before_destroy")},
		resource.TestStep{Config: h.config(host("b.acme.test", moved) + delegated + ownAfterDomain)},
		resource.TestStep{
			Config: h.config(domainOf(`nameservers = ["ns.acme.example"]`) + ownAfterDomain),
			Check:  holds("name servers", []string{"ns.acme.example"}, func() []string { return h.acme().Nameservers }),
		},
		resource.TestStep{Config: h.config(own()), ExpectError: says("2305", "hosts under it")},
		resource.TestStep{Config: h.config(domainOf(`nameservers = []`) + ownAfterDomain)},
	)
	h.now(h.ledger(sandbox.Deleted, 1))
}

func TestSubProductIsAskedForWhereNoNameGivesIt(t *testing.T) {
	h := start(t, sandbox.Config{MoreExtensions: []string{sandbox.NamestoreURI}})
	h.run(
		resource.TestStep{Config: h.config(contactWith()), ExpectError: says("set sub_product")},
		resource.TestStep{Config: h.config(`resource "epp_host" "ns" { name = "a.acme.test" }`), ExpectError: says("Invalid sub-product", "set sub_product")},
		resource.TestStep{Config: h.config(domainOf(), "password = "+quote("\ufeff"+h.Password+"\r\n")), Check: h.ledger(sandbox.Registered, 1)},
	)
}

func TestNoticeIsFilledInToTheRegistrarsWording(t *testing.T) {
	h := start(t, sandbox.Config{})
	h.Must(h.TMCH.AddClaim("xn--bcher-kva"))
	withTemplate := func(template string) string {
		return h.config(`data "epp_claims_notice" "this" { name = "bücher.example" }`,
			fmt.Sprintf("tmch = { cnis_url = %q, cnis_username = %q, cnis_password = %q, notice_template = %q }", h.CNISURL, h.CNISUsername, h.CNISPassword, template))
	}
	h.run(
		refusedAtPlan(withTemplate("{{range .Claims}}{{.Mark}}{{end}}"), "Invalid notice template", "Mark"),
		refusedAtPlan(withTemplate("notice.txt"), "never shows the marks"),
		resource.TestStep{
			Config: withTemplate("Hinweis zu {{.Domain}}:{{range $i, $claim := .Claims}} {{inc $i}}. Marke: {{.MarkName}}{{end}}"),
			Check:  resource.TestMatchResourceAttr("data.epp_claims_notice.this", "text", regexp.MustCompile(`^Hinweis zu bücher.example: 1\. Marke: \S`)),
		},
	)
}
