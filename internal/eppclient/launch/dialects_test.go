package launch

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

func TestDetectTakesTheFirstThatIsOffered(t *testing.T) {
	var greeting eppclient.Greeting
	greeting.Extensions = []string{markNS.URI, ariTMCH.URI}
	if dialect, found := Detect(greeting); found {
		t.Errorf("found %s", dialect.Name())
	}
	for _, name := range []string{"draft-00", "core", "ari", "rfc8334"} {
		greeting.Extensions = append(greeting.Extensions, dialectNamed(t, name).Namespaces()[0])
		if dialect, found := Detect(greeting); !found || dialect.Name() != name {
			t.Errorf("%v gives %v, want %s", greeting.Extensions, dialect, name)
		}
	}
	if _, found := ByName("auto"); found {
		t.Error("auto is no dialect")
	}
}

func TestFieldErrorsUnpacksWrappedAndJoined(t *testing.T) {
	first, second := &FieldError{Attribute: "a"}, &FieldError{Attribute: "b"}
	got := FieldErrors(fmt.Errorf("filing: %w", errors.Join(first, errors.New("other"), errors.Join(second))))
	if len(got) != 2 || got[0] != first || got[1] != second || FieldErrors(nil) != nil {
		t.Errorf("got %v", got)
	}
}

func TestCommandsThatADialectCannotExpress(t *testing.T) {
	type build func(Dialect) ([]xmltree.Element, error)
	claims := func(form ClaimsForm, phase Phase) build {
		return func(d Dialect) ([]xmltree.Element, error) { return d.ClaimsCheck(form, phase) }
	}
	update := func(ref Ref) build { return func(d Dialect) ([]xmltree.Element, error) { return d.Update(ref) } }
	const id = "application_id"

	for _, test := range []struct {
		name  string
		build build
		// want has the faults in rfc8334, draft-05, draft-00, ari and core.
		want [5]string
	}{
		{"update", update(Ref{sunrise, "1"}), [5]string{}},
		{"update with no ID", update(Ref{Phase: sunrise}), [5]string{id, id, id, id, id}},
		{"update with a blank ID", update(Ref{sunrise, " "}), [5]string{id, id, id, id, id}},
		{"update with a long ID", update(Ref{sunrise, strings.Repeat("1", 26)}), [5]string{2: id}},
		{"update with no phase", update(Ref{ApplicationID: "1"}), [5]string{"phase", "phase"}},
		{"update in a sub-phase", update(Ref{Phase{"sunrise", "a"}, "1"}), [5]string{"", "", "phase_name", "phase_name", "phase_name"}},
		{"update in the unnamed phase that a registry answered", update(Ref{Phase{Value: "custom"}, "1"}), [5]string{}},
		{"delete with no ID", func(d Dialect) ([]xmltree.Element, error) { return d.Delete(Ref{Phase: sunrise}) }, [5]string{id, id, id, id, id}},
		{"info with no ID", func(d Dialect) ([]xmltree.Element, error) { return d.Info(Ref{Phase: sunrise}, false) }, [5]string{"", "", id, id, id}},
		{"allocate", func(d Dialect) ([]xmltree.Element, error) { return d.Allocate(Ref{ApplicationID: "1"}) },
			[5]string{"allocate", "allocate", "allocate", "", "allocate"}},
		{"claims check", claims(FormClaims, Phase{}), [5]string{2: "form", 4: "form"}},
		{"claims check in a phase", claims(FormClaims, sunrise), [5]string{"", "phase", "form", "phase", "form"}},
		{"claims check in a sub-phase", claims(FormClaims, Phase{Name: "a"}), [5]string{"", "", "form", "phase_name", "form"}},
		{"trademark check", claims(FormTrademark, Phase{}), [5]string{"", "form", "form", "form", "form"}},
		{"trademark check in a phase", claims(FormTrademark, sunrise), [5]string{"phase", "form", "form", "form", "form"}},
		{"availability check", func(d Dialect) ([]xmltree.Element, error) { return d.AvailabilityCheck(sunrise) },
			[5]string{"", "phase", "phase", "phase", "phase"}},
	} {
		t.Run(test.name, func(t *testing.T) {
			for i, name := range []string{"rfc8334", "draft-05", "draft-00", "ari", "core"} {
				elements, err := test.build(dialectNamed(t, name))
				wantFaults(t, name, elements, err, test.want[i])
				if err == nil && len(elements) != 1 {
					t.Errorf("%s: %d elements", name, len(elements))
				}
			}
		})
	}
}

func TestAvailabilityInNoPhaseIsAPlainCheck(t *testing.T) {
	for _, dialect := range dialects {
		if elements, err := dialect.AvailabilityCheck(Phase{}); len(elements) > 0 || err != nil {
			t.Errorf("%s: %s, %v", dialect.Name(), xmlOf(t, elements), err)
		}
	}
}

func TestARIAsksForTheSignedMarkOfAnApplication(t *testing.T) {
	elements, err := dialectNamed(t, "ari").Info(Ref{ApplicationID: "1"}, true)
	if got := xmlOf(t, elements); err != nil || !strings.Contains(got, "<app:id>1</app:id></app:info><tmch:info ") {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestStatuses(t *testing.T) {
	for _, test := range []struct {
		words          string
		want           Status
		awaitsAllocate bool
	}{
		{"applied", PendingValidation, false},
		{"pending valid", Validated, false},
		{"contestedPendingResolution", PendingAllocation, false},
		{"valid pendingAllocation updateProhibited", PendingAllocation, true},
		{"pendingAllocation allocated", Allocated, false},
		{"pendingAllocation unallocatedReleased", Rejected, false},
		{"invalid Cancelled", Rejected, false},
		{"pendingOutcome", Custom, false},
	} {
		var statuses []RegistryStatus
		for word := range strings.FieldsSeq(test.words) {
			statuses = append(statuses, RegistryStatus{Value: word})
		}
		if got := Summarize(statuses); got != test.want {
			t.Errorf("%s gives %s, want %s", test.words, got, test.want)
		}
		for _, dialect := range dialects {
			if got := dialect.AwaitsAllocate(statuses); got != (test.awaitsAllocate && dialect.Name() == "ari") {
				t.Errorf("%s: AwaitsAllocate(%s) is %t", dialect.Name(), test.words, got)
			}
		}
	}
}
