package sandbox

import (
	"slices"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

func (r *Registry) domainInfo(c *command) (wire.Reply, error) {
	target, err := r.readTarget(c)
	switch {
	case err != nil:
		return wire.Reply{}, err
	case !target.present || r.habits.LaunchInfo == InfoIgnored:
		return r.registeredInfo(c)
	case r.habits.LaunchInfo == InfoUnimplemented:
		return wire.Reply{}, wire.Refuse(wire.UnimplementedExtension, "The launch extension is not implemented for info")
	case r.habits.LaunchInfoNeedsApplication && !r.hasApplication(c, target):
		return wire.Reply{}, wire.Refuse(wire.ObjectMissing, "You have no such application for %s", c.Name)
	case target.id == "":
		return r.infoWithoutID(c, target)
	case r.dialect.infoFallsBack && r.applications[target.id] == nil && r.domains[c.Name] != nil:
		return r.registeredInfo(c)
	}
	a, err := r.findApplication(c, target)
	if err != nil {
		return wire.Reply{}, err
	}
	return r.applicationInfo(c, a, target)
}

func (r *Registry) infoWithoutID(c *command, target launchTarget) (wire.Reply, error) {
	searches := r.habits.LaunchInfo == InfoFirstHidingID || r.habits.LaunchInfo == InfoFirstShowingID
	candidates := r.applicationsByName[c.Name]
	first := slices.IndexFunc(candidates, func(a *Application) bool { return a.Account == c.Account && a.Phase == target.phase })
	phase, _ := r.openPhase(c.tld(), target.phase)
	d := r.domains[c.Name]
	switch {
	case searches && first >= 0:
		if r.habits.LaunchInfo == InfoFirstShowingID {
			target.id = candidates[first].ID
		}
		return r.applicationInfo(c, candidates[first], target)
	case d != nil && d.Phase == target.phase:
		if err := c.checkSponsor(d.Account); err != nil {
			return wire.Reply{}, err
		}
		reply, err := r.registeredInfo(c)
		reply.Extensions = append(reply.Extensions, r.launchData(c, target.view(d, nil)))
		return reply, err
	case !searches && (phase.Applications || first >= 0):
		return wire.Reply{}, wire.Refuse(wire.ParameterMissing, "An info on an application needs its ID")
	case d != nil:
		return wire.Reply{}, wire.Refuse(wire.PolicyError, "%s is not of the %s phase", c.Name, target.phase)
	}
	return wire.Reply{}, c.missing()
}

func (t launchTarget) view(d *Domain, statuses []Status) launchView {
	view := launchView{id: t.id, phase: d.Phase, statuses: statuses, applicationInfo: d.ApplicationInfo}
	if t.includeMark {
		view.marks = d.Marks
	}
	return view
}

func (r *Registry) applicationInfo(c *command, a *Application, target launchTarget) (wire.Reply, error) {
	shown, view := a.shown(), target.view(&a.Domain, a.LaunchStatuses)
	if r.habits.StatusInDomain {
		view.statuses = nil
	}
	if r.habits.StatusInDomain || r.habits.StatusAlsoInDomain {
		shown.Statuses, c.offSchema = slices.Clone(a.Statuses), true
		for _, status := range a.LaunchStatuses {
			shown.Statuses = append(shown.Statuses, status.Value)
		}
	}
	reply, err := r.infoReply(c, shown, nil)
	reply.Extensions = append(reply.Extensions, r.launchData(c, view))
	return reply, err
}

func (r *Registry) registeredInfo(c *command) (wire.Reply, error) {
	d := r.domains[c.Name]
	if d == nil {
		return wire.Reply{}, c.missing()
	}
	readsAll, err := c.mayReadAll(d.Account, d.AuthInfo)
	if err != nil {
		return wire.Reply{}, err
	}
	shown := *d
	if len(d.Nameservers) == 0 {
		shown.Statuses = append(slices.Clone(d.Statuses), "inactive")
	}
	if !readsAll {
		if r.habits.ForeignInfoRefused {
			return wire.Reply{}, c.checkSponsor(d.Account)
		}
		shown.Registrant, shown.Contacts, shown.AuthInfo, shown.Marks = "", nil, "", nil
	}
	reply, err := r.infoReply(c, shown, r.hostsByParent[d.Name])
	reply.Extensions = append(reply.Extensions, r.graceData(c, d), r.chargeList(c, "infData"))
	return reply, err
}

func (r *Registry) infoReply(c *command, d Domain, subordinates []string) (wire.Reply, error) {
	c.offSchema = c.offSchema || r.habits.ResellerContact
	// RFC 5731 section 3.1.2.
	hosts := c.body.Child("name").Attr("hosts")
	if hosts == "none" || hosts == "sub" {
		d.Nameservers = nil
	}
	if hosts == "none" || hosts == "del" {
		subordinates = nil
	}
	var extensions []*wire.Element
	if c.session.uses(secDNSNS) {
		extensions = append(extensions, secDNSInfData(d.DS))
	}
	if c.session.uses(idnNS) && d.IDNTable != "" {
		extensions = append(extensions, idnNS.El("data", idnNS.Text("table", d.IDNTable)))
	}
	if r.dialect.markInfo != nil {
		extensions = append(extensions, r.dialect.markInfo(c, d.Marks))
	}
	if c.extension(tokenNS).Exists() {
		if err := c.checkSponsor(d.Account); err != nil {
			return wire.Reply{}, err
		}
		if d.AllocationToken == "" {
			return wire.Reply{}, wire.Refuse(wire.ObjectMissing, "%s has no allocation token", d.Name) // RFC 8495 section 3.1.2
		}
		extensions = append(extensions, tokenNS.Text("allocationToken", d.AllocationToken))
	}
	return success(r.domainInfData(d, subordinates, r.habits.Omit), extensions...)
}

func (r *Registry) domainInfData(d Domain, subordinates []string, omit Omissions) *wire.Element {
	ns := domainNS
	data := ns.El("infData", ns.Text("name", d.Name), ns.Text("roid", d.ROID))
	if !omit.has(OmitDomainStatuses) {
		data.Add(statusElements(ns, d.Statuses, false)...)
	}
	if !omit.has(OmitRegistrant) {
		data.Add(ns.Optional("registrant", d.Registrant))
	}
	if omit.has(OmitContacts) {
		d.Contacts = nil
	}
	if omit.has(OmitCreationDate) {
		d.CreatedAt = time.Time{}
	}
	for _, role := range contactRoles {
		for _, id := range d.Contacts[role] {
			data.Add(ns.Text("contact", id).Attr("type", role))
		}
	}
	if r.habits.ResellerContact {
		data.Add(ns.Text("contact", "reseller-1").Attr("type", "reseller"))
	}
	return data.Add(r.nameserverElement(d)).Add(ns.Each("host", subordinates)...).
		Add(r.recordElements(ns, d.Record, d.Account)...).
		Add(ns.Time("exDate", d.ExpiresAt), ns.Time("trDate", d.TransferredAt), authInfoElement(ns, d.AuthInfo))
}

func (r *Registry) nameserverElement(d Domain) *wire.Element {
	ns := domainNS
	if len(d.Nameservers) == 0 {
		return nil
	}
	if !r.config.HostAttributes {
		return ns.El("ns", ns.Each("hostObj", d.Nameservers)...)
	}
	element := ns.El("ns")
	for _, name := range d.Nameservers {
		element.Add(ns.El("hostAttr", ns.Text("hostName", name)).Add(addressElements(ns, "hostAddr", d.Glue[name])...))
	}
	return element
}
