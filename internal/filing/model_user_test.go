package filing_test

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/invocation"
	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/portfolio"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

// What the users of the model do. Two rival customers each have four portfolios,
// two of applications and two of registrations, and move names among them.

var customers = []string{"north", "south"}

// slot is a name that one customer wants. It must never have two live filings.
type slot struct{ name, customer string }

func (s slot) String() string { return s.name + " for " + s.customer }

// block is a resource as the user thinks of it.
type block struct {
	customer   string
	kind       launch.Kind
	isPresent  bool
	names      []string
	policy     lifecycle.Policy
	nameserver string
	statuses   []string
	adopt      map[string]string
	abandoned  []string
}

func (b *block) possibleNames() []string {
	if b.kind == launch.KindRegistration {
		return []string{"first.example", "second.example"}
	}
	return []string{"one.example", b.customer + ".example"}
}

func (w *world) newBlocks() {
	for _, customer := range customers {
		for _, kind := range []launch.Kind{launch.KindApplication, launch.KindRegistration} {
			for _, suffix := range []string{"a", "b"} {
				w.blocks[customer+"-"+string(kind)+"-"+suffix] = &block{
					customer: customer, kind: kind, nameserver: hosts[0],
					policy: pick(w, lifecycle.PolicyPrevent, lifecycle.PolicyDelete),
				}
			}
		}
	}
}

// configure writes the blocks out as a configuration.
func (w *world) configure() {
	w.config = configuration{}
	for _, address := range slices.Sorted(maps.Keys(w.blocks)) {
		b := w.blocks[address]
		if !b.isPresent {
			continue
		}
		r := applications(slices.Clone(b.names)...).under(b.policy).withNameserver(b.nameserver)
		if b.kind == launch.KindRegistration {
			r.Kind, r.Phase = b.kind, launch.Phase{Value: w.registrationPhase}
		}
		if w.Config().Dialect == sandbox.Draft05 && r.Phase.Value != "" {
			r.evidence.Marks = []launch.Mark{{Code: "Y29kZQ=="}}
		}
		r.Common.Wanted.ClientStatuses = b.statuses
		r.Common.Wanted.Allocate = w.Config().Dialect == sandbox.ARI && b.kind == launch.KindApplication
		r.Adopt, r.Overrides = maps.Clone(b.adopt), map[string]portfolio.Terms{}
		for _, name := range b.abandoned {
			r.Overrides[name] = portfolio.Terms{OwnPolicy: lifecycle.PolicyAbandon}
		}
		for _, name := range b.names {
			terms := r.Common
			terms.Wanted.Registrant = w.registrantOf(slot{name, b.customer})
			r.Overrides[name] = terms
		}
		w.config[address] = w.withUnknownValues(address, r)
	}
}

func (w *world) withUnknownValues(address string, r resource) resource {
	switch {
	case !w.hasUnknownValues || w.isCalm || w.chance(2) || w.changesRegistrantInBothTwins(address):
		return r
	case w.chance(3):
		w.logf("registrants unknown: %s", address)
		return r.withRegistrantUnknown()
	}
	w.logf("names unknown: %s", address)
	return r.withNamesUnknown()
}

// changesRegistrantInBothTwins reports whether an apply that stops halfway would leave a slot with two
// registrants. Those would be two filings by right, which the model could not tell from a duplicate.
func (w *world) changesRegistrantInBothTwins(address string) bool {
	b := w.blocks[address]
	return slices.ContainsFunc(b.names, func(name string) bool {
		return w.newRegistrants[slot{name, b.customer}] != "" && slices.Contains(w.twin(address).names, name)
	})
}

// registrantOf follows the registry, unless the user is changing it: another registrant would be another filing.
func (w *world) registrantOf(s slot) string {
	if registrant, ok := w.newRegistrants[s]; ok {
		return registrant
	}
	for _, held := range w.holdings() {
		if held.slot() == s && !w.setAside[held.ApplicationID] {
			w.registrants[s] = held.Registrant
		}
	}
	if w.registrants[s] == "" {
		return s.customer + "-1"
	}
	return w.registrants[s]
}

