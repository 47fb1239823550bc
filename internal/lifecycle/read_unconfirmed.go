package lifecycle

import (
	"slices"
	"time"
)

// An application is taken for ours only if it was created while we were sending.
// The allowance before is short, since an earlier filing of ours may lie just there.
const sendingAllowance = 2 * time.Second

// readUnconfirmed looks for proof of what became of a create that gave no ID.
func (r *reader) readUnconfirmed() {
	f := &r.Filing
	switch {
	case f.State.IsFinal():
		r.settle(f.State, EarlierProof, "")
		return
	case r.notHere("an unconfirmed filing can be settled only where it was sent"):
		return
	case r.Word != "" && !IsWordOfEnd(r.Word):
		r.readGivenID()
		return
	}

	if !f.Plain {
		r.readDecision()
	}
	switch {
	case f.State == Rejected:
		return
	case f.ApplicationID != "":
		r.readApplication()
		return
	case f.Proof == ProvenAllocated:
		r.readAllocation()
		return
	case r.Word == WordRejected:
		r.proveRejected(UsersWord)
		return
	}

	like := r.likenessInMessages()
	if !like.isOurs {
		found := r.findOwner()
		if found.owner == us {
			r.register(found)
			return
		}
		like = r.likenessInInfo(like)
		if !like.isOurs {
			r.concludeWithoutID(found, like)
			return
		}
	}
	f.learnHandle(like.application)
	r.readApplication()
}

func (r *reader) concludeWithoutID(found finding, like likeness) {
	f := &r.Filing
	// Only a plain create cannot have left an application behind.
	leftNothingElse := f.Plain && f.Proof == NoProof
	r.verdict.StatusFrom = like.question
	switch {
	case r.Word == WordNotFiled && (like.exists || f.Proof >= Accepted):
		r.fail(WordContradicted, "")
	case r.Word == WordNotFiled:
		r.settle(NotFiled, UsersWord, "")
	case leftNothingElse && found.owner == nobody:
		r.gone()
	case leftNothingElse && found.owner == someoneElse:
		r.settle(Lost, found.grounds, found.detail)
	case leftNothingElse && found.owner == hidden:
		r.settle(Lost, HiddenDomain, found.detail)
	case found.owner == unclear && found.grounds != CreationPending:
		r.doubt(found.grounds, found.detail)
	case like.exists && like.application.Status == StatusRejected && r.isOnlyOurCreates(like.application):
		r.settle(Lost, LikenessRejected, "")
	case like.exists && like.application.Status != "" && like.application.Status != StatusRejected:
		r.settle(Unconfirmed, Likeness, string(like.application.Status))
	case f.State == Unconfirmed && like.exists:
		r.settle(Unconfirmed, Likeness, string(like.application.Status))
	case f.State == Unconfirmed:
		r.settle(Unconfirmed, NothingShown, "")
	case found.owner == unread, leftNothingElse:
		r.leaveUndecided(found)
	case like.refusal != "" && found.owner == nobody && f.ServerTransactionID != "":
		// What it was lost on was the answer to this very question.
		r.fail(Unreadable, like.refusal)
	default:
		r.settle(Lost, NothingShown, "")
	}
}

// readGivenID holds an ID from resolved_filings against the registry.
func (r *reader) readGivenID() {
	f := &r.Filing
	if r.isAnothersID(r.Word) {
		r.fail(WordIsOfAnotherFiling, r.Word)
		return
	}
	answer := r.askForApplication(r.aboutApplication(r.Word), false)
	if answer.Reply != Answered {
		// It may have been allocated and purged since.
		switch found := r.findOwner(); {
		case found.owner == us:
			f.ApplicationID = r.Word
			r.register(found)
		case found.grounds == RivalFiling:
			r.doubt(found.grounds, found.detail)
		default:
			r.fail(WordDoesNotFit, answer.Cause)
		}
		return
	}
	shown := answer.Object
	isForAnother := shown.Registrant != "" && f.hasRegistrant() && !f.isFor(shown.Registrant)
	if isForAnother && !r.isCreatedWhileSending(shown, shown.DateSlack) {
		r.fail(WordDoesNotFit, "that application is from another time, and for the registrant "+shown.Registrant)
		return
	}
	f.ApplicationID = r.Word
	r.readApplication()
}

// readDecision takes in the poll messages that name the filing's application or transaction.
func (r *reader) readDecision() {
	f := &r.Filing
	question := Question{Topic: AboutMessages}
	for i, message := range r.ask(question).Messages {
		if !r.isAboutFiling(message) {
			continue
		}
		f.Proof = max(f.Proof, Accepted)
		f.learnHandle(message.Object)
		if f.ServerTransactionID == "" && r.answersOurCreate(message) {
			f.ServerTransactionID = message.ServerTransactionID
		}
		switch r.decisionIn(message) {
		case StatusRejected:
			r.proveRejected(AnnouncedByMessage)
		case StatusAllocated:
			r.proveAllocated()
		default:
			continue
		}
		r.verdict.StatusFrom = question
		r.verdict.Message = i
		return
	}
}

