package launch

import (
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// markExtensionURIs are CORE's and Tango's mark-ext-1.0.
var markExtensionURIs = []string{"http://xmlns.corenic.net/epp/mark-ext-1.0", "http://xmlns.tango-rs.net/epp/mark-ext-1.0"}

// wrappable refuses the items if the registry has no wrapper for them.
func (b *builder) wrappable(offered []string, items []info) []info {
	if firstOffered(markExtensionURIs, offered) != "" {
		return items
	}
	for _, item := range items {
		b.refuse(item.source, "has no place for this, since the registry offers neither mark-ext-1.0 nor, for an intended use, eligibility-1.0; remove it")
	}
	return nil
}

// writeAugmentedMarks puts each mark into a wrapper of its own, with all the items. With no mark, one wrapper has the items alone.
func (b *builder) writeAugmentedMarks(parent xmltree.Element, create *Create, items []info) {
	uri := firstOffered(markExtensionURIs, create.InfoExtensions)
	wrap := func(writeMark func(wrapper xmltree.Element)) {
		wrapper := xmltree.Namespace{Prefix: "ext", URI: uri}.New("augmentedMark")
		writeMark(wrapper)
		for _, item := range items {
			wrapper.AddText("applicationInfo", item.Text).SetAttr("type", item.Type)
		}
		parent.Append(wrapper)
	}
	inlineIDs := map[string]bool{}
	for i := range create.SignedMarks {
		if mark := &create.SignedMarks[i]; b.takeSignedMark(mark, false) {
			wrap(func(wrapper xmltree.Element) { b.writeSignedMark(wrapper, mark, create.InlineSignedMarks, inlineIDs) })
		}
	}
	for i := range create.Marks {
		wrap(func(wrapper xmltree.Element) { b.writeUnsignedMark(wrapper, &create.Marks[i]) })
	}
	if len(create.SignedMarks)+len(create.Marks) == 0 {
		wrap(func(xmltree.Element) {})
	}
}

func (b *builder) writeUnsignedMark(wrapper xmltree.Element, mark *Mark) {
	b.refuseIfEmpty(mark)
	b.refuseIfSet(&mark.Code, "cannot send a code together with application info; remove one of them")
	if b.take(&mark.Kind); mark.describesMark() {
		element := markNS.New("mark")
		writeRFC7848Mark(b, element, mark)
		wrapper.Append(element)
	}
}
