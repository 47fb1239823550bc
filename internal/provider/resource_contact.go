package provider

import (
	"cmp"
	"context"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework-validators/objectvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/setvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
)

type contactModel struct {
	ID                  types.String `tfsdk:"id"`
	RegistryID          types.String `tfsdk:"registry_id"`
	PostalInfo          types.Object `tfsdk:"postal_info"`
	LocalizedPostalInfo types.Object `tfsdk:"localized_postal_info"`
	phonesModel
	Email           types.String `tfsdk:"email"`
	Disclose        types.Object `tfsdk:"disclose"`
	AuthInfo        types.String `tfsdk:"auth_info_wo"`
	AuthInfoVersion types.Int64  `tfsdk:"auth_info_wo_version"`
	objectModel
}

type discloseModel struct {
	Allow  bool     `tfsdk:"allow"`
	Fields []string `tfsdk:"fields"`
}

var isASCII = matching("in ASCII (other scripts go in localized_postal_info)", `^[ -~]*$`)

func newContactResource() resource.Resource {
	return &objectResource{noun: "contact", schema: contactSchema, keyAttribute: "id", validKey: isContactID, newModel: func() object { return &contactModel{} }}
}

func contactSchema() schema.Schema {
	line := []validator.String{isFilled, stringvalidator.UTF8LengthAtMost(255)}
	id := requiredString("The contact's ID at the registry, of 3 to 16 characters. A change replaces the contact.", isContactID)
	id.PlanModifiers = []planmodifier.String{replaceUnless(strings.EqualFold)}
	const stays = " EPP cannot remove it, so left unset it is not managed."
	return schema.Schema{
		MarkdownDescription: "A contact at the registry, to use as a registrant or in a role.",
		Attributes: merge(phoneAttributes(), authInfoAttributes(), objectAttributes("clientDeleteProhibited", "clientTransferProhibited", "clientUpdateProhibited"), attributes{
			"id":          id,
			"registry_id": computedString("The ID under which the registry keeps the contact. It is `id`, unless the registry chooses its own."),
			"email":       requiredString("The email address.", isEmail),
			"postal_info": schema.SingleNestedAttribute{
				Optional: true, Computed: true, Attributes: postalAttributes(requiredString, append(line, isASCII)...),
				MarkdownDescription: "The name and address in ASCII. Give this, `localized_postal_info` or both." + stays,
				Validators:          []validator.Object{objectvalidator.AtLeastOneOf(path.MatchRoot("localized_postal_info"))},
			},
			"localized_postal_info": schema.SingleNestedAttribute{
				Optional: true, Computed: true, Attributes: postalAttributes(requiredString, line...),
				MarkdownDescription: "The name and address in any script." + stays,
			},
			"disclose": schema.SingleNestedAttribute{
				Optional: true, Computed: true, MarkdownDescription: "An exception to the registry's policy on what it shows to third parties." + stays,
				Attributes: attributes{
					"allow": schema.BoolAttribute{Required: true, MarkdownDescription: "`true` to have the fields shown, `false` to have them withheld."},
					"fields": schema.SetAttribute{
						Required: true, ElementType: types.StringType,
						Validators:          append(stringSet(stringvalidator.OneOf(eppclient.DisclosureFields...)), setvalidator.SizeAtLeast(1)),
						MarkdownDescription: "Any of `" + strings.Join(eppclient.DisclosureFields, "`, `") + "`. `int` stands for `postal_info` and `loc` for `localized_postal_info`.",
					},
				},
			},
		}),
	}
}

func (m *contactModel) wanted(ctx context.Context, diags *diag.Diagnostics) registry.WantedContact {
	postalInfo := func(value types.Object) *eppclient.PostalInfo {
		if postal := decodeObject[postalModel](ctx, value, diags); postal != nil {
			return new(postal.postalInfo())
		}
		return nil
	}
	wanted := registry.WantedContact{
		ID: m.key(), AuthInfo: strings.TrimSpace(m.AuthInfo.ValueString()), ClientStatuses: m.clientStatuses(ctx, diags),
		ContactData: eppclient.ContactData{International: postalInfo(m.PostalInfo), Localized: postalInfo(m.LocalizedPostalInfo), Email: m.Email.ValueString()},
	}
	wanted.Voice, wanted.Fax = m.phones()
	if disclose := decodeObject[discloseModel](ctx, m.Disclose, diags); disclose != nil {
		wanted.Disclosure = &eppclient.Disclosure{Allow: disclose.Allow, Fields: disclose.Fields}
	}
	return wanted
}

func (m *contactModel) read(ctx context.Context, op operation) error {
	diags := op.diags
	prior := m.wanted(ctx, diags)
	held, err := op.account.Contact(ctx, prior, op.object)
	held = cmp.Or(held, &eppclient.Contact{})
	refreshPostal := func(value *types.Object, prior, held *eppclient.PostalInfo) {
		switch {
		case held == nil:
			*value = encodeObject[postalModel](ctx, *value, nil, diags)
		case !held.Equal(prior):
			*value = encodeObject(ctx, *value, new(newPostalModel(held.Name, held.Organization, held.Address)), diags)
		}
	}
	refreshPostal(&m.PostalInfo, prior.International, held.International)
	refreshPostal(&m.LocalizedPostalInfo, prior.Localized, held.Localized)
	m.keepKey(m)
	m.phonesModel, m.objectModel = newPhonesModel(held.Voice, held.Fax), newObjectModel(held.Object)
	if !strings.EqualFold(prior.Email, held.Email) {
		m.Email = optional(held.Email)
	}
	var disclose *discloseModel
	if held.Disclosure != nil {
		disclose = &discloseModel{Allow: held.Disclosure.Allow, Fields: distinct(orEmpty(held.Disclosure.Fields))}
	}
	m.Disclose = encodeObject(ctx, m.Disclose, disclose, diags)
	return err
}

func (m *contactModel) key() string { return cmp.Or(m.RegistryID.ValueString(), m.ID.ValueString()) }

func (m *contactModel) keepKey(from object) { m.RegistryID = types.StringValue(from.key()) }

func (m *contactModel) create(ctx context.Context, op operation) error {
	id, err := op.account.CreateContact(ctx, m.wanted(ctx, op.diags), op.object)
	m.RegistryID = optional(id)
	return err
}

func (m *contactModel) update(ctx context.Context, op operation, prior object) error {
	before, ok := prior.(*contactModel)
	return op.account.UpdateContact(ctx, m.wanted(ctx, op.diags), ok && authInfoChanged(before.AuthInfoVersion, m.AuthInfoVersion), op.object)
}

func (m *contactModel) remove(ctx context.Context, op operation) error {
	return op.account.DeleteContact(ctx, m.key(), op.object)
}
