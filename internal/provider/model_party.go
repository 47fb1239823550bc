package provider

import (
	"strings"

	"github.com/hashicorp/terraform-plugin-framework-validators/listvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
)

// postalModel is a name and address, of a contact or of a party to a mark.
type postalModel struct {
	Name          types.String `tfsdk:"name"`
	Organization  types.String `tfsdk:"organization"`
	Street        []string     `tfsdk:"street"`
	City          types.String `tfsdk:"city"`
	StateProvince types.String `tfsdk:"state_province"`
	PostalCode    types.String `tfsdk:"postal_code"`
	CountryCode   types.String `tfsdk:"country_code"`
}

type phonesModel struct {
	Voice          types.String `tfsdk:"voice"`
	VoiceExtension types.String `tfsdk:"voice_extension"`
	Fax            types.String `tfsdk:"fax"`
	FaxExtension   types.String `tfsdk:"fax_extension"`
}

type partyModel struct {
	postalModel
	phonesModel
	Email types.String `tfsdk:"email"`
}

// postalAttributes takes the constructor for the attributes that a contact must have and a mark's party need not.
func postalAttributes(core func(string, ...validator.String) schema.StringAttribute, line ...validator.String) attributes {
	street := optionalStrings("Up to three lines of street address.", line...)
	street.Validators = append(street.Validators, listvalidator.SizeAtMost(3))
	return attributes{
		"name":           core("The name of the person or role.", line...),
		"organization":   optionalString("The organisation.", line...),
		"street":         street,
		"city":           core("The city.", line...),
		"state_province": optionalString("The state or province.", line...),
		"postal_code":    optionalString("The postal code.", append([]validator.String{stringvalidator.UTF8LengthAtMost(16)}, line...)...),
		"country_code":   core("The two-letter code of the country.", isCountry),
	}
}

func phoneAttributes() attributes {
	extension := func(of string) schema.StringAttribute {
		return optionalString("The extension to dial after `"+of+"`.", isToken, stringvalidator.AlsoRequires(path.MatchRelative().AtParent().AtName(of)))
	}
	return attributes{
		"voice":           optionalString("The telephone number, in the form `+1.7035555555`.", isPhone),
		"voice_extension": extension("voice"),
		"fax":             optionalString("The fax number, in the form `+1.7035555555`.", isPhone),
		"fax_extension":   extension("fax"),
	}
}

func partyAttributes() attributes {
	return merge(postalAttributes(optionalString), phoneAttributes(), attributes{"email": optionalString("The email address.")})
}

func (m postalModel) postalInfo() eppclient.PostalInfo {
	return eppclient.PostalInfo{Name: m.Name.ValueString(), Organization: m.Organization.ValueString(), Address: eppclient.Address{
		Street: m.Street, City: m.City.ValueString(), StateProvince: m.StateProvince.ValueString(),
		PostalCode: m.PostalCode.ValueString(), CountryCode: strings.ToUpper(m.CountryCode.ValueString()),
	}}
}

func newPostalModel(name, organization string, address eppclient.Address) postalModel {
	return postalModel{
		Name: optional(name), Organization: optional(organization), Street: address.Street, City: optional(address.City),
		StateProvince: optional(address.StateProvince), PostalCode: optional(address.PostalCode), CountryCode: optional(address.CountryCode),
	}
}

func (m phonesModel) phones() (voice, fax eppclient.Phone) {
	return eppclient.Phone{Number: m.Voice.ValueString(), Extension: m.VoiceExtension.ValueString()},
		eppclient.Phone{Number: m.Fax.ValueString(), Extension: m.FaxExtension.ValueString()}
}

func newPhonesModel(voice, fax eppclient.Phone) phonesModel {
	return phonesModel{Voice: optional(voice.Number), VoiceExtension: optional(voice.Extension), Fax: optional(fax.Number), FaxExtension: optional(fax.Extension)}
}

func (m partyModel) party(role types.String) launch.Party {
	postal := m.postalInfo()
	party := launch.Party{Role: role.ValueString(), Name: postal.Name, Organization: postal.Organization, Address: postal.Address, Email: m.Email.ValueString()}
	party.Voice, party.Fax = m.phones()
	return party
}

func newPartyModel(p launch.Party) partyModel {
	return partyModel{newPostalModel(p.Name, p.Organization, p.Address), newPhonesModel(p.Voice, p.Fax), optional(p.Email)}
}
