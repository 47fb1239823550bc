package sandbox

import (
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

const pendingUpdate = "pendingUpdate"

// heldUpdate is an update that awaits the operator, under Habits.UpdatesPending.
type heldUpdate struct {
	// statuses are the object's.
	statuses *[]string
	carryOut func()
}

func (r *Registry) commitUpdate(statuses *[]string, carryOut func()) (wire.Reply, error) {
	if !r.habits.UpdatesPending {
		carryOut()
		return success(nil)
	}
	*statuses = append(slices.Clone(*statuses), pendingUpdate)
	r.heldUpdates = append(r.heldUpdates, heldUpdate{statuses, carryOut})
	return wire.Reply{Code: wire.Pending}, nil
}

// DecideUpdates carries out or drops all pending updates, and returns their number.
func (r *Registry) DecideUpdates(approve bool) int {
	r.mu.Lock()
	defer r.mu.Unlock()
	held := r.heldUpdates
	r.heldUpdates = nil
	for _, update := range held {
		*update.statuses = without(*update.statuses, pendingUpdate)
		if approve {
			update.carryOut()
		}
	}
	return len(held)
}

// dropUpdateOf is for an application that is allocated while its update is pending.
func (r *Registry) dropUpdateOf(statuses *[]string) {
	*statuses = without(*statuses, pendingUpdate)
	r.heldUpdates = slices.DeleteFunc(r.heldUpdates, func(update heldUpdate) bool { return update.statuses == statuses })
}
