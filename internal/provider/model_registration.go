package provider

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework-validators/int64validator"
	"github.com/hashicorp/terraform-plugin-framework-validators/mapvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/setvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
)

// registrationModel is the data that an update can change.
type registrationModel struct {
	Registrant     types.String `tfsdk:"registrant"`
	Contacts       types.Map    `tfsdk:"contacts"`
	Nameservers    types.Set    `tfsdk:"nameservers"`
	DSRecords      types.Set    `tfsdk:"ds_records"`
	ClientStatuses types.Set    `tfsdk:"client_statuses"`
}

var registrationNames = slices.Collect(maps.Keys(registrationAttributes(false)))

type dsRecordModel struct {
	KeyTag     int64  `tfsdk:"key_tag"`
	Algorithm  int64  `tfsdk:"algorithm"`
	DigestType int64  `tfsdk:"digest_type"`
	Digest     string `tfsdk:"digest"`
}

func dsRecordAttributes() attributes {
	number := func(description string, most int64) schema.Int64Attribute {
		return schema.Int64Attribute{Required: true, MarkdownDescription: description, Validators: []validator.Int64{int64validator.Between(0, most)}}
	}
	return attributes{
		"key_tag":     number("The tag of the DNS key.", 65535),
		"algorithm":   number("The number of the key's algorithm, such as 13.", 255),
		"digest_type": number("The number of the digest's algorithm, such as 2 for SHA-256.", 255),
		"digest":      requiredString("The digest, in hexadecimal.", isDigest),
	}
}

var contactIDsType = types.SetType{ElemType: types.StringType}

// registrationAttributes that are computed show the registry's value where they are left unset.
func registrationAttributes(computed bool) attributes {
	return attributes{
		"registrant": schema.StringAttribute{
			Optional: true, Computed: computed, Validators: []validator.String{isContactID},
			MarkdownDescription: "The ID of the contact who is to hold the name. Leave it unset at a registry that takes no contacts.",
		},
		"contacts": schema.MapAttribute{
			Optional: true, Computed: computed, ElementType: contactIDsType,
			MarkdownDescription: "Contact IDs by role: `admin`, `tech` and `billing`." + unmanagedIfUnset,
			Validators: []validator.Map{
				mapvalidator.KeysAre(stringvalidator.OneOf("admin", "tech", "billing")),
				mapvalidator.ValueSetsAre(stringSet(isContactID)...),
			},
		},
		"nameservers": schema.SetAttribute{
			Optional: true, Computed: computed, ElementType: types.StringType, Validators: stringSet(isDomainName),
			MarkdownDescription: "The name servers, in any order and spelling." + unmanagedIfUnset,
		},
		"ds_records": schema.SetNestedAttribute{
			Optional: true, Computed: computed, NestedObject: schema.NestedAttributeObject{Attributes: dsRecordAttributes()},
			MarkdownDescription: "The DS records for DNSSEC." + unmanagedIfUnset,
			Validators:          []validator.Set{setvalidator.NoNullValues()},
		},
		"client_statuses": clientStatusesAttribute(computed,
			"clientDeleteProhibited", "clientHold", "clientRenewProhibited", "clientTransferProhibited", "clientUpdateProhibited"),
	}
}

// data leaves out what is null or unknown, so that it is not managed. Two spellings of one item give one.
func (m registrationModel) data(ctx context.Context, diags *diag.Diagnostics) registry.DomainData {
	data := registry.DomainData{
		Registrant:     m.Registrant.ValueString(),
		Nameservers:    distinct(mapSlice(decode[[]string](ctx, m.Nameservers, diags), asciiOf)),
		ClientStatuses: decode[[]string](ctx, m.ClientStatuses, diags),
		DSRecords: distinct(mapSlice(decode[[]dsRecordModel](ctx, m.DSRecords, diags), func(r dsRecordModel) eppclient.DSRecord {
			return eppclient.DSRecord{KeyTag: uint16(r.KeyTag), Algorithm: uint8(r.Algorithm), DigestType: uint8(r.DigestType), Digest: strings.ToUpper(r.Digest)}
		})),
	}
	if byRole := decode[map[string][]string](ctx, m.Contacts, diags); byRole != nil {
		data.Contacts = []eppclient.DomainContact{}
		for _, role := range slices.Sorted(maps.Keys(byRole)) {
			for _, id := range byRole[role] {
				data.Contacts = append(data.Contacts, eppclient.DomainContact{Role: role, ID: id})
			}
		}
	}
	return data
}

func distinct[T comparable](items []T) []T {
	seen := make(map[T]bool, len(items))
	return slices.DeleteFunc(items, func(item T) bool {
		repeat := seen[item]
		seen[item] = true
		return repeat
	})
}

func (m registrationModel) fullyKnown(ctx context.Context) bool {
	return !slices.ContainsFunc([]attr.Value{m.Registrant, m.Contacts, m.Nameservers, m.DSRecords, m.ClientStatuses},
		func(value attr.Value) bool { return !fullyKnown(ctx, value) })
}

// refresh takes the registry's data, and keeps the user's spelling of what has not changed.
// A filing that is never updated keeps all it has, since a difference could not be repaired.
func (m *registrationModel) refresh(ctx context.Context, f filing.Filing, diags *diag.Diagnostics) {
	var held registry.DomainData
	if f.Seen != nil {
		held = f.Seen.DomainData
	}
	drift := f.Drift(m.data(ctx, diags))
	stale := func(value attr.Value, drifted bool) bool { return drifted || value.IsNull() || value.IsUnknown() }

	if stale(m.Registrant, drift.Registrant != "") {
		m.Registrant = optional(held.Registrant)
	}
	if stale(m.Nameservers, drift.ChangesNameservers()) {
		m.Nameservers = setOf(held.Nameservers)
	}
	if stale(m.ClientStatuses, drift.ChangesStatuses()) {
		m.ClientStatuses = setOf(held.ClientStatuses)
	}
	if stale(m.Contacts, drift.ChangesContacts()) {
		ids := map[string][]string{}
		for _, contact := range held.Contacts {
			ids[contact.Role] = append(ids[contact.Role], contact.ID)
		}
		byRole := map[string]attr.Value{}
		for role := range ids {
			byRole[role] = setOf(ids[role])
		}
		m.Contacts = types.MapValueMust(contactIDsType, byRole)
	}
	if stale(m.DSRecords, drift.ChangesDSRecords()) {
		records := distinct(mapSlice(orEmpty(held.DSRecords), func(r eppclient.DSRecord) dsRecordModel {
			return dsRecordModel{KeyTag: int64(r.KeyTag), Algorithm: int64(r.Algorithm), DigestType: int64(r.DigestType), Digest: r.Digest}
		}))
		var setDiags diag.Diagnostics
		m.DSRecords, setDiags = types.SetValueFrom(ctx, objectType(dsRecordAttributes()), records)
		diags.Append(setDiags...)
	}
}