func (r *reader) isAboutFiling(message Message) bool {
	return isNamed(r.Filing.ApplicationID, message.Object.ApplicationID) || r.answersOurCreate(message)
}

func (r *reader) answersOurCreate(message Message) bool {
	return isNamed(r.Filing.ID, message.ClientTransactionID) || isNamed(r.Filing.ServerTransactionID, message.ServerTransactionID)
}

func isNamed(ours, named string) bool { return ours != "" && ours == named }

// decisionIn goes by a notice's verdict only if that answers our create, and not
// some later command. An approved create may have made no more than an application.
func (r *reader) decisionIn(message Message) Status {
	if r.answersOurCreate(message) && message.Approved != nil && !*message.Approved {
		return StatusRejected
	}
	return message.Object.Status
}

// likeness is an application with our name, phase and registrant, from the time of our create.
type likeness struct {
	exists bool
	// isOurs is set where it has an ID and an exact date.
	isOurs      bool
	application Object
	question    Question
	// refusal is why the registry showed none, unless that is "not found".
	refusal string
}

// likenessInMessages follows up each application ID that a message holds.
func (r *reader) likenessInMessages() likeness {
	if r.Filing.Plain {
		return likeness{}
	}
	var best likeness
	for _, message := range r.ask(Question{Topic: AboutMessages}).Messages {
		if message.ClientTransactionID != "" {
			// It answers another create.
			continue
		}
		if message.Object.Sponsor != "" {
			best = better(best, r.compare(message.Object, Question{}))
		}
		for _, id := range append([]string{message.Object.ApplicationID}, message.GuessedIDs...) {
			if id != "" && !best.isOurs {
				best = better(best, r.askAndCompare(id))
			}
		}
	}
	return best
}

// likenessInInfo asks with no ID, which RFC 8334 allows and many registries refuse.
func (r *reader) likenessInInfo(best likeness) likeness {
	if r.Filing.Plain {
		return best
	}
	return better(best, r.askAndCompare(""))
}

func better(a, b likeness) likeness {
	if a.isOurs || a.exists && !b.exists {
		return a
	}
	return b
}

func (r *reader) askAndCompare(id string) likeness {
	question := r.aboutApplication(id)
	answer := r.askForApplication(question, false)
	switch answer.Reply {
	case NotFound, NeedsID:
		return likeness{}
	case Answered:
		if answer.Object.ApplicationID == "" {
			answer.Object.ApplicationID = id
		}
		return r.compare(answer.Object, question)
	}
	return likeness{refusal: answer.Cause}
}

func (r *reader) compare(shown Object, question Question) likeness {
	f := r.Filing
	isOtherPhase := shown.Phase.Value != "" && f.Phase.Value != "" && !f.isIn(shown.Phase)
	isOtherTime := !shown.CreatedAt.IsZero() && !r.isCreatedWhileSending(shown, shown.DateSlack)
	isOtherRegistrant := shown.Registrant != "" && !f.isFor(shown.Registrant)
	if isOtherPhase || isOtherTime || isOtherRegistrant || r.isAnothersID(shown.ApplicationID) {
		return likeness{}
	}
	isExact := f.isFor(shown.Registrant) && r.isCreatedWhileSending(shown, 0)
	return likeness{exists: true, isOurs: isExact && shown.ApplicationID != "", application: shown, question: question}
}

// isOnlyOurCreates reports whether an application with no ID is too close to our create to be an earlier filing's.
func (r *reader) isOnlyOurCreates(shown Object) bool {
	sentAt := r.Filing.SentAt
	if shown.CreatedAt.Nanosecond() == 0 {
		sentAt = sentAt.Truncate(time.Second)
	}
	isNotEarlier := !shown.CreatedAt.Before(sentAt)
	return isNotEarlier && shown.DateSlack == 0 && r.Filing.isFor(shown.Registrant) && !slices.ContainsFunc(r.Others, r.isSentAlongside)
}

// isSentAlongside reports whether another create of ours could have made the same application.
func (r *reader) isSentAlongside(other Filing) bool {
	f := r.Filing
	isClose := other.SentAt.Sub(f.SentAt).Abs() < r.SendingTime+ClockAllowance
	return isClose && other.ApplicationID == "" && other.State.IsLive() && other.Duplicates(f.Identity())
}

func (r *reader) isCreatedWhileSending(shown Object, slack time.Duration) bool {
	earliest := r.Filing.SentAt.Add(-sendingAllowance - slack)
	latest := r.Filing.SentAt.Add(r.SendingTime + ClockAllowance + slack)
	return !shown.CreatedAt.Before(earliest) && !shown.CreatedAt.After(latest)
}

func (r *reader) isAnothersID(applicationID string) bool {
	return applicationID != "" && slices.ContainsFunc(r.Others, func(other Filing) bool {
		return other.ApplicationID == applicationID && other.ClientTransactionID() != ""
	})
}
