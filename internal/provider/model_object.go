package provider

import (
	"context"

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
		"statuses":        schema.SetAttribute{Computed: true, ElementType: types.StringType, MarkdownDescription: "All its EPP statuses, such as `ok` or `linked`."},
		"roid":            computedString("The registry's own identifier for it."),
		"created_at":      computedString("When the registry created it."),
	}
}

func newObjectModel(object eppclient.Object) objectModel {
	return objectModel{
		ClientStatuses: setOf(object.ClientStatuses()), Statuses: setOf(object.Statuses),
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

func (m objectModel) setsStatuses() bool { return len(m.ClientStatuses.Elements()) > 0 }
