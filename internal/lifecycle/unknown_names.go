package lifecycle

import (
	"maps"
	"slices"
)

// Names that are unknown at plan are compared with other resources' filings only at apply.
// By then a withdrawal has gone out, and the apply of a saved plan may know nothing of
// the resources that it leaves as they are. So the plan is refused where either could matter.

// Risk is what unknown values could do to another resource's filing.
type Risk int

// The risks.
const (
	NoRisk Risk = iota
	// WantsWhatIsGivenUp is a name that moves to them, and would be given up and filed again.
	WantsWhatIsGivenUp
	// WantsWhatMayBeGivenUp is the same, where only the apply will tell whether the filing leaves.
	WantsWhatMayBeGivenUp
	// RepeatsUnseen is a second application, which nothing at the apply would show to be one.
	RepeatsUnseen
	// ChangesIntoUnseen is the same, by a registrant that is unknown at plan.
	ChangesIntoUnseen
)

// IsForUnknownNames reports whether the stake stands for all the names of its resource that the plan does not know.
func (s Stake) IsForUnknownNames() bool { return s.Role == Wants && s.Identity.Name == "" }

// RiskOf holds an intent against those that were heard, and returns the filing that is at risk.
func (all *Intents) RiskOf(own Intent, isSaved bool) (Risk, Filing) {
	if own.IsForUnknownNames() {
		for _, name := range slices.Sorted(maps.Keys(all.byName)) {
			for _, other := range all.byName[name] {
				if risk := own.riskTo(other, isSaved); risk != NoRisk {
					return risk, other.Filing
				}
			}
		}
		return NoRisk, Filing{}
	}
	for _, unknown := range all.byName[""] {
		if risk := unknown.riskTo(own, isSaved); risk != NoRisk && !all.isFirstPlanOf(own, unknown) {
			return risk, own.Filing
		}
	}
	for _, other := range all.byName[own.Name()] {
		if own.mayChangeUnseenInto(other, isSaved) {
			return ChangesIntoUnseen, other.Filing
		}
		if other.mayChangeUnseenInto(own, isSaved) {
			return ChangesIntoUnseen, own.Filing
		}
	}
	return NoRisk, Filing{}
}

func (i Intent) riskTo(other Intent, isSaved bool) Risk {
	if other.Role == Wants || other.Filing.State.IsFinal() || i.isOfResource(other) || !i.mayShareAccount(other) || !i.mayAskFor(other.Stake) {
		return NoRisk
	}
	switch {
	case other.Role == GivesUp:
		return WantsWhatIsGivenUp
	case !isSaved:
		// The apply hears this plan's intents, and decides once it knows more.
		return NoRisk
	case other.MayBeGivenUp:
		return WantsWhatMayBeGivenUp
	case other.Filing.MayStillWin() && !i.findsInJournal(other, isSaved):
		return RepeatsUnseen
	}
	return NoRisk
}

func (i Intent) mayChangeUnseenInto(other Intent, isSaved bool) bool {
	mayChange := i.Role == Holds && i.Identity.RegistrantUnknown
	stays := other.Role != Wants && other.Role != GivesUp
	mayBecomeSame := other.Filing.WouldBeDuplicatedBy(i.Filing, other.Filing.Registrant)
	return mayChange && stays && mayBecomeSame && i.mayShareAccount(other) && !i.findsInJournal(other, isSaved)
}

// findsInJournal reports whether the apply is sure to have a journal with the other's filing.
func (i Intent) findsInJournal(other Intent, isSaved bool) bool {
	return i.Journal != "" && i.Journal == other.Journal && (i.NeedsJournal || !isSaved)
}

func (s Stake) mayAskFor(other Stake) bool {
	order := s.Identity
	order.Name = other.Name()
	return s.MayTake || other.mayDeleteDomain() || other.standsInTheWayOf(order)
}

func (i Intent) isOfResource(other Intent) bool {
	return i.Process == other.Process && i.Resource == other.Resource
}

// isFirstPlanOf reports whether the unknown names are those that have now become known, and do not include the intent's.
func (all *Intents) isFirstPlanOf(own, unknown Intent) bool {
	return own.MayBeSecondPlan && slices.ContainsFunc(all.byName[own.Name()], func(earlier Intent) bool {
		return earlier.isOfResource(unknown) && earlier.MayLeave && earlier.Filing.ID == own.Filing.ID
	})
}
