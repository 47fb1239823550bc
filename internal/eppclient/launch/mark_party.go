package launch

import (
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
)

// partyFields lay out a holder or a contact. Every format of mark has the same ones, and requires others of them.
func partyFields(party *Party, needed ...address) []field {
	need := func(fields ...field) []field {
		for i, f := range fields {
			if slices.Contains(needed, f.value) {
				fields[i] = required(f)
			}
		}
		return fields
	}
	postal := &party.Address
	return need(
		text("name", &party.Name),
		text("org", &party.Organization),
		group("addr", postal, need(
			texts("street", &postal.Street, 3),
			text("city", &postal.City),
			text("sp", &postal.StateProvince),
			text("pc", &postal.PostalCode, atMost(16)),
			text("cc", &postal.CountryCode, countryCode),
		)...),
		phone("voice", &party.Voice),
		phone("fax", &party.Fax),
		text("email", &party.Email),
	)
}

func phone(tag string, value *eppclient.Phone) field {
	return qualified(tag, &value.Number, attribute("x", &value.Extension), phoneNumber, atMost(17))
}
