package launch

import (
	"cmp"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// rfc8334 is the standard, with the marks of RFC 7848.
type rfc8334 struct{ launch10 }

func newRFC8334() rfc8334 {
	return rfc8334{newLaunch10("rfc8334", "sunrise", "landrush", "claims", "open", "custom")}
}

// Create has the four forms of section 3.3, which differ only in what they leave out.
func (d rfc8334) Create(create Create) ([]xmltree.Element, error) {
	b := d.newCreate(&create)
	items := b.infoItems(&create)
	eligibility, items := eligibilityFor(create.InfoExtensions, items)
	items = b.wrappable(create.InfoExtensions, items)
	if create.Kind == KindRegistration && create.Phase == (Phase{}) && !create.hasEvidence() && len(items) == 0 {
		return b.finish(eligibility...)
	}
	element := d.writePhase(b, launchNS.New("create").SetAttr("type", string(create.Kind)), &create.Phase)
	b.oneSortOf(&create.SignedMarks, &create.Marks)
	if len(items) > 0 {
		b.writeAugmentedMarks(element, &create, items)
	} else {
		b.writeSignedMarks(element, &create, false)
		b.write(element, codeMarks(&create.Marks, rfc8334Code, writeRFC7848Mark))
	}
	b.write(element, repeated("notice", &create.Notices, unbounded, rfc8334Notice))
	return b.finish(append([]xmltree.Element{element}, eligibility...)...)
}

func rfc8334Code(mark *Mark) field {
	return qualified("code", &mark.Code, attribute("validatorID", &mark.ValidatorID))
}

func rfc8334Notice(notice *Notice) []field {
	return []field{
		required(qualified("noticeID", &notice.ID, attribute("validatorID", &notice.ValidatorID))),
		required(instant("notAfter", &notice.NotAfter)),
		required(instant("acceptedDate", &notice.AcceptedAt)),
	}
}

func (d rfc8334) Info(ref Ref, includeMarks bool) ([]xmltree.Element, error) {
	element := launchNS.New("info")
	if includeMarks {
		element.SetAttr("includeMark", "true")
	}
	return d.info(element, ref)
}

// ClaimsCheck sends the type even where it is the default, since some registries refuse a check without it.
func (d rfc8334) ClaimsCheck(form ClaimsForm, phase Phase) ([]xmltree.Element, error) {
	element := launchNS.New("check").SetAttr("type", string(form))
	switch form {
	case FormClaims:
		phase.Value = cmp.Or(phase.Value, "claims")
		return d.check(element, phase)
	case FormTrademark:
		return newBuilder(d.name, &phase, "phase").finish(element)
	}
	return nil, d.noSuchCheck(form)
}

func (d rfc8334) AvailabilityCheck(phase Phase) ([]xmltree.Element, error) {
	if phase == (Phase{}) {
		return nil, nil
	}
	return d.check(launchNS.New("check").SetAttr("type", "avail"), phase)
}
