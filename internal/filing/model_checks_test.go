package filing_test

import (
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

// What the model holds against the registry's own records.

// holding is an undecided application or a registered domain of one of our two customers.
type holding struct {
	sandbox.Domain
	isRegistered  bool
	stage         sandbox.Stage
	transactionID string
}

func slotOf(name, registrant string) slot {
	customer, _, _ := strings.Cut(registrant, "-")
	return slot{name, customer}
}

func (h holding) slot() slot { return slotOf(h.Name, h.Registrant) }

func (w *world) holdings() []holding {
	var held []holding
	for _, application := range w.Applications() {
		if application.Account == sandbox.Acme.ID && !application.Stage.Final() {
			held = append(held, holding{Domain: application.Domain, stage: application.Stage, transactionID: application.ClientTRID})
		}
	}
	for _, domain := range w.Domains() {
		if domain.Account != sandbox.Acme.ID || domain.Registrant == stranger || slices.Contains(domain.Statuses, "pendingDelete") {
			continue
		}
		registered := holding{Domain: domain, isRegistered: true, stage: sandbox.Allocated}
		for _, create := range w.Creates() {
			if create.Name == domain.Name && create.ApplicationID == domain.ApplicationID {
				registered.transactionID = create.ClientTRID
			}
		}
		held = append(held, registered)
	}
	return held
}

// is goes by the IDs. A plain create may have been repeated under another transaction ID.
func (h holding) is(name, id, applicationID, roid string, isPlain bool) bool {
	return h.Name == name && (id == h.transactionID || applicationID != "" && applicationID == h.ApplicationID ||
		h.isRegistered && (roid == h.ROID || isPlain && roid == ""))
}

func (h holding) isFiling(f filing.Filing) bool {
	var roid string
	if f.Domain != nil {
		roid = f.Domain.ROID
	}
	isPlain := f.Plain && slotOf(f.Name, f.Registrant) == h.slot() && f.State != lifecycle.Rejected
	return h.is(f.Name, f.ID, f.ApplicationID, roid, isPlain)
}

func (h holding) isEntry(entry journal.Entry) bool {
	return h.is(entry.Name, entry.ID, entry.ApplicationID, entry.ROID, entry.Plain)
}

func (w *world) inState(held holding) (filing.Filing, bool) {
	filings := w.filingsInState()
	if i := slices.IndexFunc(filings, held.isFiling); i >= 0 {
		return filings[i], true
	}
	return filing.Filing{}, false
}

// check holds after every step.
func (w *world) check() {
	holdings := w.holdings()
	live := map[slot]int{}
	for _, held := range holdings {
		if !w.setAside[held.ApplicationID] {
			live[held.slot()]++
		}
		if live[held.slot()] > 1 {
			w.fatalf("duplicate filing of %s", held.slot())
		}
	}
	entries := w.journalEntries()
	for _, held := range holdings {
		_, isInState := w.inState(held)
		if !isInState && !w.abandoned[held.transactionID] && !slices.ContainsFunc(entries, held.isEntry) {
			w.fatalf("lost track of %+v", held)
		}
	}
	for _, f := range w.filingsInState() {
		w.checkIsOwn(f)
	}
	for _, domain := range w.Domains() {
		if isSeeded := domain.AuthInfo == "Seeded-auth-1nfo"; isSeeded && domain.UpdatedBy != "" {
			w.fatalf("another customer's domain was updated: %+v", domain)
		}
	}
}

// checkIsOwn refuses a state that has taken another's application or domain for its own.
func (w *world) checkIsOwn(f filing.Filing) {
	for _, create := range w.Creates() {
		if create.ClientTRID == f.ID && f.ApplicationID != "" && f.ApplicationID != create.ApplicationID {
			w.fatalf("%s has %s for a create that made %s", f.ID, f.ApplicationID, create.ApplicationID)
		}
	}
	domain, isRegistered := w.Domain(f.Name)
	if isRegistered && f.Domain != nil && f.Domain.ROID == domain.ROID && f.Registrant != "" && slotOf(f.Name, f.Registrant) != slotOf(f.Name, domain.Registrant) {
		w.fatalf("%s takes the domain of %s for its own", f.ID, domain.Registrant)
	}
}

// checkApply holds what an apply did against what its plan said. before is what the registry held then.
func (w *world) checkApply(plan savedPlan, before []holding) {
	w.noteAbandoned(plan, before)
	for _, entry := range w.Ledger()[w.ledgerChecked:] {
		w.seen.note(string(entry.Event))
		switch entry.Event {
		case sandbox.Applied, sandbox.Registered:
			w.checkCreate(plan, entry)
		case sandbox.Withdrawn:
			w.checkRemoval(plan, entry, lifecycle.Withdraw, before)
		case sandbox.Deleted:
			w.checkRemoval(plan, entry, lifecycle.Delete, before)
		case sandbox.Acknowledged:
			if !w.settings.Registry.ConsumePollQueue {
				w.fatalf("poll message acknowledged unasked: %+v", entry)
			}
		case sandbox.Awarded:
		}
	}
}

func (w *world) noteAbandoned(plan savedPlan, before []holding) {
	note := func(f filing.Filing, cause filing.Cause) {
		for _, held := range before {
			if !held.isFiling(f) {
				continue
			}
			w.abandoned[held.transactionID] = true
			if f.IsInvalid() && cause != filing.Destroyed {
				w.setAside[held.ApplicationID] = true
			}
		}
	}
	for _, planned := range plan.steps {
		for i, removal := range planned.preview.Removals {
			if removal.Action == lifecycle.Abandon {
				note(removal.Filing, planned.changes.Remove[i].Cause)
			}
		}
		for _, kept := range planned.changes.Keep {
			if kept.MayLeave && kept.Policy == lifecycle.PolicyAbandon && !slices.Contains(plan.config[planned.address].listed(), kept.Filing.Name) {
				note(kept.Filing, filing.Dropped)
			}
		}
	}
}

func (w *world) checkCreate(plan savedPlan, create sandbox.Entry) {
	for _, planned := range plan.steps {
		for i, order := range planned.changes.File.Orders {
			isForRegistrant := order.Registrant == create.Registrant || order.RegistrantUnknown
			if order.Name == create.Name && isForRegistrant && planned.preview.Orders[i].Adopts == nil {
				return
			}
		}
		if planned.changes.NamesUnknown && slices.Contains(plan.config[planned.address].listed(), create.Name) {
			return
		}
	}
	w.fatalf("more than the plan said: a create that it did not have: %+v", create)
}

func (w *world) checkRemoval(plan savedPlan, entry sandbox.Entry, action lifecycle.Action, before []holding) {
	i := slices.IndexFunc(before, func(held holding) bool {
		return held.Name == entry.Name && held.ApplicationID == entry.ApplicationID && held.Registrant != stranger
	})
	if i < 0 || entry.Registrant == stranger {
		w.fatalf("another customer's domain was deleted: %+v", entry)
	}
	held := before[i]
	var cause filing.Cause
	isAnnounced := false
	for _, planned := range plan.steps {
		for i, removal := range planned.preview.Removals {
			if removal.Action == action && held.isFiling(removal.Filing) {
				isAnnounced, cause = true, planned.changes.Remove[i].Cause
				if policy := planned.changes.Remove[i].Policy; action == lifecycle.Delete && policy != lifecycle.PolicyDelete {
					w.fatalf("domain deleted unasked: %+v", entry)
				}
			}
		}
		for _, kept := range planned.changes.Keep {
			if kept.MayLeave && held.isFiling(kept.Filing) && (action == lifecycle.Withdraw || kept.Policy == lifecycle.PolicyDelete) {
				isAnnounced = true
			}
		}
	}
	switch {
	case !isAnnounced:
		w.fatalf("more than the plan said: %+v", entry)
	case cause == filing.Replaced && action == lifecycle.Withdraw && held.stage != sandbox.Invalid:
		w.fatalf("more than the plan said: replaced while %s: %+v", held.stage, entry)
	case cause == filing.Replaced && action == lifecycle.Delete && w.Config().Redemption && slices.Contains(plan.config[plan.replace].listed(), entry.Name):
		w.fatalf("deleted into redemption in order to register it: %+v", entry)
	case cause != filing.Replaced && w.isConfigured(plan, held):
		w.fatalf("given up while still configured: %+v", entry)
	}
}

// isConfigured is false for an application that was set aside, since the name then stands for its successor.
// A resource that the plan leaves out counts only if it has the filing: the provider may never have heard of it.
func (w *world) isConfigured(plan savedPlan, held holding) bool {
	for address, r := range plan.config {
		if w.blocks[address].customer == held.slot().customer && slices.Contains(r.listed(), held.Name) {
			holding, isHeld := plan.prior[address].held()[held.Name]
			f := holding.Filing
			// To isFiling, another resource's later domain fits a plain create whose own was never seen.
			isLookalike := f.Plain && f.Domain == nil && f.ID != held.transactionID
			if !isHeld && plan.includes(address) || held.isFiling(f) && !isLookalike {
				return true
			}
		}
	}
	return false
}

// checkStatuses holds once the registry behaves again, after one refresh.
func (w *world) checkStatuses() {
	holdings := w.holdings()
	for _, f := range w.filingsInState() {
		i := slices.IndexFunc(holdings, func(held holding) bool { return held.isFiling(f) })
		switch {
		case i >= 0 && f.Status() != lifecycle.Status(holdings[i].stage):
			w.fatalf("wrong status after recovery: %s is %s, and the registry has %+v", f.ID, f.Status(), holdings[i])
		case i < 0 && (f.State == lifecycle.Undecided || f.State == lifecycle.Registered) && !w.isOwnCustomersDomain(f) && !w.isInAnnouncedDoubt(f):
			w.fatalf("wrong status after recovery: %s is %s, and the registry does not have it", f.ID, f.Status())
		}
	}
}

// isOwnCustomersDomain allows for the one inference that no reading can refute:
// a purged application, and a later domain of the very same customer.
func (w *world) isOwnCustomersDomain(f filing.Filing) bool {
	domain, isRegistered := w.Domain(f.Name)
	return f.State == lifecycle.Registered && isRegistered && slotOf(f.Name, domain.Registrant) == slotOf(f.Name, f.Registrant)
}

// isInAnnouncedDoubt allows for a domain that has gone to a rival at a registry that then refuses to show it.
// A refusal is no proof, so the status stays, and the refresh has to say that it cannot tell.
func (w *world) isInAnnouncedDoubt(f filing.Filing) bool {
	domain, isRegistered := w.Domain(f.Name)
	isHidden := isRegistered && domain.Account != sandbox.Acme.ID && w.Habits().ForeignInfoRefused
	return isHidden && w.lastRun.has(true, []string{"Cannot tell whose domain it is", f.Name})
}
