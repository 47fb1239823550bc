package lifecycle_test

import (
	"testing"
	"time"

	. "github.com/launchphase/terraform-provider-epp/internal/lifecycle" //nolint:revive // The stories read better without the prefix.
)

// The walk starts from a create, and puts every filing that it reaches before every
// combination of answers, until no new filing turns up.

// registryAnswers is all that one reading can be told.
type registryAnswers struct {
	application, domain, check, nobodysName Answer
	message                                 Status
	word                                    string
	occasion                                Occasion
}

func everyCombination() []registryAnswers {
	applications := []Answer{
		notFound, forbidden, refused,
		application(""), application(StatusValidated), application(StatusInvalid), application(StatusAllocated), application(StatusRejected),
		withoutID(application(StatusAllocated)), withoutID(application(StatusRejected)),
		with(application(StatusRejected), func(o *Object) { o.ApplicationID = "APP-2" }),
	}
	domains := []registryAnswers{
		{domain: notFound}, {domain: refused},
		{domain: forbidden, check: free}, {domain: forbidden, check: refused},
		{domain: forbidden, check: taken, nobodysName: notFound}, {domain: forbidden, check: taken, nobodysName: forbidden},
		{domain: ourDomain}, {domain: createdAt(ourDomain, noon)}, {domain: pending(ourDomain)},
		{domain: with(ourDomain, func(o *Object) { o.PendingDelete = true })},
		{domain: createdAt(ourDomain, time.Time{})}, {domain: createdAt(domain("D0", "acme", "owner"), lastYear)},
		{domain: otherCustomers}, {domain: domain("D2", "acme", "")}, {domain: rivalsDomain}, {domain: pending(rivalsDomain)},
	}
	extras := []registryAnswers{{}, {message: StatusRejected}, {message: StatusAllocated}, {word: WordRejected}, {word: WordNotFiled}, {occasion: Elsewhere}}
	var all []registryAnswers
	for _, application := range applications {
		for _, answers := range domains {
			for _, extra := range extras {
				answers.application, answers.message, answers.word, answers.occasion = application, extra.message, extra.word, extra.occasion
				all = append(all, answers)
			}
		}
	}
	return all
}

func (a registryAnswers) read(t *testing.T, f Filing) Verdict {
	s := sent(t, f.Kind)
	s.Filing, s.Word, s.Occasion = f, a.word, a.occasion
	s.application, s.anyApplication = a.application, withoutID(a.application)
	s.domain, s.check, s.nobodysName = a.domain, a.check, a.nobodysName
	if a.message != "" && !f.Plain {
		s.messages = []Message{{ClientTransactionID: f.ID, Object: Object{ApplicationID: "APP-1", Status: a.message}}}
	}
	return s.refresh().verdict
}

// says reports whether the registry states a status of our own application or transaction.
func (a registryAnswers) says(status Status) bool {
	shown := a.application.Object
	return a.message == status || a.application.Reply == Answered && shown.Status == status && shown.ApplicationID != "APP-2"
}

// filingKey compares filings by value.
type filingKey struct {
	Filing
	roid          string
	hasSeemedOver bool
}

func key(f Filing) filingKey {
	k := filingKey{Filing: f, hasSeemedOver: f.Absence != nil}
	k.Absence = nil
	if f.Domain != nil {
		k.Domain, k.roid = nil, f.Domain.ROID
	}
	return k
}

// walk calls visit for each reading, and returns every filing that it has reached.
func walk(t *testing.T, visit func(before Filing, answers registryAnswers, verdict Verdict)) []Filing {
	combinations := everyCombination()
	var reached []Filing
	isReached := map[filingKey]bool{}
	reach := func(f Filing) {
		if !isReached[key(f)] {
			isReached[key(f)] = true
			reached = append(reached, f)
		}
	}
	for _, s := range []*story{sent(t, Application), sent(t, Registration), accepted(t), registered(t)} {
		reach(s.Filing)
		reach(s.Filing.Accept("SV-1", Object{}))
	}
	for i := 0; i < len(reached) && !t.Failed(); i++ {
		before := reached[i]
		for _, answers := range combinations {
			verdict := answers.read(t, before)
			visit(before, answers, verdict)
			if key(verdict.Filing) != key(before) {
				reach(verdict.Filing)
			}
		}
		if before.State == Undecided || before.State == Registered {
			reach(before.Removed(false))
			reach(before.Removed(true))
		}
	}
	return reached
}

var everyRemoval = []Removal{prevent, deleting, abandoning, replacing(prevent), replacing(deleting), replacing(abandoning)}

func TestEveryStateAgainstEveryObservation(t *testing.T) {
	reached := walk(t, func(before Filing, answers registryAnswers, verdict Verdict) {
		for _, rule := range []func(Filing, registryAnswers, Verdict) string{onlyProofIsFinal, proofIsKept, createsNeedAbsence, commandsNeedSight, applyKeepsToItsPlan} {
			if breach := rule(before, answers, verdict); breach != "" {
				t.Fatalf("%s\nbefore: %+v\nanswers: %+v\nverdict: %+v", breach, before, answers, verdict)
			}
		}
	})
	states := map[State]bool{}
	for _, f := range reached {
		states[f.State] = true
		inferenceHeals(t, f)
		nothingFollowsFromStaleKnowledge(t, f)
	}
	for _, state := range States {
		if !states[state] {
			t.Errorf("the walk never reached %s", state)
		}
	}
	t.Logf("%d filings, %d combinations of answers", len(reached), len(everyCombination()))
}

