package provider

import (
	"github.com/hashicorp/terraform-plugin-framework-validators/listvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
)

type markModel struct {
	Code        types.String `tfsdk:"code_wo"`
	ValidatorID types.String `tfsdk:"validator_id"`

	Kind             types.String       `tfsdk:"kind"`
	ID               types.String       `tfsdk:"id"`
	Name             types.String       `tfsdk:"name"`
	Labels           []string           `tfsdk:"labels"`
	Number           types.String       `tfsdk:"number"`
	Jurisdiction     types.String       `tfsdk:"jurisdiction"`
	Region           types.String       `tfsdk:"region"`
	Classes          []int64            `tfsdk:"classes"`
	Entitlement      types.String       `tfsdk:"entitlement"`
	Issuer           types.String       `tfsdk:"issuer"`
	Type             types.String       `tfsdk:"type"`
	PreValidated     types.Bool         `tfsdk:"pre_validated"`
	RegisteredAt     types.String       `tfsdk:"registered_at"`
	EffectiveAt      types.String       `tfsdk:"effective_at"`
	ExpiresAt        types.String       `tfsdk:"expires_at"`
	GoodsAndServices types.String       `tfsdk:"goods_and_services"`
	Holders          []markHolderModel  `tfsdk:"holders"`
	Contacts         []markContactModel `tfsdk:"contacts"`

	ApplicationNumber types.String      `tfsdk:"application_number"`
	AppliedAt         types.String      `tfsdk:"applied_at"`
	ProtectedAt       types.String      `tfsdk:"protected_at"`
	Protections       []protectionModel `tfsdk:"protections"`
	Title             types.String      `tfsdk:"title"`
	ExecutedAt        types.String      `tfsdk:"executed_at"`
	CourtName         types.String      `tfsdk:"court_name"`
	Regions           []string          `tfsdk:"regions"`
}

type markHolderModel struct {
	partyModel
	Entitlement types.String `tfsdk:"entitlement"`
}

type markContactModel struct {
	partyModel
	Type types.String `tfsdk:"type"`
}

type protectionModel struct {
	CountryCode types.String `tfsdk:"country_code"`
	Region      types.String `tfsdk:"region"`
	Rulings     []string     `tfsdk:"rulings"`
}

// markAttributes leaves most checks to the dialect, which knows what it needs and can carry.
func markAttributes() attributes {
	return attributes{
		"code_wo":      secretString("The code that a validator gave for the mark; `pvrc` in the older dialects."),
		"validator_id": optionalString("The validator that the code is from."),
		"kind": optionalString("What protects the mark: `trademark` (the default), `treaty_or_statute` or `court`.",
			stringvalidator.OneOf(string(launch.Trademark), string(launch.TreatyOrStatute), string(launch.Court))),
		"id":           optionalString("The mark's ID at its validator, such as `1234-2`."),
		"name":         optionalString("The text of the mark."),
		"labels":       optionalStrings("The domain labels that match the mark."),
		"number":       optionalString("The trademark's registration number, or the reference number of the treaty, statute or court opinion."),
		"jurisdiction": optionalString("The two-letter code of the country or office where the mark is registered, or of the court's country."),
		"region":       optionalString("The state or province in which the mark holds."),
		"classes": schema.ListAttribute{
			Optional: true, ElementType: types.Int64Type, Validators: []validator.List{listvalidator.NoNullValues()},
			MarkdownDescription: "The Nice classes of the trademark.",
		},
		"entitlement":        optionalString("The applicant's right to the mark, such as `owner`, in the older dialects. In `rfc8334` each holder has its own."),
		"issuer":             optionalString("Who issued the mark or the claim."),
		"type":               optionalString("The type of the mark, in the registry's words."),
		"pre_validated":      schema.BoolAttribute{Optional: true, MarkdownDescription: "Whether the claim has been validated already (`core` dialect). Default: `false`."},
		"registered_at":      optionalString("When the trademark was registered.", isDate),
		"effective_at":       optionalString("When the mark took effect.", isDate),
		"expires_at":         optionalString("When the mark expires.", isDate),
		"goods_and_services": optionalString("The goods and services that the mark covers."),
		"holders": optionalObjects("Who holds the mark.",
			merge(partyAttributes(), attributes{"entitlement": optionalString("The holder's right: `owner`, `assignee` or `licensee`.")})),
		"contacts": optionalObjects("Whom to contact about the mark.",
			merge(partyAttributes(), attributes{"type": optionalString("The contact's part: `owner`, `agent` or `thirdparty`.")})),

		"application_number": optionalString("The number of the application for the trademark."),
		"applied_at":         optionalString("When the trademark was applied for.", isDate),
		"protected_at":       optionalString("When the treaty, statute or court began to protect the mark.", isDate),
		"protections": optionalObjects("Where the treaty or statute protects the mark.", attributes{
			"country_code": optionalString("The two-letter code of the country."),
			"region":       optionalString("The state, province or city."),
			"rulings":      optionalStrings("The two-letter codes of the countries in which it is in force."),
		}),
		"title":       optionalString("The title of the treaty or statute."),
		"executed_at": optionalString("When the treaty or statute was executed.", isDate),
		"court_name":  optionalString("The court that confirmed the mark."),
		"regions":     optionalStrings("The states, provinces or cities in which the court's ruling holds."),
	}
}

