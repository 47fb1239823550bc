package launch

import (
	"reflect"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

func (c Create) hasEvidence() bool { return len(c.SignedMarks)+len(c.Marks)+len(c.Notices) > 0 }

// describesMark reports whether the entry is more than a code.
func (m Mark) describesMark() bool {
	m.Code, m.ValidatorID = "", ""
	if m.Kind == Trademark {
		m.Kind = ""
	}
	return inputs{}.add(reflect.ValueOf(&m).Elem(), "").set
}

func (b *builder) refuseIfEmpty(mark *Mark) {
	if mark.Code == "" && !mark.describesMark() {
		b.refuse(mark, "needs code_wo or the fields of a mark in each entry; set them or remove the entry")
	}
}

// oneSortOf is an XSD choice between lists of evidence. It refuses all that are set but the first.
func (b *builder) oneSortOf(lists ...address) {
	var first address
	for _, list := range lists {
		if first != nil {
			b.refuseIfSet(list, "cannot send this together with "+b.inputs[first].path+"; remove one of them")
		} else if b.isSet(list) {
			first = list
		}
	}
}

// checked is a field that has no place in the XML, but decides whether the rest may be sent.
func checked(check func(*builder)) field {
	return field{write: func(b *builder, _ xmltree.Element) { check(b) }, read: func(xmltree.Element) {}}
}

// kindless is the kind of a mark in a dialect that has only one.
func kindless(mark *Mark) field {
	return checked(func(b *builder) {
		b.refuseIfEmpty(mark)
		if b.take(&mark.Kind); mark.Kind != "" && mark.Kind != Trademark {
			b.refuse(&mark.Kind, "has no kinds of mark but trademark; remove it")
		}
	})
}

// impliedTMCH is the validator of a notice in a dialect that knows only the TMCH.
func impliedTMCH(notice *Notice) field {
	return checked(func(b *builder) { b.text(&notice.ValidatorID, oneOf("tmch")) })
}
