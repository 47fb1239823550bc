package portfolio

import (
	"cmp"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/preflight"
)

// gives reports whether the row has a value for the field that no override takes the place of. The row may be nil.
func (r *row) gives(field Field, terms Terms) bool {
	return r != nil && r.err == nil && r.has(field) && !terms.IsOverridden(field)
}

// withRow lays a row over the portfolio's values, and under those of the override. The row may be nil.
func (t Terms) withRow(r *row) Terms {
	if r.gives(Registrant, t) {
		t.Wanted.Registrant, t.RegistrantUnknown = r.registrant, false
	}
	if r.gives(Nameservers, t) {
		t.Wanted.Nameservers = r.nameservers
	}
	for _, role := range Roles {
		if !r.gives(role, t) {
			continue
		}
		contacts := slices.DeleteFunc(slices.Clone(t.Wanted.Contacts), func(c eppclient.DomainContact) bool { return c.Role == string(role) })
		for _, id := range slices.Compact(slices.Sorted(slices.Values(r.contacts[role]))) {
			contacts = append(contacts, eppclient.DomainContact{Role: string(role), ID: id})
		}
		slices.SortStableFunc(contacts, func(a, b eppclient.DomainContact) int { return cmp.Compare(a.Role, b.Role) })
		t.Wanted.Contacts = contacts
	}
	return t
}

// WithRow lays the name's row, if it has one, over the evidence of the portfolio and its override.
func (p Portfolio) WithRow(name string, evidence preflight.Evidence) preflight.Evidence {
	r, terms := p.Table.rowOf(name), p.ownTerms(name)
	if r.gives(Period, terms) {
		evidence.Years = r.years
	}
	if r.gives(IDNTable, terms) {
		evidence.IDNTable = r.idnTable
	}
	if r.gives(ApplicationInfo, terms) {
		evidence.ApplicationInfo = r.applicationInfo
	}
	if r.gives(NoticeID, terms) && evidence.Notices == nil {
		evidence.Notices = []launch.Notice{r.notice}
	}
	if r.gives(MaxFee, terms) {
		evidence.MaxFee = &r.maxFee
	}
	return evidence
}
