package launch

import (
	"cmp"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// draft05 is draft-tan-epp-launchphase-05.
type draft05 struct{ launch10 }

func newDraft05() draft05 {
	return draft05{newLaunch10("draft-05", "sunrise", "landrush", "claims1", "claims2", "open", "custom")}
}

// Create cannot say whether it means an application or a registration: the registry decides (section 3.3).
func (d draft05) Create(create Create) ([]xmltree.Element, error) {
	b := d.newCreate(&create)
	if !create.hasEvidence() {
		// In these phases a name that has no claim is registered by a plain create.
		firstCome := create.Phase == Phase{} || slices.Contains([]string{"claims1", "claims2", "open"}, create.Phase.Value)
		if create.Kind == KindRegistration && firstCome {
			b.take(&create.Phase)
			return b.finish()
		}
	}
	element := d.writePhase(b, launchNS.New("create"), &create.Phase)
	if !create.hasEvidence() {
		b.refuse(&create.Phase.Value, "cannot file in this phase without evidence; set signed_marks_wo, marks or notices")
	}
	b.oneSortOf(&create.SignedMarks, &create.Marks, &create.Notices)
	b.writeSignedMarks(element, &create, true)
	return b.finish(b.write(element,
		codeMarks(&create.Marks, draft05Code, writeFlatMark),
		repeated("notice", &create.Notices, 1, draft05Notice),
	))
}

func draft05Code(mark *Mark) field { return text("code", &mark.Code, base64Text) }

func draft05Notice(notice *Notice) []field {
	return []field{
		impliedTMCH(notice),
		required(text("noticeID", &notice.ID, base64Text)),
		required(instant("timestamp", &notice.AcceptedAt)),
		required(text("source", &notice.Source)),
	}
}

// Info has no way to ask for the marks, which the registry sends unasked.
func (d draft05) Info(ref Ref, _ bool) ([]xmltree.Element, error) {
	return d.info(launchNS.New("info"), ref)
}

func (d draft05) ClaimsCheck(form ClaimsForm, phase Phase) ([]xmltree.Element, error) {
	if form != FormClaims {
		return nil, d.noSuchCheck(form)
	}
	phase.Value = cmp.Or(phase.Value, "claims1")
	if predicate := oneOf("claims1", "claims2")(phase.Value); predicate != "" {
		return nil, newFieldError(d.name, "phase", predicate)
	}
	return d.check(launchNS.New("check"), phase)
}
