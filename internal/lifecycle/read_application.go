package lifecycle

// readApplication reads a filing by its application ID.
func (r *reader) readApplication() {
	question := r.aboutApplication(r.Filing.ApplicationID)
	answer := r.askForApplication(question, r.trustsID())
	if answer.Reply != Answered {
		r.applicationNotShown(answer)
		return
	}
	shown := answer.Object
	r.Filing.learnHandle(shown)
	r.verdict.StatusFrom = question
	switch {
	case shown.Status == StatusRejected:
		r.see(question, shown)
		r.proveRejected(ShownByID)
	case shown.Status == StatusAllocated, r.Filing.Proof == ProvenAllocated:
		// A server that still shows it undecided is behind the one that showed it allocated.
		r.seeUnlessItIsTheDomain(question, shown)
		r.proveAllocated()
		r.readAllocation()
	case shown.Status == "":
		r.readWithoutStatus(question, shown)
	default:
		r.undecided(question, shown)
	}
}

func (r *reader) aboutApplication(id string) Question {
	return Question{Topic: AboutApplication, ApplicationID: id, Phase: r.Filing.RegistryPhase}
}

// trustsID reports whether the application ID is ours whatever sponsor is shown with it.
func (r *reader) trustsID() bool {
	return r.Occasion != Elsewhere && r.Filing.ClientTransactionID() != ""
}

// askForApplication makes Unusable of an answer that shows another application.
func (r *reader) askForApplication(question Question, trustsID bool) Answer {
	answer := r.ask(question)
	shown := answer.Object
	isAllocated := shown.Status == StatusAllocated
	switch {
	case answer.Reply != Answered:
	case question.ApplicationID != "" && shown.ApplicationID != "" && shown.ApplicationID != question.ApplicationID:
		return Answer{Cause: "the registry answered with application " + shown.ApplicationID}
	case question.ApplicationID != "" && shown.ApplicationID == "" && isAllocated:
		// The ID is optional in a reply, but without it "allocated" may speak of anyone's domain.
		return Answer{Cause: "the registry shows the name as allocated, and not to which application"}
	case !trustsID && !r.isOurSponsor(shown.Sponsor) && (!isAllocated || r.Occasion != Routine):
		return Answer{Cause: sponsoredBy(shown.Sponsor)}
	}
	return answer
}

func (r *reader) undecided(question Question, shown Object) {
	f := &r.Filing
	r.see(question, shown)
	if f.Proof == ProvenRemoved {
		f.Proof = Shown
	}
	if r.trustsID() && (shown.Status != "" || shown.PendingCreate || r.Occasion == ReadBack) {
		// Nobody else can sponsor an application of ours until it is decided.
		f.Sponsor = shown.Sponsor
	}
	f.Domain = nil
	f.Stage = shown.Status
	r.settle(Undecided, ShownByID, "")
}

// seeUnlessItIsTheDomain serves registries that answer for a decided application with
// the data of whichever domain has the name now. Those say nothing of our filing.
func (r *reader) seeUnlessItIsTheDomain(question Question, shown Object) {
	r.Filing.Proof = max(r.Filing.Proof, Shown)
	domain := r.ask(Question{Topic: AboutDomain})
	isApplication := domain.Reply == Answered && shown.ROID != domain.Object.ROID
	if isApplication || r.Occasion == FirstSight {
		r.see(question, shown)
	}
}

// readWithoutStatus goes by the domain, since RFC 8334 section 3.2 lets a reply leave the status out.
// The application is there, so only a domain in plain view can say that it is decided.
func (r *reader) readWithoutStatus(question Question, shown Object) {
	r.seeUnlessItIsTheDomain(question, shown)
	if shown.PendingCreate && r.trustsID() {
		r.Filing.Sponsor = shown.Sponsor
	}
	found := r.findOwner()
	switch {
	case r.Filing.Proof == ProvenRejected && found.owner != nobody, r.Filing.State == Rejected:
		r.settle(Rejected, EarlierProof, "")
	case found.owner == us:
		r.register(found)
	case r.Filing.Domain != nil:
		r.followDomain(found)
	case found.owner == unread && !shown.PendingCreate && !r.ask(Question{Topic: AboutAvailability}).Available:
		// It may have been allocated, and some registries then take a withdrawal for a deletion.
		r.leaveUndecided(found)
	case found.owner == someoneElse:
		r.settle(Lost, found.grounds, found.detail)
	case found.owner == unclear && found.grounds != CreationPending:
		r.Filing.State = Undecided
		r.doubt(found.grounds, found.detail)
	default:
		r.undecided(question, shown)
	}
}

// readAllocation looks for the domain of an application that has won.
func (r *reader) readAllocation() {
	found := r.findOwner()
	switch {
	case found.owner == us:
		r.register(found)
	case r.Filing.Domain != nil:
		r.followDomain(found)
	case found.owner == nobody:
		r.settle(r.Filing.State, NoDomain, "")
	case found.owner == someoneElse:
		r.settle(Lost, found.grounds, found.detail)
	default:
		r.leaveUndecided(found)
	}
}

// applicationNotShown looks for proof elsewhere, and only then goes by the domain.
func (r *reader) applicationNotShown(answer Answer) {
	f := &r.Filing
	hasDomain := f.Domain != nil && r.Occasion != FirstSight
	switch {
	case f.State.IsFinal():
		r.settle(f.State, EarlierProof, "")
		return
	case !hasDomain && r.notHere(answer.Cause):
		return
	case !hasDomain && f.Proof == ProvenRejected && answer.Reply == NotFound:
		r.settle(Rejected, EarlierProof, "")
		return
	}

	if f.Proof != ProvenAllocated {
		r.readDecision()
	}
	switch {
	case f.State == Rejected:
	case f.Proof != ProvenAllocated && r.Word == WordRejected:
		r.proveRejected(UsersWord)
	case hasDomain:
		r.readDomain()
	case f.Proof == ProvenAllocated:
		r.readAllocation()
	default:
		r.inferFromDomain(answer)
	}
}

// inferFromDomain is for an application of which nothing is proven. A refusal may speak of the
// account, of a closed phase or of a purge, so it counts for nothing until the domain bears it out.
func (r *reader) inferFromDomain(answer Answer) {
	found := r.findOwner()
	switch {
	case found.owner == us && r.Filing.Proof == ProvenRejected:
		r.settle(Rejected, EarlierProof, "")
	case found.owner == us:
		r.register(found)
	case found.owner == someoneElse:
		r.settle(Lost, found.grounds, found.detail)
	case found.owner == hidden && answer.Reply != Unusable:
		// Some dialects answer for an unknown application with the domain, and so with its refusal.
		r.settle(Lost, HiddenDomain, found.detail)
	case found.owner != nobody:
		r.leaveUndecided(found)
	case answer.Reply != NotFound:
		r.fail(Unreadable, answer.Cause)
	case r.Filing.Proof >= Shown || r.Filing.State == Lost:
		r.gone()
	default:
		r.doubt(NeverShown, "")
	}
}
