package lifecycle

import "time"

// Case is all that is known of a filing before it is read.
type Case struct {
	Filing Filing
	// Others are the account's other filings of the same name.
	Others []Filing
	// Word is the filing's entry in resolved_filings: an application ID, WordNotFiled or WordRejected.
	Word     string
	Occasion Occasion
	// CreateWasPending goes with ReadBack, where the reply was 1001.
	CreateWasPending bool

	// LoginID stands in for the sponsor, unless the user has set SponsorID.
	LoginID   string
	SponsorID string
	// LearnedSponsors are those that the account's other filings have recorded.
	LearnedSponsors []string
	// SendingTime is the longest that a create can be on its way.
	SendingTime time.Duration
}

// The entries of resolved_filings that are no application ID.
const (
	// WordNotFiled is for a create that the registry never carried out.
	WordNotFiled = "not-filed"
	// WordRejected is for an application that the registry made and no longer has.
	WordRejected = "rejected"
)

// IsWordOfEnd reports whether the user has said that the registry does not have a filing.
func IsWordOfEnd(word string) bool { return word == WordNotFiled || word == WordRejected }

// Occasion is why, and by whom, a filing is read.
type Occasion int

// The occasions.
const (
	// Routine is a reading by the account and endpoint that last saw the filing.
	Routine Occasion = iota
	// ReadBack follows at once on the successful reply to the filing's create.
	ReadBack
	// FirstSight is the first reading of a filing that the user has named.
	FirstSight
	// Elsewhere is a reading by another account or at another endpoint, where absence means nothing.
	Elsewhere
)

// Read returns the next question to ask or, when that is nil, the verdict.
// The caller adds each answer to the observations and calls again.
func Read(known Case, observed Observations) (Verdict, *Question) {
	r := &reader{Case: known, observed: observed}
	r.conclude()
	if r.unanswered != nil {
		return Verdict{}, r.unanswered
	}
	r.noteAbsence()
	r.verdict.Filing = r.Filing
	return r.verdict, nil
}

// reader makes one pass over the observations. Its methods change its own copy of the filing.
type reader struct {
	Case
	observed   Observations
	unanswered *Question
	verdict    Verdict
}

func (r *reader) conclude() {
	f := r.Filing
	switch {
	case f.State == NotFiled:
		r.settle(NotFiled, EarlierProof, "")
	case f.Domain != nil && (f.ApplicationID == "" || f.Proof >= ProvenAllocated):
		r.readDomain()
	case f.ApplicationID != "":
		// This includes a domain that is ours by inference alone, which the application may yet contradict.
		r.readApplication()
	default:
		r.readUnconfirmed()
	}
}

// noteAbsence keeps the first absence until the registry speaks of the filing itself again.
func (r *reader) noteAbsence() {
	f := &r.Filing
	seemsOver := (f.State == Missing || f.State == Lost) && r.verdict.Grounds.Settles()
	switch {
	case f.Proof >= ProvenAllocated, r.verdict.Grounds == ShownByID:
		f.Absence = nil
	case seemsOver && f.Domain == nil && f.Absence == nil:
		f.Absence = &Absence{ROID: r.observed[Question{Topic: AboutDomain}].Object.ROID}
	}
}

// ask notes the first question that has no answer yet. The pass then runs on to
// its end and is thrown away, so the rules can be written as if all answers were in.
func (r *reader) ask(question Question) Answer {
	answer, ok := r.observed[question]
	if !ok && r.unanswered == nil {
		r.unanswered = &question
	}
	return answer
}

func (r *reader) settle(state State, grounds Grounds, detail string) {
	r.Filing.State = state
	r.verdict.Grounds = grounds
	r.verdict.Detail = detail
}

// doubt takes back the inference that a filing is missing, since that would lead to a create.
func (r *reader) doubt(grounds Grounds, detail string) {
	state := r.Filing.State
	if state == Missing {
		state = r.Filing.livingState()
	}
	r.settle(state, grounds, detail)
}

// fail leaves the filing in the state that it had.
func (r *reader) fail(grounds Grounds, detail string) { r.settle(r.Filing.State, grounds, detail) }

// proveRejected ends the filing. A domain that it was taken to have was not its own.
func (r *reader) proveRejected(grounds Grounds) {
	r.Filing.Proof = ProvenRejected
	r.Filing.Domain = nil
	r.settle(Rejected, grounds, "")
}

func (r *reader) proveAllocated() {
	r.Filing.Proof = ProvenAllocated
	if r.Filing.State != Lost && r.Filing.Domain == nil {
		r.Filing.State = Allocated
	}
}

// gone is for a filing that the registry once had, where it has no domain either.
func (r *reader) gone() {
	switch r.Filing.State {
	case Lost:
		r.settle(Lost, NoDomain, "")
	case Registering:
		r.settle(Lost, DroppedWhilePending, "")
	default:
		r.settle(Missing, NoDomain, "")
	}
}

// notHere fails a reading in which absence means nothing, and reports whether this is one.
func (r *reader) notHere(cause string) bool {
	switch r.Occasion {
	case FirstSight:
		r.fail(NotFoundAtImport, cause)
	case Elsewhere:
		r.fail(OtherSettings, cause)
	default:
		return false
	}
	return true
}

// see takes in an object that is the filing's own.
func (r *reader) see(question Question, shown Object) {
	f := &r.Filing
	f.Proof = max(f.Proof, Shown)
	f.learnDate(shown)
	switch {
	case shown.Registrant == "":
	case r.Occasion == FirstSight && f.Registrant == "":
		f.Registrant = shown.Registrant
	case equalIDs(shown.Registrant, f.Registrant):
		f.OtherRegistrant = ""
	default:
		f.OtherRegistrant = shown.Registrant
	}
	r.verdict.DataFrom = question
}
