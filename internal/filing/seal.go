package filing

import (
	"cmp"
	"slices"
	"strings"
)

// Seal names an earlier filing that a plan knew of from the journal, or from a resource that it replaces.
//
// Terraform hands an apply nothing of its plan but the planned values, and stops
// if the provider plans them otherwise the second time. So the seal is a planned value:
// an apply that does not know the same earlier filing never comes to send a create.
//
// Terraform then stops the whole resource. So a seal must come out the same when
// a reading merely fails, and before and after the Delete of a replacement.
type Seal string

// SealNotKnown is for a name that will have a seal at apply, of which the plan cannot say which.
const SealNotKnown Seal = "not known"

const (
	adoptsPrefix  = "adopts "
	followsPrefix = "follows "
)

func adopts(f Filing) Seal  { return Seal(adoptsPrefix + f.ID) }
func follows(f Filing) Seal { return Seal(followsPrefix + f.ID) }

func (s Seal) forbidsCreate() bool { return strings.HasPrefix(string(s), adoptsPrefix) }

// Seals returns the seals by name. It is nil where none is known, so that an apply may find earlier filings that the plan did not.
func (p Preview) Seals(changes Changes) map[string]Seal {
	seals := map[string]Seal{}
	var anyKnown bool
	for i, order := range changes.File.Orders {
		if seal := p.Orders[i].Seal; seal != "" {
			seals[order.Name] = seal
			anyKnown = anyKnown || seal != SealNotKnown
		}
	}
	if !anyKnown {
		return nil
	}
	return seals
}

// sealOf names the latest earlier filing that is not proven to be over, and that an apply might not know of.
func (e *Engine) sealOf(j *job, all []earlier) Seal {
	var open []Filing
	for _, found := range all {
		if !found.inState && !found.State.IsFinal() {
			open = append(open, found.Filing)
		}
	}
	// When Terraform plans a replacement's create again, it has removed the old filing in this very run.
	replaced, isRemoved := e.memory.replacedFiling(j.order.Name)
	if isRemoved && (len(open) == 0 || replaced.Duplicates(j.order.Identity())) {
		open = append(open, replaced)
	}
	switch {
	case len(open) > 0:
		return follows(slices.MaxFunc(open, func(a, b Filing) int { return cmp.Or(a.SentAt.Compare(b.SentAt), cmp.Compare(a.ID, b.ID)) }))
	case j.replaced != nil && !j.replaced.Filing.State.IsFinal():
		// The order does not repeat the old filing, and so may be sent before that is removed or after.
		return SealNotKnown
	}
	return ""
}

// sealOfDomain is for an adoption by name, which may stand for another customer's domain by the time of the apply.
// Only a domain that is not the configured registrant's could be that, and so only its ROID is sealed.
func sealOfDomain(order Order, given reading) Seal {
	switch {
	case order.RegistrantUnknown:
		return SealNotKnown
	case given.grounds.IsFailure(), given.Seen == nil:
	case order.Registrant == "" || !strings.EqualFold(given.Seen.Registrant, order.Registrant):
		return Seal(adoptsPrefix + given.Seen.ROID)
	}
	return Seal(adoptsPrefix + order.Name)
}
