package sandbox

import (
	"cmp"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

func (r *Registry) domainUpdate(c *command) (wire.Reply, error) {
	target, err := r.readTarget(c)
	if err != nil {
		return wire.Reply{}, err
	}
	d := r.domains[c.Name]
	if target.present {
		a, err := r.findChangeable(c, target)
		if err != nil {
			return wire.Reply{}, err
		}
		d = &a.Domain
	}
	if d == nil {
		return wire.Reply{}, c.missing()
	}

	changed := d.clone()
	if changed.Statuses, err = c.updateStatuses(d.Account, d.Statuses); err != nil {
		return wire.Reply{}, err
	}
	chg := c.body.Child("chg")
	if registrant := chg.Child("registrant"); registrant.Exists() {
		changed.Registrant = registrant.Text()
	}
	if chg.Child("authInfo").Exists() {
		changed.AuthInfo = readAuthInfo(chg)
	}
	if err := cmp.Or(
		r.amendDelegation(&changed, c.body.Child("rem"), c.body.Child("add")),
		amendDS(&changed, c.extension(secDNSNS)),
		r.recordExtensions(c, &changed),
	); err != nil {
		return wire.Reply{}, err
	}
	if err := r.checkDomain(changed, *d); err != nil {
		return wire.Reply{}, err
	}
	changed.UpdatedBy, changed.UpdatedAt = c.Account, r.now()
	r.habits.storeDomain(&changed)
	return r.commitUpdate(&d.Statuses, func() { r.replaceDomain(d, changed) })
}
