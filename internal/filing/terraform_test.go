package filing_test

import (
	"cmp"
	"context"
	"encoding/json"
	"maps"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/dispatch"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/portfolio"
	"github.com/launchphase/terraform-provider-epp/internal/preflight"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

// This file plays Terraform, in the order of calls that Terraform 1.11 makes, so that
// whole plans can be tested on virtual time. Every resource is a portfolio.

// resource is a block of the configuration.
type resource struct {
	portfolio.Portfolio
	evidence preflight.Evidence
	// atApply is nil unless the block has values that are unknown at plan.
	atApply *portfolio.Portfolio
}

// listed returns the names as the apply knows them.
func (r resource) listed() []string { return cmp.Or(r.atApply, &r.Portfolio).Names }

// withNamesUnknown is the same resource, with a list that only its apply knows.
func (r resource) withNamesUnknown() resource {
	r.atApply = new(r.Portfolio)
	r.Names, r.Unknown.Names = nil, true
	return r
}

// withRegistrantUnknown is the same resource, with registrants that only its apply knows.
func (r resource) withRegistrantUnknown() resource {
	r.atApply = new(r.Portfolio)
	r.Common.Wanted.Registrant, r.Common.RegistrantUnknown = "", true
	r.Overrides = maps.Clone(r.Overrides)
	for name, terms := range r.Overrides {
		terms.Wanted.Registrant, terms.RegistrantUnknown = "", true
		r.Overrides[name] = terms
	}
	return r
}

// instance is a resource in state.
type instance struct {
	applied  portfolio.Portfolio
	private  []byte
	failures portfolio.Failures
}

func newInstance(applied portfolio.Portfolio, record portfolio.Record, failures portfolio.Failures) instance {
	private, err := json.Marshal(record)
	if err != nil {
		panic(err)
	}
	return instance{applied: applied, private: private, failures: applied.Results(record, failures).Failures}
}

func (i instance) held() portfolio.Holdings { return i.record().Held }

func (i instance) results() portfolio.Results { return i.applied.Results(i.record(), i.failures) }

func (i instance) record() portfolio.Record {
	record := portfolio.NewRecord()
	if i.private != nil {
		if err := json.Unmarshal(i.private, &record); err != nil {
			panic(err)
		}
	}
	return record
}

type (
	configuration map[string]resource
	state         map[string]instance
)

type planOptions struct {
	noRefresh bool
	// replace is the address given to -replace.
	replace string
	// createFirst is create_before_destroy.
	createFirst bool
	// target is the address given to -target.
	target string
	// isOffline is a provider block that is not known until apply.
	isOffline bool
	// findsJournal is set where such a block is known well enough for that.
	findsJournal bool
	// glimpsed is a resource that is tainted or in a removed block. The story keeps it out of the state.
	glimpsed *instance
	// isGlimpsedLast has Terraform come to that resource after all the others.
	isGlimpsedLast bool
}

func (o planOptions) includes(address string) bool { return o.target == "" || o.target == address }

// savedPlan is all that an apply gets.
type savedPlan struct {
	planOptions
	config   configuration
	prior    state
	steps    []step
	problems problem.List
	// lacksJournal is set where a provider configuration could not find its own.
	lacksJournal bool
}

// merge adds the part of the plan that another provider configuration has made.
func (p *savedPlan) merge(part savedPlan) {
	p.steps = append(p.steps, part.steps...)
	p.problems.Add(part.problems...)
	p.prior = part.prior
}

// step is the plan of one resource.
type step struct {
	address string
	// deleted is the planned private state of a destroy or a replacement.
	deleted *instance
	cause   filing.Cause
	seals   map[string]filing.Seal

	// changes and preview are what the user was shown.
	changes filing.Changes
	preview filing.Preview
}

// terraform is one walk of the graph, with one provider process.
type terraform struct {
	ctx      context.Context
	engine   *filing.Engine
	planner  *filing.Planner
	settings filing.Config
	// opening stands for submit_at in every resource.
	opening dispatch.Opening
	// isKilled reports whether the process has died, after which no state is saved.
	isKilled func() bool
	problems problem.List
}

func (tf *terraform) plan(config configuration, prior state, addresses []string, options planOptions) savedPlan {
	plan := savedPlan{planOptions: options, config: maps.Clone(config), prior: maps.Clone(prior)}
	switch {
	case options.isOffline && options.findsJournal:
		tf.planner = filing.NewJournalPlanner(tf.engine)
	case options.isOffline:
		client := tf.settings.Registry.Client
		tf.planner = filing.NewOfflinePlanner(tf.settings.Invocation, filing.Accounts(client.ClientID, client.Endpoint, tf.settings.PreviousEndpoints))
	}
	if options.glimpsed != nil && !options.isGlimpsedLast {
		tf.upgrade(*options.glimpsed)
	}
	for _, address := range addresses {
		if !options.includes(address) {
			continue
		}
		tf.upgrade(prior[address])
		block, isConfigured := config[address]
		if !isConfigured {
			// The removal of a block is planned before it is refreshed.
			plan.steps = append(plan.steps, tf.planDestroy(address, prior[address]))
		}
		if _, isInState := prior[address]; isInState && !options.noRefresh && !options.isOffline {
			refreshed, ok := tf.refresh(prior[address])
			if !ok {
				continue
			}
			plan.prior[address] = refreshed
		}
		if isConfigured {
			plan.steps = append(plan.steps, tf.planResource(address, block, plan.prior, options))
		}
	}
	if options.isGlimpsedLast {
		tf.upgrade(*options.glimpsed)
	}
	plan.problems = tf.problems
	return plan
}

// upgrade shows the provider a state's attributes, in which a portfolio has the transaction IDs of unconfirmed filings only.
func (tf *terraform) upgrade(prior instance) {
	var glimpses []filing.Glimpse
	for _, holding := range prior.held() {
		f := holding.Filing
		glimpse := filing.Glimpse{Identity: f.Identity(), ApplicationID: f.ApplicationID, Status: f.Status()}
		if f.State == lifecycle.Unconfirmed {
			glimpse.ClientTransactionID = f.ID
		}
		glimpses = append(glimpses, glimpse)
	}
	tf.problems.Add(tf.planner.NoteGlimpses(glimpses)...)
}

func (tf *terraform) refresh(prior instance) (instance, bool) {
	record, failures := prior.record(), maps.Clone(prior.failures)
	problems := portfolio.Refresh(tf.ctx, tf.engine, record, failures)
	tf.problems.Add(problems...)
	return newInstance(prior.applied, record, failures), !problems.Failed()
}

func (tf *terraform) planDestroy(address string, prior instance) step {
	record := prior.record()
	changes := filing.Changes{Resource: tf.planner.NewResource(), Remove: prior.applied.Destruction(record.Held, filing.Destroyed)}
	planned, problems := tf.preview(address, changes)
	tf.problems.Add(problems...)
	for _, removal := range planned.preview.Removals {
		record.Held.Put(removal.Filing)
	}
	planned.deleted = new(newInstance(prior.applied, record, nil))
	return planned
}

func (tf *terraform) planResource(address string, block resource, prior state, options planOptions) step {
	current, isInState := prior[address]
	record := current.record()
	block.Portfolio = block.GuardedBy(record.Held, current.applied)
	changes := block.withEvidence(block.Changes(record, current.applied))
	changes.Resource = tf.planner.NewResource()
	planned, problems := tf.preview(address, changes)
	if !block.Unknown.Names {
		problems.Add(block.Check(record.Held)...)
	}
	problems.Add(slices.Concat(block.DescribeTable(record.Held), block.CheckWithdrawals(planned.preview))...)
	tf.problems.Add(problems...)
	if !isInState || options.replace != address || problems.Failed() {
		return planned
	}

	policies := map[string]lifecycle.Policy{}
	for name, holding := range record.Held {
		policies[name] = current.applied.RemovalPolicy(holding)
	}
	replacement := block.withEvidence(block.Replacement(record.Held, policies))
	replacement.Resource = changes.Resource
	planned, problems = tf.preview(address, replacement)
	if problems.Add(block.CheckReplacement(record.Held)...); problems.Failed() {
		// Of the second plan, only the errors are shown.
		tf.problems.Add(problems...)
	}
	planned.deleted, planned.cause = &current, filing.Replaced
	return planned
}

func (tf *terraform) preview(address string, changes filing.Changes) (step, problem.List) {
	changes.File.Opening = tf.opening
	planned := step{address: address, changes: changes, preview: tf.planner.Plan(tf.ctx, changes)}
	planned.seals = planned.preview.Seals(changes)
	return planned, portfolio.Summarize(changes, planned.preview)
}

func (r resource) withEvidence(changes filing.Changes) filing.Changes {
	for i, order := range changes.File.Orders {
		changes.File.Orders[i].Evidence = r.WithRow(order.Name, r.evidence)
	}
	return changes
}

// apply returns the new state. A killed run has saved the resources that it had finished.
func (tf *terraform) apply(plan savedPlan) state {
	current := maps.Clone(plan.prior)
	for _, planned := range plan.steps {
		next := maps.Clone(current)
		_, isConfigured := plan.config[planned.address]
		switch {
		case planned.deleted == nil:
			tf.createOrUpdate(planned, plan, next)
		case !isConfigured:
			tf.delete(planned, next)
		case plan.createFirst:
			tf.replaceCreatingFirst(planned, plan, next)
		case tf.delete(planned, next):
			tf.createOrUpdate(planned, plan, next)
		}
		if tf.isKilled() {
			break
		}
		current = next
	}
	return current
}

// replaceCreatingFirst keeps no deposed object: a failure to delete it is only reported.
func (tf *terraform) replaceCreatingFirst(planned step, plan savedPlan, next state) {
	created := state{}
	tf.createOrUpdate(planned, plan, created)
	if successor, ok := created[planned.address]; ok {
		tf.delete(planned, state{})
		next[planned.address] = successor
	}
}

func (tf *terraform) delete(planned step, next state) bool {
	if problems := tf.engine.CheckCheckpoint(planned.preview.Checkpoint); problems.Failed() {
		tf.problems.Add(problems...)
		return false
	}
	record, applied := planned.deleted.record(), planned.deleted.applied
	tf.problems.Add(portfolio.Remove(tf.ctx, tf.engine, record, applied.Destruction(record.Held, planned.cause))...)
	if len(record.Held) == 0 {
		delete(next, planned.address)
		return true
	}
	applied.Names = record.Held.Names()
	next[planned.address] = newInstance(applied, record, nil)
	return false
}

func (tf *terraform) createOrUpdate(planned step, plan savedPlan, next state) {
	block := plan.config[planned.address]
	current, isUpdate := next[planned.address]
	isKnownAtPlan := block.atApply == nil
	if !isKnownAtPlan {
		block.Portfolio = *block.atApply
	}
	block.Portfolio = block.GuardedBy(current.held(), current.applied)
	if isUpdate && planned.changes.Empty() && isKnownAtPlan {
		// The provider sends nothing, and if nothing has changed it is not even called.
		record := current.record()
		block.Apply(tf.ctx, tf.engine, record, filing.Changes{})
		next[planned.address] = newInstance(block.Portfolio, record, current.failures)
		return
	}

	// Terraform plans again, and holds the known values of the first plan against the second.
	second := &terraform{ctx: tf.ctx, engine: tf.engine, planner: tf.planner, opening: tf.opening}
	again := second.planResource(planned.address, block, next, planOptions{})
	isKept := func(first, second filing.Seal) bool { return first == second || first == filing.SealNotKnown }
	if !second.problems.Failed() && planned.seals != nil && !maps.EqualFunc(planned.seals, again.seals, isKept) {
		second.problems.Add(problem.New("", "Provider produced inconsistent final plan", "It had %v, and now %v.", planned.seals, again.seals))
	}
	if first := planned.preview.Checkpoint; !second.problems.Failed() && first != "" && first != again.preview.Checkpoint {
		second.problems.Add(problem.New("", "Provider produced inconsistent final plan", "It had the checkpoint %q, and now %q.", first, again.preview.Checkpoint))
	}
	if second.problems.Failed() {
		tf.problems.Add(second.problems...)
		return
	}

	record, changes := current.record(), again.changes
	for i, order := range changes.File.Orders {
		changes.File.Orders[i].Seal = again.seals[order.Name]
	}
	failures, problems := block.Apply(tf.ctx, tf.engine, record, changes)
	if !isUpdate && len(record.Held) > 0 {
		problems = problems.WithSeverity(problem.Warning)
	}
	tf.problems.Add(problems...)
	if isUpdate || !problems.Failed() {
		next[planned.address] = newInstance(block.Portfolio, record, failures)
	}
}

func addressesOf(config configuration, prior state) []string {
	addresses := slices.Concat(slices.Collect(maps.Keys(config)), slices.Collect(maps.Keys(prior)))
	slices.Sort(addresses)
	return slices.Compact(addresses)
}
