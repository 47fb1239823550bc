package eppclient_test

import (
	"encoding/base64"
	"errors"
	"regexp"
	"strings"
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
	"github.com/launchphase/terraform-provider-epp/internal/reference"
)

// speaker builds a dialect's whole commands, and checks for its replies.
type speaker struct {
	launch.Dialect
	t *testing.T
}

func speaking(t *testing.T, name string) speaker {
	dialect, found := launch.ByName(name)
	if !found {
		t.Fatalf("no dialect %s", name)
	}
	return speaker{dialect, t}
}

func (s speaker) must(elements []xmltree.Element, err error) []xmltree.Element {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
	return elements
}

func (s speaker) create(domain eppclient.DomainCreate, create launch.Create) eppclient.Command {
	return domain.Command().With(s.must(s.Create(create))...)
}

func (s speaker) info(name string, ref launch.Ref, includeMarks bool) eppclient.Command {
	return eppclient.DomainInfo(name).With(s.must(s.Info(ref, includeMarks))...)
}

func (s speaker) update(update eppclient.Command, ref launch.Ref) eppclient.Command {
	return update.With(s.must(s.Update(ref))...)
}

func (s speaker) withdraw(name string, ref launch.Ref) eppclient.Command {
	return eppclient.DomainDelete(name).With(s.must(s.Delete(ref))...)
}

func (s speaker) claimsCheck(form launch.ClaimsForm, phase string, names ...string) eppclient.Command {
	return eppclient.CheckDomains(names).With(s.must(s.ClaimsCheck(form, launch.Phase{Value: phase}))...)
}

func (s speaker) availabilityCheck(customPhase string, names ...string) eppclient.Command {
	return eppclient.CheckDomains(names).With(s.must(s.AvailabilityCheck(launchPhase("custom:" + customPhase)))...)
}

func (s speaker) filed(want launch.Ref) replyCheck {
	return yields(func(r *eppclient.Response) (launch.Ref, error) { return s.Created(r), nil }, want)
}

func (s speaker) shows(want launch.Application) replyCheck {
	return yields(func(r *eppclient.Response) (launch.Application, error) {
		application, found := s.Application(r)
		if !found {
			return application, errors.New("no launch data was found")
		}
		return application, nil
	}, want)
}

func (s speaker) claims(want map[string]launch.Claim) replyCheck { return yields(s.Claims, want) }

func launchPhase(text string) launch.Phase {
	value, name, _ := strings.Cut(text, ":")
	return launch.Phase{Value: value, Name: name}
}

func launchRef(phase, id string) launch.Ref {
	return launch.Ref{Phase: launchPhase(phase), ApplicationID: id}
}

func applicationIn(status string, ref launch.Ref, marks ...launch.Mark) launch.Application {
	application := launch.Application{Ref: ref, Marks: marks}
	for value := range strings.FieldsSeq(status) {
		parts := launchPhase(value)
		application.Statuses = append(application.Statuses, launch.RegistryStatus{Value: parts.Value, Name: parts.Name})
	}
	return application
}

func claimWith(key string) launch.Claim {
	return launch.Claim{Exists: true, Keys: []launch.ClaimKey{{Key: key}}}
}

func withMarks(kind launch.Kind, phase string, marks ...launch.Mark) launch.Create {
	return launch.Create{Kind: kind, Phase: launchPhase(phase), Marks: marks}
}

func withNotices(create launch.Create, notices ...launch.Notice) launch.Create {
	create.Notices = notices
	return create
}

func acceptedNotice(id, validator, notAfter, accepted string) launch.Notice {
	return launch.Notice{ID: id, ValidatorID: validator, NotAfter: publishedTime(notAfter), AcceptedAt: publishedTime(accepted)}
}

const (
	publishedCode     = "49FD46E6C4B45C55D4AC"
	publishedClaimKey = "2013041500/2/6/9/rJ1NrDO92vDsAzf7EQzgjX4R0000000001"
)

var (
	publishedCodes = []launch.Mark{{Code: publishedCode}, {Code: "49FD46E6C4B45C55D4AD"}, {Code: "49FD46E6C4B45C55D4AE"}}
	restonAddress  = eppclient.Address{
		Street: []string{"123 Example Dr.", "Suite 100"}, City: "Reston", StateProvince: "VA", PostalCode: "20190", CountryCode: "US",
	}
)

