package provider

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/shopspring/decimal"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
)

var portfolioResults = []string{"application_ids", "statuses", "unconfirmed", "failures", "drift"}

func (r *portfolioResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	diags := &resp.Diagnostics
	var state, config portfolioModel
	held, replacing := holdings{}, false
	if req.State.Raw.IsNull() {
		replacing = checkReplacement(ctx, req.Private, diags)
	} else {
		diags.Append(req.State.Get(ctx, &state)...)
		held = loadHoldings(ctx, req.Private, diags)
	}
	if diags.HasError() {
		return
	}
	if r.engine != nil {
		// With -refresh=false this is the journal's only sight of the state.
		report(diags, "", r.engine.Hold(held.filings()))
	}
	if req.Plan.Raw.IsNull() {
		var summary planSummary
		summary.addRemovals(newPortfolio(ctx, state, diags).removals(held))
		summary.report(diags)
		return
	}

	if diags.Append(req.Config.Get(ctx, &config)...); diags.HasError() {
		return
	}
	p := newPortfolio(ctx, config, diags)
	if !req.State.Raw.IsNull() {
		p.planAgainst(ctx, state, held, resp)
	}
	if !checksCanRun(req.Config) {
		planResults(req, resp, portfolioResults)
		return
	}

	changes := p.changes(held, diags)
	switch {
	case len(changes.file)+len(changes.remove) > 0 || !config.fullyKnown(ctx) || config.AuthInfoVersion.IsUnknown():
		planResults(req, resp, portfolioResults)
	case len(changes.amend) > 0:
		planResults(req, resp, []string{"statuses", "failures", "drift"})
	default:
		// The configuration may have been changed to match the registry, or have dropped a name that failed.
		expected := state
		p.setResults(&expected, held, nil)
		if expected.Drift.Equal(state.Drift) && expected.Failures.Equal(state.Failures) {
			planResults(req, resp, nil)
		} else {
			planResults(req, resp, []string{"failures", "drift"})
		}
	}
	if !changes.empty() && !diags.HasError() {
		r.preview(ctx, p, changes, replacing, diags)
	}
}

// planResults plans a map that will change as wholly unknown: a planned key that failed to appear would taint the portfolio.
func planResults(req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse, changing []string) {
	if !req.State.Raw.IsNull() {
		keepComputed(req, &resp.Plan, changing...)
	}
}

// planAgainst makes the checks that compare the configuration with the last one applied.
func (p portfolio) planAgainst(ctx context.Context, state portfolioModel, held holdings, resp *resource.ModifyPlanResponse) {
	diags := &resp.Diagnostics
	p.checkPhase(state, held, diags)
	var refusals filing.Problems
	undecided := false
	for name, holding := range held {
		undecided = undecided || holding.Filing.Undecided() && !holding.Filing.Imported
		if len(refusals) == 0 && (filing.Removal{Filing: holding.Filing, Policy: cmp.Or(holding.Policy, state.policy())}).CheckReplace().Failed() {
			refusals = filing.Problems{{Detail: "Replacing the portfolio would give up live filings, such as that of " + name + ", before it is known that new ones work. " +
				"To file a name anew, remove it in one apply and add it in the next."}}
		}
	}
	noteReplacement(ctx, resp.Private, refusals, diags)
	if undecided {
		warnOfEvidence(changedEvidence(ctx, state.settingsModel, p.model.settingsModel), "the names that are filed already", diags)
	}
}

func (r *portfolioResource) preview(ctx context.Context, p portfolio, changes portfolioChanges, replacing bool, diags *diag.Diagnostics) {
	var summary planSummary
	summary.addRemovals(changes.remove)
	summary.change = mapSlice(changes.amend, func(a filing.Amendment) string { return a.Filing.Name })
	if r.engine == nil {
		summary.file = changes.file
		summary.report(diags)
		return
	}
	batch := p.batch(ctx, changes.file, r.signedMarks, diags)
	if batch.Replacing = replacing; diags.HasError() {
		return
	}
	planned, general := r.engine.Plan(ctx, batch)
	if report(diags, "", general); diags.HasError() {
		return
	}
	for i, name := range changes.file {
		summary.addFiling(name, planned[i])
	}
	summary.report(diags)
}

// planSummary names what an apply would do, which Terraform's own plan cannot show for unknown maps.
type planSummary struct {
	file, adopt, skip, change, withdraw, remove, forget []string

	totals map[string]decimal.Decimal
	priced int
	found  digest
}

func (s *planSummary) addFiling(name string, planned filing.Planned) {
	// One name's failure must not stop the rest.
	s.found.add(name, planned.Problems.AsWarnings())
	switch {
	case planned.Problems.Failed():
		s.skip = append(s.skip, name)
	case planned.Adopts:
		s.adopt = append(s.adopt, name)
	default:
		s.file = append(s.file, name)
		if price := planned.Price; price != nil {
			if s.totals == nil {
				s.totals = map[string]decimal.Decimal{}
			}
			s.totals[price.Currency] = s.totals[price.Currency].Add(price.Amount)
			s.priced++
		}
	}
}

func (s *planSummary) addRemovals(removals []filing.Removal) {
	for _, removal := range removals {
		f := removal.Filing
		switch problems := removal.Preview(); {
		case problems.Failed():
			s.found.add(f.Name, problems)
		case removal.Policy == filing.Abandon || f.Status == launch.Rejected:
			s.forget = append(s.forget, f.Name)
		case f.IsDomain():
			s.remove = append(s.remove, f.Name)
		default:
			s.withdraw = append(s.withdraw, f.Name)
		}
	}
}

func (s *planSummary) report(diags *diag.Diagnostics) {
	var counts, lists, touched []string
	add := func(verb string, names []string) {
		if len(names) > 0 {
			counts = append(counts, fmt.Sprintf("%d to %s", len(names), verb))
			touched = append(touched, names...)
			lists = append(lists, fmt.Sprintf("To %s: %s", verb, strings.Join(names, ", ")))
		}
	}
	add("file", s.file)
	add("adopt", s.adopt)
	add("skip", s.skip)
	add("change", s.change)
	add("withdraw", s.withdraw)
	add("delete", s.remove)
	add("forget", s.forget)
	if s.priced > 0 {
		totals := mapSlice(slices.Sorted(maps.Keys(s.totals)), func(currency string) string {
			return fee.Money{Amount: s.totals[currency], Currency: currency}.String()
		})
		lists = append(lists, fmt.Sprintf("Total price: %s, for %d of the %d to file.", strings.Join(totals, " and "), s.priced, len(s.file)))
	}
	if len(counts) > 0 {
		diags.AddWarning(fmt.Sprintf("Portfolio: %s (%s)", strings.Join(counts, ", "), firstOf(touched)), strings.Join(lists, "\n\n"))
	}
	report(diags, "", s.found.problems())
}
