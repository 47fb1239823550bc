package provider

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
)

// portfolioChanges is the work that brings the holdings into line with the configuration.
type portfolioChanges struct {
	file   []string
	amend  []filing.Amendment
	remove []filing.Removal
}

func (c portfolioChanges) empty() bool { return len(c.file)+len(c.amend)+len(c.remove) == 0 }

func (p portfolio) changes(held holdings, diags *diag.Diagnostics) portfolioChanges {
	var changes portfolioChanges
	var found digest
	for _, name := range p.names {
		holding, ok := held[name]
		if !ok {
			changes.file = append(changes.file, name)
			continue
		}
		f, terms := holding.Filing, p.termsOf(name)
		found.add(name, f.CheckReadable(terms.wanted.Data))
		if terms.wanted.Allocate {
			found.add(name, f.CheckAllocate())
		}
		newAuthInfo := f.Amendable() && authInfoChanged(types.Int64PointerValue(holding.AuthInfoVersion), terms.settings.AuthInfoVersion)
		if newAuthInfo || !f.Drift(terms.wanted.Data).Empty() || terms.wanted.Allocate && f.AwaitsAllocate() {
			changes.amend = append(changes.amend, filing.Amendment{Filing: f, Wanted: terms.wanted, ChangeAuthInfo: newAuthInfo})
		}
	}
	changes.remove = p.dropped(held)
	report(diags, "", found.problems())
	p.checkKeys(held, diags)
	return changes
}

// dropped returns the removals of the names that are no longer listed.
func (p portfolio) dropped(held holdings) []filing.Removal {
	return slices.DeleteFunc(p.removals(held), func(removal filing.Removal) bool { return p.listed[removal.Filing.Name] })
}

// checkKeys catches a mistyped key, which would have a name filed twice or with the wrong data.
func (p portfolio) checkKeys(held holdings, diags *diag.Diagnostics) {
	for _, name := range slices.Sorted(maps.Keys(p.overrides)) {
		// A deletion_policy may stay for a name that is being removed.
		if !p.listed[name] && p.overrides[name].ownPolicy == "" {
			diags.AddAttributeError(path.Root("overrides"), "Override for no name", fmt.Sprintf("overrides has %s, which is not in names. Correct the key, or remove it.", name))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(p.adopt)) {
		holding, filed := held[name]
		switch id := p.adoptee(name, p.adopt[name]).ApplicationID; {
		case !p.listed[name]:
			diags.AddAttributeError(path.Root("adopt"), "Adoption of no name", fmt.Sprintf("adopt has %s, which is not in names. Add it there, or remove it from adopt.", name))
		case filed && id != "" && id != holding.Filing.ApplicationID:
			diags.AddAttributeError(path.Root("adopt"), "Name has another filing", fmt.Sprintf("adopt gives %s for %s, but the portfolio holds %s, which is %s. "+
				"Remove the entry from adopt. An unconfirmed filing takes its ID from the provider's resolved_filings.", id, name, holding.Filing, holding.Filing.Status))
		}
	}
}

// adoptee takes an import ID too, for an application that the registry keeps under another phase.
func (p portfolio) adoptee(name, id string) filing.Filing {
	if f, err := filing.ParseImportID(launch.KindApplication, id); err == nil && f.Name == name {
		return filing.Import(p.kind(), name, f.AskedPhase(), f.ApplicationID)
	}
	return filing.Import(p.kind(), name, p.model.phase(), id)
}

// checkPhase keeps undecided filings from being taken for those of another phase.
func (p portfolio) checkPhase(prior portfolioModel, held holdings, diags *diag.Diagnostics) {
	attribute := "phase"
	switch {
	case p.model.phaseKnown() && p.model.phase() != prior.phase():
	case !p.model.Kind.IsUnknown() && p.kind() != (portfolio{model: prior}).kind():
		attribute = "kind"
	default:
		return
	}
	if undecided := slices.DeleteFunc(held.names(), func(name string) bool { return !held[name].Filing.Undecided() }); len(undecided) > 0 {
		diags.AddAttributeError(path.Root(attribute), "Portfolio has undecided filings", fmt.Sprintf("%s cannot change while these are undecided: %s. "+
			"Undo the change and use a second portfolio, or withdraw them in an apply of their own.", attribute, strings.Join(undecided, ", ")))
	}
}

// batch must be made from the configuration, the only place that has the write-only values.
func (p portfolio) batch(ctx context.Context, names []string, cache *signedMarkCache, diags *diag.Diagnostics) filing.Batch {
	batch := filing.Batch{SubmitAt: timeOf(p.model.SubmitAt)}
	if len(names) == 0 {
		return batch
	}
	// An unusable mark fails only the names that no other covers.
	signedMarks, unusable := p.model.signedMarks(ctx, cache, "any name", diags)
	var found digest
	for _, problem := range unusable.AsWarnings() {
		found.add(problem.Attribute, filing.Problems{problem})
	}
	report(diags, "", found.problems())
	notices := p.notices(ctx, diags)
	evidence := map[*terms]filing.Evidence{}
	for _, name := range names {
		terms := p.termsOf(name)
		if _, ok := evidence[terms]; !ok {
			evidence[terms] = terms.settings.evidence(ctx, diags)
		}
		order := filing.Order{Kind: p.kind(), Name: name, Phase: p.model.phase(), Wanted: terms.wanted, Evidence: evidence[terms]}
		order.SignedMarks, order.ChooseSignedMark, order.Notices = signedMarks, len(signedMarks)+len(unusable) > 0, notices[name]
		if id, ok := p.adopt[name]; ok {
			order.Adopt = new(p.adoptee(name, id))
		}
		batch.Orders = append(batch.Orders, order)
	}
	return batch
}

// failureText is why a name is not filed.
func failureText(problems filing.Problems) string {
	var causes []string
	for _, problem := range problems {
		if !problem.Warning {
			causes = append(causes, problem.Detail)
		}
	}
	return strings.Join(causes, " ")
}

func (p portfolio) removals(held holdings) []filing.Removal {
	return mapSlice(held.names(), func(name string) filing.Removal { return p.removal(name, held[name]) })
}
