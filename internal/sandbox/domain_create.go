package sandbox

import (
	"cmp"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

func (r *Registry) domainCreate(c *command) (wire.Reply, error) {
	launch, err := r.dialect.readCreate(c)
	if err != nil {
		return wire.Reply{}, err
	}
	d, err := r.readDomain(c)
	if err != nil {
		return wire.Reply{}, err
	}
	if launch.allocateID != "" {
		return r.allocateOnRequest(c, launch.allocateID, d.AuthInfo)
	}
	if err := cmp.Or(r.checkCreateForm(launch), r.habits.checkNeeds(d, launch)); err != nil {
		return wire.Reply{}, err
	}
	phase, err := r.phaseFor(c.tld(), launch)
	if err != nil {
		return wire.Reply{}, err
	}
	if r.domains[d.Name] != nil {
		return wire.Reply{}, wire.Refuse(wire.ObjectExists, "%s is already registered", d.Name)
	}
	if err := r.checkDomain(d, Domain{}); err != nil {
		return wire.Reply{}, err
	}
	if err := r.acceptEvidence(&d, phase, launch); err != nil {
		return wire.Reply{}, err
	}
	charge := r.priceOf(d.Name).quote(d.Years, Create)
	receipt, err := r.acceptPrice(c, charge)
	if err != nil {
		return wire.Reply{}, err
	}

	r.habits.storeDomain(&d)
	d.Phase = phase.ID()
	if launch.phase != (PhaseID{}) || launch.wants != "" {
		d.Phase = cmp.Or(r.habits.ReplyPhase, d.Phase)
	}
	file := r.register
	if phase.Applications && !r.habits.RegisterOutright {
		file = r.apply
	}
	reply, entry := file(c, d)
	entry.Phase, entry.Fee, entry.Currency = phase.ID(), formatAmount(charge.total()), charge.currency
	reply.Extensions = append(reply.Extensions, receipt)
	return reply, nil
}

func (r *Registry) readDomain(c *command) (Domain, error) {
	d := Domain{
		Name:            c.Name,
		Account:         c.Account,
		Registrant:      c.body.Child("registrant").Text(),
		Contacts:        map[string][]string{},
		Glue:            map[string][]string{},
		AuthInfo:        readAuthInfo(c.body),
		AllocationToken: c.extension(tokenNS).Text(),
		IDNTable:        c.idnTable(),
		IntendedUse:     c.intendedUse(),
	}
	var periodErr error
	d.Years, periodErr = readYears(c.body)
	err := cmp.Or(
		r.checkDomainName(d.Name),
		r.checkLabelLengths(wire.PolicyError, d.Name),
		c.body.Require("authInfo"),
		periodErr,
		r.amendDelegation(&d, wire.Node{}, c.body),
		amendDS(&d, c.extension(secDNSNS)),
		r.recordExtensions(c, &d))
	return d, err
}

func (r *Registry) phaseFor(tld string, launch launchCreate) (Phase, error) {
	if launch.phase == (PhaseID{}) {
		return r.impliedPhase(tld, launch.wants == wantsApplication, len(launch.marks) > 0)
	}
	phase, err := r.openPhase(tld, launch.phase)
	makes := wantsRegistration
	if phase.Applications {
		makes = wantsApplication
	}
	if err == nil && launch.wants != "" && launch.wants != makes && !r.habits.RegisterOutright {
		err = wire.Refuse(wire.PolicyError, "The %s phase takes %ss, not %ss", launch.phase, makes, launch.wants)
	}
	return phase, err
}

func (r *Registry) register(c *command, d Domain) (wire.Reply, *Entry) {
	d.Record = r.newRecord("D", c.Account)
	registered := r.addDomain(d)
	return wire.Reply{Code: wire.OK, Data: domainCreData(registered)}, r.record(Registered, registered, c)
}

// apply takes a repeated application like any other, as real registries do.
func (r *Registry) apply(c *command, d Domain) (wire.Reply, *Entry) {
	d.Record = r.newRecord("A", c.Account)
	a := r.addApplication(d)
	a.ClientTRID, a.ServerTRID = c.ClientTRID, c.serverTRID()
	if r.habits.PollOnCreate {
		r.announce(a)
	}
	reply := wire.Reply{Code: wire.OK, Data: domainCreData(&a.Domain)}
	if c.Fault != NoID && !r.habits.HideApplicationID {
		reply.Extensions = append(reply.Extensions, r.dialect.creData(a))
	}
	if c.Fault != NoID && !r.habits.CreateAnswers1000 {
		reply.Code = r.dialect.createCode
	}
	return reply, r.record(Applied, &a.Domain, c)
}

// allocateOnRequest serves ARI's second create, which is not charged.
func (r *Registry) allocateOnRequest(c *command, id, authInfo string) (wire.Reply, error) {
	c.ApplicationID = id
	a, err := r.findApplication(c, launchTarget{id: id})
	if err != nil {
		return wire.Reply{}, err
	}
	awarded := r.dialect.wordFor(PendingAllocation)
	if r.domains[a.Name] == nil && (a.Stage != PendingAllocation ||
		!slices.ContainsFunc(a.LaunchStatuses, func(s Status) bool { return s.Value == awarded })) {
		return wire.Reply{}, wire.Refuse(wire.StatusProhibits, "Application %s is not %s", id, awarded)
	}
	if err := r.allocate(a, []Status{{Value: r.dialect.wordFor(Allocated)}}, c); err != nil {
		return wire.Reply{}, err
	}
	d := r.domains[a.Name]
	d.AuthInfo = authInfo
	return success(domainCreData(d))
}

func domainCreData(d *Domain) *wire.Element {
	ns := domainNS
	return ns.El("creData", ns.Text("name", d.Name), ns.Time("crDate", d.CreatedAt), ns.Time("exDate", d.ExpiresAt))
}