func withCode(code, validator string, mark launch.Mark) launch.Mark {
	mark.Code, mark.ValidatorID = code, validator
	return mark
}

// exampleOne is the trademark in the examples of RFC 7848.
func exampleOne(labels ...string) launch.Mark {
	return launch.Mark{
		Kind: launch.Trademark, ID: "1234-2", Name: "Example One", Jurisdiction: "US", Classes: []int64{35, 36}, Labels: labels,
		Holders:          []launch.Party{{Role: "owner", Organization: "Example Inc.", Address: restonAddress}},
		GoodsAndServices: "Dirigendas et eiusmodi featuring infringo in airfare et cartam servicia.",
		Number:           "234235", RegisteredAt: publishedTime("2009-08-16T09:00:00Z"), ExpiresAt: publishedTime("2015-08-16T09:00:00Z"),
	}
}

var (
	inlineMarkPattern  = regexp.MustCompile(`(?s)<smd:signedMark\s.*</smd:signedMark>`)
	encodedMarkPattern = regexp.MustCompile(`(?s)<(?:smd:encodedSignedMark[^>]*|smd)>(.*?)</`)
)

// withSignedMarkOf is a sunrise create with the signed mark of a published command, in the same encoding.
func withSignedMarkOf(t *testing.T, name string, kind launch.Kind) launch.Create {
	frame := reference.Read(t, "corpus/"+name+"-command.xml")
	document := inlineMarkPattern.Find(frame)
	inline := document != nil
	if !inline {
		var err error
		encoded := strings.Join(strings.Fields(string(encodedMarkPattern.FindSubmatch(frame)[1])), "")
		if document, err = base64.StdEncoding.DecodeString(encoded); err != nil {
			t.Fatalf("%s: %v", name, err)
		}
	}
	return launch.Create{
		Kind: kind, Phase: launchPhase("sunrise"), InlineSignedMarks: inline,
		SignedMarks: []launch.SignedMark{{XML: document, Legacy: strings.Contains(name, "tan05")}},
	}
}

// sendsSignedMark is a published create with the signed mark that it holds.
func (s speaker) sendsSignedMark(name string, domain eppclient.DomainCreate, kind launch.Kind) publishedCommand {
	return sends(name, s.create(domain, withSignedMarkOf(s.t, name, kind)))
}

func rfc8334Commands(t *testing.T) []publishedCommand {
	const rfc, elided = "rfc/rfc8334-", "the RFC prints dots for it"
	s := speaking(t, "rfc8334")
	domain, domainOne := publishedCreate("domain.example", 0), publishedCreate("domainone.example", 0)
	names := []string{"domain1.example", "domain2.example", "domain3.example"}
	ref, mark := launchRef("sunrise", "abc123"), exampleOne("domain-one", "domain")
	mixed := withMarks(launch.KindApplication, "custom:non-tmch-sunrise", mark)
	const encoded = rfc + "unabridged-create-sunrise-encoded-signed-mark"
	markElided := func(command publishedCommand) publishedCommand {
		return command.but(elided, "mark/text()", "mark/trademark")
	}

	return []publishedCommand{
		sends(rfc+"check-avail", s.availabilityCheck("idn-release", names[:2]...)),
		sends(rfc+"check-claims", s.claimsCheck(launch.FormClaims, "", names...)),
		sends(rfc+"check-trademark", s.claimsCheck(launch.FormTrademark, "", names...)),
		sends(rfc+"info-application", s.info("domain.example", ref, true)),
		sends(rfc+"info-registration", s.info("domain.example", launchRef("sunrise", ""), false)),
		sends(rfc+"update-application", s.update(swapsNameserver("domain.example", "ns2.domain.example", "ns1.domain.example").Command(), ref)),
		sends(rfc+"delete-application", s.withdraw("domain.example", ref)),
		sends(rfc+"create-landrush-general", s.create(domain, withMarks(launch.KindApplication, "landrush"))),
		sends(rfc+"create-claims-notices", s.create(domain, withNotices(withMarks("", "claims"),
			acceptedNotice("370d0b7c9223372036854775807", "tmch", "2014-06-19T10:00:00Z", "2014-06-19T09:00:00Z"),
			acceptedNotice("470d0b7c9223654313275808", "custom-tmch", "2014-06-19T10:00:00Z", "2014-06-19T09:00:30Z")))),
		sends(rfc+"create-sunrise-codes", s.create(domain, withMarks("", "sunrise",
			launch.Mark{Code: publishedCode, ValidatorID: "sample1"}, publishedCodes[1], launch.Mark{Code: publishedCodes[2].Code, ValidatorID: "sample2"}))),
		markElided(sends(rfc+"create-sunrise-mark", s.create(domainOne, withMarks("", "sunrise", mark)))),
		markElided(sends(rfc+"create-sunrise-code-with-mark", s.create(domain, withMarks("", "sunrise", withCode(publishedCode, "sample", mark))))),
		markElided(sends(rfc+"create-mixed-mark-and-notice", s.create(domainOne, withNotices(mixed,
			acceptedNotice(publishedCode, "tmch", "2012-06-19T10:00:10Z", "2012-06-19T09:01:30Z"))))),
		sends(rfc+"create-sunrise-encoded-signed-mark", s.create(domainOne, withSignedMarkOf(t, encoded, ""))).
			but(elided, "encodedSignedMark/text()"),
		sends(rfc+"create-sunrise-signed-mark", s.create(domainOne, withSignedMarkOf(t, "nomulus/create-sunrise-signed-mark", launch.KindApplication))).
			but(elided, "signedMark/text()", "signedMark/id", "issuerInfo", "notBefore", "notAfter", "mark", "Signature"),
		s.sendsSignedMark(encoded, domain, ""),
		sends(rfc+"unabridged-create-sunrise-mark", s.create(domain, withMarks("", "sunrise", mark))),
		sends(rfc+"unabridged-create-custom-code-with-mark", s.create(domain, withMarks("", "custom:test", withCode(publishedCode, "sample", mark)))),
		sends(rfc+"unabridged-create-mixed-mark-and-notice", s.create(domain, withNotices(mixed,
			acceptedNotice(publishedCode, "tmch", "2012-06-19T10:00:00Z", "2012-06-19T09:00:00Z")))),
	}
}