func (w *world) someBlock() (string, *block) {
	address := pick(w, slices.Sorted(maps.Keys(w.blocks))...)
	return address, w.blocks[address]
}

// someListedName returns a nil block if no name is listed.
func (w *world) someListedName() (string, *block, string) {
	listing := slices.DeleteFunc(slices.Sorted(maps.Keys(w.blocks)), func(address string) bool { return len(w.blocks[address].names) == 0 })
	if len(listing) == 0 {
		return "", nil, ""
	}
	address := pick(w, listing...)
	return address, w.blocks[address], pick(w, w.blocks[address].names...)
}

// twin is the other block of the same customer and kind.
func (w *world) twin(address string) *block { return w.blocks[twinOf(address)] }

func twinOf(address string) string {
	other := map[byte]string{'a': "b", 'b': "a"}[address[len(address)-1]]
	return address[:len(address)-1] + other
}

func (b *block) add(name string) {
	b.isPresent = true
	if !slices.Contains(b.names, name) {
		b.names = append(slices.Clone(b.names), name)
	}
}

func (b *block) drop(name string) {
	b.names = slices.DeleteFunc(slices.Clone(b.names), func(listed string) bool { return listed == name })
}

func (b *block) abandon(name string) {
	b.drop(name)
	b.abandoned = []string{name}
}

func (w *world) adoptInTwin(address, name string) {
	twin := w.twin(address)
	held, isHeld := w.state[address].held()[name]
	// Whoever adopts a domain by its name has made sure that it is the right one.
	isOwnDomain := slices.ContainsFunc(w.holdings(), func(h holding) bool { return h.isRegistered && h.isFiling(held.Filing) })
	if twin.add(name); isHeld && (held.Filing.ApplicationID != "" || isOwnDomain) {
		twin.adopt = map[string]string{name: held.Filing.ApplicationID}
	}
}

func (w *world) addNames() {
	for range 3 {
		address, b := w.someBlock()
		if name := pick(w, b.possibleNames()...); !slices.Contains(w.twin(address).names, name) {
			b.add(name)
		}
		if b.kind == launch.KindRegistration && len(w.twin(address).names) == 0 && w.chance(2) {
			// One registration can then be the example for the other.
			b.isPresent, b.names = true, b.possibleNames()
		}
	}
}

func (w *world) edit() {
	address, b, name := w.someListedName()
	if b == nil {
		w.addNames()
		return
	}
	twin := w.twin(address)
	held, isHeld := w.state[address].held()[name]
	adopt := func() { w.adoptInTwin(address, name) }
	abandon := func() { b.abandon(name) }
	change := func() {
		b.nameserver = hosts[1-slices.Index(hosts, b.nameserver)]
		b.statuses = pick(w, nil, []string{}, []string{"clientUpdateProhibited"})
		if isHeld && held.Filing.State == lifecycle.Undecided {
			w.newRegistrants[slot{name, b.customer}] = b.customer + pick(w, "-1", "-2")
		}
	}
	pick(w,
		w.addNames, w.addNames, func() {},
		func() { b.drop(name) },
		func() { b.drop(name) },
		func() { b.drop(name) },
		abandon,
		func() { b.isPresent, b.names = false, nil },
		func() { b.policy = pick(w, lifecycle.PolicyPrevent, lifecycle.PolicyDelete, lifecycle.PolicyAbandon) },
		change, change, change,
		// The rest are ways to move a name, of which only the last is sound.
		func() { twin.add(name) },
		func() {
			b.drop(name)
			twin.add(name)
		},
		func() {
			adopt()
			pick(w, func() {}, func() { b.drop(name) })()
		},
		func() {
			adopt()
			abandon()
		},
	)()
}

