package sandbox

import (
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

// Omissions is a set of elements that domain info replies leave out.
// Poll messages keep them.
type Omissions uint

// The members of the set, to be joined with |.
const (
	OmitLaunchStatus Omissions = 1 << iota
	OmitApplicationID
	OmitLaunchData // the dialect's whole infData
	OmitRegistrant
	OmitContacts
	OmitCreationDate
	OmitDomainStatuses
	OmitGraceStatus
)

// AllOmissions lists each member.
var AllOmissions = []Omissions{
	OmitLaunchStatus, OmitApplicationID, OmitLaunchData, OmitRegistrant,
	OmitContacts, OmitCreationDate, OmitDomainStatuses, OmitGraceStatus,
}

var omissionWords = map[Omissions]string{
	OmitLaunchStatus:   "launch-status",
	OmitApplicationID:  "application-id",
	OmitLaunchData:     "launch-data",
	OmitRegistrant:     "registrant",
	OmitContacts:       "contacts",
	OmitCreationDate:   "creation-date",
	OmitDomainStatuses: "domain-statuses",
	OmitGraceStatus:    "grace-status",
}

// String returns the members' words with commas, or "none".
func (o Omissions) String() string {
	var words []string
	for _, member := range AllOmissions {
		if o.has(member) {
			words = append(words, omissionWords[member])
		}
	}
	if len(words) == 0 {
		return "none"
	}
	return strings.Join(words, ",")
}

func (o Omissions) has(member Omissions) bool { return o&member != 0 }

// launchData is the dialect's infData in an info reply, less what is omitted.
func (r *Registry) launchData(c *command, view launchView) *wire.Element {
	omit := r.habits.Omit
	if omit.has(OmitLaunchData) {
		return nil
	}
	if len(view.statuses) == 0 && r.dialect.infDataNeedsStatus {
		return nil
	}
	if omit.has(OmitLaunchStatus) {
		view.statuses = nil
		c.offSchema = c.offSchema || r.dialect.infDataNeedsStatus
	}
	if omit.has(OmitApplicationID) {
		view.id = ""
		c.offSchema = c.offSchema || r.dialect.infDataNeedsID
	}
	return r.dialect.infData(view)
}
