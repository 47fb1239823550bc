package sandbox

import (
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

// settableStatuses are what follows "client" or "server" in each object's statuses.
var settableStatuses = map[Object][]string{
	DomainObject:  {"DeleteProhibited", "UpdateProhibited", "TransferProhibited", "RenewProhibited", "Hold"},
	ContactObject: {"DeleteProhibited", "UpdateProhibited", "TransferProhibited"},
	HostObject:    {"DeleteProhibited", "UpdateProhibited"},
}

func checkStatuses(object Object, statuses []string) error {
	for _, status := range statuses {
		isIt := func(suffix string) bool { return status == "client"+suffix || status == "server"+suffix }
		if status != pendingDelete && status != pendingUpdate && !slices.ContainsFunc(settableStatuses[object], isIt) {
			return wire.Refuse(wire.ValueSyntaxError, "%q is not a status that can be set on a %s", status, object)
		}
	}
	return nil
}

func (c *command) checkSponsor(sponsor string) error {
	if sponsor != c.Account {
		return wire.Refuse(wire.AuthorizationError, "Another registrar sponsors %s", c.Name)
	}
	return nil
}

func (c *command) missing() error {
	return wire.Refuse(wire.ObjectMissing, "There is no %s %s", c.Object, c.Name)
}

func (c *command) prohibitedBy(statuses []string, prohibitions ...string) error {
	for _, status := range append(prohibitions, pendingDelete, pendingUpdate) {
		if slices.Contains(statuses, status) {
			return wire.Refuse(wire.StatusProhibits, "%s has the status %s", c.Name, status)
		}
	}
	return nil
}

func (c *command) checkDelete(sponsor string, statuses []string) error {
	if err := c.checkSponsor(sponsor); err != nil {
		return err
	}
	return c.prohibitedBy(statuses, "clientDeleteProhibited", "serverDeleteProhibited")
}

func (c *command) checkDeleteUnlinked(sponsor string, statuses []string, links int) error {
	err := c.checkDelete(sponsor, statuses)
	if err == nil && links > 0 {
		return wire.Refuse(wire.AssociationProhibits, "A domain or an undecided application uses the %s %s", c.Object, c.Name)
	}
	return err
}

// updateStatuses checks that the update is allowed at all, and returns the
// statuses that it leaves.
func (c *command) updateStatuses(sponsor string, statuses []string) ([]string, error) {
	if err := c.checkSponsor(sponsor); err != nil {
		return nil, err
	}
	add, remove := statusValues(c.body.Child("add")), statusValues(c.body.Child("rem"))
	changes := len(c.body.Child("add").Children()) + len(c.body.Child("rem").Children()) +
		len(c.body.Child("chg").Children()) + len(c.extension(secDNSNS).Children())
	if changes == 0 && len(c.Extensions) == 0 {
		return nil, wire.Refuse(wire.ParameterMissing, "The update changes nothing")
	}
	prohibitions := []string{"serverUpdateProhibited"}
	// RFC 5731 section 2.3: the only update allowed under the lock is the one that lifts it.
	if !slices.Contains(remove, "clientUpdateProhibited") || changes > len(add)+len(remove) {
		prohibitions = append(prohibitions, "clientUpdateProhibited")
	}
	if err := c.prohibitedBy(statuses, prohibitions...); err != nil {
		return nil, err
	}
	for _, status := range slices.Concat(add, remove) {
		if !strings.HasPrefix(status, "client") {
			return nil, wire.Refuse(wire.PolicyError, "A registrar cannot add or remove the status %q", status)
		}
	}
	return amend("status", statuses, remove, add)
}

// amend removes and then adds. Like a strict registry, it refuses a change that is none.
func amend[T comparable](what string, list, remove, add []T) ([]T, error) {
	list = slices.Clone(list)
	for _, item := range remove {
		if !slices.Contains(list, item) {
			return nil, wire.Refuse(wire.PolicyError, "The %s %v is not there to be removed", what, item)
		}
		list = without(list, item)
	}
	for _, item := range add {
		if slices.Contains(list, item) {
			return nil, wire.Refuse(wire.PolicyError, "The %s %v is already there", what, item)
		}
		list = append(list, item)
	}
	return list, nil
}

// mayReadAll reports whether an info comes from the sponsor or with the object's auth info.
func (c *command) mayReadAll(sponsor, authInfo string) (bool, error) {
	offered := readAuthInfo(c.body)
	if sponsor != c.Account && offered != "" && offered != authInfo {
		return false, wire.Refuse(wire.InvalidAuthInfo, "The auth info of %s is wrong", c.Name)
	}
	return sponsor == c.Account || offered != "", nil
}
