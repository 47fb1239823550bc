package provider_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

func contactOf(settings ...string) string {
	return block(`resource "epp_contact" "this"`, map[string]string{
		"id": `"acme-legal"`, "email": `"Legal@acme.test"`, "voice": `"+1.5555550100"`,
		"postal_info": `{ name = "Legal  <Desk>", organization = "Acme & Co", street = ["1 Main St"], city = "Springfield", country_code = "us" }`,
	}, settings)
}

func TestContact(t *testing.T) {
	const address = "epp_contact.this"
	h := start(t, sandbox.Config{})
	held := func() sandbox.Contact {
		contact, _ := h.Contact("acme-legal")
		return contact
	}
	changed := h.config(contactOf(`voice = null`, `fax = "+49.305550100"`, `fax_extension = "7"`, `client_statuses = ["clientUpdateProhibited"]`,
		`postal_info = { name = "Legal Desk", city = "Berlin", country_code = "DE" }`,
		`localized_postal_info = { name = "Büro", city = "Köln", country_code = "DE" }`,
		`disclose = { allow = false, fields = ["voice", "addr:int"] }`, `auth_info_wo = "Contact-pw-1"`, `auth_info_wo_version = 1`))
	h.Must(h.AddFault(sandbox.Fault{Kind: sandbox.HangUpAfter, Verb: sandbox.Create}))
	h.run(
		refusedAtPlan(h.config(contactOf(`postal_info = { name = "Büro", city = "Köln", country_code = "DE" }`)), "localized_postal_info"),
		refusedAtPlan(h.config(contactOf(`voice = "555-0100"`)), "+1.7035555555"),
		resource.TestStep{Config: h.config(contactOf()), Check: all(resource.TestCheckResourceAttrSet(address, "roid"),
			holds("organisation", "Acme & Co US", func() string { return held().PostalInfo[0].Org + " " + held().PostalInfo[0].CountryCode }),
			holds("creates", 1, func() int { return len(h.Commands(sandbox.Create)) }))},
		resource.TestStep{Config: changed, Check: holds("the contact", `"" "7" "" Köln Contact-pw-1 [clientUpdateProhibited] true`, func() string {
			c := held()
			return fmt.Sprintf("%q %q %q %s %s %v %t", c.Voice.Number, c.Fax.Extension, c.PostalInfo[0].Org, c.PostalInfo[1].City, c.AuthInfo, c.Statuses, strings.Contains(c.Disclose, "addr"))
		})},
		resource.TestStep{
			PreConfig: func() {
				h.Must(h.ChangeContact("acme-legal", func(c *sandbox.Contact) { c.Email = "thief@other.test" }))
			},
			Config: changed, ConfigPlanChecks: plans(address, plancheck.ResourceActionUpdate),
			Check: holds("email and lock", "Legal@acme.test[clientUpdateProhibited]", func() string { return fmt.Sprint(held().Email, held().Statuses) }),
		},
		resource.TestStep{Config: changed, ResourceName: address, ImportState: true, ImportStateVerify: true, ImportStateVerifyIgnore: []string{"auth_info_wo_version"}},
		resource.TestStep{PreConfig: func() { h.Must(h.DeleteContact("acme-legal")) }, Config: changed, ConfigPlanChecks: plans(address, plancheck.ResourceActionCreate)},
		resource.TestStep{Config: h.config(contactOf(`id = "owner"`)), ExpectError: says("2302", "terraform import")},
	)
	if _, ok := h.Contact("acme-legal"); ok {
		t.Error("the contact was not deleted")
	}
}

func TestHost(t *testing.T) {
	const address = "epp_host.this"
	h := start(t, sandbox.Config{})
	h.Must(h.SeedDomain(sandbox.Domain{Name: "acme.example"}))
	hostOf := func(settings ...string) string {
		return h.config(block(`resource "epp_host" "this"`, map[string]string{"name": `"NS1.acme.example."`}, settings) + `resource "epp_host" "external" { name = "ns.other.test" }`)
	}
	addresses := func(want ...string) resource.TestCheckFunc {
		return holds("addresses", want, func() []string {
			host, _ := h.Host("ns1.acme.example")
			return slices.Sorted(slices.Values(host.Addresses))
		})
	}
	respelt := hostOf(`name = "ns1.acme.example"`, `addresses = ["192.0.2.2"]`)
	h.run(
		resource.TestStep{Config: hostOf(`addresses = ["192.0.2.1", "2001:DB8:0::1"]`), Check: all(has(address, "id", "ns1.acme.example"), addresses("192.0.2.1", "2001:db8::1"))},
		resource.TestStep{
			PreConfig: func() {
				h.Must(h.ChangeHost("ns1.acme.example", func(host *sandbox.Host) { host.Addresses = []string{"192.0.2.9"} }))
			},
			Config: respelt, ConfigPlanChecks: plans(address, plancheck.ResourceActionUpdate), Check: addresses("192.0.2.2"),
		},
		resource.TestStep{Config: respelt, ResourceName: address, ImportState: true, ImportStateVerify: true},
	)
	if _, ok := h.Host("ns1.acme.example"); ok {
		t.Error("the host was not deleted")
	}
}

func TestImportedContactIsNotUpdated(t *testing.T) {
	h := start(t, sandbox.Config{})
	h.Must(h.SeedContact(sandbox.Contact{
		ID: "acme-legal", Email: "legal@acme.test", Voice: sandbox.Phone{Number: "+1.5555550100"},
		PostalInfo: []sandbox.PostalInfo{{Type: "int", Name: "Legal <Desk>", Org: "Acme & Co", Street: []string{"1 Main St"}, City: "Springfield", CountryCode: "US"}},
	}))
	h.run(resource.TestStep{Config: h.config(contactOf() + importOf("epp_contact.this", "acme-legal"))})
	h.now(holds("creates and updates", 0, func() int { return len(h.Commands(sandbox.Create, sandbox.Update)) }))
}
