package launch

import (
	"cmp"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/dnsname"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

var (
	markNS = xmltree.Namespace{Prefix: "mark", URI: "urn:ietf:params:xml:ns:mark-1.0"}
	markID = matches(`[0-9]+-[0-9]+`, "needs two numbers and a hyphen here, as in 1234-2: the mark's and its issuer's")
)

// markKinds are the children of <mark:mark> (RFC 7848 section 2.2).
var markKinds = []struct {
	kind MarkKind
	tag  string
	// particulars follow the fields that all kinds have.
	particulars func(*Mark) []field
}{
	{Trademark, "trademark", trademarkFields},
	{TreatyOrStatute, "treatyOrStatute", treatyFields},
	{Court, "court", courtFields},
}

func writeRFC7848Mark(b *builder, element xmltree.Element, mark *Mark) {
	for _, sort := range markKinds {
		if sort.kind == cmp.Or(mark.Kind, Trademark) {
			b.write(element.Add(sort.tag), append(sharedMarkFields(mark), sort.particulars(mark)...)...)
			return
		}
	}
	b.refuse(&mark.Kind, "takes only one of these here: trademark, treaty_or_statute, court")
	b.take(mark)
}

func readRFC7848Marks(element xmltree.Element) []Mark {
	var marks []Mark
	for _, sort := range markKinds {
		for _, child := range element.Children(sort.tag) {
			mark := Mark{Kind: sort.kind}
			read(child, append(sharedMarkFields(&mark), sort.particulars(&mark)...)...)
			marks = append(marks, mark)
		}
	}
	return marks
}

func sharedMarkFields(mark *Mark) []field {
	return []field{
		required(text("id", &mark.ID, markID)),
		required(text("markName", &mark.Name)),
		required(repeated("holder", &mark.Holders, unbounded, holderFields)),
		repeated("contact", &mark.Contacts, unbounded, contactFields),
	}
}

func trademarkFields(mark *Mark) []field {
	return []field{
		required(text("jurisdiction", &mark.Jurisdiction, countryCode)),
		integers("class", &mark.Classes),
		aLabels(&mark.Labels),
		required(text("goodsAndServices", &mark.GoodsAndServices)),
		text("apId", &mark.ApplicationNumber),
		instant("apDate", &mark.AppliedAt),
		required(text("regNum", &mark.Number)),
		required(instant("regDate", &mark.RegisteredAt)),
		instant("exDate", &mark.ExpiresAt),
	}
}

func treatyFields(mark *Mark) []field {
	return slices.Concat(
		[]field{required(repeated("protection", &mark.Protections, unbounded, protectionFields))},
		protectedMarkFields(mark),
		[]field{required(text("title", &mark.Title)), required(instant("execDate", &mark.ExecutedAt))},
	)
}

func courtFields(mark *Mark) []field {
	return append(protectedMarkFields(mark),
		required(text("cc", &mark.Jurisdiction, countryCode)),
		writeOnly(text("region", &mark.Region)),
		texts("region", &mark.Regions, unbounded),
		required(text("courtName", &mark.CourtName)),
	)
}

// protectedMarkFields are those that a treaty's mark and a court's have in common.
func protectedMarkFields(mark *Mark) []field {
	return []field{
		aLabels(&mark.Labels),
		required(text("goodsAndServices", &mark.GoodsAndServices)),
		required(text("refNum", &mark.Number)),
		required(instant("proDate", &mark.ProtectedAt)),
	}
}

func protectionFields(protection *Protection) []field {
	return []field{
		required(text("cc", &protection.CountryCode, countryCode)),
		text("region", &protection.Region),
		texts("ruling", &protection.Rulings, unbounded, countryCode),
	}
}

func aLabels(labels *[]string) field {
	return repeated("label", labels, unbounded, func(label *string) []field {
		entry := content(label)
		entry.write = func(b *builder, element xmltree.Element) {
			ascii, err := dnsname.LabelToASCII(b.text(label))
			if err != nil {
				b.refuse(label, "needs one label of a domain name here, but "+err.Error())
			}
			element.SetText(ascii)
		}
		return []field{entry}
	})
}

func holderFields(holder *Party) []field {
	return append(partyFields(holder, &holder.Address.Street, &holder.Address.City, &holder.Address.CountryCode),
		attribute("entitlement", &holder.Role, oneOf("owner", "assignee", "licensee")),
		checked(func(b *builder) {
			if holder.Name == "" && holder.Organization == "" { // RFC 7848 section 2.1
				b.refuse(&holder.Name, "requires the name or the organization of a holder; set one of them")
			}
		}),
	)
}

func contactFields(contact *Party) []field {
	address := &contact.Address
	return append(
		partyFields(contact, &contact.Name, &address.Street, &address.City, &address.CountryCode, &contact.Voice.Number, &contact.Email),
		attribute("type", &contact.Role, oneOf("owner", "agent", "thirdparty")),
	)
}
