package provider

import (
	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/tmch"
)

type signedMarkModel struct {
	ID        string       `tfsdk:"id"`
	MarkName  types.String `tfsdk:"mark_name"`
	Labels    []string     `tfsdk:"labels"`
	NotBefore types.String `tfsdk:"not_before"`
	NotAfter  types.String `tfsdk:"not_after"`
	Issuer    types.String `tfsdk:"issuer"`
}

func newDecodeSMD() function.Function {
	return textFunction[signedMarkModel]{
		name: "decode_smd",
		definition: function.Definition{
			Summary: "Read a signed mark",
			MarkdownDescription: "Returns the `id`, `mark_name`, `labels`, `not_before`, `not_after` and `issuer` of a signed mark, from its signed part and never from the file's header. " +
				"It fails if the signature does not match. It does not check dates or revocation, so a mark that expires later does not break a configuration.",
			Parameters: textParameter("smd", "The downloaded file, its base64, its XML, or `filebase64()` of any of these."),
			Return: function.ObjectReturn{AttributeTypes: map[string]attr.Type{
				"id": types.StringType, "mark_name": types.StringType, "labels": types.ListType{ElemType: types.StringType},
				"not_before": types.StringType, "not_after": types.StringType, "issuer": types.StringType,
			}},
		},
		run: func(text string) (signedMarkModel, error) {
			mark, err := tmch.ParseSignedMark(text)
			if err != nil {
				return signedMarkModel{}, err
			}
			return signedMarkModel{
				ID: mark.ID, MarkName: optional(mark.MarkName), Labels: orEmpty(mark.Labels),
				NotBefore: optionalTime(mark.NotBefore), NotAfter: optionalTime(mark.NotAfter), Issuer: optional(mark.Issuer),
			}, nil
		},
	}
}