func (w *world) editAndApply() {
	w.editAndThen(func() bool { return w.planAndApply(planOptions{noRefresh: w.chance(6)}, nil) })
}

// applyTargeted applies only the twin of a resource that lists a name, so that
// it may take the name with the other out of sight. It then tries to give it up.
func (w *world) applyTargeted() {
	address, b, name := w.someListedName()
	// Under -target, only the journal keeps a name from being filed twice.
	if b == nil || !w.isJournalWhole {
		return
	}
	w.seen.note("plan targeted")
	twin := w.twin(address)
	options := planOptions{target: twinOf(address), noRefresh: w.chance(6)}
	take := func() { twin.add(name) }
	adopt := func() { w.adoptInTwin(address, name) }
	apply := func() bool { return w.planAndApply(options, nil) }
	if slices.Contains(twin.names, name) || !w.tryEdit(pick(w, take, adopt), apply) {
		return
	}
	if w.chance(2) {
		// A whole plan has to see both resources, whatever it knows of their provider blocks.
		options.target = ""
	}
	if w.tryEdit(func() { twin.drop(name) }, apply) {
		return
	}
	w.tryEdit(func() { twin.abandon(name) }, apply)
}

func (w *world) editAndThen(isPlanned func() bool) { w.tryEdit(w.edit, isPlanned) }

// tryEdit takes the edit back if the plan is refused, as a user would.
func (w *world) tryEdit(edit func(), isPlanned func() bool) bool {
	before := map[string]block{}
	for address, b := range w.blocks {
		before[address] = *b
	}
	edit()
	isKept := isPlanned()
	if !isKept {
		for address, b := range w.blocks {
			*b = before[address]
		}
	}
	clear(w.newRegistrants)
	for _, b := range w.blocks {
		b.adopt, b.abandoned = nil, nil
	}
	return isKept
}

// applyLate saves a plan, lets the registry move on, and applies it here or on a machine with no journal.
func (w *world) applyLate() {
	w.editAndThen(func() bool { return w.planAndApply(planOptions{}, w.meanwhile) })
}

func (w *world) meanwhile(plan savedPlan) {
	w.seen.note("plan applied late")
	w.decide()
	// If neither the plan nor the apply has the journal, it is as good as lost.
	canDoWithoutJournal := !plan.lacksJournal || w.isStateWhole()
	if w.chance(2) && len(w.newRegistrants) == 0 && canDoWithoutJournal {
		w.seen.note("plan applied without the journal")
		w.otherMachines++
		w.settings.JournalDir = filepath.Join(w.homeJournal+"-others", string(rune('a'+w.otherMachines)))
	}
}

// replaceInvalid has an application fail validation, and replaces its resource. It may come alive before the apply.
func (w *world) replaceInvalid() {
	address, b, name := w.someListedName()
	if b == nil {
		return
	}
	var ids []string
	for _, name := range b.names {
		ids = append(ids, w.state[address].held()[name].Filing.ApplicationID)
	}
	for _, id := range ids {
		w.logf("registry: %s invalid (%v)", id, w.Advance(id, sandbox.Invalid, ""))
	}
	w.planAndApply(planOptions{replace: address, createFirst: w.chance(4)}, func(plan savedPlan) {
		if w.chance(2) {
			w.logf("registry: %s for %s validated (%v)", ids[0], name, w.Advance(ids[0], sandbox.Validated, ""))
		}
		w.meanwhile(plan)
	})
}

func (w *world) planOnly() {
	w.seen.note("plan saved no state")
	w.savePlanAmidFaults(w.newPlan(planOptions{}), planOptions{})
}

func (w *world) refreshOnly() {
	w.run(planning, func(tf *terraform) {
		for _, address := range addressesOf(nil, w.state) {
			if refreshed, ok := tf.refresh(w.state[address]); ok && !tf.isKilled() {
				w.state[address] = refreshed
			}
		}
	})
	w.logState()
}

