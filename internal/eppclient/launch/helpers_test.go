package launch

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

var (
	midnight = time.Date(2020, 3, 4, 0, 0, 0, 0, time.UTC)
	noon     = midnight.Add(12 * time.Hour)
	sunrise  = Phase{Value: "sunrise"}
)

const secretCode = "U2VjcmV0Q29kZQ=="

func dialectNamed(t testing.TB, name string) Dialect {
	t.Helper()
	dialect, found := ByName(name)
	if !found {
		t.Fatalf("no dialect %s", name)
	}
	return dialect
}

func fullParty(role string) []Party {
	return []Party{{
		Role: role, Name: "Domain Administrator", Organization: "Acme & Co", Email: "marks@acme.example",
		Address: eppclient.Address{Street: []string{"1 Example Way", "Floor 2"}, City: "Zürich", StateProvince: "ZH", PostalCode: "8001", CountryCode: "CH"},
		Voice:   eppclient.Phone{Number: "+41.445550100", Extension: "7"}, Fax: eppclient.Phone{Number: "+41.445550101", Extension: "8"},
	}}
}

// fullMark has every field that RFC 7848 gives its kind.
func fullMark(kind MarkKind) Mark {
	mark := Mark{
		Kind: kind, ID: "17-2", Name: "Acme <Tools>", Labels: []string{"acme", "acme-tools"}, Number: "R 100", GoodsAndServices: "Anvils",
		Holders: fullParty("owner"), Contacts: fullParty("agent"),
	}
	switch kind {
	case Trademark:
		mark.Jurisdiction, mark.Classes, mark.ApplicationNumber = "CH", []int64{7, 8}, "A 99"
		mark.AppliedAt, mark.RegisteredAt, mark.ExpiresAt = midnight, noon, noon.AddDate(10, 0, 0)
	case TreatyOrStatute:
		mark.Protections = []Protection{{CountryCode: "CH", Region: "Bern", Rulings: []string{"FR", "IT"}}}
		mark.ProtectedAt, mark.Title, mark.ExecutedAt = noon, "Anvil Treaty", midnight
	case Court:
		mark.ProtectedAt, mark.Jurisdiction, mark.Regions, mark.CourtName = noon, "CH", []string{"Bern", "Uri"}, "Commercial Court"
	}
	return mark
}

// fullMarks have every field that the dialect carries, but for the code.
func fullMarks(dialect string) []Mark {
	mark := Mark{Name: "Acme <Tools>", Number: "R 100", Jurisdiction: "CH", Entitlement: "owner"}
	if dialect == "draft-00" {
		return []Mark{mark}
	}
	mark.Issuer, mark.Type, mark.Region, mark.RegisteredAt, mark.ExpiresAt = "Example Office", "word", "Bern", midnight, midnight.AddDate(10, 0, 0)
	switch dialect {
	case "core":
		mark.PreValidated = true
		return []Mark{mark, {Name: "Acme"}}
	case "draft-05":
		mark.ID, mark.Labels, mark.Classes, mark.EffectiveAt = "m1", []string{"acme"}, []int64{7}, midnight.AddDate(0, 1, 0)
		mark.Holders, mark.Contacts = fullParty(""), fullParty("")
		return []Mark{mark, {Name: "Acme"}}
	}
	return []Mark{fullMark(Trademark), fullMark(TreatyOrStatute), fullMark(Court)}
}

func validNotice(dialect string) Notice {
	if dialect == "draft-05" {
		return Notice{ID: "Tm90aWNl", AcceptedAt: noon, Source: "192.0.2.1"}
	}
	return Notice{ID: "notice-1", ValidatorID: "tmch", NotAfter: noon.Add(time.Hour), AcceptedAt: noon}
}

// signedMark is valid by the schemas, and has no real signature.
func signedMark(id string, legacy bool) SignedMark {
	content := `<smd:id>1-2</smd:id><smd:issuerInfo issuerID="2"><smd:org>Example Validator</smd:org><smd:email>v@example.org</smd:email></smd:issuerInfo>
<smd:notBefore>2020-01-01T00:00:00Z</smd:notBefore><smd:notAfter>2021-01-01T00:00:00Z</smd:notAfter><m:mark/>`
	if legacy {
		content = `<smd:serial>1</smd:serial><m:mark><m:name>Acme</m:name></m:mark>`
	}
	return SignedMark{Legacy: legacy, XML: []byte(`<smd:signedMark id='` + id + `' xmlns:smd="` + signedMarkNS.URI + `" xmlns:m="` + markNS.URI + `">` + content +
		`<Signature xmlns="http://www.w3.org/2000/09/xmldsig#"><SignedInfo><CanonicalizationMethod Algorithm="urn:c"/><SignatureMethod Algorithm="urn:s"/>` +
		`<Reference><DigestMethod Algorithm="urn:d"/><DigestValue>AAAA</DigestValue></Reference></SignedInfo><SignatureValue>AAAA</SignatureValue></Signature></smd:signedMark>`)}
}

func replyDocument(extension string) []byte {
	return []byte(`<epp xmlns="urn:ietf:params:xml:ns:epp-1.0"><response><result code="1000"/><extension>` + extension + `</extension></response></epp>`)
}

func replyWith(t testing.TB, extension string) *eppclient.Response {
	t.Helper()
	response, err := eppclient.ParseResponse(replyDocument(extension))
	if err != nil {
		t.Fatal(err)
	}
	return response
}

// own is an element in the dialect's first namespace.
func own(dialect Dialect, tag, content string) string {
	return "<" + tag + ` xmlns="` + dialect.Namespaces()[0] + `">` + content + "</" + tag + ">"
}

func xmlOf(t testing.TB, elements []xmltree.Element) string {
	t.Helper()
	var text string
	for _, element := range elements {
		document, err := element.Bytes()
		if err != nil {
			t.Fatal(err)
		}
		_, root, _ := strings.Cut(string(document), "?>")
		text += root
	}
	return text
}

// wantFaults checks that a builder refused exactly these attributes, given with spaces between them.
func wantFaults(t *testing.T, dialect string, elements []xmltree.Element, err error, attributes string) {
	t.Helper()
	var got []string
	for _, fault := range FieldErrors(err) {
		got = append(got, fault.Attribute)
		if !strings.Contains(fault.Reason, dialect) || strings.Contains(fault.Reason, "Secret") || strings.Contains(fault.Reason, secretCode) {
			t.Errorf("%q must name the dialect and quote no secret", fault)
		}
	}
	want := strings.Fields(attributes)
	slices.Sort(got)
	slices.Sort(want)
	if !slices.Equal(got, want) || (err == nil) != (len(want) == 0) {
		t.Errorf("%s: faults at %v, want %v; error: %v", dialect, got, want, err)
	}
	if err != nil && elements != nil {
		t.Errorf("%s: elements came with the error", dialect)
	}
}

// asInfo turns a create into the reply that shows it.
var asInfo = strings.NewReplacer(":create", ":infData", "<launch:codeMark>", "", "</launch:codeMark>", "")