func (m markModel) mark() launch.Mark {
	return launch.Mark{
		Code: m.Code.ValueString(), ValidatorID: m.ValidatorID.ValueString(),
		Kind: launch.MarkKind(m.Kind.ValueString()), ID: m.ID.ValueString(), Name: m.Name.ValueString(), Labels: m.Labels,
		Number: m.Number.ValueString(), Jurisdiction: m.Jurisdiction.ValueString(), Region: m.Region.ValueString(), Classes: m.Classes,
		Entitlement: m.Entitlement.ValueString(), Issuer: m.Issuer.ValueString(), Type: m.Type.ValueString(), PreValidated: m.PreValidated.ValueBool(),
		RegisteredAt: timeOf(m.RegisteredAt), EffectiveAt: timeOf(m.EffectiveAt), ExpiresAt: timeOf(m.ExpiresAt),
		GoodsAndServices:  m.GoodsAndServices.ValueString(),
		Holders:           mapSlice(m.Holders, func(h markHolderModel) launch.Party { return h.party(h.Entitlement) }),
		Contacts:          mapSlice(m.Contacts, func(c markContactModel) launch.Party { return c.party(c.Type) }),
		ApplicationNumber: m.ApplicationNumber.ValueString(), AppliedAt: timeOf(m.AppliedAt), ProtectedAt: timeOf(m.ProtectedAt),
		Protections: mapSlice(m.Protections, func(p protectionModel) launch.Protection {
			return launch.Protection{CountryCode: p.CountryCode.ValueString(), Region: p.Region.ValueString(), Rulings: p.Rulings}
		}),
		Title: m.Title.ValueString(), ExecutedAt: timeOf(m.ExecutedAt), CourtName: m.CourtName.ValueString(), Regions: m.Regions,
	}
}

func newMarkModel(m launch.Mark) markModel {
	return markModel{
		ValidatorID: optional(m.ValidatorID),
		Kind:        optional(string(m.Kind)), ID: optional(m.ID), Name: optional(m.Name), Labels: m.Labels,
		Number: optional(m.Number), Jurisdiction: optional(m.Jurisdiction), Region: optional(m.Region), Classes: m.Classes,
		Entitlement: optional(m.Entitlement), Issuer: optional(m.Issuer), Type: optional(m.Type), PreValidated: types.BoolValue(m.PreValidated),
		RegisteredAt: optionalTime(m.RegisteredAt), EffectiveAt: optionalTime(m.EffectiveAt), ExpiresAt: optionalTime(m.ExpiresAt),
		GoodsAndServices:  optional(m.GoodsAndServices),
		Holders:           mapSlice(m.Holders, func(p launch.Party) markHolderModel { return markHolderModel{newPartyModel(p), optional(p.Role)} }),
		Contacts:          mapSlice(m.Contacts, func(p launch.Party) markContactModel { return markContactModel{newPartyModel(p), optional(p.Role)} }),
		ApplicationNumber: optional(m.ApplicationNumber), AppliedAt: optionalTime(m.AppliedAt), ProtectedAt: optionalTime(m.ProtectedAt),
		Protections: mapSlice(m.Protections, func(p launch.Protection) protectionModel {
			return protectionModel{CountryCode: optional(p.CountryCode), Region: optional(p.Region), Rulings: p.Rulings}
		}),
		Title: optional(m.Title), ExecutedAt: optionalTime(m.ExecutedAt), CourtName: optional(m.CourtName), Regions: m.Regions,
	}
}
