package eppclient_test

import (
	"slices"
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
)

func draftCommands(t *testing.T) []publishedCommand {
	return slices.Concat(draft00Commands(t), draft05Commands(t), ariCommands(t), coreCommands(t))
}

func draftReplies(t *testing.T) []publishedReply {
	return slices.Concat(draft00Replies(t), draft05Replies(t), ariReplies(t), ariLaunchReplies(t), coreReplies(t))
}

var (
	draft00Ref     = launchRef("phase1", "2393-9323-E08C-03B1")
	draft00Mark    = launch.Mark{Name: "Hello", Number: "GE 3933232", Jurisdiction: "AU", Entitlement: "owner"}
	draft00Servers = []string{"ns1.example.com", "ns2.example.net"}
	draft00Roles   = []eppclient.DomainContact{{Role: "admin", ID: "ue312987"}, {Role: "tech", ID: "ue312987"}, {Role: "billing", ID: "ue312987"}}
)

func draft00Commands(t *testing.T) []publishedCommand {
	s := speaking(t, "draft-00")
	domain := publishedCreate("example.tld", 2, draft00Servers...)
	domain.Registrant, domain.Contacts, domain.AuthInfo = "ga3000", draft00Roles, "foo!bar#baz"
	update := swapsNameserver("example.tld", "ns3.example.org", "ns2.example.net")
	update.Registrant = "n3o2999"
	return []publishedCommand{
		sends("drafts/tan00-create", s.create(domain,
			withMarks(launch.KindApplication, "phase1", withCode("3828590-P1F-932391651E3A2900338C12", "", draft00Mark)))),
		sends("drafts/tan00-info", s.info("example.tld", draft00Ref, true)),
		sends("drafts/tan00-update", s.update(update.Command(), draft00Ref)),
		sends("drafts/tan00-delete", s.withdraw("example.tld", draft00Ref)),
	}
}

func draft00Replies(t *testing.T) []publishedReply {
	s := speaking(t, "draft-00")
	return append(withOnlyACode(1000, "drafts/tan00-", "update", "delete"),
		reads("drafts/tan00-create", 1000, s.filed(launchRef("", draft00Ref.ApplicationID))),
		reads("drafts/tan00-info", 1000, s.shows(applicationIn("pending", draft00Ref, draft00Mark)), showsDomain(eppclient.Domain{
			Name: "example.tld", Registrant: "ga3000", Contacts: draft00Roles, Nameservers: draft00Servers,
			Object: publishedObject("32302393_TESTDOMAIN-TLD", "client1", "2010-09-18T06:12:39Z", "pendingCreate"),
		})),
	)
}

func draft05Mark(name string, labels ...string) launch.Mark {
	return launch.Mark{
		Name: name, Labels: labels, Issuer: "IP Clearinghouse", Number: "GE 3933232", Type: "REG-TM-WORD", Classes: []int64{1}, Entitlement: "owner",
		RegisteredAt: publishedTime("2011-09-09"), EffectiveAt: publishedTime("2011-10-09"), ExpiresAt: publishedTime("2013-09-09"),
		Jurisdiction: "AU", Region: "VIC", Holders: []launch.Party{{Organization: "Example Inc."}},
		Contacts: []launch.Party{{
			Name: "John Doe", Organization: "Example Inc.", Address: restonAddress, Email: "jdoe@example.tld",
			Voice: eppclient.Phone{Number: "+1.7035555555", Extension: "1234"}, Fax: eppclient.Phone{Number: "+1.7035555556"},
		}},
	}
}

func draft05Commands(t *testing.T) []publishedCommand {
	const draft = "drafts/tan05-"
	s := speaking(t, "draft-05")
	domain, domainOne, ref := publishedCreate("example.tld", 0), publishedCreate("exampleone.tld", 0), launchRef("sunrise", "abc123")
	encoded := withSignedMarkOf(t, draft+"create-sunrise-signed-mark", "")
	encoded.InlineSignedMarks = false
	return []publishedCommand{
		sends(draft+"check-claims1", s.claimsCheck(launch.FormClaims, "", "example1.tld", "example2.tld")),
		sends(draft+"check-claims2", s.claimsCheck(launch.FormClaims, "claims2", "example3.tld", "example4.tld")),
		sends(draft+"create-claims1-notice", s.create(domain, withNotices(withMarks(launch.KindRegistration, "claims1"),
			launch.Notice{ID: publishedCode, AcceptedAt: publishedTime("2012-06-19T09:00:00Z"), Source: "192.0.2.29"}))),
		sends(draft+"create-sunrise-codes", s.create(domain, withMarks(launch.KindApplication, "sunrise", publishedCodes...))),
		sends(draft+"create-sunrise-mark", s.create(domainOne, withMarks("", "sunrise", draft05Mark("Example One", "example-one", "exampleone")))),
		sends(draft+"create-sunrise-code-with-mark", s.create(domain, withMarks("", "sunrise", withCode(publishedCode, "", draft05Mark("Hello"))))),
		s.sendsSignedMark(draft+"create-sunrise-signed-mark", domainOne, ""),
		sends(draft+"create-sunrise-encoded-signed-mark", s.create(domainOne, encoded)).
			but("the draft's text is not base64 and lacks its first character", "encodedSignedMark/text()"),
		sends(draft+"info-application", s.info("example.tld", ref, true)),
		sends(draft+"info-registration", s.info("example.tld", launchRef("sunrise", ""), false)),
		sends(draft+"update", s.update(swapsNameserver("example.tld", "ns2.example.tld", "ns1.example.tld").Command(), ref)),
		sends(draft+"delete", s.withdraw("example.tld", ref)),
	}
}

