package provider_test

import (
	"encoding/base64"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-testing/helper/resource"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/sandboxtest"
)

const registryData = `data "epp_registry" "this" {}`

func TestConnectionErrorsSayWhichItIs(t *testing.T) {
	h := start(t, sandbox.Config{Phases: []sandbox.Phase{sandbox.Sunrise}})
	other := sandboxtest.Start(t, sandbox.Config{})
	closed, err := sandbox.ListenLoopback("")
	h.Must(err)
	h.Must(closed.Close())
	with := func(settings ...string) string { return h.config(registryData, settings...) }
	encrypted := "-----BEGIN ENCRYPTED PRIVATE KEY-----\nAAAA\n-----END ENCRYPTED PRIVATE KEY-----\n"
	manyNames := h.config(applicationOf(`count = 10`, `name = "name${count.index}.example"`), `password = "wrong-password"`, `max_sessions = 5`)
	h.run(
		refusedAtPlan(with("endpoint = "+quote(closed.Addr().String())), "nothing answers there; check the host and port"),
		refusedAtPlan(with(`endpoint = "https://epp.nic.example"`), "no URL"),
		refusedAtPlan(with("ca_certificate = "+quote(other.CAPEM)), "certificate is not trusted", "ca_certificate"),
		refusedAtPlan(with(`client_certificate = null`, `client_key = null`), "a client certificate", "client_certificate and client_key"),
		refusedAtPlan(with("client_certificate = "+quote(other.ClientCertificatePEM), "client_key = "+quote(other.ClientKeyPEM)), "refused the client certificate"),
		refusedAtPlan(with("client_key = "+quote(other.ClientKeyPEM)), "does not match the certificate"),
		refusedAtPlan(with("client_key = "+quote(encrypted)), "client_key cannot be read", "it is encrypted"),
		refusedAtPlan(with(`password = null`), "EPP_PASSWORD"),
		refusedAtPlan(with(`tmch = { smd_revocation_list = "" }`), "smd_revocation_list", "it is empty"),
		refusedAtPlan(manyNames, "refused the password", "2200"),
		resource.TestStep{Config: h.config(applicationOf()), ExpectError: says("acme.example was not filed", "2306", "The landrush phase is closed", "Nothing was charged")},
	)
	h.now(holds("failed logins", 1, func() int { return h.Stats().FailedLogins }), h.ledger(sandbox.Applied, 0))
}

func TestRegistryDataSourceAndLongPassword(t *testing.T) {
	const address = "data.epp_registry.this"
	h := start(t, sandbox.Config{
		ServerID: "Registry One", Accounts: []sandbox.Account{{ID: "acme", Password: "a password of <over> 16 & more"}},
		Now: func() time.Time { return time.Now().Add(time.Hour) }, FeeVersions: []sandbox.FeeVersion{sandbox.Fee05, sandbox.Fee023, sandbox.Fee011},
	})
	h.run(resource.TestStep{Config: h.config(registryData), Check: all(
		has(address, "server_id", "Registry One"), has(address, "dialect", "rfc8334"), has(address, "fee_extension", "urn:ietf:params:xml:ns:fee-0.23"),
		resource.TestCheckTypeSetElemAttr(address, "extensions.*", sandbox.SecDNSURI),
		resource.TestMatchResourceAttr(address, "clock_skew_seconds", regexp.MustCompile(`^(35\d\d(\.\d+)?|3600)$`)),
	)})
}

func TestUnknownValuesPutChecksOffUntilApply(t *testing.T) {
	h := start(t, sandbox.Config{})
	h.Must(h.SetPrice("acme.example", sandbox.Premium("500.00")))
	later := func(value string) string {
		return `resource "terraform_data" "later" { input = ` + quote(value) + " }\n"
	}
	noLogin := afterPlan(func() { h.now(holds("logins at plan", 0, func() int { return h.Stats().Logins })) })
	h.run(
		resource.TestStep{Config: h.config(applicationOf()+later(h.Password), `password = terraform_data.later.output`), ConfigPlanChecks: noLogin, ExpectError: says("Error running apply", "Premium price needs max_fee")},
		resource.TestStep{
			Config:      h.config(applicationOf(`max_fee = { amount = terraform_data.later.output, currency = "USD" }`) + later("499.99")),
			ExpectError: says("Error running apply", "Price above max_fee"),
		},
		resource.TestStep{
			Config: h.config(applicationOf(`max_fee = { amount = "500", currency = "usd" }`, `nameservers = [terraform_data.later.output]`) + later("ns1.acme.test")),
			Check:  all(has(application, "fee.amount", "500.00"), h.sent(sandbox.Create, 1)),
		},
	)
}

