package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/portfolio"
	"github.com/launchphase/terraform-provider-epp/internal/preflight"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

// evidenceByName has the signed marks only if it is called on the configuration, the only place that has the write-only values.
// It also returns a problem for each signed mark that cannot be used.
func (p portfolioConfig) evidenceByName(ctx context.Context, cache *signedMarkCache, diags *diag.Diagnostics) (func(name string) preflight.Evidence, problem.List) {
	signedMarks, unusable := p.model.signedMarks(ctx, cache, "any name", diags)
	notices := p.notices(ctx, diags)
	common := p.model.evidence(ctx, diags)
	return func(name string) preflight.Evidence {
		evidence := common
		if override, ok := p.overrides[name]; ok {
			evidence = override.evidence(ctx, diags)
		}
		evidence.SignedMarks, evidence.Notices = signedMarks, notices[name]
		evidence.ChooseSignedMark = len(signedMarks)+len(unusable) > 0
		return p.WithRow(name, evidence)
	}, unusable
}

func (p portfolioConfig) addEvidence(ctx context.Context, batch *filing.Batch, cache *signedMarkCache, diags *diag.Diagnostics) {
	if len(batch.Orders) == 0 || batch.Incomplete {
		return
	}
	evidenceOf, unusable := p.evidenceByName(ctx, cache, diags)
	// An unusable mark fails only the names that no other covers.
	var found problem.Digest
	for _, unread := range unusable.Contained() {
		found.Add(unread.Attribute, problem.List{unread})
	}
	addProblems(diags, "", found.Problems())
	for i := range batch.Orders {
		batch.Orders[i].Evidence = evidenceOf(batch.Orders[i].Name)
	}
}

func (p portfolioConfig) warnOfChangedEvidence(ctx context.Context, applied portfolioConfig, held portfolio.Holdings, cache *signedMarkCache) problem.List {
	// A mark that can no longer be read shows as a change, and must not fail the plan.
	var ignored diag.Diagnostics
	before, _ := applied.evidenceByName(ctx, cache, &ignored)
	now, _ := p.evidenceByName(ctx, cache, &ignored)
	var found problem.Digest
	for _, name := range p.Names {
		if holding, isHeld := held[name]; isHeld && takesEvidence(holding.Filing) && p.IsUndamaged(name) && applied.IsUndamaged(name) {
			found.Add(name, explainChangedEvidence(changedEvidence(holding.Filing, before(name), now(name)), holding.Filing))
		}
	}
	return found.Problems()
}
