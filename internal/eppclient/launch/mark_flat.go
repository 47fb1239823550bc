package launch

import "github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"

// flatMarkFields are the mark of draft-tan-epp-launchphase-05 section 2.5, all of which are optional.
func flatMarkFields(mark *Mark) []field {
	party := func(party *Party) []field { return partyFields(party) }
	return []field{
		kindless(mark),
		text("id", &mark.ID),
		text("name", &mark.Name),
		texts("label", &mark.Labels, unbounded, atMost(255)),
		text("issuer", &mark.Issuer),
		text("number", &mark.Number),
		text("type", &mark.Type),
		integers("class", &mark.Classes),
		text("entitlement", &mark.Entitlement),
		date("regDate", &mark.RegisteredAt),
		date("effectiveDate", &mark.EffectiveAt),
		date("exDate", &mark.ExpiresAt),
		text("country", &mark.Jurisdiction, countryCode),
		text("region", &mark.Region),
		repeated("owner", &mark.Holders, 1, party),
		repeated("contact", &mark.Contacts, 1, party),
	}
}

func writeFlatMark(b *builder, element xmltree.Element, mark *Mark) {
	b.write(element, flatMarkFields(mark)...)
}

func readFlatMark(element xmltree.Element) []Mark {
	var mark Mark
	if read(element, flatMarkFields(&mark)...); isEmpty(mark) {
		return nil
	}
	return []Mark{mark}
}
