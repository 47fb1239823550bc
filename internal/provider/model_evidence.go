package provider

import (
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/preflight"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

// takesEvidence reports whether a user might expect changed evidence to reach the filing.
func takesEvidence(f filing.Filing) bool { return f.State.IsOpen() && !f.Imported }

// changedEvidence names the arguments that differ from those that the filing was made with.
// Signed marks are never stored, so they are held against the filing's own IDs.
func changedEvidence(f filing.Filing, applied, configured preflight.Evidence) []string {
	changed := configured.ChangedFrom(applied)
	if !slices.Contains(changed, "marks") && configured.HasOtherSignedMarks(f.Name, f.MarkIDs) {
		changed = append(changed, "signed_marks_wo")
	}
	return changed
}

func explainChangedEvidence(changed []string, f filing.Filing) problem.List {
	var warnings problem.List
	if len(changed) > 0 {
		warnings.Warn(changed[0], "Changed evidence is not sent", "The change to %s does not reach %s, since it is read only when filing. "+
			"It applies to new filings alone.", strings.Join(changed, ", "), f)
	}
	return warnings
}
