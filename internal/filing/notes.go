package filing

import (
	"sync"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
)

// fact is something that one resource's operation tells those of the others in this process.
type fact int

const (
	// arriving is imported or adopted in this plan, and leaving is withdrawn or deleted in it.
	arriving fact = iota
	leaving
	adopted
	reminded
)

// note identifies the filing as the registry does, whichever state or entry holds it.
type note struct {
	fact                fact
	name, applicationID string
}

func noteOf(fact fact, f Filing) note {
	switch {
	case f.IsDomain():
		return note{fact: fact, name: f.Name}
	case f.ApplicationID == "":
		return note{fact, f.Name, f.ID}
	}
	return note{fact, f.Name, f.ApplicationID}
}

type notes struct{ facts sync.Map }

// add reports whether the fact is new.
func (n *notes) add(fact fact, f Filing) bool {
	_, known := n.facts.LoadOrStore(noteOf(fact, f), true)
	return !known
}

func (n *notes) has(fact fact, f Filing) bool {
	_, known := n.facts.Load(noteOf(fact, f))
	return known
}

// noteMove refuses a plan in which one resource takes a filing over and another
// gives it up. Terraform plans them in any order, so the later one finds out.
func (e *Engine) noteMove(direction fact, f Filing) Problems {
	if e.noted.add(direction, f); !e.noted.has(arriving, f) || !e.noted.has(leaving, f) {
		return nil
	}
	conflict := problem("", "Filing is both taken over and removed", "This plan imports or adopts %s, and also removes it from another resource, which would give it up at the registry. "+
		"Use a moved block, or a removed block with destroy = false. To move a name out of a portfolio, give it the deletion_policy \"abandon\" there.", f)
	conflict.Conflict = true
	return Problems{conflict}
}

// PlanRemoval is Preview for a removal that this plan has.
func (e *Engine) PlanRemoval(r Removal) Problems {
	problems := r.Preview()
	if r.Policy != Abandon && r.Filing.Status != launch.Rejected {
		problems.add(e.noteMove(leaving, r.Filing)...)
	}
	return problems
}

// Reminder is the warning of an unconfirmed filing, unless a refresh has given it already.
func (e *Engine) Reminder(f Filing) Problems {
	t := &tracked{Filing: f}
	if f.Status == Unconfirmed && e.noted.add(reminded, f) {
		t.remindIfUnconfirmed()
	}
	return t.problems
}
