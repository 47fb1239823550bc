package provider

import (
	"cmp"
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
)

// outcomeModel is what is computed for one filing.
type outcomeModel struct {
	ID                  types.String `tfsdk:"id"`
	ApplicationID       types.String `tfsdk:"application_id"`
	RegistryPhase       types.String `tfsdk:"registry_phase"`
	Status              types.String `tfsdk:"status"`
	RegistryStatuses    types.List   `tfsdk:"registry_statuses"`
	DomainStatuses      types.Set    `tfsdk:"domain_statuses"`
	GraceStatuses       types.Set    `tfsdk:"grace_statuses"`
	ROID                types.String `tfsdk:"roid"`
	ASCIIName           types.String `tfsdk:"ascii_name"`
	CreatedAt           types.String `tfsdk:"created_at"`
	ExpiresAt           types.String `tfsdk:"expires_at"`
	Fee                 types.Object `tfsdk:"fee"`
	RenewalFee          types.Object `tfsdk:"renewal_fee"`
	MarkIDs             types.List   `tfsdk:"mark_ids"`
	ClientTransactionID types.String `tfsdk:"client_transaction_id"`
	ServerTransactionID types.String `tfsdk:"server_transaction_id"`
}

type registryStatusModel struct {
	Value  string       `tfsdk:"value"`
	Name   types.String `tfsdk:"name"`
	Reason types.String `tfsdk:"reason"`
}

const statusValues = "`pendingValidation`, `validated`, `invalid`, `pendingAllocation`, `allocated`, `rejected`, `custom`, `unconfirmed` for a create whose outcome is unknown, or `missing` for a filing that the registry no longer shows"

func registryStatusAttributes() attributes {
	return attributes{
		"value":  computedString("The status, in the dialect's own word."),
		"name":   computedString("The sub-status, or the name of a custom status."),
		"reason": computedString("The registry's explanation."),
	}
}

func outcomeAttributes() attributes {
	return attributes{
		"id":             computedString("The ID with which the filing can be imported, once it is confirmed."),
		"application_id": computedString("The registry's ID for the application. It is null for a plain registration, and while the filing is `unconfirmed`."),
		"registry_phase": computedString("The phase under which the registry keeps the filing, as `phase` or `phase:name`. It can differ from the one asked for."),
		"status":         computedString("Where the filing stands: " + statusValues + ". A registered domain is `allocated`."),
		"registry_statuses": schema.ListNestedAttribute{
			Computed: true, NestedObject: schema.NestedAttributeObject{Attributes: registryStatusAttributes()},
			MarkdownDescription: "The launch statuses as the registry last sent them.",
		},
		"domain_statuses":       schema.SetAttribute{Computed: true, ElementType: types.StringType, MarkdownDescription: "The EPP statuses of the application or domain, such as `pendingCreate` or `ok`."},
		"grace_statuses":        schema.SetAttribute{Computed: true, ElementType: types.StringType, MarkdownDescription: "The grace periods that the domain is in (RFC 3915), such as `addPeriod` or `redemptionPeriod`."},
		"roid":                  computedString("The registry's own identifier for the application or domain."),
		"ascii_name":            computedString("The name as it is sent: lower case, with `xn--` labels for other scripts."),
		"created_at":            computedString("When the registry created the application or domain."),
		"expires_at":            computedString("When the registration ends."),
		"fee":                   schema.SingleNestedAttribute{Computed: true, Attributes: feeAttributes(), MarkdownDescription: "What the create was charged, or agreed to if its reply was lost. It is null where the registry stated no price."},
		"renewal_fee":           schema.SingleNestedAttribute{Computed: true, Attributes: feeAttributes(), MarkdownDescription: "What its renewals were charged in all. It is null if there were none, or the registry stated no price."},
		"mark_ids":              schema.ListAttribute{Computed: true, ElementType: types.StringType, MarkdownDescription: "The IDs of the marks that it was filed with."},
		"client_transaction_id": computedString("Our ID for the create. Quote it when you ask the registry about the filing."),
		"server_transaction_id": computedString("The registry's ID for the create."),
	}
}

func newOutcomeModel(ctx context.Context, f filing.Filing, diags *diag.Diagnostics) outcomeModel {
	seen := cmp.Or(f.Seen, &filing.Seen{})
	statuses, statusDiags := types.ListValueFrom(ctx, objectType(registryStatusAttributes()), mapSlice(orEmpty(f.RegistryStatuses), func(s launch.RegistryStatus) registryStatusModel {
		return registryStatusModel{Value: s.Value, Name: optional(s.Name), Reason: optional(s.Reason)}
	}))
	diags.Append(statusDiags...)
	cost := f.Cost()
	return outcomeModel{
		ID:                  types.StringValue(f.ImportID()),
		ApplicationID:       optional(f.ApplicationID),
		RegistryPhase:       optional(f.RegistryPhase.String()),
		Status:              optional(string(f.Status())),
		RegistryStatuses:    statuses,
		DomainStatuses:      setOf(seen.Statuses),
		GraceStatuses:       setOf(seen.GraceStatuses),
		ROID:                optional(seen.ROID),
		ASCIIName:           types.StringValue(f.Name),
		CreatedAt:           optionalTime(seen.CreatedAt),
		ExpiresAt:           optionalTime(seen.ExpiresAt),
		Fee:                 feeValue(ctx, filing.Cost{Create: cost.Create}.Charges(), diags),
		RenewalFee:          feeValue(ctx, cost.Renewals, diags),
		MarkIDs:             types.ListValueMust(types.StringType, stringValues(f.MarkIDs)),
		ClientTransactionID: optional(f.ClientTransactionID()),
		ServerTransactionID: optional(f.ServerTransactionID),
	}
}
