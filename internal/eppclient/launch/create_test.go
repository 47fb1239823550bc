package launch

import (
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
)

func inSunrise(marks ...Mark) Create {
	return Create{Kind: KindApplication, Phase: sunrise, Marks: marks}
}

func changed(kind MarkKind, change func(*Mark)) Create {
	mark := fullMark(kind)
	change(&mark)
	return inSunrise(mark)
}

func signedBy(marks ...SignedMark) Create { return Create{Phase: sunrise, SignedMarks: marks} }

func inline(marks ...SignedMark) Create {
	return Create{Phase: sunrise, SignedMarks: marks, InlineSignedMarks: true}
}

func noticed(notices ...Notice) Create { return Create{Phase: Phase{Value: "open"}, Notices: notices} }

func under(prefix, attributes string) string {
	return prefix + strings.Join(strings.Fields(attributes), " "+prefix) + " "
}

func TestCreateNamesEachAttributeAtFault(t *testing.T) {
	modern, legacy, code := signedMark("a", false), signedMark("a", true), Mark{Code: secretCode}
	notice, oldNotice, long := validNotice("ari"), validNotice("draft-05"), strings.Repeat("Secret", 43)
	sharedHolder := []Party{{Name: "Domain Administrator", Role: "owner"}}

	type fault struct {
		name   string
		create Create
		want   string
	}
	for dialect, faults := range map[string][]fault{
		"rfc8334": {
			{"no phase", Create{Kind: KindApplication}, "phase"},
			{"a notice with no phase", Create{Kind: KindRegistration, Notices: []Notice{notice}}, "phase"},
			{"an unknown phase", Create{Phase: Phase{Value: "claims1"}}, "phase"},
			{"a custom phase with no name", Create{Phase: Phase{Value: "custom"}}, "phase_name"},
			{"a name with no phase", Create{Kind: KindRegistration, Phase: Phase{Name: "early"}}, "phase phase_name"},
			{"an unknown kind", Create{Kind: "reservation", Phase: sunrise}, "kind"},
			{"application info", Create{Kind: KindRegistration, ApplicationInfo: "shop"}, "application_info"},
			{"both sorts of mark", Create{Phase: sunrise, SignedMarks: []SignedMark{modern}, Marks: []Mark{code}}, "marks"},
			{"a legacy or empty signed mark", signedBy(modern, legacy, SignedMark{}), "signed_marks_wo[1] signed_marks_wo[2]"},
			{"one XML ID twice inline", inline(modern, signedMark("b", false), modern), "signed_marks_wo[2]"},
			{"no signed mark inline", inline(SignedMark{XML: []byte("<Secret")}, SignedMark{XML: []byte("<Secret/>")}), "signed_marks_wo[0] signed_marks_wo[1]"},
			{"an empty entry", inSunrise(code, Mark{Kind: Trademark, Labels: []string{}}), "marks[1]"},
			{"a code that XML cannot carry", inSunrise(Mark{Code: "Secret\x00"}, Mark{Code: " \n"}), "marks[0].code_wo marks[1].code_wo"},
			{"a validator with no code", changed(Court, func(m *Mark) { m.ValidatorID = "tmch" }), "marks[0].validator_id"},
			{"an unknown kind of mark", changed(Court, func(m *Mark) { m.Kind = "patent" }), "marks[0].kind"},
			{"a bare trademark", inSunrise(Mark{Name: "Acme"}), under("marks[0].", "id holders jurisdiction goods_and_services number registered_at")},
			{"a bare treaty", inSunrise(Mark{Kind: TreatyOrStatute}),
				under("marks[0].", "id name holders protections goods_and_services number protected_at title executed_at")},
			{"a bare court", inSunrise(Mark{Kind: Court}), under("marks[0].", "id name holders goods_and_services number protected_at jurisdiction court_name")},
			{"bare parties", changed(Trademark, func(m *Mark) { m.Holders, m.Contacts = []Party{{}}, []Party{{}} }),
				under("marks[0].holders[0].", "name street city country_code") + under("marks[0].contacts[0].", "name street city country_code voice email")},
			{"fields of another kind", changed(Trademark, func(m *Mark) { m.Kind, m.ProtectedAt, m.CourtName = Court, noon, "High Court" }),
				under("marks[0].", "classes application_number applied_at registered_at expires_at")},
			{"fields of another dialect", changed(Trademark, func(m *Mark) {
				m.Region, m.Entitlement, m.Issuer, m.Type, m.PreValidated, m.EffectiveAt = "Bern", "owner", "Office", "word", true, noon
			}), under("marks[0].", "region entitlement issuer type pre_validated effective_at")},
			{"patterns", changed(TreatyOrStatute, func(m *Mark) {
				m.ID, m.Labels, m.Protections[0].Rulings[1], m.ExecutedAt = "17", []string{"acme", "acme.example", ""}, "ITA", noon.AddDate(9000, 0, 0)
			}), under("marks[0].", "id labels[1] labels[2] protections[0].rulings[1] executed_at")},
			{"a party's patterns", changed(Trademark, func(m *Mark) {
				holder := &m.Holders[0]
				holder.Role, holder.Voice.Number, holder.Fax.Number, m.Contacts[0].Role = "agent", "555 0100", "", "licensee"
				holder.Address.Street, holder.Address.PostalCode = []string{"a", "b", "c", "d"}, strings.Repeat("1", 17)
			}), under("marks[0].holders[0].", "entitlement voice fax_extension street[3] postal_code") + "marks[0].contacts[0].type"},
			{"a bare notice", noticed(notice, Notice{Source: "192.0.2.1"}), under("notices[1].", "id not_after accepted_at source")},
		},
		"draft-05": {
			{"no evidence", inSunrise(), "phase"},
			{"an application with no evidence", Create{Kind: KindApplication, Phase: Phase{Value: "open"}}, "phase"},
			{"a landrush registration with no evidence", Create{Kind: KindRegistration, Phase: Phase{Value: "landrush"}}, "phase"},
			{"the RFC's phase", Create{Phase: Phase{Value: "claims"}, Notices: []Notice{oldNotice}}, "phase"},
			{"a modern signed mark", signedBy(legacy, modern), "signed_marks_wo[1]"},
			{"a mix", Create{Phase: sunrise, SignedMarks: []SignedMark{legacy}, Marks: []Mark{code}, Notices: []Notice{oldNotice}}, "marks notices"},
			{"two notices", noticed(oldNotice, oldNotice), "notices[1]"},
			{"the RFC's notice", noticed(Notice{ID: "notice-1", ValidatorID: "other", NotAfter: noon}), under("notices[0].", "id validator_id not_after accepted_at source")},
			{"a code that is not base64", inSunrise(Mark{Code: "Secret-1", ValidatorID: "tmch"}), "marks[0].code_wo marks[0].validator_id"},
			{"a time of day", inSunrise(Mark{RegisteredAt: noon, ExpiresAt: midnight.Add(time.Nanosecond)}), "marks[0].registered_at marks[0].expires_at"},
			{"the RFC's mark", inSunrise(Mark{Kind: Court, GoodsAndServices: "Anvils", Contacts: []Party{{}, {}}}), under("marks[0].", "kind goods_and_services contacts[1]")},
			{"a list that two marks share", inSunrise(Mark{Holders: sharedHolder}, Mark{Holders: sharedHolder}),
				"marks[0].holders[0].entitlement marks[1].holders[0].entitlement"},
		},
		"draft-00": {
			{"the phase", Create{Phase: Phase{Value: strings.Repeat("p", 26), Name: "early"}}, "phase phase_name"},
			{"other evidence", Create{SignedMarks: []SignedMark{modern}, Notices: []Notice{notice}, ApplicationInfo: "shop"}, "signed_marks_wo notices application_info"},
			{"two marks", inSunrise(code, code), "marks[1]"},
			{"lengths", inSunrise(Mark{Code: long, Name: long, Number: long, Entitlement: long[:51], Jurisdiction: "CHE"}),
				under("marks[0].", "code_wo name number entitlement jurisdiction")},
			{"other fields", inSunrise(Mark{Labels: []string{"acme"}, Holders: sharedHolder}), "marks[0].labels marks[0].holders"},
			{"a registration with a mark", Create{Kind: KindRegistration, Phase: sunrise, Marks: []Mark{code}}, "marks"},
		},
		"core": {
			{"lengths", Create{ApplicationInfo: long, Marks: []Mark{{Issuer: "ab"}, {Issuer: long[:17], Type: long, Region: long}}},
				"application_info marks[0].issuer " + under("marks[1].", "issuer type region")},
			{"a time of day, and other fields", inSunrise(Mark{RegisteredAt: noon, Classes: []int64{0}}, Mark{}), "marks[0].registered_at marks[0].classes marks[1]"},
			{"a registration with evidence", Create{Kind: KindRegistration, Marks: []Mark{code}, ApplicationInfo: "shop"}, "marks application_info"},
		},
		"ari": {
			{"no phase", Create{Kind: KindApplication}, "phase"},
			{"a sub-phase", Create{Kind: KindRegistration, Phase: Phase{Value: "claims", Name: "early"}}, "phase_name"},
			{"marks", inSunrise(code), "marks"},
			{"signed marks", signedBy(legacy, modern), "signed_marks_wo[0] signed_marks_wo[1]"},
			{"a mix", Create{SignedMarks: []SignedMark{modern}, Notices: []Notice{notice}}, "notices"},
			{"notices", noticed(Notice{ID: "n", ValidatorID: "other", AcceptedAt: noon, Source: "192.0.2.1"}, notice),
				under("notices[0].", "validator_id not_after source") + "notices[1]"},
		},
	} {
		for _, fault := range faults {
			t.Run(dialect+"/"+fault.name, func(t *testing.T) {
				elements, err := dialectNamed(t, dialect).Create(fault.create)
				wantFaults(t, dialect, elements, err, fault.want)
			})
		}
	}
}