func TestFunctions(t *testing.T) {
	h := start(t, sandbox.Config{})
	smd := h.SMD("acme", "xn--bcher-kva")
	output := func(name, expression string) string {
		return fmt.Sprintf("output %q { value = %s }\n", name, expression)
	}
	windows := base64.StdEncoding.EncodeToString([]byte("Domain Name;Registrant\r\nB\xfccher.example ;owner\r\nACME.example.;other\r\nacme.example;other\r\n"))
	h.run(
		refusedAtPlan(output("bad", `provider::epp::to_ascii("no name")`), "no name"),
		refusedAtPlan(output("bad", `provider::epp::decode_names("a.example\nnot a name\n")`), "line 2"),
		refusedAtPlan(output("bad", "provider::epp::decode_smd("+quote(smd.File[:len(smd.File)/2])+")"), "cut off"),
		resource.TestStep{
			Config: output("ascii", `provider::epp::to_ascii("Faß.Example.")`) + output("unicode", `provider::epp::to_unicode("XN--FA-HIA.example")`) +
				output("labels", `join(" ", provider::epp::decode_smd(`+quote(smd.File)+`).labels)`) + output("id", `provider::epp::decode_smd(`+quote(smd.XML)+`).id`) +
				output("rows", `jsonencode(provider::epp::decode_names(`+quote(windows)+`))`),
			Check: all(resource.TestCheckOutput("ascii", "xn--fa-hia.example"), resource.TestCheckOutput("unicode", "faß.example"),
				resource.TestCheckOutput("labels", "acme xn--bcher-kva"), resource.TestCheckOutput("id", smd.ID),
				resource.TestCheckOutput("rows", `[{"name":"xn--bcher-kva.example","registrant":"owner"},{"name":"acme.example","registrant":"other"}]`)),
		},
	)
}

func TestEveryAttributeIsDescribed(t *testing.T) {
	schemas, err := schemas()
	if err != nil || len(schemas.Diagnostics) > 0 {
		t.Fatal(err, schemas.Diagnostics)
	}
	var check func(parent string, attributes []*tfprotov6.SchemaAttribute)
	check = func(parent string, attributes []*tfprotov6.SchemaAttribute) {
		for _, attribute := range attributes {
			if !strings.HasSuffix(attribute.Description, ".") {
				t.Errorf("%s.%s is described as %q", parent, attribute.Name, attribute.Description)
			}
			if attribute.NestedType != nil {
				check(parent+"."+attribute.Name, attribute.NestedType.Attributes)
			}
		}
	}
	check("provider", schemas.Provider.Block.Attributes)
	for _, group := range []map[string]*tfprotov6.Schema{schemas.ResourceSchemas, schemas.DataSourceSchemas} {
		for name, described := range group {
			check(name, described.Block.Attributes)
		}
	}
}

func TestManyResourcesKeepToTheRegistrysRate(t *testing.T) {
	h := start(t, sandbox.Config{Settings: sandbox.Settings{CommandsPerSecond: 60}})
	h.run(resource.TestStep{
		Config: h.config(applicationOf(`count = 25`, `name = "name${count.index}.example"`), `commands_per_second = 50`),
		Check: all(h.ledger(sandbox.Applied, 25), h.neverWarned("unconfirmed"), holds("commands refused for their rate", false, func() bool {
			return slices.ContainsFunc(h.Commands(sandbox.Check, sandbox.Create, sandbox.Info), func(c sandbox.Command) bool { return c.Code == 2502 })
		})),
	})
}
