package provider

import (
	"cmp"
	"context"
	"net/netip"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/dnsname"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
)

type hostModel struct {
	ID        types.String `tfsdk:"id"`
	Name      types.String `tfsdk:"name"`
	Addresses types.Set    `tfsdk:"addresses"`
	objectModel
}

func newHostResource() resource.Resource {
	return &objectResource{noun: "host", schema: hostSchema, keyAttribute: "name", validKey: isDomainName, newModel: func() object { return &hostModel{} }}
}

func hostSchema() schema.Schema {
	name := requiredString("The name server's host name, in any spelling. Another name replaces the host.", isDomainName)
	name.PlanModifiers = []planmodifier.String{replaceUnless(dnsname.Equal)}
	return schema.Schema{
		MarkdownDescription: "A name server at the registry. Most registries need one before a filing can name it.",
		Attributes: merge(objectAttributes("clientDeleteProhibited", "clientUpdateProhibited"), attributes{
			"id":   computedString("The host name in its ASCII form."),
			"name": name,
			"addresses": schema.SetAttribute{
				Optional: true, Computed: true, ElementType: types.StringType, Validators: stringSet(isIPAddress),
				MarkdownDescription: "The IPv4 and IPv6 addresses (glue). Only a host under a domain of this registry needs them." + unmanagedIfUnset,
			},
		}),
	}
}

func (m *hostModel) wanted(ctx context.Context, diags *diag.Diagnostics) registry.WantedHost {
	addresses := mapSlice(decode[[]string](ctx, m.Addresses, diags), func(text string) netip.Addr {
		address, _ := parseIPAddress(text) // isIPAddress has passed it.
		return address
	})
	return registry.WantedHost{Name: m.key(), Addresses: distinct(addresses), ClientStatuses: m.clientStatuses(ctx, diags)}
}

func (m *hostModel) read(ctx context.Context, op operation) error {
	prior := m.wanted(ctx, op.diags)
	held, err := op.account.Host(ctx, prior, op.object)
	held = cmp.Or(held, &eppclient.Host{})
	addresses := setOf(mapSlice(held.Addresses, netip.Addr.String))
	if prior.Addresses == nil || !addresses.Equal(setOf(mapSlice(prior.Addresses, netip.Addr.String))) {
		m.Addresses = addresses
	}
	m.ID, m.objectModel = types.StringValue(prior.Name), newObjectModel(held.Object)
	return err
}

func (m *hostModel) key() string { return asciiOf(m.Name.ValueString()) }

// keepKey has nothing to do: a host is kept under its name.
func (m *hostModel) keepKey(object) {}

func (m *hostModel) create(ctx context.Context, op operation) error {
	return op.account.CreateHost(ctx, m.wanted(ctx, op.diags), op.object)
}

func (m *hostModel) update(ctx context.Context, op operation, _ object) error {
	return op.account.UpdateHost(ctx, m.wanted(ctx, op.diags), op.object)
}

func (m *hostModel) remove(ctx context.Context, op operation) error {
	return op.account.DeleteHost(ctx, m.key(), op.object)
}
