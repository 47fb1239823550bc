package lifecycle

import "slices"

// Each alias of a provider is a process with a Roster of its own, so they tell each other their stakes.
// An apply plans each change a second time in new processes, and Terraform names no resource to
// a provider. So a stake is excused from a conflict with what may be its own first plan.

// Intent is a stake as other processes hear it.
type Intent struct {
	Stake
	Process string
	// Accounts has one for each address that its registry has had.
	Accounts []Account
	// MayBeFiledAgain is set where a replacement removes the filing, and may want its name.
	MayBeFiledAgain bool
	// MayBeSecondPlan is set unless this is known to be the first plan of its resource.
	MayBeSecondPlan bool
	// Journal is that of its process. It is empty where there is none, or where that lacks its filing.
	Journal string
	// NeedsJournal is set where a saved plan cannot be applied without that journal.
	NeedsJournal bool
}

// Account is a registrar's login at a registry. A part that is not known at plan is empty.
type Account struct{ LoginID, Endpoint string }

// IsKnown reports whether all of it is known.
func (a Account) IsKnown() bool { return a.LoginID != "" && a.Endpoint != "" }

func (a Account) mayBe(other Account) bool {
	mayMatch := func(x, y string) bool { return x == y || x == "" || y == "" }
	return mayMatch(a.LoginID, other.LoginID) && mayMatch(a.Endpoint, other.Endpoint)
}

// MayShareAccount reports whether two provider configurations, each with its accounts, may be one registrar at one registry.
func MayShareAccount(one, other []Account) bool {
	return slices.ContainsFunc(one, func(account Account) bool { return slices.ContainsFunc(other, account.mayBe) })
}

// Intents are those of the other processes of one Terraform command. The zero value is ready to use.
type Intents struct {
	byName map[string][]Intent
}

// Hear adds another process's intent.
func (all *Intents) Hear(intent Intent) {
	if all.byName == nil {
		all.byName = map[string][]Intent{}
	}
	earlier := slices.DeleteFunc(all.byName[intent.Name()], func(other Intent) bool {
		return other.Process == intent.Process && intent.supersedes(other.Stake)
	})
	all.byName[intent.Name()] = append(earlier, intent)
}

// ConflictWith returns what keeps an intent of this process out of the plan, if there is anything.
func (all *Intents) ConflictWith(own Intent) (Conflict, bool) {
	if own.IsForUnknownNames() {
		return Conflict{}, false
	}
	others := all.byName[own.Name()]
	for _, other := range others {
		if own.clashes(other) && !own.mayHaveBeen(other, others) {
			return pairOf(other.Stake, own.Stake), true
		}
	}
	return Conflict{}, false
}

// mayHaveBeen reports whether an earlier intent may be of this resource's own first plan.
// If a third process has met it already, there are two resources, whichever this is.
func (i Intent) mayHaveBeen(earlier Intent, others []Intent) bool {
	isDecided := earlier.MayLeave && earlier.Filing.ID == i.Filing.ID
	isFiledAgain := earlier.MayBeFiledAgain && earlier.Role >= Abandons && i.Role == Wants
	isAdoptedOrFiled := earlier.MayTake && i.Role <= Takes && !i.MayTake
	return i.MayBeSecondPlan && (isDecided || isFiledAgain || isAdoptedOrFiled) && !slices.ContainsFunc(others, earlier.clashes)
}

// ShowSecondHolder reports whether another resource is seen to hold the filing that an intent holds.
func (all *Intents) ShowSecondHolder(own Intent) bool {
	return own.Role == Holds && !own.MayBeSecondPlan && slices.ContainsFunc(all.byName[own.Name()], func(other Intent) bool {
		return other.Role == Holds && own.mayShareAccount(other) && own.Filing.IsSame(other.Filing)
	})
}

func (i Intent) clashes(other Intent) bool {
	pair := pairOf(i.Stake, other.Stake)
	first, second := pair.First, pair.Second
	switch {
	case i.Process == other.Process, !i.mayShareAccount(other), !pair.clashes():
		return false
	case first.Role == Wants:
		return second.Role != Wants || first.MayTake || second.MayTake
	case pair.IsRepeatedBySuccessor():
		return true
	case pair.IsDuplicateByChange():
		// By the second plan, the other may have got a new registrant too.
		return !i.MayBeSecondPlan
	}
	// The journal decides the rest: the first to claim a name files it, and the last to take a filing holds it.
	return second.Role == GivesUp || first.MayBeGivenUp || second.MayBeGivenUp
}

// mayShareAccount keeps two registries apart, which may use the same IDs for one name. Our transaction IDs are never used twice.
func (i Intent) mayShareAccount(other Intent) bool {
	transaction := i.Filing.ClientTransactionID()
	return transaction != "" && transaction == other.Filing.ClientTransactionID() || MayShareAccount(i.Accounts, other.Accounts)
}