func draft05Replies(t *testing.T) []publishedReply {
	const draft = "drafts/tan05-"
	s := speaking(t, "draft-05")
	return append(withOnlyACode(1000, draft, "update", "delete"),
		reads(draft+"check-claims1", 1000, s.claims(map[string]launch.Claim{"example1.tld": {}, "example2.tld": claimWith("abc123")})),
		reads(draft+"check-claims2", 1000, s.claims(map[string]launch.Claim{"example3.tld": {}, "example4.tld": claimWith("abc123")})),
		reads(draft+"create-application", 1001, s.filed(launchRef("sunrise", "2393-9323-E08C-03B1"))),
		reads(draft+"info-with-mark", 1000, showsDomain(pendingDomain("example.tld")),
			s.shows(applicationIn("pending", launchRef("sunrise", "abc123"), draft05Mark("Hello")))),
	)
}

var ariRef = launchRef("landrush", "3F2504E0-4F89-11D3-9A0C-0305E82C3301")

func ariCommands(t *testing.T) []publishedCommand {
	const app, tmch = "drafts/ari-application-", "drafts/ari-tmch-"
	s := speaking(t, "ari")
	domain := publishedCreate("example.tld", 0)
	return []publishedCommand{
		sends(app+"create", s.create(publishedCreate("example.tld", 0, exampleNetServers...), withMarks(launch.KindApplication, "landrush"))),
		sends(app+"allocate", eppclient.DomainCreate{Name: "example.tld", AuthInfo: "2fooBAR"}.Command().With(s.must(s.Allocate(ariRef))...)),
		sends(app+"info", s.info("example.tld", ariRef, false)),
		sends(app+"update", s.update(eppclient.DomainUpdate{Name: "example.tld", Registrant: "jd1234"}.Command(), ariRef)),
		sends(app+"delete", s.withdraw("example.tld", ariRef)),
		sends(tmch+"check", s.claimsCheck(launch.FormClaims, "", "example.tld")),
		sends(tmch+"info", s.info("example.tld", launch.Ref{}, true)),
		s.sendsSignedMark(tmch+"create-smd", domain, launch.KindRegistration),
		s.sendsSignedMark(tmch+"create-application-with-smd", publishedCreate("example-one.example", 0), launch.KindApplication),
		sends(tmch+"create-claims-notice", s.create(domain, withNotices(withMarks(launch.KindRegistration, "claims"),
			acceptedNotice(publishedCode, "tmch", "2012-06-20T09:00:00Z", "2012-06-19T09:00:10Z")))),
	}
}

const ariToolkitID = "ACF7B10EBC3284E34B4A7C350DA27EA7B-ARI"

func ariReplies(t *testing.T) []publishedReply {
	s := speaking(t, "ari")
	domain := showsDomain(eppclient.Domain{
		Name: "example.tld", Registrant: "jd1234", Contacts: publishedContacts, Nameservers: []string{"ns1.example.com", "ns1.example.net"},
		Object: publishedObject("EXAMPLE1-REP", "ClientX", ""),
	})
	return []publishedReply{
		reads("drafts/ari-application-create", 1000, createdAt("1999-04-03T22:00:00Z"), s.filed(ariRef)),
		reads("drafts/ari-application-info", 1000, domain, s.shows(applicationIn("pendingAllocation", ariRef))),
		reads("drafts/ari-tmch-check", 1000, s.claims(map[string]launch.Claim{"example.tld": claimWith("CLAIM_KEY")})),
		reads("drafts/ari-tmch-info", 1000, domain, s.shows(applicationIn("", launch.Ref{}, exampleOne("example-one", "exampleone")))),
		reads("ari/application-create", 1000, s.filed(launchRef("sunrise", ariToolkitID))),
		reads("ari/application-create-early-resdata", 1000, s.filed(launchRef("", "sunrise-application-id"))),
		reads("ari/application-info", 1000,
			s.shows(applicationIn("pendingOutcome deleteProhibited updateProhibited", launchRef("sunrise", "sunrise-application-id")))),
		reads("ari/tmch-check", 1000, s.claims(map[string]launch.Claim{
			"domain-with-claim.tld": claimWith("claimsKey1"), "domain-wihtout-claim.tld": {},
			"domain.not-a-tld": {}, "just-a-label": claimWith("claimsKey2"),
		})),
	}
}

