package sandbox_test

import (
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

// infoByID asks for a landrush application for a.example.
func infoByID(dialect sandbox.Dialect, id string) string {
	extension := map[sandbox.Dialect]string{
		sandbox.RFC8334: launch("info", "landrush", tag("applicationID", id)),
		sandbox.Draft05: launch("info", "landrush", tag("applicationID", id)),
		sandbox.Draft00: in("urn:ietf:params:xml:ns:launchphase-1.0", "info", tag("application_id", id)),
		sandbox.CORE:    in("http://xmlns.corenic.net/epp/launchphase-1.0", "info", tag("applicationID", id)),
		sandbox.ARI:     in(ariURI, "info", tag("id", id)),
	}[dialect]
	return domain("info", "a.example", "", extension)
}

func TestEachOmissionLeavesOutOnlyItsOwn(t *testing.T) {
	paths := map[sandbox.Omissions]string{
		sandbox.OmitLaunchStatus:   "extension/infData/status",
		sandbox.OmitApplicationID:  "extension/infData/*[text()='APP-000001']",
		sandbox.OmitLaunchData:     "extension/infData",
		sandbox.OmitRegistrant:     "registrant",
		sandbox.OmitContacts:       "contact",
		sandbox.OmitCreationDate:   "crDate",
		sandbox.OmitDomainStatuses: "resData/infData/status",
	}
	for _, dialect := range sandbox.Dialects {
		r := start(t, sandbox.Config{Dialect: dialect})
		c := connect(t, r, sandbox.Acme)
		id, err := r.SeedApplication(sandbox.Domain{
			Name:       "a.example",
			Registrant: "owner",
			Contacts:   map[string][]string{"tech": {"owner"}},
		})
		must(t, err)
		for _, omit := range sandbox.AllOmissions {
			must(t, r.SetHabits(sandbox.Habits{Omit: omit}))
			got := c.want(1000, infoByID(dialect, id))
			if omit == sandbox.OmitLaunchData {
				omit |= sandbox.OmitLaunchStatus | sandbox.OmitApplicationID
			}
			for element, path := range paths {
				if shown := len(got.all(path)) > 0; shown != (omit&element == 0) {
					t.Errorf("%s without %s: %s is shown: %t", dialect, omit, element, shown)
				}
			}
		}
	}
}

func TestPollMessagesOmitNothing(t *testing.T) {
	omit := sandbox.OmitLaunchData | sandbox.OmitDomainStatuses
	r := start(t, sandbox.Config{Habits: sandbox.Habits{Omit: omit, PollOnCreate: true}})
	c := connect(t, r, sandbox.Acme)
	c.apply("a.example")
	equal(t, c.want(1301, pollRequest).get("status@s"), "pendingCreate pendingValidation")
}
