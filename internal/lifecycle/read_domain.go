package lifecycle

// readDomain reads a filing that has led to a domain.
func (r *reader) readDomain() { r.followDomain(r.findOwner()) }

func (r *reader) followDomain(found finding) {
	switch {
	case found.owner == us:
		r.register(found)
	case r.Filing.State == Removed:
		r.settle(Removed, EarlierProof, "")
	case r.notHere(found.cause()):
	case found.owner == nobody:
		r.gone()
	case found.owner == someoneElse:
		r.settle(Lost, found.grounds, found.detail)
	default:
		r.leaveUndecided(found)
	}
}

// leaveUndecided is for a domain that the registry does not show, or that may be anyone's.
func (r *reader) leaveUndecided(found finding) {
	if found.owner == unread {
		r.fail(Unreadable, found.detail)
		return
	}
	r.doubt(found.grounds, found.detail)
}

// register makes the domain the filing's.
func (r *reader) register(found finding) {
	f, domain := &r.Filing, found.domain
	if r.isReadBackOfOurCreate(domain) || r.isLearnedSponsor(domain.Sponsor) {
		f.Sponsor = domain.Sponsor
	}
	if r.outweighsAbsence(domain) {
		f.Absence = nil
	}
	r.see(Question{Topic: AboutDomain}, domain)
	f.learnHandle(domain)
	if f.Domain == nil || f.Domain.ROID == "" {
		f.Domain = &Domain{ROID: domain.ROID}
	}
	switch {
	case domain.ApplicationID != "" && domain.ApplicationID == f.ApplicationID:
		f.Proof = ProvenAllocated
	case f.Proof == ProvenRemoved && !domain.PendingDelete:
		// It has been restored.
		f.Proof = ProvenAllocated
	}
	switch {
	case domain.PendingDelete:
		r.settle(Deleting, DomainIsOurs, "")
	case domain.PendingCreate:
		r.settle(Registering, DomainIsOurs, "")
	default:
		r.settle(Registered, DomainIsOurs, "")
	}
}

// outweighsAbsence reports whether the domain was there while the filing seemed to be over, or the user has named it.
func (r *reader) outweighsAbsence(domain Object) bool {
	f := r.Filing
	wasShownThen := f.Absence != nil && f.Absence.ROID != "" && f.Absence.ROID == domain.ROID
	isFromOurCreate := f.Kind == Registration && f.ApplicationID == "" && r.isCreatedWhileSending(domain, domain.DateSlack)
	return wasShownThen || isFromOurCreate || r.Occasion == FirstSight
}