// ariLaunchReplies are from ARI's toolkit, but in the dialect of RFC 8334.
func ariLaunchReplies(t *testing.T) []publishedReply {
	s := speaking(t, "rfc8334")
	claims := s.claims(map[string]launch.Claim{
		"domain-avail.tld": {}, "domain-pending.tld": {Exists: true}, "domain-application.tld": {Keys: claimWith("SomeKeyValue").Keys},
	})
	base := exampleOne("example-one", "exampleone")
	base.Number = "234235-A"
	phone := eppclient.Phone{Number: "+1.7035555555", Extension: "1234"}
	party := func(name, email string) []launch.Party {
		return []launch.Party{{Role: "owner", Name: name, Organization: "Example Inc.", Address: restonAddress, Voice: phone, Fax: phone, Email: email}}
	}
	trademark := base
	trademark.Holders, trademark.Contacts = party("holderName", "support@example.tld"), party("contactName", "123@123.com")
	trademark.ApplicationNumber, trademark.AppliedAt = "SOMEAPID", base.RegisteredAt
	treaty := launch.Mark{
		ID: base.ID, Name: base.Name, Holders: base.Holders, Labels: base.Labels,
		GoodsAndServices: base.GoodsAndServices, Number: base.Number, ProtectedAt: base.RegisteredAt,
	}
	court := treaty
	treaty.Kind, treaty.Title, treaty.ExecutedAt = launch.TreatyOrStatute, "title", base.ExpiresAt
	treaty.Protections = []launch.Protection{{CountryCode: "US", Region: "region", Rulings: []string{"US", "CA"}}}
	court.Kind, court.Jurisdiction, court.Regions, court.CourtName = launch.Court, "cc", []string{"r1", "r3"}, "courtName"
	ref := launchRef("sunrise:sunrise-fcfs", "myApp")

	return []publishedReply{
		reads("ari/launch-check-no-phase", 1000, claims),
		reads("ari/launch-check-with-phase", 1000, claims),
		reads("ari/launch-create", 1000, s.filed(launchRef("claims:landrush", ariToolkitID))),
		reads("ari/launch-info", 1000, s.shows(applicationIn("custom:pendingAllocation", ref))),
		reads("ari/launch-info-with-marks", 1000, s.shows(applicationIn("custom:pendingAllocation", ref, trademark, treaty, court))),
	}
}

const coreInfo = "Intended for a web site about examples."

var coreRoles = []eppclient.DomainContact{{Role: "admin", ID: "def456"}, {Role: "tech", ID: "ghi789"}}

func coreClaim(name, sort, country, region string) launch.Mark {
	return launch.Mark{
		PreValidated: true, Issuer: "C123456789abcdef", Name: name, Number: "A-BC 0815/13a", Type: sort, Entitlement: "owner",
		RegisteredAt: publishedTime("2010-01-02"), ExpiresAt: publishedTime("2020-02-02"), Jurisdiction: country, Region: region,
	}
}

func coreCommands(t *testing.T) []publishedCommand {
	const name = "example.lacaixa"
	s := speaking(t, "core")
	domain := publishedCreate(name, 1, exampleNetServers...)
	domain.Registrant, domain.Contacts, domain.AuthInfo = "abc123", coreRoles, "secret42"
	create := withMarks(launch.KindApplication, "sunrise", withCode("ABCdef 1234-bf532c1a", "", coreClaim("example", "trademark", "DE", "NRW")))
	create.ApplicationInfo = coreInfo
	return []publishedCommand{
		sends("drafts/core-create", s.create(domain, create)),
		sends("drafts/core-info", s.info(name, launchRef("sunrise", "SR-20120723144213-4"), true)),
		sends("drafts/core-update", s.update(swapsNameserver(name, "ns3.example.net", "ns1.example.net").Command(), launchRef("sunrise", "SR-20120403162733-11"))),
		sends("drafts/core-delete", s.withdraw(name, launchRef("sunrise", "SR-20120229131124-13"))),
	}
}

func coreReplies(t *testing.T) []publishedReply {
	s := speaking(t, "core")
	application := applicationIn("pending", launchRef("sunrise", "SR-20120723144213-4"), coreClaim("hallo", "REG-TM-WORD", "AU", "VIC"))
	application.ApplicationInfo = coreInfo
	return []publishedReply{
		reads("drafts/core-create", 1001, s.filed(launchRef("", "SR-20120403162733-11"))),
		reads("drafts/core-info", 1000, s.shows(application), showsDomain(eppclient.Domain{
			Name: "example.lacaixa", Registrant: "abc123", Contacts: coreRoles, Nameservers: exampleNetServers,
			Object: publishedObject("D123456789-COM", "registrar", "2010-09-08T07:06:05Z", "active"), ExpiresAt: publishedTime("2012-09-08T23:59:59Z"),
		})),
	}
}
