package lifecycle

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"
)

// owner is who has a name's domain, from one filing's point of view.
type owner int

const (
	// unread is a refusal that says nothing of the domain.
	unread owner = iota
	nobody
	us
	someoneElse
	// hidden is a name that is taken, by a domain that the account may not read although it may read others.
	hidden
	// unclear is a domain in plain view that may be ours or not.
	unclear
)

// finding is the outcome of the ownership test.
type finding struct {
	owner   owner
	grounds Grounds
	detail  string
	domain  Object
}

// cause says why the finding is not of our domain.
func (f finding) cause() string {
	switch f.grounds {
	case OtherSponsor, UnknownSponsor:
		return sponsoredBy(f.detail)
	case NoDomain, DomainRefused, Unreadable:
		return f.detail
	}
	return "the domain that it shows is not known to be the same"
}

func sponsoredBy(sponsor string) string {
	return fmt.Sprintf("its sponsor is %q (if that is this account, set sponsor_id in the provider block)", sponsor)
}

// ClockAllowance is how far the servers of one registry may disagree on the time. ICANN allows each 30 seconds.
const ClockAllowance = time.Minute

func (r *reader) findOwner() finding {
	answer := r.ask(Question{Topic: AboutDomain})
	switch answer.Reply {
	case Answered:
		found := r.testOwnership(answer.Object)
		found.domain = answer.Object
		return found
	case NotFound:
		return finding{owner: nobody, grounds: NoDomain, detail: answer.Cause}
	case Forbidden:
		return r.bearOut(answer)
	}
	return finding{owner: unread, grounds: Unreadable, detail: answer.Cause}
}

// bearOut looks for other readings that give a meaning to a refusal.
func (r *reader) bearOut(refusal Answer) finding {
	check := r.ask(Question{Topic: AboutAvailability})
	switch {
	case check.Reply != Answered:
	case check.Available:
		return finding{owner: nobody, grounds: NoDomain, detail: refusal.Cause}
	case r.ask(Question{Topic: AboutNobodysName}).Reply == NotFound:
		return finding{owner: hidden, grounds: DomainRefused, detail: refusal.Cause}
	}
	return finding{owner: unread, grounds: Unreadable, detail: refusal.Cause}
}

// testOwnership goes by our sponsor and the recorded ROID, or else by sponsor,
// registrant and age together. One registrar may file for two rivals, and a name
// may be deleted and registered anew, so the sponsor alone is never enough.
func (r *reader) testOwnership(domain Object) finding {
	f := r.Filing
	hasROIDs := f.Domain != nil && f.Domain.ROID != "" && domain.ROID != ""
	isOurSponsor := r.isOurSponsor(domain.Sponsor) || r.isReadBackOfOurCreate(domain)
	mayBeApplication := f.Kind == Application || f.ApplicationID != ""
	switch {
	case hasROIDs && domain.ROID != f.Domain.ROID:
		return finding{owner: someoneElse, grounds: RegisteredAnew}
	case hasROIDs && isOurSponsor:
		return r.testSoleClaim(domain)
	case hasROIDs:
		return finding{owner: someoneElse, grounds: OtherSponsor, detail: domain.Sponsor}
	case r.Occasion == FirstSight && f.ApplicationID == "" && isOurSponsor:
		// The user has named the domain itself.
		return finding{owner: us}
	case domain.PendingCreate && (mayBeApplication || !isOurSponsor):
		// Some registries show an application, which may be a rival's, in the place of the domain.
		return finding{owner: unclear, grounds: CreationPending}
	case !isOurSponsor && r.mayBeOurSponsor(domain):
		return finding{owner: unclear, grounds: UnknownSponsor, detail: domain.Sponsor}
	case !isOurSponsor:
		return finding{owner: someoneElse, grounds: OtherSponsor, detail: domain.Sponsor}
	}
	return r.testOrigin(domain)
}

