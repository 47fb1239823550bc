package preflight

import (
	"fmt"
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/dnsname"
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
	if covering := coveringIDs(offered, o.label()); o.ChooseSignedMark && len(covering) > 1 {
		c.Problems.Warn("signed_marks_wo", "Several signed marks cover the name", "%s is filed with the signed mark %s, the first valid one of %s. To use another, put it first.",
			o.Name, o.SignedMarks[0].ID, strings.Join(covering, ", "))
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

func coveringIDs(marks []*tmch.SignedMark, label string) []string {
	var ids []string
	for _, mark := range marks {
		if mark.Covers(label) && !slices.Contains(ids, mark.ID) {
			ids = append(ids, mark.ID)
		}
	}
	return ids
}

// HasOtherSignedMarks reports whether the name would now be filed with other signed marks than those among the IDs that it was filed with.
func (e Evidence) HasOtherSignedMarks(name string, filedWith []string) bool {
	unsigned := Evidence{Marks: e.Marks}.MarkIDs()
	signed := slices.DeleteFunc(slices.Clone(filedWith), func(id string) bool { return slices.Contains(unsigned, id) })
	if !e.ChooseSignedMark {
		offered := Evidence{SignedMarks: e.SignedMarks}.MarkIDs()
		return !slices.Equal(slices.Sorted(slices.Values(offered)), slices.Sorted(slices.Values(signed)))
	}
	covering := coveringIDs(e.SignedMarks, dnsname.Label(name))
	if len(signed) == 0 {
		return len(covering) > 0
	}
	return !slices.Contains(covering, signed[0])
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
