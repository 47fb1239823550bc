package provider_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"
	"github.com/hashicorp/terraform-plugin-testing/terraform"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

const dsRecord = `ds_records = [{ key_tag = 12345, algorithm = 13, digest_type = 2, digest = "49fd46e6c4b45c55d4ac" }]`

func TestDriftIsRepairedWithOneUpdate(t *testing.T) {
	h := start(t, sandbox.Config{})
	config := h.config(applicationOf(`contacts = { tech = ["noc"], billing = [] }`, `nameservers = ["ns1.acme.test", "ns2.acme.test"]`, `client_statuses = []`, dsRecord))
	var filed sandbox.Domain
	steps := []resource.TestStep{{Config: config, Check: holds("DS records", []sandbox.DS{{KeyTag: 12345, Algorithm: 13, DigestType: 2, Digest: "49FD46E6C4B45C55D4AC"}},
		func() []sandbox.DS { filed = h.acme(); return filed.DS })}}
	drifts := []func(*sandbox.Domain){
		func(d *sandbox.Domain) { d.Registrant = "other" },
		func(d *sandbox.Domain) { d.Contacts = map[string][]string{"admin": {"other"}} },
		func(d *sandbox.Domain) { d.Nameservers = []string{"ns1.acme.test", "ns3.acme.test"} },
		func(d *sandbox.Domain) { d.Statuses = []string{"clientHold"} },
		func(d *sandbox.Domain) { d.DS = []sandbox.DS{{KeyTag: 1, Algorithm: 8, DigestType: 2, Digest: "AB"}} },
	}
	atOnce := func(d *sandbox.Domain) {
		for _, drift := range drifts {
			drift(d)
		}
	}
	summary := func(d sandbox.Domain) string {
		return fmt.Sprint(d.Registrant, d.Contacts["admin"], d.Contacts["tech"], slices.Sorted(slices.Values(d.Nameservers)), d.Statuses, d.DS)
	}
	for i, drift := range append(drifts, atOnce) {
		steps = append(steps, resource.TestStep{
			PreConfig: func() { h.Must(h.ChangeApplication(h.acmeID(), drift)) },
			Config:    config, ConfigPlanChecks: plans(application, plancheck.ResourceActionUpdate),
			Check: all(h.sent(sandbox.Update, i+1), func(state *terraform.State) error {
				return holds("the application", summary(filed), func() string { return summary(h.acme()) })(state)
			}),
		})
	}
	h.run(steps...)
}

func TestSpellingNeverCausesALastingDiff(t *testing.T) {
	h := start(t, sandbox.Config{})
	h.run(
		resource.TestStep{
			Config: h.config(applicationOf(`name = "Straße.Example."`, `idn_table = "de"`, `nameservers = ["NS2.acme.test.", "ns.Bücher.test", "ns2.acme.test"]`)),
			Check: all(has(application, "name", "Straße.Example."), has(application, "ascii_name", "xn--strae-oqa.example"),
				holds("the application", "xn--strae-oqa.example de [ns.xn--bcher-kva.test ns2.acme.test]", func() string {
					held := h.Applications()[0]
					return fmt.Sprint(held.Name, " ", held.IDNTable, " ", slices.Sorted(slices.Values(held.Nameservers)))
				})),
		},
		resource.TestStep{
			PreConfig: func() {
				h.Must(h.ChangeApplication(h.Applications()[0].ID, func(d *sandbox.Domain) { slices.Reverse(d.Nameservers); d.Registrant = "OWNER" }))
			},
			Config:           h.config(applicationOf(`name = "XN--STRAE-OQA.example"`, `idn_table = "de"`, `nameservers = ["ns.xn--bcher-kva.test", "ns2.acme.test"]`)),
			ConfigPlanChecks: plans(application, plancheck.ResourceActionUpdate),
		},
	)
	h.now(h.sent(sandbox.Create, 1), h.sent(sandbox.Update, 0))
}

func TestUnsetArgumentsAreNotManaged(t *testing.T) {
	h := start(t, sandbox.Config{})
	h.run(
		resource.TestStep{Config: h.config(domainOf(`nameservers = ["ns1.acme.test"]`, dsRecord))},
		resource.TestStep{
			PreConfig: func() {
				h.Must(h.ChangeDomain("acme.example", func(d *sandbox.Domain) { d.Nameservers = []string{"ns3.acme.test"} }))
			},
			Config: h.config(domainOf()), ConfigPlanChecks: plans(domain, plancheck.ResourceActionNoop),
			Check: all(has(domain, "nameservers.0", "ns3.acme.test"), h.sent(sandbox.Update, 0)),
		},
		resource.TestStep{
			Config: h.config(domainOf(`nameservers = []`, `ds_records = []`)),
			Check:  holds("name servers and DS records", 0, func() int { return len(h.acme().Nameservers) + len(h.acme().DS) }),
		},
	)
}