// testSoleClaim takes back an inference that another filing has made too, as two can where there was no journal.
func (r *reader) testSoleClaim(domain Object) finding {
	i := slices.IndexFunc(r.Others, func(other Filing) bool {
		return other.State.IsLive() && other.hasDomain(domain) && !r.isImportOfThis(other)
	})
	switch {
	case i < 0 || !r.Filing.hasDomainByInference():
		return finding{owner: us}
	case r.Others[i].hasDomainByInference():
		return finding{owner: unclear, grounds: RivalFiling, detail: r.Others[i].ID}
	}
	return finding{owner: someoneElse, grounds: OtherFiling}
}

func (f Filing) hasDomain(domain Object) bool {
	return f.Domain != nil && f.Domain.ROID != "" && f.Domain.ROID == domain.ROID
}

// hasDomainByInference reports whether the filing is an application that the registry has not said to have won.
func (f Filing) hasDomainByInference() bool {
	return f.Domain != nil && f.ApplicationID != "" && f.Proof < ProvenAllocated
}

// testOrigin decides whether a domain that our account sponsors came from this filing.
func (r *reader) testOrigin(domain Object) finding {
	f := r.Filing
	hasWon := f.Proof >= ProvenAllocated
	// Without proof, a domain that does not fit is another's. With it, it may be ours and changed since.
	misfit := func(doubt Grounds) finding {
		if hasWon || f.Domain != nil {
			return finding{owner: unclear, grounds: doubt, detail: domain.Registrant}
		}
		return finding{owner: someoneElse, grounds: OtherFiling}
	}
	hasRegistrants := f.hasRegistrant() && domain.Registrant != ""
	switch {
	case domain.ApplicationID != "" && domain.ApplicationID == f.ApplicationID:
		return finding{owner: us}
	case domain.ApplicationID != "" && f.ApplicationID != "":
		return finding{owner: someoneElse, grounds: OtherFiling}
	case slices.ContainsFunc(r.Others, func(other Filing) bool { return r.hasBetterClaim(other, domain) }):
		return finding{owner: someoneElse, grounds: OtherFiling}
	case hasRegistrants && !f.isFor(domain.Registrant):
		return misfit(OtherRegistrant)
	case r.isOlderThanFiling(domain):
		return misfit(DateDoesNotFit)
	case domain.TransferredAt.After(domain.CreatedAt) && domain.TransferredAt.After(f.SentAt) && !hasWon && f.Domain == nil:
		// The customer may have bought it from the winner.
		return finding{owner: someoneElse, grounds: OtherFiling}
	case r.isReadBackOfOurCreate(domain), r.isMadeByOurRegistration(domain):
		return finding{owner: us}
	case !hasRegistrants && (f.hasRegistrant() || domain.Registrant != ""):
		return finding{owner: unclear, grounds: NoRegistrantToCompare, detail: domain.Registrant}
	case hasWon, hasRegistrants && f.Kind == Registration && f.Proof >= Accepted && f.ApplicationID == "":
		return finding{owner: us}
	case domain.CreatedAt.IsZero(), domain.CreatedAt.Before(f.SentAt.Add(-ClockAllowance)):
		return finding{owner: unclear, grounds: DateDoesNotFit}
	case !hasRegistrants && f.Plain && !r.isCreatedWhileSending(domain, domain.DateSlack):
		// A plain create registers at once or never.
		return finding{owner: unclear, grounds: DateDoesNotFit}
	}
	for _, other := range r.Others {
		if r.fitsAsWell(other, domain) {
			return finding{owner: unclear, grounds: RivalFiling, detail: other.ID}
		}
	}
	return finding{owner: us}
}

