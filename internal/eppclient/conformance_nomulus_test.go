package eppclient_test

import (
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
)

// createWithoutContacts is for two years, as in Nomulus's newer examples.
func createWithoutContacts(name string) eppclient.DomainCreate {
	create := publishedCreate(name, 2, exampleNetServers...)
	create.Registrant, create.Contacts = "", nil
	return create
}

func nomulusCommands(t *testing.T) []publishedCommand {
	s := speaking(t, "rfc8334")
	withRegistrant := func(name string, nameservers ...string) eppclient.DomainCreate {
		create := publishedCreate(name, 0, nameservers...)
		create.Contacts = nil
		return create
	}
	notice := acceptedNotice("370d0b7c9223372036854775807", "", "2010-08-16T09:00:00Z", "2009-08-16T09:00:00Z")
	claims := withNotices(withMarks(launch.KindRegistration, "claims"), notice)
	validate, mark := publishedCreate("test-validate.tld", 0, exampleNetServers...), exampleOne("example-one", "exampleone")
	first, later := launchRef("sunrise:landrush", "1-TLD"), launchRef("sunrise:landrush", "123-TLD")

	return []publishedCommand{
		sends("nomulus/application-create-landrush", s.create(validate, withMarks("", "landrush"))).but("we send no empty auth info", "pw/text()"),
		sends("nomulus/application-create-landrush-claims",
			s.create(publishedCreate("example-one.tld", 0, exampleNetServers...), withNotices(withMarks("", "landrush"), notice))),
		s.sendsSignedMark("nomulus/application-create-sunrise", validate, launch.KindApplication),
		sends("nomulus/application-info", s.info("example.tld", later, false)),
		sends("nomulus/application-info-include-mark", s.info("example.tld", later, true)),
		withoutStatusText(sends("nomulus/application-update", s.update(publishedUpdate("example.tld"), first))),
		sends("nomulus/application-delete", s.withdraw("example.tld", first)),
		sends("nomulus/check-claims", s.claimsCheck(launch.FormClaims, "claims", "example1.tld", "example2.tld")),
		sends("nomulus/create-claims-notice", s.create(createWithoutContacts("example-one.tld"), claims)),
		sends("nomulus/create-claims-allocation-token",
			createWithoutContacts("example-one.tld").Command().With(eppclient.AllocationToken("abcDEF23456")...).With(s.must(s.Create(claims))...)),
		s.sendsSignedMark("nomulus/create-registration-encoded-signed-mark", createWithoutContacts("test-validate.tld"), launch.KindRegistration),
		s.sendsSignedMark("nomulus/create-sunrise-signed-mark", withRegistrant("exampleone.tld", exampleNetServers...), launch.KindApplication),
		sends("nomulus/create-sunrise-code", s.create(withRegistrant("example.tld"), withMarks("", "sunrise", publishedCodes...))),
		sends("nomulus/create-sunrise-mark", s.create(withRegistrant("exampleone.tld"), withMarks("", "sunrise", mark))),
		sends("nomulus/create-sunrise-code-with-mark", s.create(withRegistrant("exampleone.tld"), withMarks("", "sunrise", withCode(publishedCode, "", mark)))),
	}
}

func nomulusReplies(t *testing.T) []publishedReply {
	s := speaking(t, "rfc8334")
	filed := func(name, phase, id string) publishedReply {
		return reads("nomulus/application-create-"+name, 1000, createdAt("2013-08-09T12:05:59Z"), s.filed(launchRef(phase, id)))
	}
	domain := func(status string, records ...eppclient.DSRecord) replyCheck {
		return showsDomain(eppclient.Domain{
			Name: "example.tld", Registrant: "jd1234", Contacts: publishedContacts, Nameservers: []string{"ns1.example.tld", "ns1.example.net"},
			Object: publishedObject("2-TLD", "NewRegistrar", "1999-04-03T22:00:00Z", status), DSRecords: records,
		})
	}
	ref, claim := launchRef("sunrise:landrush", "123-TLD"), claimWith(publishedClaimKey)
	arcadia := eppclient.Address{Street: []string{"1305 Bright Avenue"}, City: "Arcadia", StateProvince: "CA", PostalCode: "90028", CountryCode: "US"}
	court := launch.Mark{
		Kind: launch.Court, ID: "00052013734691691373469169-65535", Name: "Test & Validate",
		Holders: []launch.Party{{Role: "owner", Organization: "Ag corporation", Address: arcadia}},
		Contacts: []launch.Party{{
			Role: "agent", Name: "Tony Holland", Organization: "Ag corporation", Address: arcadia,
			Voice: eppclient.Phone{Number: "+1.2025562302"}, Fax: eppclient.Phone{Number: "+1.2025562301"}, Email: "info@agcorporation.com",
		}},
		Labels: []string{
			"testandvalidate", "test---validate", "testand-validate", "test-validate",
			"test-andvalidate", "test--validate", "testvalidate", "test-and-validate",
		},
		GoodsAndServices: "Musical instruments", Number: "1234", ProtectedAt: publishedTime("2012-12-31T23:00:00Z"), Jurisdiction: "US", CourtName: "Hove",
	}

	return []publishedReply{
		filed("landrush", "landrush", "1-TLD"),
		filed("landrush-claims", "landrush", "1-TLD"),
		filed("landrush-premium", "sunrise:landrush", "1-EXAMPLE"),
		filed("sunrise", "sunrise", "1-TLD"),
		filed("sunrush", "sunrise:landrush", "1-TLD"),
		reads("nomulus/application-info", 1000, domain("pendingCreate"), s.shows(applicationIn("pendingValidation", ref))),
		reads("nomulus/application-info-allocated", 1000, domain("ok"), s.shows(applicationIn("allocated", ref))),
		reads("nomulus/application-info-dsdata", 1000, domain("pendingCreate", publishedDS...), s.shows(applicationIn("pendingValidation", ref))),
		reads("nomulus/application-info-with-mark", 1000, domain("pendingCreate"), s.shows(applicationIn("pendingValidation", ref, court))),
		reads("nomulus/application-update-or-delete", 1000),
		reads("nomulus/check-claims", 1000, s.claims(map[string]launch.Claim{"example1.tld": {}, "example2.tld": claim})),
		reads("nomulus/check-claims-none", 1000, s.claims(map[string]launch.Claim{"example1.tld": {}, "example2.tld": {}})),
		reads("nomulus/check-claims-multiple-tlds", 1000, s.claims(map[string]launch.Claim{"example.tld1": claim, "example.tld2": claim})),
		reads("nomulus/create-claims-notice", 1000, createdAt("2009-08-16T09:00:00Z"), s.filed(launch.Ref{})),
		reads("nomulus/create-registration-encoded-signed-mark", 1000, createdAt("2023-01-15"), s.filed(launch.Ref{})),
	}
}