func TestUpdateUnderOwnLock(t *testing.T) {
	h := start(t, sandbox.Config{})
	locked := func(settings ...string) string {
		return h.config(domainOf(append(settings, `client_statuses = ["clientUpdateProhibited"]`)...))
	}
	stillLocked := holds("statuses", []string{"clientUpdateProhibited"}, func() []string { return h.acme().Statuses })
	h.run(
		resource.TestStep{Config: locked(), Check: all(stillLocked, h.sent(sandbox.Update, 1),
			holds("a random auth info", true, func() bool { return len(h.acme().AuthInfo) == 16 }))},
		resource.TestStep{
			Config: locked(`auth_info_wo = "New-secret-1"`, `auth_info_wo_version = 1`),
			Check:  all(stillLocked, h.sent(sandbox.Update, 4), holds("auth info", "New-secret-1", func() string { return h.acme().AuthInfo })),
		},
		resource.TestStep{Config: locked(`nameservers = ["missing.acme.test"]`), ExpectError: says("Cannot update", "2303")},
		resource.TestStep{
			PreConfig: func() { h.now(stillLocked); h.fault(sandbox.HangUpAfter, sandbox.Update) },
			Config:    locked(`nameservers = ["ns1.acme.test"]`),
			Check:     all(stillLocked, h.sent(sandbox.Update, 10), holds("name servers", []string{"ns1.acme.test"}, func() []string { return h.acme().Nameservers })),
		},
	)
}

func TestChangedEvidenceSendsNothing(t *testing.T) {
	h := start(t, sandbox.Config{})
	signed := func(label string) string {
		return h.config(applicationOf(`phase = "sunrise"`, "signed_marks_wo = "+list(h.SMD(label).File)))
	}
	coded := func(settings ...string) string {
		return strings.Replace(applicationOf(append(settings, `name = "coded.example"`, `marks = [{ code_wo = "code" }]`)...), `"this"`, `"coded"`, 1)
	}
	h.run(
		resource.TestStep{Config: signed("acme") + coded()},
		resource.TestStep{
			PreConfig: func() { h.now(h.neverWarned("Changed evidence")) },
			Config:    signed("other") + coded(`period = 5`), ConfigPlanChecks: plans(application, plancheck.ResourceActionNoop),
			Check: all(h.warned("The change to signed_marks_wo"), h.warned("The change to period does"), h.sent(sandbox.Create, 2), h.sent(sandbox.Update, 0)),
		},
	)
}

func TestCompanions(t *testing.T) {
	const namespace = "urn:example:intended-use"
	h := start(t, sandbox.Config{HostAttributes: true, NoContacts: true, ExtraExtensions: []string{namespace}, WithheldExtensions: []string{sandbox.IDNURI}})
	h.Must(h.SetToken("acme.example", "token-1"))
	config := func(settings ...string) string {
		return h.config(domainOf(append(settings, `registrant = null`)...), `nameserver_model = "attribute"`)
	}
	extension := "extension_xml = " + list(`<use xmlns="`+namespace+`">R&amp;D</use>`)
	h.run(
		refusedAtPlan(config(), "Name is taken"),
		refusedAtPlan(config(`extension_xml = ["<a:use>"]`), "extension_xml[0] must be one well-formed XML element"),
		refusedAtPlan(config(`extension_xml = ["<a:use/>"]`), "has no namespace"),
		refusedAtPlan(config(`idn_table = "de"`), "idn_table", "does not offer"),
		resource.TestStep{
			Config: config(`allocation_token_wo = "token-1"`, extension, `nameservers = ["ns1.anywhere.test"]`),
			Check: holds("the domain", []string{"token-1", "ns1.anywhere.test", namespace}, func() []string {
				held := h.acme()
				i := slices.IndexFunc(held.Extensions, func(e sandbox.Extension) bool { return strings.Contains(e.XML, "R&amp;D") })
				return []string{held.AllocationToken, held.Nameservers[0], held.Extensions[i].Namespace}
			}),
		},
		resource.TestStep{Config: config(`nameservers = ["ns2.anywhere.test"]`), Check: holds("name servers", []string{"ns2.anywhere.test"}, func() []string { return h.acme().Nameservers })},
	)
	h.now(h.sent(sandbox.Create, 1))
}

func TestPhaseOfTheReplyIsKept(t *testing.T) {
	early := sandbox.Phase{Value: "custom", Name: "early/bird", Applications: true}
	h := start(t, sandbox.Config{Phases: []sandbox.Phase{early}, Habits: sandbox.Habits{
		ReplyPhase: sandbox.PhaseID{Value: "custom", Name: "TLD/EARLY"}, CreateAnswers1000: true, OddPrefixes: true,
	}})
	config := h.config(applicationOf(`phase = "custom"`, `phase_name = "early/bird"`))
	h.run(
		resource.TestStep{Config: config, Check: all(has(application, "registry_phase", "custom:TLD/EARLY"), has(application, "status", "pendingValidation"))},
		resource.TestStep{Config: config, ResourceName: application, ImportState: true, ImportStateVerify: true, ImportStateVerifyIgnore: []string{"phase_name"}},
	)
	h.now(h.ledger(sandbox.Withdrawn, 1))
}

func TestApplicationThatIsRegisteredOutright(t *testing.T) {
	h := start(t, sandbox.Config{Habits: sandbox.Habits{RegisterOutright: true, LaunchInfo: sandbox.InfoUnimplemented}})
	h.run(
		resource.TestStep{Config: h.config(applicationOf()), Check: all(has(application, "status", "allocated"), lack(application, "application_id"), has(application, "id", "acme.example"))},
		refusedAtPlan(h.config(""), "Registered domain is protected"),
		resource.TestStep{Config: h.config(applicationOf(abandon))},
	)
}
