package lifecycle

// Updatability is whether an update may be sent for a filing.
type Updatability int

// The updatabilities.
const (
	// UpdateBlocked is a filing that cannot be told from what may be another's.
	UpdateBlocked Updatability = iota
	// UpdateSkipped is a filing that has nothing at the registry to update.
	UpdateSkipped
	// UpdateApplication is an update by the application's ID.
	UpdateApplication
	// UpdateDomain is an update with no launch extension.
	UpdateDomain
)

// TakesUpdates reports whether a plan compares the filing with the configuration.
func (s State) TakesUpdates() bool { return s.IsLive() && s != Unconfirmed }

// BeforeUpdate lets an update go only to what a fresh reading has shown to be this filing's.
func BeforeUpdate(fresh Verdict) Updatability {
	state := fresh.Filing.State
	switch {
	case state == Unconfirmed, state == Lost, state == Rejected:
		return UpdateSkipped
	case state == Undecided && fresh.Grounds == ShownByID:
		return UpdateApplication
	case state.IsDomain() && fresh.Grounds == DomainIsOurs:
		return UpdateDomain
	}
	return UpdateBlocked
}

// Sends reports whether an update goes out.
func (u Updatability) Sends() bool { return u == UpdateApplication || u == UpdateDomain }

// WouldBeDuplicatedBy reports whether another open application would repeat this one, once it has the registrant.
func (f Filing) WouldBeDuplicatedBy(changing Filing, registrant string) bool {
	next := changing.Identity()
	next.Registrant = registrant
	return f.MayStillWin() && changing.State.IsOpen() && !f.IsSame(changing) && f.Duplicates(next)
}

// MayYetWin reports whether a reading leaves another filing in the running for its name. A refusal is not absence.
func MayYetWin(custody Custody, other Verdict) bool {
	if !other.Grounds.Settles() {
		return other.Filing.MayStillWin()
	}
	return other.Filing.State.IsOpen() && !isSpent(custody, other)
}
