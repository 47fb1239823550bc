package provider

import (
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/namelist"
)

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
