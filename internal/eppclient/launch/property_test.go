package launch

import (
	"encoding/base64"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
	"github.com/launchphase/terraform-provider-epp/internal/reference"
)

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func randomText(random *rand.Rand) string {
	if random.IntN(3) == 0 {
		// On either side of each length in the schemas.
		return strings.Repeat(pick(random, "a", "é"), pick(random, 1, 2, 16, 25, 50, 63, 255)+random.IntN(2))
	}
	return pick(random, "", "", " ", "a\x01", "\xff", `<a b="&">]]>`, " a \t b\n", "QUJD", "QR==", "QQ= =", "DE", "3-4", "-a", "tmch",
		"+1.5550100", "+123.12345678901234", "owner", "agent", "court", "trademark", "custom", "claims", "claims2", "registration")
}

// visit calls do for each list and each plain value in v.
func visit(v reflect.Value, name string, do func(v reflect.Value, name string)) {
	switch {
	case v.Type() == reflect.TypeFor[time.Time]() || v.Type() == reflect.TypeFor[SignedMark]():
		do(v, name)
	case v.Kind() == reflect.Struct:
		for i := range v.NumField() {
			visit(v.Field(i), v.Type().Name()+"."+v.Type().Field(i).Name, do)
		}
	case v.Kind() == reflect.Slice:
		do(v, name)
		for i := range v.Len() {
			visit(v.Index(i), name, do)
		}
	default:
		do(v, name)
	}
}

func mutate(random *rand.Rand, create *Create) {
	var places []reflect.Value
	visit(reflect.ValueOf(create).Elem(), "", func(v reflect.Value, _ string) { places = append(places, v) })
	switch v := pick(random, places...); v.Kind() {
	case reflect.String:
		v.SetString(randomText(random))
	case reflect.Bool:
		v.SetBool(!v.Bool())
	case reflect.Int64:
		v.SetInt(pick(random, 0, -1, random.Int64()))
	case reflect.Slice:
		entry := reflect.Zero(v.Type().Elem())
		if v.Len() > 0 {
			entry = v.Index(0)
		}
		v.Set(pick(random, reflect.Zero(v.Type()), reflect.Append(v, entry), reflect.Append(v, entry, entry)))
	default:
		if v.Type() == reflect.TypeFor[SignedMark]() {
			v.Set(reflect.ValueOf(signedMark(pick(random, "a", "b"), pick(random, true, false))))
		} else {
			v.Set(reflect.ValueOf(pick(random, time.Time{}, midnight, noon, midnight.AddDate(8000, 0, 0), midnight.AddDate(-2020, 0, 0))))
		}
	}
}

// randomCreate makes a few changes to a create that is valid in some dialect, mostly the given one.
func randomCreate(random *rand.Rand, dialect string) Create {
	if random.IntN(10) == 0 {
		dialect = pick(random, Names()...)
	}
	create := Create{Kind: pick(random, "", KindApplication, KindRegistration), Phase: sunrise, InlineSignedMarks: pick(random, true, false)}
	switch random.IntN(6) {
	case 0:
		create.SignedMarks = []SignedMark{signedMark("a", dialect == "draft-05")}
	case 1:
		create.Notices = []Notice{validNotice(dialect)}
	case 2:
	default:
		create.Marks = []Mark{pick(random, fullMarks(dialect)...)}
		create.Marks[0].Code = pick(random, "", secretCode)
	}
	for range random.IntN(4) {
		mutate(random, &create)
	}
	return create
}

// missingValues returns what is in a create and not in its frame, but for what a dialect is documented to imply.
func missingValues(t *testing.T, dialect string, create Create, frame []byte) []string {
	root, err := xmltree.Parse(frame)
	if err != nil {
		t.Fatal(err)
	}
	var sent, missing []string
	root.Child("command").Child("extension").Walk(func(element xmltree.Element) bool {
		if len(element.Elements()) == 0 {
			sent = append(sent, element.Text())
		}
		for _, name := range []string{"name", "type", "validatorID", "entitlement", "x", "preValidated"} {
			sent = append(sent, element.Attr(name))
		}
		return true
	})
	labelOnly := dialect != "rfc8334" && create.Kind == KindRegistration && (dialect != "draft-05" || !create.hasEvidence())
	visit(reflect.ValueOf(create), "", func(v reflect.Value, name string) {
		spellings := []string{xmltree.Token(fmt.Sprint(v.Interface()))}
		switch value := v.Interface().(type) {
		case time.Time:
			spellings = []string{xmltree.FormatTime(value), strings.TrimSuffix(xmltree.FormatTime(value), "T00:00:00.000Z")}
		case SignedMark:
			encoded := base64.StdEncoding.EncodeToString(value.XML)
			if strings.Contains(string(frame), string(value.XML)) || strings.Contains(strings.ReplaceAll(string(frame), "\n", ""), encoded) {
				return
			}
		case string:
			if name == "Mark.Labels" {
				spellings = append(spellings, strings.TrimSuffix(eppclient.CanonicalName(spellings[0]+".example"), ".example"))
			}
		}
		switch {
		case v.IsZero() || v.Kind() == reflect.Slice || name == "Create.InlineSignedMarks" || name == "Create.InfoExtensions":
		case name == "Mark.Kind" && (dialect == "rfc8334" || spellings[0] == "trademark"):
		case dialect != "rfc8334" && (name == "Create.Kind" || name == "Notice.ValidatorID" && spellings[0] == "tmch"):
		case name == "Create.Kind" && create.Kind == KindRegistration && len(sent) == 0:
		case labelOnly && strings.HasPrefix(name, "Phase."):
		default:
			if i := slices.IndexFunc(sent, func(text string) bool { return slices.Contains(spellings, text) }); i >= 0 {
				sent = slices.Delete(sent, i, i+1)
			} else {
				missing = append(missing, name)
			}
		}
	})
	return missing
}

func TestACreateIsRefusedOrSentWhole(t *testing.T) {
	const rounds = 1500
	for seed, dialect := range dialects {
		t.Run(dialect.Name(), func(t *testing.T) {
			random := rand.New(rand.NewPCG(uint64(seed), 8334))
			var frames [][]byte
			for range rounds {
				create := randomCreate(random, dialect.Name())
				elements, err := dialect.Create(create)
				if err != nil {
					if len(FieldErrors(err)) == 0 {
						t.Fatalf("%v names no attribute", err)
					}
					continue
				}
				frame, err := eppclient.DomainCreate{Name: "acme.example"}.Command().With(elements...).XML("ABC-1")
				if err != nil {
					t.Fatalf("%+v: %v", create, err)
				}
				if missing := missingValues(t, dialect.Name(), create, frame); len(missing) > 0 {
					t.Fatalf("%v of %+v are not in %s", missing, create, frame)
				}
				frames = append(frames, frame)
			}
			if len(frames) < rounds/10 || len(frames) > rounds*9/10 {
				t.Errorf("%d of %d creates passed, which leaves one side untested", len(frames), rounds)
			}
			t.Run("valid", func(t *testing.T) { reference.Validate(t, reference.SchemaFor(dialect.Name()), frames...) })
		})
	}
}
