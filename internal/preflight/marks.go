package preflight

import (
	"fmt"
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/tmch"
)

const maxLabelsListed = 40

// checkSignedMarks makes the checks of RFC 9361 section 5.2.2.
func (r *run) checkSignedMarks(c *Checked) {
	o := &c.order
	offered := o.SignedMarks
	if o.ChooseSignedMark {
		o.SignedMarks = r.chooseSignedMark(offered, o.label())
		if len(o.SignedMarks)+len(o.Marks) == 0 {
			r.flag(c, "signed_marks_wo", "Name not covered", "None of the signed marks covers %s. They cover: %s. Add its mark, or remove the name.", o.Name, listLabels(offered...))
		}
	}
	for _, mark := range o.SignedMarks {
		attribute := fmt.Sprintf("signed_marks_wo[%d]", slices.Index(offered, mark))
		if err := r.verify(mark); err != nil {
			r.flag(c, attribute, "Signed mark not valid", "Signed mark %s cannot be used for %s: %v.", mark.ID, o.Name, err)
		}
		if !mark.Covers(o.label()) {
			r.flag(c, attribute, "Name not covered", "Signed mark %s does not cover the label of %s. It covers: %s. Use one of those, or another mark.", mark.ID, o.Name, listLabels(mark))
		}
	}
}

// chooseSignedMark prefers a valid mark, so that a renewed one may lie beside the one it replaces.
func (r *run) chooseSignedMark(marks []*tmch.SignedMark, label string) []*tmch.SignedMark {
	var chosen []*tmch.SignedMark
	for _, mark := range marks {
		if !mark.Covers(label) {
			continue
		}
		if chosen = []*tmch.SignedMark{mark}; r.verify(mark) == nil {
			break
		}
	}
	return chosen
}

// verify checks each mark once, however many names it covers.
func (r *run) verify(mark *tmch.SignedMark) error {
	verdict, ok := r.verdicts[mark]
	if !ok {
		verdict = r.config.Trust.Verify(mark, r.at)
		r.verdicts[mark] = verdict
	}
	return verdict
}

func listLabels(marks ...*tmch.SignedMark) string {
	var labels []string
	total := 0
	for _, mark := range marks {
		total += len(mark.Labels)
		labels = append(labels, mark.Labels[:min(len(mark.Labels), maxLabelsListed-len(labels))]...)
	}
	switch {
	case total == 0:
		return "no label at all"
	case total > len(labels):
		return fmt.Sprintf("%s and %d more, which provider::epp::decode_smd lists", strings.Join(labels, ", "), total-len(labels))
	}
	return strings.Join(labels, ", ")
}
