package provider

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
)

// A portfolio's notices are maps and not objects, because Terraform has no
// optional attributes in a list within a map. noticeFields holds them to the
// schema of a single filing's notice.
type noticeFields struct{}

func (noticeFields) Description(context.Context) string               { return "a claims notice" }
func (f noticeFields) MarkdownDescription(ctx context.Context) string { return f.Description(ctx) }

func (noticeFields) ValidateMap(ctx context.Context, req validator.MapRequest, resp *validator.MapResponse) {
	if req.ConfigValue.IsNull() || req.ConfigValue.IsUnknown() {
		return
	}
	given, expected := req.ConfigValue.Elements(), noticeAttributes()
	for key := range given {
		if expected[key] == nil {
			resp.Diagnostics.AddAttributeError(req.Path, "Invalid notice", fmt.Sprintf("%s has %q. A notice has only %s.", req.Path, key, strings.Join(slices.Sorted(maps.Keys(expected)), ", ")))
		}
	}
	for key, attribute := range expected {
		value, _ := given[key].(types.String)
		field, _ := attribute.(schema.StringAttribute)
		if field.Required && value.IsNull() {
			resp.Diagnostics.AddAttributeError(req.Path, "Invalid notice", fmt.Sprintf("%s needs %s.", req.Path, key))
		}
		for _, check := range field.Validators {
			var checked validator.StringResponse
			check.ValidateString(ctx, validator.StringRequest{Path: req.Path.AtMapKey(key), ConfigValue: value}, &checked)
			resp.Diagnostics.Append(checked.Diagnostics...)
		}
	}
}

func (p portfolioConfig) notices(ctx context.Context, diags *diag.Diagnostics) map[string][]launch.Notice {
	notices := map[string][]launch.Notice{}
	for name, given := range byASCIIName("notices", decode[map[string][]map[string]types.String](ctx, p.model.Notices, diags), diags) {
		notices[name] = mapSlice(given, func(fields map[string]types.String) launch.Notice {
			return noticeModel{
				ID: fields["id"].ValueString(), ValidatorID: fields["validator_id"],
				NotAfter: fields["not_after"], AcceptedAt: fields["accepted_at"], Source: fields["source"],
			}.notice()
		})
	}
	return notices
}
