package launch

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
)

func markElement(content string) string {
	return `<mark xmlns="` + markNS.URI + `">` + content + `</mark>`
}

func TestAReplyWithoutOurNamespaceHasNoLaunchData(t *testing.T) {
	response := replyWith(t, `<infData xmlns="urn:example:other"><id>1</id></infData><creData xmlns="urn:example:other"><id>1</id></creData>`)
	for _, dialect := range dialects {
		_, found := dialect.Application(response)
		_, err := dialect.Claims(response)
		if created := dialect.Created(response); found || err == nil || created != (Ref{}) {
			t.Errorf("%s: application found: %t, created %v, claims error %v", dialect.Name(), found, created, err)
		}
	}
}

func TestApplicationPassesOverOddities(t *testing.T) {
	legacy := signedMark("a", true).XML
	acme := []Mark{{Name: "Acme"}}
	for _, test := range []struct {
		name, dialect, content string
		want                   Application
	}{
		{"an empty phase", "rfc8334", `<phase/><applicationID> a/1 </applicationID>`, Application{Ref: Ref{ApplicationID: "a/1"}}},
		{"a phase that cannot be sent back", "rfc8334", `<phase name="x">early</phase><applicationID>1</applicationID>`, Application{Ref: Ref{ApplicationID: "1"}}},
		{"several statuses", "draft-05", `<status/><status s="invalid">No
			match</status><status s="custom" name="appeal"/>`,
			Application{Statuses: []RegistryStatus{{Value: "invalid", Reason: "No match"}, {Value: "custom", Name: "appeal"}}}},
		{"a garbled mark", "rfc8334", markElement(`<trademark><markName>Acme</markName><class>x</class><class>7</class><label/><regDate>soon</regDate></trademark>`),
			Application{Marks: []Mark{{Kind: Trademark, Name: "Acme", Classes: []int64{7}}}}},
		{"an inline signed mark", "draft-05", string(legacy), Application{Marks: acme}},
		{"a mark beside its signed form", "draft-05", markElement("<name>Acme</name>") + string(legacy), Application{Marks: acme}},
		{"encoded signed marks, one garbled", "draft-05",
			`<encodedSignedMark xmlns="` + signedMarkNS.URI + `">!</encodedSignedMark>` +
				`<encodedSignedMark xmlns="` + signedMarkNS.URI + `">` + encodeBase64(legacy) + `</encodedSignedMark>`, Application{Marks: acme}},
		{"a date with a zone", "core", `<claim preValidated="?"><claimRegDate>2020-03-04+10:00</claimRegDate><claimExDate>0</claimExDate></claim>`,
			Application{Marks: []Mark{{RegisteredAt: midnight}}}},
		{"only a code", "draft-00", `<application_id>1</application_id><pvrc>Secret</pvrc>`, Application{Ref: Ref{ApplicationID: "1"}}},
	} {
		t.Run(test.name, func(t *testing.T) {
			dialect := dialectNamed(t, test.dialect)
			got, found := dialect.Application(replyWith(t, own(dialect, "infData", test.content)))
			if diff := cmp.Diff(test.want, got); !found || diff != "" {
				t.Errorf("found: %t (-want +got):\n%s", found, diff)
			}
		})
	}
}

func TestClaimsAreMergedByName(t *testing.T) {
	dialect := dialectNamed(t, "rfc8334")
	got, err := dialect.Claims(replyWith(t, own(dialect, "chkData", `
		<cd><name exists="true">Bücher.Example.</name><claimKey validatorID="v">k</claimKey><claimKey/></cd>
		<cd><name exists="0">free.example</name></cd>
		<cd><name exists="0">xn--bcher-kva.example</name><claimKey validatorID="v">k</claimKey></cd>`)))
	want := map[string]Claim{"xn--bcher-kva.example": {Exists: true, Keys: []ClaimKey{{Key: "k", ValidatorID: "v"}}}, "free.example": {}}
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Errorf("error %v (-want +got):\n%s", err, diff)
	}
}

func TestAnUnreadableClaimIsAnError(t *testing.T) {
	dialect := dialectNamed(t, "rfc8334")
	for entry, want := range map[string]string{
		`<name>a.example</name>`:                "exists",
		`<name exists="maybe">a.example</name>`: "maybe",
		`<name exists="1"/>`:                    "names no domain",
	} {
		if _, err := dialect.Claims(replyWith(t, own(dialect, "chkData", "<cd>"+entry+"</cd>"))); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v, want one with %q", entry, err, want)
		}
	}
}

func FuzzReplies(f *testing.F) {
	for _, dialect := range dialects {
		const ref = `<phase name="a">sunrise</phase><applicationID>1</applicationID><application_id>1</application_id><id>1</id>`
		f.Add(own(dialect, "creData", ref))
		f.Add(own(dialect, "infData", ref+`<status s="pending">why</status><pvrc>c</pvrc>`+string(signedMark("a", true).XML)))
		f.Add(own(dialect, "chkData", `<cd><name exists="1">a.example</name><claimKey validatorID="v">k</claimKey></cd>`))
		if elements, err := dialect.Create(inSunrise(fullMarks(dialect.Name())...)); err == nil {
			f.Add(asInfo.Replace(xmlOf(f, elements)))
		}
	}
	f.Add(`<infData xmlns="` + ariTMCH.URI + `"><smd>` + encodeBase64(signedMark("a", true).XML) + `</smd></infData>`)
	f.Add(`<chkData xmlns="` + ariTMCH.URI + `"><cd><name claim="1">a.example</name><key>k</key></cd></chkData>`)

	f.Fuzz(func(t *testing.T, extension string) {
		response, err := eppclient.ParseResponse(replyDocument(extension))
		if err != nil {
			return
		}
		for _, dialect := range dialects {
			application, _ := dialect.Application(response)
			for _, mark := range application.Marks {
				if mark.Code != "" || isEmpty(mark) {
					t.Errorf("%s read a code or an empty mark", dialect.Name())
				}
			}
			for _, ref := range []Ref{dialect.Created(response), application.Ref} {
				if _, err := dialect.Delete(Ref{ref.Phase, "1"}); err != nil && ref.Phase != (Phase{}) {
					t.Errorf("%s read a phase that it cannot send: %v", dialect.Name(), err)
				}
			}
			claims, _ := dialect.Claims(response)
			if _, found := claims[""]; found {
				t.Errorf("%s read a claim with no name", dialect.Name())
			}
		}
	})
}
