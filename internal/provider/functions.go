package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/dnsname"
	"github.com/launchphase/terraform-provider-epp/internal/namelist"
	"github.com/launchphase/terraform-provider-epp/internal/tmch"
)

// textFunction is a function of one string.
type textFunction[Result any] struct {
	name       string
	definition function.Definition
	run        func(string) (Result, error)
}

func (f textFunction[Result]) Metadata(_ context.Context, _ function.MetadataRequest, resp *function.MetadataResponse) {
	resp.Name = f.name
}

func (f textFunction[Result]) Definition(_ context.Context, _ function.DefinitionRequest, resp *function.DefinitionResponse) {
	resp.Definition = f.definition
}

func (f textFunction[Result]) Run(ctx context.Context, req function.RunRequest, resp *function.RunResponse) {
	var text string
	if resp.Error = req.Arguments.Get(ctx, &text); resp.Error != nil {
		return
	}
	result, err := f.run(text)
	if err != nil {
		resp.Error = function.NewArgumentFuncError(0, err.Error())
		return
	}
	resp.Error = resp.Result.Set(ctx, result)
}

func textParameter(name, description string) []function.Parameter {
	return []function.Parameter{function.StringParameter{Name: name, MarkdownDescription: description}}
}

func spellingFunction(name, summary, description string, convert func(string) (string, error)) function.Function {
	return textFunction[string]{name: name, run: convert, definition: function.Definition{
		Summary: summary, MarkdownDescription: description, Return: function.StringReturn{},
		Parameters: textParameter("name", "A domain name in any spelling, with or without a trailing dot."),
	}}
}

func newToASCII() function.Function {
	return spellingFunction("to_ascii", "Spell a name as the registry does",
		"Returns a name in lower case with `xn--` labels (IDNA2008), which is how a portfolio's maps are keyed.", dnsname.ToASCII)
}

func newToUnicode() function.Function {
	return spellingFunction("to_unicode", "Spell a name as people do", "Returns a name in lower case with its `xn--` labels in their own script.", dnsname.ToUnicode)
}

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

func newDecodeNames() function.Function {
	return textFunction[[]namelist.Row]{
		name: "decode_names",
		definition: function.Definition{
			Summary: "Read a list of names",
			MarkdownDescription: "Returns the rows of a list with one name a line, or of a CSV file with commas, semicolons or tabs. Each row is a map with `name` in its ASCII form " +
				"and the other columns under their headers, in lower case with `_` for spaces. Two spellings of one name give one row. A row that is no domain name is an error with its line number.",
			Parameters: textParameter("file", "The file's text, or `filebase64()` of it, which also takes UTF-16 and Windows-1252. Another code page cannot always be told from Windows-1252, so save such a file as UTF-8."),
			Return:     function.ListReturn{ElementType: types.MapType{ElemType: types.StringType}},
		},
		run: func(text string) ([]namelist.Row, error) {
			rows, err := namelist.Decode(text)
			return orEmpty(rows), err
		},
	}
}
