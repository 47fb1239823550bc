package lifecycle

import "slices"

// Policy is a filing's deletion_policy.
type Policy string

// The policies. Any other value acts as PolicyPrevent.
const (
	// PolicyDelete withdraws an application and deletes a domain.
	PolicyDelete Policy = "delete"
	// PolicyPrevent withdraws an application and refuses to delete a domain.
	PolicyPrevent Policy = "prevent"
	// PolicyAbandon sends nothing, whatever the state.
	PolicyAbandon Policy = "abandon"
)

// Safer returns the policy that gives up less at the registry. An empty one counts for nothing.
func Safer(a, b Policy) Policy {
	switch {
	case a == "":
		return b
	case b == "" || a == b:
		return a
	case a == PolicyAbandon || b == PolicyAbandon:
		return PolicyAbandon
	}
	return PolicyPrevent
}

// Action is what a removal does.
type Action int

// The actions.
const (
	// Refuse keeps the filing in state.
	Refuse Action = iota
	// Abandon drops a filing from state and leaves it at the registry.
	Abandon
	// Forget drops a filing that is over.
	Forget
	// Withdraw deletes an application by its ID.
	Withdraw
	// Delete deletes a registered domain.
	Delete
)

// GivesUp reports whether something at the registry is withdrawn or deleted.
func (a Action) GivesUp() bool { return a == Withdraw || a == Delete }

// Obstacle is why a removal is refused.
type Obstacle int

// The obstacles.
const (
	NoObstacle Obstacle = iota
	// NotEstablished is a reading that failed or left a doubt.
	NotEstablished
	// NoID is an unconfirmed filing, which could not be withdrawn.
	NoID
	// Protected is a domain whose policy is not "delete".
	Protected
	// MayBeHeldOutOfSight is a filing that may be in a second resource, which a targeted plan would not show.
	MayBeHeldOutOfSight
	// HeldElsewhere is a filing that another resource has taken over, or plans to.
	HeldElsewhere
	// MayBeHeldElsewhere is a filing that was handed to another resource, whose state the journal has not seen.
	MayBeHeldElsewhere
	// OriginUnproven is a domain that appeared after its filing had seemed to be over.
	OriginUnproven
	// LiveReplacement would give up a place in the queue before it is known that a new filing works.
	LiveReplacement
	// PolicyChanging is a configuration with another policy than the state, which has not been applied.
	PolicyChanging
	// Redemption would delete a domain whose name cannot be registered again for weeks.
	Redemption
	// Unsealed would let a create that comes first repeat the filing, if that has come alive.
	Unsealed
	// ChangedSincePlan is a filing that now calls for more than the plan said.
	ChangedSincePlan

	// ObstacleCount is for tests that walk them all.
	ObstacleCount
)

// Decision is an action, and the obstacle if that is Refuse.
type Decision struct {
	Action   Action
	Obstacle Obstacle
}

func refuse(obstacle Obstacle) Decision { return Decision{Action: Refuse, Obstacle: obstacle} }

// Removal is the terms on which a filing leaves a resource.
type Removal struct {
	Policy Policy
	// UnappliedPolicy is a safer one that a plan has seen in the configuration. It may be empty.
	UnappliedPolicy Policy
	// Replacement is nil unless Terraform makes the resource anew.
	Replacement *Replacement
	// HeldElsewhere is set where the journal names another holder.
	HeldElsewhere bool
	// MayBeShared is set unless the journal shows that no second resource has ever had the filing.
	MayBeShared bool
	// IsTargeted is set where the plan leaves resources out, so that the roster may miss a holder.
	IsTargeted bool
	// Recipients are the other resources that were handed the filing, and have not let go of it.
	Recipients []Recipient
	// Sent is set once the withdrawal or deletion has gone out, and only its outcome is left to read.
	Sent bool
}

// Recipient is a resource that was handed a filing. Terraform does not tell a provider
// whether it then saved the state, so the resource may hold the filing or be long gone.
type Recipient struct {
	InOtherWorkspace bool
	// Policy is empty for an import.
	Policy Policy
}

// objects reports whether the removal may go against the recipient's configuration. Within one
// workspace a plan shows who holds the filing, and a domain keeps the protection that it was given all the same.
func (r Recipient) objects(state State) bool {
	return r.InOtherWorkspace || state.IsDomain() && r.Policy != "" && r.Policy != PolicyDelete
}

// Replacement is what follows a removal.
type Replacement struct {
	// NewPolicy is the one in the configuration.
	NewPolicy Policy
	// IntoRedemption is set where the same name is to be filed, at a registry with a redemption period.
	IntoRedemption bool
	// IsUnsealed is set where the same filing may be asked for, and the plan has no journal to tell its create of the old one.
	IsUnsealed bool
}

// NeedsReading reports whether the decision depends on the registry. Abandoning never does.
func (r Removal) NeedsReading() bool { return r.Policy != PolicyAbandon || r.Replacement != nil }

