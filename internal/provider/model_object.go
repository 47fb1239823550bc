package provider

import (
	"context"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringplanmodifier"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
)

// objectModel is what contacts and hosts have in common.
type objectModel struct {
	ClientStatuses types.Set    `tfsdk:"client_statuses"`
	Statuses       types.Set    `tfsdk:"statuses"`
	ROID           types.String `tfsdk:"roid"`
	CreatedAt      types.String `tfsdk:"created_at"`
}

func objectAttributes(clientStatuses ...string) attributes {
	return attributes{
		"client_statuses": clientStatusesAttribute(true, clientStatuses...),
		"statuses":        schema.SetAttribute{Computed: true, ElementType: types.StringType, MarkdownDescription: "Its EPP statuses, such as `ok`. `linked` is left out, since it would show as drift whenever a filing starts to use the object."},
		"roid":            computedString("The registry's own identifier for it."),
		"created_at":      computedString("When the registry created it."),
	}
}

func newObjectModel(object eppclient.Object) objectModel {
	statuses := slices.DeleteFunc(slices.Clone(object.Statuses), func(status string) bool { return status == "linked" })
	return objectModel{
		ClientStatuses: setOf(object.ClientStatuses()), Statuses: setOf(statuses),
		ROID: optional(object.ROID), CreatedAt: optionalTime(object.CreatedAt),
	}
}

// replaceUnless replaces the object when its key changes, and not when it is only spelt another way.
func replaceUnless(same func(a, b string) bool) planmodifier.String {
	const description = "Another key is another object."
	return stringplanmodifier.RequiresReplaceIf(func(_ context.Context, req planmodifier.StringRequest, resp *stringplanmodifier.RequiresReplaceIfFuncResponse) {
		resp.RequiresReplace = !same(req.PlanValue.ValueString(), req.StateValue.ValueString())
	}, description, description)
}

func (m objectModel) clientStatuses(ctx context.Context, diags *diag.Diagnostics) []string {
	return decode[[]string](ctx, m.ClientStatuses, diags)
}
