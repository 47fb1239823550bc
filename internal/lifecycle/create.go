package lifecycle

// Identity is what makes two filings of a name the same: one phase and one registrant.
type Identity struct {
	Name       string
	Phase      Phase
	Registrant string
	// What is not known at plan may turn out to be anything.
	PhaseUnknown      bool
	RegistrantUnknown bool
}

// IsKnown reports whether all of the identity is known.
func (i Identity) IsKnown() bool { return !i.PhaseUnknown && !i.RegistrantUnknown }

// Identity is that of the order that would make this filing.
func (f Filing) Identity() Identity {
	return Identity{Name: f.Name, Phase: f.Phase, Registrant: f.Registrant}
}

// Duplicates reports whether an order with that identity would, or might, repeat this filing.
func (f Filing) Duplicates(order Identity) bool {
	return f.Name == order.Name &&
		(order.PhaseUnknown || f.isIn(order.Phase)) &&
		(order.RegistrantUnknown || f.isFor(order.Registrant))
}

func (f Filing) isIn(phase Phase) bool { return phase == f.Phase || phase == f.RegistryPhase }

// IsSame reports whether two records stand for one application or one domain.
func (f Filing) IsSame(other Filing) bool {
	switch {
	case f.Name != other.Name:
		return false
	case f.ID == other.ID, f.ApplicationID != "" && f.ApplicationID == other.ApplicationID:
		return true
	case f.Domain == nil || other.Domain == nil:
		return false
	}
	return f.Domain.ROID == other.Domain.ROID || f.Domain.ROID == "" || other.Domain.ROID == ""
}

// MayBeSame is IsSame, and also allows for a win that no reading has shown yet.
func (f Filing) MayBeSame(other Filing) bool {
	return f.IsSame(other) || f.mayHaveWon(other) || other.mayHaveWon(f)
}

// mayHaveWon reports whether a domain that was imported by its name may have come from this filing.
func (f Filing) mayHaveWon(imported Filing) bool {
	isKnownByNameAlone := imported.Domain != nil && imported.ApplicationID == "" && imported.ClientTransactionID() == ""
	isUndecided := f.Domain == nil && (f.State.IsLive() || f.State == Missing)
	isForSameCustomer := !imported.hasRegistrant() || f.isFor(imported.Registrant)
	return f.Name == imported.Name && isKnownByNameAlone && isUndecided && isForSameCustomer
}

// Custody is who looks after an earlier filing, as seen by a resource that wants to file the same.
type Custody int

// The custodies.
const (
	// Own is the resource's own filing, which seemed to be missing at plan.
	Own Custody = iota
	// UnderWay is the filing of an apply that is still running.
	UnderWay
	// Held is a filing that another state holds.
	Held
	// Orphan is a filing that no state holds: its run was killed, or it was abandoned.
	Orphan
	// SetAside is an invalid application that was abandoned in order to file anew.
	SetAside
	// Forgotten is a filing that was given up as gone.
	Forgotten
)

// Custodies lists every custody.
var Custodies = []Custody{Own, UnderWay, Held, Orphan, SetAside, Forgotten}

// Clearance is what an earlier filing means for a create.
type Clearance int

// The clearances.
const (
	// Wait sends no create, because it cannot be told whether the earlier filing lives.
	Wait Clearance = iota
	// AlreadyFiled sends no create, because the earlier filing is another resource's.
	AlreadyFiled
	// Adopt sends no create, and takes the earlier filing in its place.
	Adopt
	// Proceed sends the create.
	Proceed
)