// Plan decides what a plan announces. The verdict may be a stored one, since Apply reads again.
func (r Removal) Plan(verdict Verdict) Decision {
	f := verdict.Filing
	isUnsettled := verdict.Grounds != Stored && !verdict.Grounds.Settles()
	switch {
	case f.State.IsFinal():
		return Decision{Action: Forget}
	case !r.NeedsReading():
		return Decision{Action: Abandon}
	case isUnsettled:
		return refuse(NotEstablished)
	case r.Replacement != nil && r.Replacement.IsUnsealed && f.mayComeAlive():
		return refuse(Unsealed)
	case !f.State.IsLive():
		return Decision{Action: Forget}
	case r.Replacement != nil:
		if obstacle := r.replacementObstacle(f); obstacle != NoObstacle {
			return refuse(obstacle)
		}
	}
	return r.planLive(verdict)
}

func (r Removal) replacementObstacle(f Filing) Obstacle {
	newPolicy := r.Replacement.NewPolicy
	switch {
	case f.State.IsOpen() && !f.IsInvalid(), f.State == Allocated:
		return LiveReplacement
	case f.State.IsDomain() && r.Policy != PolicyDelete && r.Policy != PolicyAbandon:
		return Protected
	case newPolicy != r.Policy && (f.State.IsDomain() || newPolicy == PolicyAbandon):
		return PolicyChanging
	case f.State.IsDomain() && r.Policy == PolicyDelete && r.Replacement.IntoRedemption:
		return Redemption
	}
	return NoObstacle
}

func (r Removal) planLive(verdict Verdict) Decision {
	state := verdict.Filing.State
	switch {
	case r.Policy == PolicyAbandon:
		return Decision{Action: Abandon}
	case state == Unconfirmed:
		return refuse(NoID)
	case state == Allocated && verdict.Grounds == NoDomain:
		return Decision{Action: Forget}
	case state.IsDomain() && r.Policy != PolicyDelete:
		return refuse(Protected)
	case state == Allocated:
		return refuse(NotEstablished)
	case state == Deleting:
		return Decision{Action: Forget}
	case r.UnappliedPolicy == PolicyAbandon, r.UnappliedPolicy == PolicyPrevent && state.IsDomain():
		return refuse(PolicyChanging)
	case r.IsTargeted && r.MayBeShared:
		return refuse(MayBeHeldOutOfSight)
	case r.HeldElsewhere:
		return refuse(HeldElsewhere)
	case slices.ContainsFunc(r.Recipients, func(other Recipient) bool { return other.objects(state) }):
		return refuse(MayBeHeldElsewhere)
	case state.IsDomain() && verdict.Filing.Absence != nil:
		return refuse(OriginUnproven)
	case state.IsDomain():
		return Decision{Action: Delete}
	}
	return Decision{Action: Withdraw}
}

// Apply decides on a fresh reading, and never on more than the plan said of the filing as it was then.
func (r Removal) Apply(planned Filing, fresh Verdict) Decision {
	if r.NeedsReading() && fresh.Grounds == Stored {
		return refuse(NotEstablished)
	}
	announced := r.Plan(AsStored(planned))
	due := r.Plan(fresh)
	state := fresh.Filing.State
	switch {
	case due.Action == Withdraw && planned.IsInvalid() && !fresh.Filing.IsInvalid():
		// It was given up because it could not win, and now it can.
		return refuse(ChangedSincePlan)
	case due.Action == Refuse, due.Action == announced.Action, !r.NeedsReading(), state.IsFinal():
		return due
	case due.Action != Forget:
		return refuse(ChangedSincePlan)
	case state == Allocated && planned.State != Allocated:
		// The name has just been won, and its domain is on the way.
		return refuse(ChangedSincePlan)
	case r.Replacement != nil && planned.State.IsLive() && !r.Sent:
		// A create would follow, on an absence that the plan knew nothing of.
		return refuse(ChangedSincePlan)
	}
	return due
}

// Preview decides at plan on a reading that the apply will not be given. That apply goes by the stored
// filing, perhaps with no journal and no sign of -target, so the plan may not say less than it would do.
func (r Removal) Preview(stored Filing, fresh Verdict) Decision {
	decision := r.Apply(stored, fresh)
	unguarded := Removal{Policy: r.Policy, Replacement: r.Replacement}.Plan(AsStored(stored))
	if decision.Action == Forget && unguarded.Action.GivesUp() && !fresh.Filing.State.IsFinal() {
		return refuse(ChangedSincePlan)
	}
	return decision
}

// PhaseIsLabel reports whether another phase in the configuration is only recorded, and asks for no new filing.
// An import has the registry's name for the phase, and the configuration may rightly have another.
func (f Filing) PhaseIsLabel(imported, justImported bool, configured Phase) bool {
	switch {
	case f.State.IsDomain():
		return true
	case !imported:
		return false
	case f.State.IsLive(), justImported, f.Phase.Value == "":
		return true
	}
	hasRegistrysOwnName := f.Phase == f.RegistryPhase && f.Phase.Value == "custom"
	return hasRegistrysOwnName && configured.Value != "custom"
}
