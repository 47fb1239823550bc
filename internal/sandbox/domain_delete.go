package sandbox

import "github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"

func (r *Registry) domainDelete(c *command) (wire.Reply, error) {
	target, err := r.readTarget(c)
	if err != nil {
		return wire.Reply{}, err
	}
	if target.present {
		return r.withdraw(c, target)
	}
	d := r.domains[c.Name]
	if d == nil {
		return wire.Reply{}, c.missing()
	}
	if err := c.checkDelete(d.Account, d.Statuses); err != nil {
		return wire.Reply{}, err
	}
	if hosts := r.hostsByParent[d.Name]; len(hosts) > 0 {
		return wire.Reply{}, wire.Refuse(wire.AssociationProhibits, "%s has the subordinate host %s", d.Name, hosts[0])
	}
	if r.config.Redemption {
		r.startRedemption(d, c)
		return wire.Reply{Code: wire.Pending}, nil
	}
	r.removeDomain(d, c)
	return success(nil)
}

func (r *Registry) withdraw(c *command, target launchTarget) (wire.Reply, error) {
	onlyOthers := r.applications[target.id] == nil && len(r.applicationsByName[c.Name]) > 0
	if onlyOthers && r.habits.RepeatedWithdrawal2306 {
		return wire.Reply{}, wire.Refuse(wire.PolicyError, "No application for %s has the ID %s", c.Name, target.id)
	}
	a, err := r.findChangeable(c, target)
	if err != nil {
		return wire.Reply{}, err
	}
	if err := c.checkDelete(a.Account, a.Statuses); err != nil {
		return wire.Reply{}, err
	}
	if r.habits.WithdrawalRefused {
		return wire.Reply{}, wire.Refuse(wire.StatusProhibits, "Applications can no longer be withdrawn")
	}
	r.record(Withdrawn, &a.Domain, c)
	if r.habits.WithdrawalDeferred {
		r.setStatuses(a, []Status{r.dialect.cancelled})
		return wire.Reply{Code: wire.Pending}, nil
	}
	r.removeApplication(a)
	return success(nil)
}
