package lifecycle_test

import (
	"testing"

	. "github.com/launchphase/terraform-provider-epp/internal/lifecycle" //nolint:revive // The stories read better without the prefix.
)

// A create needs a fresh reading of every earlier filing that was given up on inference.

func TestAFilingThatSeemedGoneIsKeptIfItIsBack(t *testing.T) {
	s := applied(t)
	s.application = notFound
	s.refresh().is(Missing)
	want(t, "on the state alone", BeforeCreate(Own, AsStored(s.Filing)), Wait)
	want(t, "while it is gone", BeforeCreate(Own, s.refresh().verdict), Proceed)
	s.application = forbidden
	want(t, "while it cannot be read", BeforeCreate(Own, s.refresh().verdict), Wait)
	s.application = application(StatusValidated)
	want(t, "once it is back", BeforeCreate(Own, s.refresh().verdict), Adopt)
}

func TestAFilingThatTurnsOutRejectedIsNotFiledAgainUnasked(t *testing.T) {
	s := applied(t)
	s.application = application(StatusRejected)
	s.refresh()
	want(t, "the resource's own", BeforeCreate(Own, s.verdict), Adopt)
	want(t, "one that no state has seen", BeforeCreate(Orphan, s.verdict), Adopt)
	want(t, "one that the user has removed", BeforeCreate(Forgotten, s.verdict), Proceed)
}

func TestALiveFilingIsAdoptedUnlessAnotherResourceHasIt(t *testing.T) {
	live := applied(t).verdict
	want(t, "an orphan", BeforeCreate(Orphan, live), Adopt)
	want(t, "one that was forgotten", BeforeCreate(Forgotten, live), Adopt)
	want(t, "one that is held", BeforeCreate(Held, live), AlreadyFiled)
	want(t, "one that is under way", BeforeCreate(UnderWay, live), AlreadyFiled)
}

func TestAnAbandonedApplicationIsFiledAnewOnlyWhileItIsInvalid(t *testing.T) {
	s := applied(t)
	s.application = application(StatusInvalid)
	s.refresh()
	want(t, "set aside", BeforeCreate(SetAside, s.verdict), Proceed)
	want(t, "only abandoned", BeforeCreate(Orphan, s.verdict), Adopt)
	want(t, "on the state alone", BeforeCreate(SetAside, AsStored(s.Filing)), Wait)
	s.application = application(StatusValidated)
	want(t, "validated since", BeforeCreate(SetAside, s.refresh().verdict), Adopt)
}

func TestAPendingWithdrawalIsNoProofThatTheApplicationIsGone(t *testing.T) {
	s := applied(t)
	want(t, "withdrawn", BeforeCreate(Forgotten, AsStored(s.Filing.Removed(false))), Proceed)
	want(t, "pending", BeforeCreate(Forgotten, AsStored(s.Filing.Removed(true))), Wait)
}

func TestAPlanThatOnlyTurnsToAbandonFilesNothing(t *testing.T) {
	s := registered(t)
	s.domain = notFound
	missing := s.refresh().is(Missing).Filing
	want(t, "under prevent", missing.IsFiledAnew(PolicyPrevent, PolicyPrevent), true)
	want(t, "on turning to abandon", missing.IsFiledAnew(PolicyAbandon, PolicyPrevent), false)
	want(t, "under abandon", missing.IsFiledAnew(PolicyAbandon, PolicyAbandon), true)
}

func TestAnImportedApplicationIsFiledInAnotherPhaseOnceItIsRejected(t *testing.T) {
	claims := Phase{Value: "claims"}
	s := applied(t)
	want(t, "while it lives", s.Filing.PhaseIsLabel(true, false, claims), true)
	s.application = application(StatusRejected)
	rejected := s.refresh().Filing
	want(t, "once it is rejected", rejected.PhaseIsLabel(true, false, claims), false)
	want(t, "in the plan that imports it", rejected.PhaseIsLabel(true, true, claims), true)
	rejected.Phase = Phase{Value: "custom", Name: "TLD-CLAIMS"}
	rejected.RegistryPhase = rejected.Phase
	want(t, "under the registry's own name for the phase", rejected.PhaseIsLabel(true, false, claims), true)
}