func rfc8334Replies(t *testing.T) []publishedReply {
	const rfc = "rfc/rfc8334-"
	s := speaking(t, "rfc8334")
	ref, registration, mark := launchRef("sunrise", "abc123"), launchRef("sunrise", ""), exampleOne("domain-one", "domain")
	tmchKey := launch.ClaimKey{Key: publishedClaimKey, ValidatorID: "tmch"}
	claims := s.claims(map[string]launch.Claim{
		"domain1.example": {},
		"domain2.example": {Exists: true, Keys: []launch.ClaimKey{tmchKey}},
		"domain3.example": {Exists: true, Keys: []launch.ClaimKey{
			tmchKey, {Key: "20140423200/1/2/3/rJ1Nr2vDsAzasdff7EasdfgjX4R000000002", ValidatorID: "custom-tmch"},
		}},
	})
	pending, decision := showsDomain(pendingDomain("domain.example")), approves("domain.example", "54321-XYZ")
	interim := []replyCheck{queues("12345", "Application pendingAllocation.", nil), s.shows(applicationIn("pendingAllocation", ref))}

	return []publishedReply{
		reads(rfc+"check-claims", 1000, claims),
		reads(rfc+"check-trademark", 1000, claims),
		reads(rfc+"create-application", 1001, createdAt("2010-08-10T15:38:26.623854Z"), s.filed(launchRef("sunrise", "2393-9323-E08C-03B1"))),
		reads(rfc+"info-with-mark", 1000, pending, s.shows(applicationIn("pendingValidation", ref))),
		reads(rfc+"unabridged-info-application-with-mark", 1000, pending, s.shows(applicationIn("pendingValidation", ref, mark))),
		reads(rfc+"unabridged-info-registration-with-mark", 1000, pending, s.shows(applicationIn("", registration, mark))),
		reads(rfc+"poll-pending-allocation", 1301, interim...),
		reads(rfc+"unabridged-poll-pending-allocation", 1301, append(interim,
			showsDomain(eppclient.Domain{Name: "domain.example", Object: publishedObject("EXAMPLE-REP", "ClientX", "")}))...),
		reads(rfc+"poll-application-allocated", 1301,
			queues("12345", "Application successfully allocated.", decision), s.shows(applicationIn("allocated", ref))),
		reads(rfc+"poll-registration-allocated", 1301,
			queues("12345", "Registration successfully allocated.", decision), s.shows(applicationIn("allocated", registration))),
	}
}