// hasBetterClaim reports whether another filing has the domain, on grounds no weaker than ours.
func (r *reader) hasBetterClaim(other Filing, domain Object) bool {
	if r.isImportOfThis(other) {
		return false
	}
	if domain.ApplicationID != "" && other.ApplicationID == domain.ApplicationID {
		return true
	}
	if other.Plain && other.Absence != nil && r.Filing.Kind == Registration && r.isCreatedWhileSending(domain, domain.DateSlack) && other.SentAt.Before(r.Filing.SentAt) {
		// A plain create registers at once or never, and that one had left nothing.
		return false
	}
	return other.hasDomain(domain) && (r.Filing.Proof < ProvenAllocated || !other.hasDomainByInference())
}

// fitsAsWell reports whether the domain may have come from another filing, such as the same customer's in another phase.
func (r *reader) fitsAsWell(other Filing, domain Object) bool {
	isForAnother := domain.Registrant != "" && !other.isFor(domain.Registrant)
	if !other.State.IsLive() || other.Domain != nil || isForAnother || r.isImportOfThis(other) {
		return false
	}
	if other.ApplicationID == "" {
		return true
	}
	answer := r.ask(Question{Topic: AboutApplication, ApplicationID: other.ApplicationID, Phase: other.RegistryPhase})
	status := answer.Object.Status
	return answer.Reply != Answered || status == "" || status == StatusAllocated
}

// isImportOfThis reports whether a record under another ID stands for this filing
// too, as it does when the user imported the domain or the application.
func (r *reader) isImportOfThis(other Filing) bool {
	if other.ApplicationID != "" && other.ApplicationID == r.Filing.ApplicationID {
		return true
	}
	return other.ClientTransactionID() == "" && other.ApplicationID == ""
}

func (r *reader) isOlderThanFiling(domain Object) bool {
	latest := domain.CreatedAt.Add(domain.DateSlack)
	return !domain.CreatedAt.IsZero() && latest.Before(r.Filing.SentAt.Add(-ClockAllowance))
}

// isMadeByOurRegistration needs no registrant: the registry accepted our create at the very time.
func (r *reader) isMadeByOurRegistration(domain Object) bool {
	f := r.Filing
	isAcceptedRegistration := f.Kind == Registration && f.Proof >= Accepted && f.ApplicationID == ""
	return isAcceptedRegistration && r.isCreatedWhileSending(domain, domain.DateSlack)
}

// isReadBackOfOurCreate reports whether the domain is the one that we have just registered, whatever its sponsor is called.
func (r *reader) isReadBackOfOurCreate(domain Object) bool {
	f := r.Filing
	isStranger := !r.isOurSponsor(domain.Sponsor)
	if r.Occasion != ReadBack || f.ApplicationID != "" || r.isOlderThanFiling(domain) || isStranger && r.SponsorID != "" {
		return false
	}
	if domain.Registrant != "" {
		return f.isFor(domain.Registrant)
	}
	// A rival's domain hides its registrant too, and a create may only have joined a queue.
	if isStranger && (f.hasRegistrant() || r.CreateWasPending) {
		return false
	}
	isOutright := f.Plain || f.Kind == Registration && !f.hasRegistrant()
	return isOutright && !domain.PendingCreate
}

func (r *reader) isOurSponsor(sponsor string) bool {
	return equalIDs(sponsor, cmp.Or(r.SponsorID, r.LoginID)) || r.isLearnedSponsor(sponsor)
}

func (r *reader) isLearnedSponsor(sponsor string) bool {
	isIt := func(id string) bool { return id != "" && equalIDs(id, sponsor) }
	return isIt(r.Filing.Sponsor) || slices.ContainsFunc(r.LearnedSponsors, isIt)
}

// mayBeOurSponsor reports whether only the sponsor speaks against a domain, while ours is merely assumed.
func (r *reader) mayBeOurSponsor(domain Object) bool {
	isKnown := r.SponsorID != "" || r.Filing.Sponsor != "" || len(r.LearnedSponsors) > 0
	return !isKnown && r.Filing.isFor(domain.Registrant) && !r.isOlderThanFiling(domain)
}

// equalIDs ignores case, which some registries change.
func equalIDs(a, b string) bool { return strings.EqualFold(a, b) }