func onlyProofIsFinal(before Filing, answers registryAnswers, verdict Verdict) string {
	after := verdict.Filing
	switch {
	case after.State == Rejected && before.Proof != ProvenRejected && !answers.says(StatusRejected) && answers.word != WordRejected:
		return "rejected with no proof"
	case after.State == NotFiled && before.State != NotFiled && answers.word != WordNotFiled:
		return "not filed with no proof"
	case after.State == Removed && before.State != Removed:
		return "removed by a reading"
	case after.Proof == ProvenAllocated && before.Proof < ProvenAllocated && !answers.says(StatusAllocated):
		return "allocated with no proof"
	}
	return ""
}

func proofIsKept(before Filing, answers registryAnswers, verdict Verdict) string {
	after := verdict.Filing
	isOverruled := answers.says(StatusRejected) || before.Proof == ProvenRemoved
	switch {
	case before.ApplicationID != "" && after.ApplicationID != before.ApplicationID:
		return "the application ID is lost"
	case before.Domain != nil && after.Domain != nil && *after.Domain != *before.Domain:
		return "the ROID has changed"
	case after.Proof < before.Proof && !isOverruled:
		return "proof is lost"
	case verdict.Grounds == Stored:
		return "a reading has no grounds"
	}
	return ""
}

func createsNeedAbsence(_ Filing, answers registryAnswers, verdict Verdict) string {
	after := verdict.Filing
	if BeforeCreate(Own, verdict) != Proceed || after.State.IsFinal() {
		return ""
	}
	isFree := answers.domain.Reply == NotFound || answers.check.Available
	isGone := answers.application.Reply == NotFound || after.Plain || after.Domain != nil
	if !isFree || !isGone || answers.occasion == Elsewhere {
		return "a successor is filed though the filing is not shown to be gone"
	}
	return ""
}

func commandsNeedSight(before Filing, answers registryAnswers, verdict Verdict) string {
	domain := answers.domain.Object
	isOurDomain := answers.domain.Reply == Answered && domain.ROID == "D1"
	isOurApplication := answers.application.Reply == Answered && answers.application.Object.ApplicationID != "APP-2"
	update := BeforeUpdate(verdict)
	if update == UpdateDomain && !isOurDomain || update == UpdateApplication && !isOurApplication {
		return "an update goes to what the registry has not shown to be ours"
	}
	for _, removal := range everyRemoval {
		switch removal.Apply(before, verdict).Action {
		case Delete:
			if !isOurDomain || removal.Policy != PolicyDelete {
				return "a domain is deleted that is not ours, or not asked for"
			}
		case Withdraw:
			if !isOurApplication || answers.says(StatusAllocated) && answers.message == "" || removal.Policy == PolicyAbandon {
				return "an application is withdrawn that is not shown undecided"
			}
		case Forget:
			if removal.NeedsReading() && !verdict.Grounds.Settles() && !verdict.Filing.State.IsFinal() {
				return "a filing is forgotten on a reading that settled nothing"
			}
		case Refuse, Abandon:
		}
	}
	return ""
}

func applyKeepsToItsPlan(before Filing, _ registryAnswers, verdict Verdict) string {
	for _, removal := range everyRemoval {
		done := removal.Apply(before, verdict).Action
		if (done == Withdraw || done == Delete) && done != removal.Plan(AsStored(before)).Action {
			return "apply does more than the plan said"
		}
		if done == Withdraw && removal.Replacement != nil && !verdict.Filing.IsInvalid() {
			return "a live application is withdrawn to make room"
		}
	}
	return ""
}

// inferenceHeals wants one truthful reading to undo whatever was inferred.
func inferenceHeals(t *testing.T, f Filing) {
	t.Helper()
	if f.State != Missing && f.State != Lost {
		return
	}
	truth := registryAnswers{application: application(StatusValidated), domain: notFound}
	if f.Plain || f.Domain != nil || f.Proof >= ProvenAllocated {
		truth = registryAnswers{application: application(StatusAllocated), domain: createdAt(ourDomain, noon)}
	}
	if healed := truth.read(t, f); !healed.Filing.State.IsLive() {
		t.Errorf("%+v does not heal: %+v", f, healed)
	}
}

func nothingFollowsFromStaleKnowledge(t *testing.T, f Filing) {
	t.Helper()
	stale := AsStored(f)
	for _, custody := range Custodies {
		if BeforeCreate(custody, stale) == Proceed && !f.State.IsFinal() {
			t.Errorf("a create follows from the stored %+v", f)
		}
	}
	for _, removal := range everyRemoval {
		if action := removal.Apply(f, stale).Action; action != Refuse && removal.NeedsReading() || action == Withdraw || action == Delete {
			t.Errorf("action %d follows from the stored %+v", action, f)
		}
	}
	if BeforeUpdate(stale).Sends() || MayRepeat(stale, Example{}) {
		t.Errorf("a command follows from the stored %+v", f)
	}
}