func TestRegistrationsThatNeedNoExtension(t *testing.T) {
	labels := map[string]Phase{"draft-05": {Value: "claims1", Name: "early"}, "draft-00": {Value: "open"}, "core": {Value: "open"}, "ari": {Value: "claims"}}
	for _, name := range Names() {
		for _, phase := range []Phase{{}, labels[name]} {
			elements, err := dialectNamed(t, name).Create(Create{Kind: KindRegistration, Phase: phase, InlineSignedMarks: true})
			if err != nil || len(elements) > 0 {
				t.Errorf("%s in phase %q: %s, %v", name, phase, xmlOf(t, elements), err)
			}
		}
	}
}

func TestCreateWrites(t *testing.T) {
	mark := signedMark("a", false)
	tokyoMidnight := time.Date(2020, 3, 4, 0, 0, 0, 0, time.FixedZone("", 9*60*60))
	for _, test := range []struct {
		name, dialect string
		create        Create
		want          string
	}{
		{"the type", "rfc8334", Create{Kind: KindRegistration, Phase: Phase{Value: "claims"}}, `launch-1.0" type="registration"><launch:phase>claims<`},
		{"A-labels", "rfc8334", changed(Court, func(m *Mark) { m.Labels = []string{"Straße"} }), "<mark:label>xn--strae-oqa<"},
		{"both region arguments", "rfc8334", changed(Court, func(m *Mark) { m.Region = "Zug" }), "<mark:region>Zug</mark:region><mark:region>Bern<"},
		{"instants in UTC", "rfc8334", changed(Court, func(m *Mark) { m.ProtectedAt = tokyoMidnight }), ">2020-03-03T15:00:00.000Z<"},
		{"a code alone, whatever the default kind", "rfc8334", inSunrise(Mark{Code: "c\n", Kind: Trademark}), "<launch:code>c</launch:code></launch:codeMark>"},
		{"the signed bytes", "rfc8334", inline(mark), string(mark.XML)},
		{"base64 in lines", "ari", inline(mark), "<tmch:smd>" + encodeBase64(mark.XML[:57]) + "\n"},
		{"a date in its own zone", "core", inSunrise(Mark{RegisteredAt: tokyoMidnight}), `preValidated="false"><lp:claimRegDate>2020-03-04<`},
		{"a date in UTC", "core", inSunrise(Mark{RegisteredAt: midnight.In(time.FixedZone("", -60*60))}), ">2020-03-04<"},
		{"a length in characters", "core", Create{ApplicationInfo: strings.Repeat("é", 255)}, strings.Repeat("é", 255)},
		{"a bare application", "draft-00", Create{Kind: KindApplication}, `launchphase-1.0"/>`},
		{"no empty address", "draft-05", inSunrise(Mark{Holders: []Party{{Name: "A", Address: eppclient.Address{Street: []string{}}}}}), "A</mark:name></mark:owner>"},
	} {
		t.Run(test.name, func(t *testing.T) {
			elements, err := dialectNamed(t, test.dialect).Create(test.create)
			if got := xmlOf(t, elements); err != nil || !strings.Contains(got, test.want) {
				t.Errorf("got %s, %v; want it to hold %s", got, err, test.want)
			}
		})
	}
}

func TestMarksComeBackAsTheyWereSentButForTheCode(t *testing.T) {
	for _, name := range []string{"rfc8334", "draft-05", "draft-00", "core"} {
		dialect, marks := dialectNamed(t, name), fullMarks(name)
		marks[0].Code = secretCode
		elements, err := dialect.Create(inSunrise(marks...))
		if err != nil || !strings.Contains(xmlOf(t, elements), secretCode) {
			t.Fatalf("%s: the code was not sent: %v", name, err)
		}
		application, _ := dialect.Application(replyWith(t, asInfo.Replace(xmlOf(t, elements))))
		if diff := cmp.Diff(fullMarks(name), application.Marks); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

func BenchmarkCreate(b *testing.B) {
	dialect := dialectNamed(b, "rfc8334")
	for name, create := range map[string]Create{"signed mark": signedBy(signedMark("a", false)), "mark": inSunrise(fullMark(Trademark))} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := dialect.Create(create); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
