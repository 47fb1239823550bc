package lifecycle_test

import (
	"testing"

	. "github.com/launchphase/terraform-provider-epp/internal/lifecycle" //nolint:revive // The stories read better without the prefix.
)

// Apply does no more than the plan said.

// applyIsRefused reads again, and applies a removal that was planned on the filing as it was.
func (s *story) applyIsRefused(removal Removal, obstacle Obstacle) {
	s.t.Helper()
	planned := s.Filing
	want(s.t, "the apply", removal.Apply(planned, s.refresh().verdict), Decision{Action: Refuse, Obstacle: obstacle})
}

func TestWhatEachPolicyDoes(t *testing.T) {
	undecided := applied(t)
	undecided.removalWould(prevent, Withdraw)
	undecided.removalWould(deleting, Withdraw)
	undecided.removalWould(abandoning, Abandon)

	domain := registered(t)
	domain.removalIsRefused(prevent, Protected)
	domain.removalIsRefused(Removal{Policy: "misspelt"}, Protected)
	domain.removalWould(deleting, Delete)
	domain.removalWould(abandoning, Abandon)
}

func TestAbandoningNeedsNoRegistry(t *testing.T) {
	f := sent(t, Application).Filing
	want(t, "the apply", abandoning.Apply(f, AsStored(f)), Decision{Action: Abandon})
}

func TestAPlannedWithdrawalDoesNotBecomeADeletion(t *testing.T) {
	s := applied(t)
	s.application, s.domain = application(StatusAllocated), ourDomain
	s.applyIsRefused(deleting, ChangedSincePlan)
}

func TestAPlannedWithdrawalDoesNotForgetANameThatHasJustBeenWon(t *testing.T) {
	s := applied(t)
	s.application = application(StatusAllocated)
	s.applyIsRefused(prevent, ChangedSincePlan)
}

func TestAPlanToForgetDoesNotWithdraw(t *testing.T) {
	s := applied(t)
	s.application = notFound
	s.refresh().removalWould(prevent, Forget)
	s.application = application(StatusValidated)
	s.applyIsRefused(prevent, ChangedSincePlan)
}

func TestAProtectedDomainThatIsGoneIsForgotten(t *testing.T) {
	s := registered(t)
	planned := s.Filing
	s.domain = notFound
	want(t, "the apply", prevent.Apply(planned, s.refresh().verdict), Decision{Action: Forget})
}

func TestOnlyAnInvalidApplicationIsWithdrawnToMakeRoom(t *testing.T) {
	s := applied(t)
	s.removalIsRefused(replacing(prevent), LiveReplacement)
	s.application = application(StatusInvalid)
	s.refresh().removalWould(replacing(prevent), Withdraw)
	s.removalWould(replacing(abandoning), Abandon)
	s.application = application(StatusValidated)
	s.applyIsRefused(replacing(prevent), LiveReplacement)
}

func TestAReplacementDoesNotGoOnOverAnAbsenceThatItsPlanDidNotSee(t *testing.T) {
	s := applied(t)
	s.application = application(StatusInvalid)
	s.refresh()
	s.application = notFound
	s.applyIsRefused(replacing(prevent), ChangedSincePlan)
}

func TestADomainIsNotDeletedIntoRedemptionInOrderToRegisterIt(t *testing.T) {
	s := registered(t)
	replacement := replacing(deleting)
	s.removalWould(replacement, Delete)
	replacement.Replacement.IntoRedemption = true
	s.removalIsRefused(replacement, Redemption)
}

func TestTheSaferPolicyHolds(t *testing.T) {
	want(t, "delete and prevent", Safer(PolicyDelete, PolicyPrevent), PolicyPrevent)
	want(t, "abandon and prevent", Safer(PolicyAbandon, PolicyPrevent), PolicyAbandon)
	registered(t).removalIsRefused(Removal{Policy: PolicyDelete, UnappliedPolicy: PolicyPrevent}, PolicyChanging)
	applied(t).removalIsRefused(Removal{Policy: PolicyPrevent, UnappliedPolicy: PolicyAbandon}, PolicyChanging)
	applied(t).removalWould(Removal{Policy: PolicyDelete, UnappliedPolicy: PolicyPrevent}, Withdraw)
}

func TestAFilingWithAnotherHolderIsNotGivenUp(t *testing.T) {
	for _, s := range []*story{applied(t), registered(t)} {
		s.removalIsRefused(Removal{Policy: PolicyDelete, HeldElsewhere: true}, HeldElsewhere)
	}
}

func TestAnInvalidApplicationThatHasComeAliveIsNotWithdrawn(t *testing.T) {
	s := applied(t)
	s.application = application(StatusInvalid)
	s.refresh().removalWould(prevent, Withdraw)
	s.application = application(StatusValidated)
	s.applyIsRefused(prevent, ChangedSincePlan)
}

func TestARecipientThatMayStillHoldAFilingKeepsItFromBeingGivenUp(t *testing.T) {
	beside := func(other Recipient) Removal { return Removal{Policy: PolicyDelete, Recipients: []Recipient{other}} }
	applied(t).removalIsRefused(beside(Recipient{InOtherWorkspace: true}), MayBeHeldElsewhere)
	applied(t).removalWould(beside(Recipient{Policy: PolicyPrevent}), Withdraw)
	registered(t).removalIsRefused(beside(Recipient{Policy: PolicyPrevent}), MayBeHeldElsewhere)
	registered(t).removalWould(beside(Recipient{Policy: PolicyDelete}), Delete)
}

func TestATargetedPlanGivesUpNothingThatWasInTwoResources(t *testing.T) {
	shared := Removal{Policy: PolicyDelete, MayBeShared: true}
	targeted := Removal{Policy: PolicyDelete, IsTargeted: true}
	both := Removal{Policy: PolicyDelete, MayBeShared: true, IsTargeted: true}
	applied(t).removalIsRefused(both, MayBeHeldOutOfSight)
	registered(t).removalIsRefused(both, MayBeHeldOutOfSight)
	applied(t).removalWould(shared, Withdraw)
	applied(t).removalWould(targeted, Withdraw)

	both.Policy = PolicyAbandon
	applied(t).removalWould(both, Abandon)
}

func TestADomainThatAppearsAfterItsApplicationSeemedOverIsNotDeletedWithoutProof(t *testing.T) {
	for _, meanwhile := range []Answer{notFound, rivalsDomain} {
		s := applied(t)
		s.application, s.domain = notFound, meanwhile
		s.refresh()
		s.domain = ourDomain
		s.refresh().is(Registered).removalIsRefused(deleting, OriginUnproven)
		s.application = application(StatusAllocated)
		s.refresh().removalWould(deleting, Delete)
	}
}

func TestADomainThatWasOnlyMistakenForAnothersMayBeDeleted(t *testing.T) {
	s := applied(t)
	s.application, s.domain = notFound, sponsoredBy(ourDomain, "acme-registrar")
	s.refresh().is(Lost)
	s.SponsorID = "acme-registrar"
	s.refresh().is(Registered).removalWould(deleting, Delete)
}
