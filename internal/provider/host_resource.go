package provider

import (
	"cmp"
	"context"
	"net/netip"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/dnsname"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
)

type hostResource struct{ accountResource }

var (
	_ resource.ResourceWithConfigure   = (*hostResource)(nil)
	_ resource.ResourceWithModifyPlan  = (*hostResource)(nil)
	_ resource.ResourceWithImportState = (*hostResource)(nil)
)

type hostModel struct {
	ID        types.String `tfsdk:"id"`
	Name      types.String `tfsdk:"name"`
	Addresses types.Set    `tfsdk:"addresses"`
	objectModel
}

func (r *hostResource) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = "epp_host"
}

func (r *hostResource) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	name := requiredString("The name server's host name, in any spelling. Another name replaces the host.", isDomainName)
	name.PlanModifiers = []planmodifier.String{replaceUnless(dnsname.Equal)}
	resp.Schema = schema.Schema{
		MarkdownDescription: "A name server at the registry. Most registries need one before a filing can name it.",
		Attributes: merge(objectAttributes("clientDeleteProhibited", "clientUpdateProhibited"), attributes{
			"id":   computedString("The host name in its ASCII form."),
			"name": name,
			"addresses": schema.SetAttribute{
				Optional: true, Computed: true, ElementType: types.StringType, Validators: stringSet(isIPAddress),
				MarkdownDescription: "The IPv4 and IPv6 addresses (glue). Only a host under a domain of this registry needs them. Left unset, they are not managed.",
			},
		}),
	}
}

func (m hostModel) wanted(ctx context.Context, diags *diag.Diagnostics) filing.WantedHost {
	addresses := mapSlice(decode[[]string](ctx, m.Addresses, diags), func(text string) netip.Addr {
		address, _ := parseIPAddress(text) // isIPAddress has passed it.
		return address
	})
	return filing.WantedHost{Name: asciiOf(m.Name.ValueString()), Addresses: distinct(addresses), ClientStatuses: decode[[]string](ctx, m.ClientStatuses, diags)}
}

// refresh takes the registry's data, and keeps the user's spelling of addresses that have not changed.
func (m *hostModel) refresh(ctx context.Context, held eppclient.Host, diags *diag.Diagnostics) {
	prior := m.wanted(ctx, diags)
	addresses := setOf(mapSlice(held.Addresses, netip.Addr.String))
	if prior.Addresses == nil || !addresses.Equal(setOf(mapSlice(prior.Addresses, netip.Addr.String))) {
		m.Addresses = addresses
	}
	m.ID, m.objectModel = types.StringValue(prior.Name), newObjectModel(held.Object)
}

func (r *hostResource) ModifyPlan(_ context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	planObjectUpdate(req, resp)
}

func (r *hostResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	diags := &resp.Diagnostics
	var config hostModel
	diags.Append(req.Config.Get(ctx, &config)...)
	wanted := config.wanted(ctx, diags)
	if diags.HasError() || !r.connected(diags) {
		return
	}
	if reportObjectError(diags, "create host", wanted.Name, r.engine.CreateHost(ctx, wanted)); diags.HasError() {
		return
	}
	if len(wanted.ClientStatuses) > 0 {
		warnAfterWrite(diags, "host "+wanted.Name, r.engine.UpdateHost(ctx, wanted))
	}
	r.readBack(ctx, req.Plan, &resp.State, diags)
}

func (r *hostResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	diags := &resp.Diagnostics
	var config hostModel
	diags.Append(req.Config.Get(ctx, &config)...)
	wanted := config.wanted(ctx, diags)
	if diags.HasError() || !r.connected(diags) {
		return
	}
	if reportObjectError(diags, "update host", wanted.Name, r.engine.UpdateHost(ctx, wanted)); !diags.HasError() {
		r.readBack(ctx, req.Plan, &resp.State, diags)
	}
}

func (r *hostResource) readBack(ctx context.Context, plan tfsdk.Plan, state *tfsdk.State, diags *diag.Diagnostics) {
	var model hostModel
	diags.Append(plan.Get(ctx, &model)...)
	name := asciiOf(model.Name.ValueString())
	held, err := r.engine.Host(ctx, name)
	warnAfterWrite(diags, "host "+name, err)
	model.refresh(ctx, *cmp.Or(held, &eppclient.Host{}), diags)
	diags.Append(state.Set(ctx, model)...)
	keepPlanned(plan, state)
}

func (r *hostResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	diags := &resp.Diagnostics
	var state hostModel
	if diags.Append(req.State.Get(ctx, &state)...); diags.HasError() || !r.refreshable(diags) {
		return
	}
	name := asciiOf(state.Name.ValueString())
	if held, err := r.engine.Host(ctx, name); readObject(ctx, "host", name, err, resp) {
		state.refresh(ctx, *held, diags)
		diags.Append(resp.State.Set(ctx, state)...)
	}
}

func (r *hostResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	var name string
	if resp.Diagnostics.Append(req.State.GetAttribute(ctx, path.Root("id"), &name)...); !resp.Diagnostics.HasError() && r.connected(&resp.Diagnostics) {
		reportObjectError(&resp.Diagnostics, "delete host", name, r.engine.DeleteHost(ctx, name))
	}
}

func (r *hostResource) ImportState(ctx context.Context, req resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	importObject(ctx, "name", isDomainName, req, resp)
}
