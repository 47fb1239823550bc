package provider

import (
	"context"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"
)

// changedEvidence names the evidence that differs from the state's, but for what is never stored.
func changedEvidence(ctx context.Context, state, config settingsModel) []string {
	var changed []string
	compare := func(name string, prior, configured attr.Value) {
		if fullyKnown(ctx, configured) && !configured.Equal(prior) {
			changed = append(changed, name)
		}
	}
	compare("application_info", state.ApplicationInfo, config.ApplicationInfo)
	compare("period", state.Period, config.Period)
	compare("idn_table", state.IDNTable, config.IDNTable)
	compare("extension_xml", state.ExtensionXML, config.ExtensionXML)
	compare("max_fee", state.MaxFee, config.MaxFee)

	var ignored diag.Diagnostics
	withoutCodes := mapSlice(decode[[]markModel](ctx, config.Marks, &ignored), func(m markModel) markModel {
		m.Code = types.StringNull()
		return m
	})
	if marks, diags := types.ListValueFrom(ctx, objectType(markAttributes()), withoutCodes); fullyKnown(ctx, config.Marks) && !diags.HasError() {
		compare("marks", state.Marks, marks)
	}
	return changed
}

func warnOfEvidence(changed []string, subject string, diags *diag.Diagnostics) {
	if len(changed) > 0 {
		diags.AddAttributeWarning(path.Root(changed[0]), "Changed evidence is not sent", fmt.Sprintf("The change to %s does not reach %s, since it is read only when filing. "+
			"It applies to new filings alone.", strings.Join(changed, ", "), subject))
	}
}
