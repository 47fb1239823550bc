package provider

import (
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/namelist"
)

func newDecodeNames() function.Function {
	return textFunction[[]namelist.Values]{
		name: "decode_names",
		definition: function.Definition{
			Summary: "Read a list of names",
			MarkdownDescription: "Returns the rows of a list with one name a line, of a CSV file with commas, semicolons or tabs, or of an `.xlsx` workbook. " +
				"Each row is a map with `name` in its ASCII form, and the other columns under their headers, in lower case with `_` for spaces.\n\n" +
				"The names are under the header `Name`, `Domain`, `Domain name` or `FQDN`, in any case and also in the plural. " +
				"Another column headed `Name`, such as the customer's, is `other_name`. A column with no header is `column_2` and so on, by its position.\n\n" +
				"Lines that start with `#` are skipped, and so is a `#` comment after a name. Two spellings of one name give one row. " +
				"If any row cannot be read, the error lists them all with their line numbers.",
			Parameters: textParameter("file", "The file's text, or `filebase64()` of it, which also takes a workbook, UTF-16 and Windows-1252. "+
				"Another code page cannot always be told from Windows-1252, so save such a file as UTF-8."),
			Return: function.ListReturn{ElementType: types.MapType{ElemType: types.StringType}},
		},
		run: func(text string) ([]namelist.Values, error) {
			rows, err := namelist.Decode(text)
			return orEmpty(rows), err
		},
	}
}
