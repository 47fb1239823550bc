package provider

import (
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	datasourceschema "github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/portfolio"
)

// checkModel is the arguments that both checks take.
type checkModel struct {
	Names     []string     `tfsdk:"names"`
	Phase     types.String `tfsdk:"phase"`
	PhaseName types.String `tfsdk:"phase_name"`
}

func phaseArguments(description string) map[string]datasourceschema.Attribute {
	return map[string]datasourceschema.Attribute{
		"phase": datasourceschema.StringAttribute{Optional: true, MarkdownDescription: description, Validators: []validator.String{isToken}},
		"phase_name": datasourceschema.StringAttribute{
			Optional: true, MarkdownDescription: "The sub-phase, or the name of a `custom` phase.",
			Validators: []validator.String{isToken, stringvalidator.AlsoRequires(path.MatchRoot("phase"))},
		},
	}
}

func checkAttributes(phaseDescription string, result attributes) map[string]datasourceschema.Attribute {
	all := phaseArguments(phaseDescription)
	all["names"] = datasourceschema.ListAttribute{
		Required: true, ElementType: types.StringType, Validators: []validator.List{nameList{most: portfolio.MaxNames}},
		MarkdownDescription: "The names to check, in any spelling; at most 10,000.",
	}
	all["results"] = datasourceschema.MapNestedAttribute{
		Computed: true, NestedObject: readOnlyObject(result), MarkdownDescription: "The answer for each name, under its spelling in `names`.",
	}
	return all
}

// bySpelling keys the answers as the user wrote the names.
func bySpelling[Answer, Result any](names []string, answers map[string]Answer, convert func(Answer) Result) map[string]Result {
	results := make(map[string]Result, len(names))
	for _, name := range names {
		results[name] = convert(answers[asciiOf(name)])
	}
	return results
}
