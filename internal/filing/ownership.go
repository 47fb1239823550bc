package filing

import (
	"context"
	"strings"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/journal"
)

// holder is who has a registered domain, from one filing's point of view.
type holder int

const (
	cannotTell holder = iota
	nobody
	us
	someoneElse
)

// The servers of one registry may disagree on the time; ICANN allows each 30 seconds.
const clockAllowance = time.Minute

// takeIfOurs finds out who has the domain, and makes it the filing's if that is us.
func (e *Engine) takeIfOurs(ctx context.Context, t *tracked) (holder, error) {
	domain, response, err := e.domainInfo(ctx, t.Name)
	switch {
	case notFound(err):
		return nobody, nil
	case forbidden(err):
		return someoneElse, nil
	case err != nil:
		return cannotTell, err
	case !e.sponsors(domain.Object):
		return someoneElse, nil
	}
	entries, err := e.entries(t.Name)
	if err != nil {
		return cannotTell, err
	}
	var origin launch.Application
	if dialect, ok := launch.ByName(t.Dialect); ok {
		origin, _ = dialect.Application(response)
	}
	holder, doubt := t.judge(domain, origin.ApplicationID, entries)
	switch holder {
	case us:
		t.learn(origin.Ref)
		t.register(domain, e.account())
	case cannotTell:
		unsure := problem("", "Cannot tell whose domain it is", "This account sponsors %s, but %s. So it is not known whether it came from %s, and nothing is changed. "+
			"Ask the registry. Then set deletion_policy = \"abandon\" and remove the filing; and if the domain is its own, run: terraform import epp_domain.NAME %s",
			t.Name, doubt, t, t.Name)
		t.unsure = &unsure
	}
	return holder, nil
}

// judge decides whether a domain that our account sponsors came from this filing.
// That takes more than the sponsor, since one registrar may file for two rivals.
// With cannotTell it returns the reason.
func (t *tracked) judge(domain *eppclient.Domain, originID string, entries []journal.Entry) (holder, string) {
	if domain.Has("pendingCreate") && launch.Kind(t.Kind) == launch.KindApplication {
		return cannotTell, "its creation is still pending"
	}
	if originID != "" && t.ApplicationID != "" {
		if originID == t.ApplicationID {
			return us, ""
		}
		return someoneElse, ""
	}
	hasRival := false
	for _, entry := range entries {
		if entry.ID == t.ID {
			continue
		}
		if entry.Registered && entry.ROID == domain.ROID && domain.ROID != "" && !t.sameAs(entry) || originID != "" && entry.ApplicationID == originID {
			return someoneElse, ""
		}
		hasRival = hasRival || entry.Live() && !t.sameAs(entry)
	}
	compared := domain.Registrant != "" && t.Registrant+t.OtherRegistrant != ""
	earliest := t.SentAt.Add(-clockAllowance)
	justRegistered := t.Accepted && t.ApplicationID == "" && launch.Kind(t.Kind) == launch.KindRegistration
	switch {
	case compared && !forRegistrant(t.Entry, domain.Registrant):
		return someoneElse, ""
	case !domain.CreatedAt.IsZero() && domain.CreatedAt.Add(domain.CreatedAtSlack).Before(earliest):
		return someoneElse, ""
	case justRegistered:
		return us, ""
	case domain.CreatedAt.IsZero() || domain.CreatedAt.Before(earliest):
		return cannotTell, "the registry's creation date is missing or not exact enough"
	case !compared && domain.Registrant != "":
		return cannotTell, "the filing has no registrant to compare with the domain's, which is " + domain.Registrant
	case !compared && hasRival:
		return cannotTell, "there is no registrant to compare and the journal has a rival filing of the name"
	}
	return us, ""
}

// sameAs reports whether an entry under another key stands for this filing too,
// as it does when the user imported the domain or the ID.
func (t *tracked) sameAs(entry journal.Entry) bool {
	return strings.HasPrefix(entry.ID, importedPrefix) && (entry.ApplicationID == "" || entry.ApplicationID == t.ApplicationID)
}