// byProvider returns the addresses of each provider configuration, all in a random order.
func (w *world) byProvider(addresses []string) [][]string {
	w.random.Shuffle(len(addresses), func(i, j int) { addresses[i], addresses[j] = addresses[j], addresses[i] })
	var ofDefault, ofAlias []string
	for _, address := range addresses {
		if w.hasAlias && strings.HasSuffix(address, "-b") {
			ofAlias = append(ofAlias, address)
		} else {
			ofDefault = append(ofDefault, address)
		}
	}
	groups := pick(w, [][]string{ofDefault, ofAlias}, [][]string{ofAlias, ofDefault})
	return slices.DeleteFunc(groups, func(group []string) bool { return len(group) == 0 })
}

func (w *world) savePlanAmidFaults(command invocation.Invocation, options planOptions) (savedPlan, bool) {
	w.configure()
	w.settings.Invocation = command
	w.logConfiguration(options)
	plan := savedPlan{planOptions: options, config: w.config, prior: maps.Clone(w.state)}
	for _, addresses := range w.byProvider(addressesOf(w.config, w.state)) {
		if options.isOffline = w.hasAlias && !w.isCalm && w.chance(4); options.isOffline {
			options.findsJournal = w.chance(2)
			w.logf("provider block unknown: %v, finds the journal %t", addresses, options.findsJournal)
			w.seen.note("provider block unknown")
			plan.isOffline = true
			plan.lacksJournal = plan.lacksJournal || !options.findsJournal
		}
		isFinished := w.run(planning, func(tf *terraform) { plan.merge(tf.plan(w.config, plan.prior, addresses, options)) })
		if !isFinished {
			return plan, false
		}
	}
	isPlanned := !plan.problems.Failed()
	w.isJournalWhole = w.isJournalWhole || isPlanned && plan.target == "" && !plan.isOffline
	return plan, isPlanned
}

func (w *world) applyAmidFaults(plan savedPlan) {
	w.state = plan.prior
	stepOf := map[string]step{}
	for _, planned := range plan.steps {
		stepOf[planned.address] = planned
	}
	for _, addresses := range w.byProvider(slices.Sorted(maps.Keys(stepOf))) {
		part := plan
		part.prior, part.steps = w.state, nil
		for _, address := range addresses {
			part.steps = append(part.steps, stepOf[address])
		}
		isFinished := w.run(kindOf(part), func(tf *terraform) {
			tf.opening = w.scheduleOpening()
			w.state = tf.apply(part)
		})
		if !isFinished {
			return
		}
	}
}

// planAndApply reports whether there was a plan to apply. With a meanwhile, the plan is saved, and applied by another command.
func (w *world) planAndApply(options planOptions, meanwhile func(savedPlan)) bool {
	command := w.newApply(options)
	if meanwhile != nil {
		command = w.newSavingPlan(options)
	}
	plan, isPlanned := w.savePlanAmidFaults(command, options)
	if !isPlanned {
		return false
	}
	if meanwhile != nil {
		meanwhile(plan)
		w.settings.Invocation = w.newSavedApply()
	}
	before := w.holdings()
	w.ledgerChecked = len(w.Ledger())
	w.applyAmidFaults(plan)
	w.logState()
	w.checkApply(plan, before)
	if w.settings.JournalDir != w.homeJournal {
		w.settings.JournalDir, w.isJournalWhole = w.homeJournal, false
	}
	w.check()
	return true
}

// No design can cover losing both, so each is lost only while the other is whole.
func (w *world) loseState() {
	if address, _, _ := w.someListedName(); address != "" && w.isJournalWhole {
		w.logf("state lost: %s", address)
		delete(w.state, address)
		w.seen.note("state lost")
	}
}

func (w *world) isStateWhole() bool {
	isBehind := func(held holding) bool {
		f, isInState := w.inState(held)
		return !isInState || held.Registrant != f.Registrant && held.Registrant != f.OtherRegistrant
	}
	return !slices.ContainsFunc(w.holdings(), isBehind)
}

