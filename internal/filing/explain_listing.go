package filing

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

// explainLeftOut says why a name is not in a listing's maps, where that may matter.
func explainLeftOut(filings, live []Listed) problem.List {
	switch {
	case len(live) > 1:
		var each []string
		for _, f := range live {
			each = append(each, fmt.Sprintf("%s in the phase %q for %q", cmp.Or(f.ApplicationID, f.ID), f.Phase, f.Registrant))
		}
		return problem.List{warning("Not offered for adoption, because it has several filings", "%s has several filings, which may be different customers': %s. "+
			"Narrow the list with phase or registrant, or adopt the right one by hand.", live[0].Name, strings.Join(each, ", "))}
	case len(live) == 1 && live[0].Standing == StandingMissing:
		return problem.List{warning("Not offered for adoption, because it is missing", "A plan has found %s gone from the registry, so whatever has the name now may be another customer's. "+
			"If it is back and it is yours, adopt it by hand.", live[0].Filing)}
	case len(live) == 1:
		return problem.List{warning("Not offered for adoption, because it is unconfirmed", "It is not known whether %s was filed. Send the registry this data source's question attribute, and put its answer in resolved_filings.", live[0].Name)}
	case len(filings) > 0 && filings[len(filings)-1].Standing == StandingRejected:
		return problem.List{warning("Not offered for adoption, because it is rejected", "%s was rejected. A new portfolio that lists it files it again, for a new fee.", filings[0].Name)}
	}
	return nil
}

func (e *Engine) questionAbout(filings []Listed) string {
	var creates strings.Builder
	for _, f := range filings {
		if f.Standing == StandingUnconfirmed {
			fmt.Fprintf(&creates, "%s, phase %s, sent at %s, client transaction ID %s\n", f.Name, cmp.Or(f.Phase.String(), "none"), f.SentAt.UTC().Format(time.RFC3339), f.ID)
		}
	}
	if creates.Len() == 0 {
		return ""
	}
	return fmt.Sprintf("Our account %s has no usable reply to these domain creates at %s:\n\n%s\n"+
		"For each, did you receive it and carry it out? If it made an application, what is the application's ID?\n", e.loginID(), e.config.Registry.Client.Endpoint, &creates)
}
