package launch

import (
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// eligibilityURIs are CORE's and Tango's eligibility-1.0.
var eligibilityURIs = []string{"http://xmlns.corenic.net/epp/eligibility-1.0", "http://xmlns.tango-rs.net/epp/eligibility-1.0"}

const intendedUse = "intended-use"

// eligibilityFor sends the intended use, or else the plain text, if the registry takes it. It returns the items that are left.
func eligibilityFor(offered []string, items []info) ([]xmltree.Element, []info) {
	uri := firstOffered(eligibilityURIs, offered)
	i := slices.IndexFunc(items, func(item info) bool { return item.Type == intendedUse })
	if i < 0 {
		i = slices.IndexFunc(items, func(item info) bool { return item.Type == "" })
	}
	if uri == "" || i < 0 {
		return nil, items
	}
	create := xmltree.Namespace{Prefix: "el", URI: uri}.New("create")
	create.AddText("intendedUse", items[i].Text)
	return []xmltree.Element{create}, slices.Delete(items, i, i+1)
}
