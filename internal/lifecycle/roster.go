package lifecycle

import "slices"

// Role is what a resource's plan does with a filing.
type Role int

// The roles.
const (
	// Wants is an order, for which a create would be sent.
	Wants Role = iota
	// Takes is an import or an adoption.
	Takes
	// Holds is a filing that stays in the resource.
	Holds
	// Abandons is a filing that leaves the resource and stays at the registry.
	Abandons
	// GivesUp is a filing that is withdrawn, deleted or forgotten.
	GivesUp
)

// Stake is one resource's interest in one filing.
type Stake struct {
	// Resource tells the resources of one plan apart.
	Resource int
	Role     Role
	// Filing is zero for Wants.
	Filing Filing
	// Identity is what the configuration says. It is zero for Abandons and GivesUp.
	Identity Identity
	// MayTake is set for Wants where the apply may adopt a filing instead.
	MayTake bool
	// Policy is the configured one, for Holds.
	Policy Policy
	// IsFiledAnew is set for Holds where a successor would be filed.
	IsFiledAnew bool
	// MayLeave is set for Holds where only the apply will tell whether it stays, and MayBeGivenUp where leaving would end it.
	MayLeave     bool
	MayBeGivenUp bool
}

// isChangingInto reports whether a new registrant makes this application the duplicate of the other's.
func (s Stake) isChangingInto(other Stake) bool {
	isChanging := s.Identity.IsKnown() && s.Identity.Registrant != "" && !s.isUnread() && !s.Filing.isFor(s.Identity.Registrant)
	isLeaving := other.Role == GivesUp || other.Role == Abandons && other.Filing.IsInvalid()
	if !isChanging || isLeaving || !other.Identity.IsKnown() || !s.Filing.State.IsOpen() || !other.Filing.State.IsOpen() {
		return false
	}
	keepsItsRegistrant := other.Identity.Registrant == ""
	return s.Identity.overlaps(other.Identity) || keepsItsRegistrant && other.Filing.Duplicates(s.Identity)
}

// MayChangeRegistrant reports whether the configuration gives an open application another registrant, or may.
func (s Stake) MayChangeRegistrant() bool {
	return s.Filing.State.IsOpen() && (s.Identity.RegistrantUnknown || s.Identity.Registrant != "" && !s.Filing.isFor(s.Identity.Registrant))
}

// isUnread reports whether the configuration is all that is known of whose filing it is.
func (s Stake) isUnread() bool { return s.Role == Takes && !s.Filing.hasRegistrant() }

// Name is that of the domain.
func (s Stake) Name() string {
	if s.Role == Wants {
		return s.Identity.Name
	}
	return s.Filing.Name
}

// supersedes reports whether this is the second plan of a replacement, and the other its first.
func (s Stake) supersedes(other Stake) bool {
	return other.Resource == s.Resource && other.Role != Wants && other.Filing.ID == s.Filing.ID
}

func (s Stake) mayDeleteDomain() bool {
	return (s.Role == GivesUp || s.MayBeGivenUp) && s.Filing.State.IsDomain()
}

// Conflict is two stakes that cannot be in one plan. First has the earlier role in the list above.
type Conflict struct{ First, Second Stake }

func pairOf(earlier, later Stake) Conflict {
	if later.Role < earlier.Role {
		return Conflict{First: later, Second: earlier}
	}
	return Conflict{First: earlier, Second: later}
}

// IsDuplicateByChange reports whether the stakes are in two applications, which a new registrant would make the same.
func (c Conflict) IsDuplicateByChange() bool {
	return c.First.Role != Wants && !c.First.Filing.IsSame(c.Second.Filing) && (c.First.isChangingInto(c.Second) || c.Second.isChangingInto(c.First))
}

// Roster has the stakes of one plan, and sees to it that one filing has one holder.
// Terraform plans resources in any order, so the later of two finds the conflict.
// It needs neither the registry nor the journal. The zero Roster is ready to use.
type Roster struct {
	byName map[string][]Stake
}

// Enter adds a stake, and returns its conflict with an earlier one if there is any.
func (r *Roster) Enter(stake Stake) (Conflict, bool) {
	if r.byName == nil {
		r.byName = map[string][]Stake{}
	}
	earlier := slices.DeleteFunc(r.byName[stake.Name()], stake.supersedes)
	r.byName[stake.Name()] = append(earlier, stake)
	for _, other := range earlier {
		if pair := pairOf(other, stake); other.Resource != stake.Resource && pair.clashes() {
			return pair, true
		}
	}
	return Conflict{}, false
}

func (c Conflict) clashes() bool {
	first, second := c.First, c.Second
	switch {
	case second.Role == Wants && (first.MayTake || second.MayTake):
		// No journal knows of a filing that was made elsewhere.
		return first.Identity.overlaps(second.Identity)
	case second.Role == Wants:
		// Where either is not known yet, the journal tells them apart at apply, which sends both.
		return first.Identity.IsKnown() && second.Identity.IsKnown() && first.Identity.overlaps(second.Identity)
	case second.Filing.State.IsFinal():
		return false
	case first.MayTake && (second.Role == GivesUp || second.MayBeGivenUp), c.IsRepeatedBySuccessor():
		return true
	case first.Role == Wants:
		return second.standsInTheWayOf(first.Identity)
	case first.Role >= Abandons, first.Filing.State.IsFinal():
		return false
	case second.Role != Abandons && (first.mayDeleteDomain() || second.mayDeleteDomain()):
		return first.Filing.MayBeSame(second.Filing)
	case !first.Filing.IsSame(second.Filing):
		return c.IsDuplicateByChange()
	case second.Role == Abandons:
		// This is a hand-over.
		return false
	case second.Role == GivesUp, first.MayBeGivenUp, second.MayBeGivenUp:
		return true
	case first.Role == Takes && second.MayLeave && second.Policy == PolicyAbandon:
		// This is a hand-over too, or else it leaves the state of the next case.
		return false
	case first.Role == Holds && (first.Policy == PolicyAbandon || second.Policy == PolicyAbandon):
		// This is the first step out of a state that has one filing twice.
		return false
	}
	// Two applications of one customer may both be inferred to have won. Each is still a filing of its own.
	areTwoApplications := first.Filing.ApplicationID != "" && second.Filing.ApplicationID != "" &&
		first.Filing.ApplicationID != second.Filing.ApplicationID
	return !areTwoApplications
}

// IsRepeatedBySuccessor reports whether one resource would file anew what the other has under another ID.
func (c Conflict) IsRepeatedBySuccessor() bool {
	repeats := func(s, other Stake) bool {
		isOver := other.Filing.State.IsFinal() || other.Role >= Abandons && !other.Filing.State.IsLive()
		return s.IsFiledAnew && other.Role != Wants && !isOver && !s.Filing.IsSame(other.Filing) && other.standsInTheWayOf(s.Identity)
	}
	return repeats(c.First, c.Second) || repeats(c.Second, c.First)
}

func (s Stake) standsInTheWayOf(order Identity) bool {
	isDeletion := s.Role == GivesUp && s.Filing.State.IsDomain()
	isConfiguredAlike := s.Role <= Holds && (s.Identity.IsKnown() || s.isUnread()) && s.Identity.overlaps(order)
	return isDeletion || isConfiguredAlike || s.Filing.Duplicates(order)
}

func (i Identity) overlaps(other Identity) bool {
	return i.Name == other.Name &&
		(i.PhaseUnknown || other.PhaseUnknown || i.Phase == other.Phase) &&
		(i.RegistrantUnknown || other.RegistrantUnknown || equalIDs(i.Registrant, other.Registrant))
}