func (w *world) loseJournalIfStateIsWhole() {
	if w.isStateWhole() {
		w.logf("journal lost")
		w.loseHomeJournal()
		w.isJournalWhole = false
		w.seen.note("journal lost")
	}
}

// askRegistry enters the true answers that the warnings ask for: what became of a
// create that was never shown, and which of one customer's two filings has lost.
func (w *world) askRegistry() {
	var live []journal.Entry
	for _, f := range w.filingsInState() {
		live = append(live, journal.Entry{ID: f.ID, Name: f.Name, Registrant: f.Registrant, Shown: f.Proof >= lifecycle.Shown})
	}
	for _, entry := range w.journalEntries() {
		if entry.Live() {
			live = append(live, entry)
		}
	}
	for _, entry := range live {
		hasRival := slices.ContainsFunc(live, func(other journal.Entry) bool {
			return other.ID != entry.ID && slotOf(other.Name, other.Registrant) == slotOf(entry.Name, entry.Registrant)
		})
		switch word := w.trueWordOn(entry.ID); {
		case entry.Shown && (!hasRival || word != lifecycle.WordRejected):
		case word == "":
			delete(w.settings.ResolvedFilings, entry.ID)
		default:
			w.settings.ResolvedFilings[entry.ID] = word
		}
	}
	w.logf("answers: %v", w.settings.ResolvedFilings)
}

func (w *world) trueWordOn(transactionID string) string {
	for _, held := range w.holdings() {
		if held.transactionID == transactionID {
			return held.ApplicationID
		}
	}
	if slices.ContainsFunc(w.Creates(), func(create sandbox.Entry) bool { return create.ClientTRID == transactionID }) {
		return lifecycle.WordRejected
	}
	return lifecycle.WordNotFiled
}

// recover has the registry behave again. One refresh must then give the true statuses,
// and following the recovery guide must bring all that the registry holds into a state.
func (w *world) recover() {
	w.isCalm = true
	if suffix := w.Habits().SponsorSuffix; suffix != "" {
		w.settings.Registry.SponsorID = sandbox.Acme.ID + suffix
	}
	w.askRegistry()
	w.refreshOnly()
	w.checkStatuses()

	registrations := len(w.Ledger(sandbox.Registered))
	isStopped := w.planAndApply(planOptions{}, nil) && w.lastRun.has(false, []string{"inconsistent final plan"})
	// One customer's registration is a change for the other.
	if isStopped && len(w.Ledger(sandbox.Registered)) == registrations {
		w.fatalf("a plan could not be applied though nothing had changed")
	}
	w.run(sandbox.Update, func(tf *terraform) {
		for _, held := range w.holdings() {
			if _, isInState := w.inState(held); !isInState {
				w.adoptByHand(tf, held)
			}
		}
	})
	w.logState()
	w.check()
	for _, held := range w.holdings() {
		if f, isInState := w.inState(held); !isInState || !f.State.TakesUpdates() {
			w.fatalf("after recovery the state has %+v, and the registry %+v", f, held)
		}
	}
}

func (w *world) adoptByHand(tf *terraform, held holding) {
	id := held.ApplicationID
	if held.isRegistered {
		id = ""
	}
	r := applications(held.Name).forRegistrant(held.Registrant).adopting(held.Name, id)
	adopted := portfolio.NewRecord()
	_, problems := r.Apply(tf.ctx, tf.engine, adopted, r.Changes(portfolio.NewRecord(), r.Portfolio))
	tf.problems.Add(problems...)
	w.state["recovered "+held.ROID] = newInstance(r.Portfolio, adopted, nil)
}

func (w *world) filingsInState() []filing.Filing {
	var filings []filing.Filing
	for _, address := range addressesOf(nil, w.state) {
		held := w.state[address].held()
		for _, name := range held.Names() {
			filings = append(filings, held[name].Filing)
		}
	}
	return filings
}