// BeforeCreate decides on a create by an earlier filing with the same identity.
// Only proof or a fresh reading lets it proceed.
func BeforeCreate(custody Custody, earlier Verdict) Clearance {
	f := earlier.Filing
	isOver := f.State.IsFinal() || !f.State.IsLive() && earlier.Grounds.Settles()
	isDefeat := f.State == Rejected || f.State == Lost
	switch {
	case custody == UnderWay:
		return AlreadyFiled
	case isOver && isDefeat && (custody == Own || custody == Orphan):
		// Nobody has seen this outcome yet, and so nobody has asked to try again.
		return Adopt
	case isOver, isSpent(custody, earlier):
		return Proceed
	case custody == Orphan:
		return Adopt
	case custody == Held && f.State.IsLive():
		return AlreadyFiled
	case earlier.Grounds.Settles(), custody == Own && f.State.IsLive() && earlier.Grounds != Stored:
		return Adopt
	}
	return Wait
}

// isSpent reports whether a filing that was given up can still be seen, and can no longer win the name.
func isSpent(custody Custody, earlier Verdict) bool {
	f := earlier.Filing
	switch {
	case !earlier.Grounds.Settles():
		return false
	case custody == SetAside:
		return f.IsInvalid()
	case custody == Forgotten:
		return f.State == Deleting || f.State == Allocated
	case custody == Held:
		return f.State == Deleting
	}
	return false
}

// Example is what the registry has just shown of a create like the lost one: of the same batch, TLD, phase and price class.
type Example struct {
	ReadBack Verdict
	// IsTaken is what a check has said of the example's name, and NameIsFree what it has said of the lost create's.
	IsTaken    bool
	NameIsFree bool
}

// MayRepeat reports whether a create whose reply was lost may be sent again. Only a
// registration may, while the name is free: a name can be registered only once. With a
// launch extension it might have made an application, unless an example shows that it does not.
func MayRepeat(readBack Verdict, example Example) bool {
	f := readBack.Filing
	if f.Plain {
		return f.Proof == NoProof && f.State == Missing && readBack.Grounds.Settles()
	}
	return NeedsExample(readBack) && IsRegisteredOutright(example.ReadBack) && example.IsTaken && example.NameIsFree
}

// NeedsExample reports whether a lost create has left no trace, and only its launch extension stands in the way of a repeat.
func NeedsExample(readBack Verdict) bool {
	f := readBack.Filing
	return f.Kind == Registration && !f.Plain && f.Proof == NoProof && f.State == Unconfirmed && readBack.Grounds == NothingShown
}

// IsRegisteredOutright reports whether a create has read back as our domain, with no application ID and nothing pending.
func IsRegisteredOutright(readBack Verdict) bool {
	return readBack.Filing.State == Registered && readBack.Grounds == DomainIsOurs && readBack.Filing.ApplicationID == ""
}

// IsRevived reports whether a filing that no state holds is a live application after all.
func IsRevived(custody Custody, earlier Verdict) bool {
	return earlier.Filing.State == Undecided && earlier.Grounds.Settles() && !isSpent(custody, earlier)
}

// IsFiledAnew reports whether a plan offers a successor to a filing that the configuration still has.
// A plan that only turns to "abandon" does not: that is how a user lets go, and it must need no registry.
func (f Filing) IsFiledAnew(configured, applied Policy) bool {
	isLettingGo := configured == PolicyAbandon && applied != PolicyAbandon
	return f.State == Missing && !isLettingGo
}

// MayBeRepeatedUnseen reports whether only we would notice a second create. For a domain, the registry would.
func (f Filing) MayBeRepeatedUnseen() bool {
	return f.State.IsOpen() || f.State == Missing && f.ApplicationID != ""
}

// MayStillWin reports whether the filing may be an undecided application, whatever has been inferred of it.
func (f Filing) MayStillWin() bool { return f.State.IsOpen() || f.mayComeAlive() }

func (f Filing) mayComeAlive() bool {
	return f.IsInvalid() || (f.State == Missing || f.State == Lost) && f.ApplicationID != ""
}

// MayBeCharged reports whether the filing's create counts as paid for. A plain create that left no domain does not.
func (f Filing) MayBeCharged() bool {
	leftNothing := f.Plain && f.Proof == NoProof && !f.State.IsLive()
	return f.State != NotFiled && !leftNothing
}
