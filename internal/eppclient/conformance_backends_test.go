package eppclient_test

import (
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/idn"
	"github.com/launchphase/terraform-provider-epp/internal/reference"
)

const (
	namestoreFrames = "backends/namestoreExt-1.1/"
	authInfoFrames  = "backends/secure-authinfo-transfer-1.0/rfc9154-"
	graceFrames     = "backends/rgp-1.0/"
	unhandledFrames = "backends/unhandled-namespaces-1.0/rfc9038-"
	changeFrames    = "backends/changePoll-1.0/switch-"

	verisignGreeting = namestoreFrames + "greeting-2018-response.xml"
)

func verisignIDN(t *testing.T) idn.Extension {
	greeting, err := eppclient.ParseGreeting(reference.Read(t, verisignGreeting))
	if err != nil || !greeting.Offers(eppclient.Namestore.URI) {
		t.Fatalf("the greeting reads as %+v: %v", greeting, err)
	}
	return idn.Choose(greeting)
}

func backendCommands(t *testing.T) []publishedCommand {
	checkIn := func(subProduct string, names ...string) eppclient.Command {
		command, err := eppclient.CheckDomains(names).WithSubProduct(subProduct)
		if err != nil {
			t.Fatal(err)
		}
		return command
	}
	withoutAuthInfo := func(name string) eppclient.Command {
		return eppclient.DomainCreate{Name: name, AuthInfo: eppclient.NoAuthInfo}.Command()
	}
	transferLock := []string{"clientTransferProhibited"}
	contact := eppclient.ContactData{
		International: &eppclient.PostalInfo{Name: "John Doe", Address: eppclient.Address{City: "Dulles", CountryCode: "US"}}, Email: "jdoe@example.com",
	}
	return []publishedCommand{
		sends(namestoreFrames+"check", checkIn("com", "example1.com", "example2.com", "example3.com")),
		sends(namestoreFrames+"check-dotcom", checkIn("dotCOM", "testcheck.test", "testfree.test")),
		sends("backends/idnLang-1.0/create", withoutAuthInfo("testfree.test").With(verisignIDN(t).Create("ENG", idn.Name{ASCII: "xn--bcher-kva.test"})...)),
		sends(authInfoFrames+"domain-create-empty", withoutAuthInfo("example.com")),
		sends(authInfoFrames+"contact-create-empty", eppclient.ContactCreate("sh8013", contact, eppclient.NoAuthInfo)),
		sends(authInfoFrames+"contact-update-unset", eppclient.ContactUpdate{ID: "sh8013", AuthInfo: eppclient.NoAuthInfo}.Command()),
		sends(authInfoFrames+"update-unset-empty", eppclient.DomainUpdate{
			Name: "example.com", Statuses: eppclient.StatusChange{Add: transferLock}, AuthInfo: eppclient.NoAuthInfo,
		}.Command()),
		sends(authInfoFrames+"update-set", eppclient.DomainUpdate{
			Name: "example.com", Statuses: eppclient.StatusChange{Remove: transferLock}, AuthInfo: "LuQ7Bu@w9?%+_HK3cayg$55$LSft3MPP",
		}.Command()),
	}
}

// ofDomain checks one part of a reply's domain.
func ofDomain[T any](part func(*eppclient.Domain) T, want T) replyCheck {
	return yields(func(response *eppclient.Response) (got T, err error) {
		domain, err := response.Domain()
		if err != nil {
			return got, err
		}
		return part(domain), nil
	}, want)
}

func inGrace(statuses ...string) replyCheck {
	return ofDomain(func(domain *eppclient.Domain) []string { return domain.GraceStatuses }, statuses)
}

func tellsOfChangeTo(name string) replyCheck {
	return func(t *testing.T, response *eppclient.Response) {
		if message, ok, err := response.Message(); !ok || err != nil || !message.IsChange() || message.DomainName() != name {
			t.Errorf("it reads as %+v: %v", message, err)
		}
	}
}

func offers(want map[string]bool) replyCheck {
	return yields(func(response *eppclient.Response) (map[string]bool, error) {
		answers, err := response.Availability()
		got := map[string]bool{}
		for name, answer := range answers {
			got[name] = answer.Available
		}
		return got, err
	}, want)
}

func backendReplies() []publishedReply {
	return []publishedReply{
		reads(namestoreFrames+"check", 1000, offers(map[string]bool{"eppdev.com": true, "eppdev.net": false})),
		reads(namestoreFrames+"check-dotcom", 1000, offers(map[string]bool{"example1.cc": true, "example2.cc": false, "example3.cc": true})),
		reads(namestoreFrames+"bad-sub-product", 2306, refusesWith("Parameter value policy error", "Invalid sub-product (set sub_product in the provider block)")),
		reads(authInfoFrames+"info-is-set", 1000, ofDomain(func(domain *eppclient.Domain) string { return domain.Name }, "example.com")),
		reads(graceFrames+"nomulus-info-auto-renew-period", 1000, inGrace("autoRenewPeriod")),
		reads(graceFrames+"nomulus-info-renew-period", 1000, inGrace("renewPeriod")),
		reads(graceFrames+"nomulus-info-stacked-periods", 1000, inGrace("addPeriod", "renewPeriod")),
		reads(graceFrames+"rfc3915-info-add-period", 1000, inGrace("addPeriod")),
		reads(graceFrames+"rfc3915-info-redemption", 1000, inGrace("redemptionPeriod")),
		reads(unhandledFrames+"info-rgp", 1000, inGrace("redemptionPeriod")),
		reads(unhandledFrames+"info-secdns", 1000, ofDomain(func(domain *eppclient.Domain) int { return len(domain.DSRecords) }, 1)),
		reads(unhandledFrames+"poll-change-unhandled", 1301, tellsOfChangeTo("domain.example")),
		reads(unhandledFrames+"poll-domain-and-change-unhandled", 1301, tellsOfChangeTo("domain.example")),
		reads(changeFrames+"delete", 1301, tellsOfChangeTo("delete-me11.ch")),
		reads(changeFrames+"dnssec-deactivated", 1301, tellsOfChangeTo("polltest-cds-delete.ch")),
		reads(changeFrames+"dnssec-initialized", 1301, tellsOfChangeTo("polltest-cds-bootstrap.ch")),
	}
}
