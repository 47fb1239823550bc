package provider

import (
	"maps"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework-validators/listvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/attr"
	datasourceschema "github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"
)

type attributes = map[string]schema.Attribute

const unmanagedIfUnset = " Left unset, they are not managed."

func merge(parts ...attributes) attributes {
	all := attributes{}
	for _, part := range parts {
		maps.Copy(all, part)
	}
	return all
}

func requiredString(description string, validators ...validator.String) schema.StringAttribute {
	return schema.StringAttribute{Required: true, MarkdownDescription: description, Validators: validators}
}

func optionalString(description string, validators ...validator.String) schema.StringAttribute {
	return schema.StringAttribute{Optional: true, MarkdownDescription: description, Validators: validators}
}

func computedString(description string) schema.StringAttribute {
	return schema.StringAttribute{Computed: true, MarkdownDescription: description}
}

func secretString(description string) schema.StringAttribute {
	return schema.StringAttribute{Optional: true, WriteOnly: true, MarkdownDescription: description + " It is never stored.", Validators: []validator.String{isFilled}}
}

func optionalStrings(description string, each ...validator.String) schema.ListAttribute {
	return schema.ListAttribute{Optional: true, ElementType: types.StringType, MarkdownDescription: description, Validators: stringList(each...)}
}

func optionalObjects(description string, each attributes) schema.ListNestedAttribute {
	return schema.ListNestedAttribute{
		Optional: true, MarkdownDescription: description, NestedObject: schema.NestedAttributeObject{Attributes: each},
		Validators: []validator.List{listvalidator.NoNullValues()},
	}
}

func objectType(of attributes) types.ObjectType {
	attributeTypes := map[string]attr.Type{}
	for name, attribute := range of {
		attributeTypes[name] = attribute.GetType()
	}
	return types.ObjectType{AttrTypes: attributeTypes}
}

func authInfoAttributes() attributes {
	return attributes{
		"auth_info_wo":         secretString("The password that authorises a transfer. Without it a random one is set."),
		"auth_info_wo_version": schema.Int64Attribute{Optional: true, MarkdownDescription: "Change this number to send `auth_info_wo` again, or a new random password if that is unset."},
	}
}

// authInfoChanged is false for a version that was only removed.
func authInfoChanged(prior, configured types.Int64) bool {
	return !configured.IsNull() && !configured.Equal(prior)
}

func clientStatusesAttribute(computed bool, allowed ...string) schema.SetAttribute {
	return schema.SetAttribute{
		Optional: true, Computed: computed, ElementType: types.StringType, Validators: stringSet(stringvalidator.OneOf(allowed...)),
		MarkdownDescription: "The locks that the registrar sets: `" + strings.Join(allowed, "`, `") + "`." + unmanagedIfUnset,
	}
}

// readOnly gives a data source the attributes of a resource, as results.
func readOnly(from attributes) map[string]datasourceschema.Attribute {
	results := map[string]datasourceschema.Attribute{}
	for name, attribute := range from {
		description := strings.TrimSuffix(attribute.GetMarkdownDescription(), unmanagedIfUnset)
		switch attribute := attribute.(type) {
		case schema.StringAttribute:
			results[name] = datasourceschema.StringAttribute{Computed: true, MarkdownDescription: description}
		case schema.BoolAttribute:
			results[name] = datasourceschema.BoolAttribute{Computed: true, MarkdownDescription: description}
		case schema.Int64Attribute:
			results[name] = datasourceschema.Int64Attribute{Computed: true, MarkdownDescription: description}
		case schema.ListAttribute:
			results[name] = datasourceschema.ListAttribute{Computed: true, MarkdownDescription: description, ElementType: attribute.ElementType}
		case schema.SetAttribute:
			results[name] = datasourceschema.SetAttribute{Computed: true, MarkdownDescription: description, ElementType: attribute.ElementType}
		case schema.MapAttribute:
			results[name] = datasourceschema.MapAttribute{Computed: true, MarkdownDescription: description, ElementType: attribute.ElementType}
		case schema.SingleNestedAttribute:
			results[name] = datasourceschema.SingleNestedAttribute{Computed: true, MarkdownDescription: description, Attributes: readOnly(attribute.Attributes)}
		case schema.ListNestedAttribute:
			results[name] = datasourceschema.ListNestedAttribute{Computed: true, MarkdownDescription: description, NestedObject: readOnlyObject(attribute.NestedObject.Attributes)}
		case schema.SetNestedAttribute:
			results[name] = datasourceschema.SetNestedAttribute{Computed: true, MarkdownDescription: description, NestedObject: readOnlyObject(attribute.NestedObject.Attributes)}
		}
	}
	return results
}

func readOnlyObject(from attributes) datasourceschema.NestedAttributeObject {
	return datasourceschema.NestedAttributeObject{Attributes: readOnly(from)}
}
