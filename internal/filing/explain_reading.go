package filing

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

// The explain files turn the life cycle's grounds and obstacles into sentences. They decide nothing.

const (
	adviceAbandon = `To stop managing it and leave it as it is, set deletion_policy = "abandon" and apply with -refresh=false. ` +
		`Then remove it, again with -refresh=false.`
	adviceSponsor  = "If that is this account, set sponsor_id in the provider block."
	adviceTryAgain = "To try again, for a new fee, change the phase or replace the resource; in a portfolio, remove the name and add it in a later apply."
)

// String names the filing in a message.
func (f Filing) String() string {
	switch {
	case f.State.IsDomain(), f.Domain != nil && f.ApplicationID == "":
		return "the domain " + f.Name
	case f.ApplicationID != "":
		return "application " + f.ApplicationID + " for " + f.Name
	}
	return "the filing of " + f.Name
}

// handles lists the IDs by which the registry can find the filing again.
func (f Filing) handles() string {
	var handles []string
	if f.ApplicationID != "" {
		handles = append(handles, "application ID "+f.ApplicationID)
	}
	if f.Domain != nil && f.Domain.ROID != "" {
		handles = append(handles, "ROID "+f.Domain.ROID)
	}
	if id := f.ClientTransactionID(); id != "" {
		handles = append(handles, "client transaction "+id)
	}
	return strings.Join(handles, ", ")
}

func warning(summary, format string, args ...any) problem.Problem {
	return problem.New("", summary, format, args...).WithSeverity(problem.Warning)
}

// explainReading says what the user must hear of a reading, or of a filing as it is stored.
func explainReading(r reading) problem.List {
	switch {
	case r.grounds.IsFailure() && r.State == lifecycle.Lost:
		// Nothing is sent for it, so nothing waits on the answer.
		return problem.List{explainFailure(r).WithSeverity(problem.Warning)}
	case r.grounds.IsFailure():
		return problem.List{explainFailure(r)}
	case r.grounds.IsDoubt():
		return append(problem.List{explainDoubt(r).WithSeverity(problem.Warning)}, explainStanding(r)...)
	}
	return append(explainChange(r), explainStanding(r)...)
}

// explainChange is heard once, since the new state is then saved.
func explainChange(r reading) problem.List {
	f := r.Filing
	wasDefeat := r.was == lifecycle.Lost || r.was == lifecycle.Rejected
	switch {
	case f.State.IsDomain() && !r.was.IsLive() && f.Proof < lifecycle.ProvenAllocated && f.ApplicationID != "":
		return problem.List{warning("Filing is back", "%s is taken to have come from application %s after all, because its sponsor, registrant and age fit. "+
			"The registry has not said so. State follows it. %s", f.Name, f.ApplicationID, f.goneHint())}
	case f.State.IsLive() && !r.was.IsLive():
		return problem.List{warning("Filing is back", "The registry shows %s again, as %s. State follows it, and nothing is filed again.", f, f.Status())}
	case f.State == lifecycle.NotFiled:
		return problem.List{warning("Never filed", "Transaction %s did not file %s. It is dropped from state, so the plan offers a new filing.", f.ID, f.Name)}
	case f.State == lifecycle.Removed:
		return problem.List{warning("Filing was removed", "Another run has withdrawn or deleted %s. It is dropped from state.", f)}
	case wasDefeat:
	case f.State == lifecycle.Rejected, r.grounds == lifecycle.LikenessRejected:
		return problem.List{warning("Application rejected", "The status of %s is now rejected. The registry's reason: %q. It stays in state and is not filed again. %s",
			f, cmp.Or(f.Reason(), "none given"), adviceTryAgain)}
	case f.State == lifecycle.Lost:
		return problem.List{explainLoss(r)}
	}
	return nil
}

func explainLoss(r reading) problem.Problem {
	const staysInState = "It stays in state, nothing is sent for it, and each plan looks again."
	f := r.Filing
	var cause, advice string
	switch r.grounds {
	case lifecycle.DroppedWhilePending:
		return warning("Registration rejected", "The registry dropped %s while its creation was pending. It stays in state and is not filed again.", f.Name)
	case lifecycle.OtherSponsor:
		cause, advice = fmt.Sprintf("the domain's sponsor is %q", r.detail), " "+adviceSponsor
	case lifecycle.HiddenDomain:
		cause = "the name is taken, by a domain that this account may not read"
	case lifecycle.RegisteredAnew:
		cause = "the domain was deleted and registered anew"
	case lifecycle.OtherFiling:
		cause = "the domain came from another filing"
	default:
		cause = "an earlier plan found the name in other hands"
	}
	if f.Domain != nil {
		return warning("Domain is no longer yours", "%s was transferred away, or deleted and registered anew: %s.%s Its status is now rejected. %s",
			f.Name, cause, advice, staysInState)
	}
	return warning("Name went to someone else", "The status of %s is now rejected, because %s.%s %s", f, cause, advice, staysInState)
}

// explainStanding is heard at every plan, for as long as it holds.
func explainStanding(r reading) problem.List {
	f := r.Filing
	switch {
	case f.State == lifecycle.Unconfirmed:
		return problem.List{explainUnconfirmed(r)}
	case f.IsInvalid():
		return problem.List{warning("Application invalid", "The status of %s is invalid. The registry's reason: %q. It may yet be validated, so give the registry what it asks for. "+
			"A plan that replaces this resource withdraws the application, or under deletion_policy = \"abandon\" leaves it there, and pays for a new one.",
			f, cmp.Or(f.Reason(), "none given"))}
	case f.State == lifecycle.Allocated && r.grounds == lifecycle.NoDomain:
		return problem.List{warning("Allocated, and no domain yet",
			"The registry has allocated %s (%s), but it has no such domain. Ask the registry if this lasts.", f.Name, f.handles())}
	case f.State == lifecycle.Deleting:
		return problem.List{explainDeleting(f)}
	case f.State == lifecycle.Missing:
		return problem.List{explainMissing(f)}
	}
	return nil
}

func explainUnconfirmed(r reading) problem.Problem {
	f := r.Filing
	known := "and it is not known whether the registry took it"
	switch {
	case r.grounds == lifecycle.Likeness:
		known = "and the registry shows such an application, but not its ID or not when it was made"
		if r.detail != "" {
			known += ". The registry's status for it is " + r.detail + ", though it may be an earlier filing's"
		}
	case f.Proof >= lifecycle.Accepted:
		known = "and the registry accepted it (server transaction ID " + f.ServerTransactionID + "), but gave no application ID and has not shown the domain to be yours"
	}
	return warning("Filing unconfirmed", "The create for %s was sent at %s as client transaction %s, %s. It may have been charged, and is not sent again. "+
		"Each plan looks for it. To settle it now, ask the registry about that transaction, and add its answer to the provider block:\n\n%s",
		f.Name, f.SentAt.Format(time.RFC3339), f.ID, known, f.resolutionHint())
}

func (f Filing) resolutionHint() string {
	otherwise := lifecycle.WordNotFiled
	if f.Proof >= lifecycle.Accepted {
		otherwise = lifecycle.WordRejected
	}
	return fmt.Sprintf(`  resolved_filings = { %q = "APPLICATION-ID" } # or %q`, f.ID, otherwise)
}

func (f Filing) goneHint() string {
	return fmt.Sprintf("If the registry confirms that the application has lost or is gone, add this to the provider block:\n\n  resolved_filings = { %q = %q }",
		f.ID, lifecycle.WordRejected)
}

func explainDeleting(f Filing) problem.Problem {
	grace := "not given"
	if f.Seen != nil && len(f.Seen.GraceStatuses) > 0 {
		grace = strings.Join(f.Seen.GraceStatuses, ", ")
	}
	return warning("Domain is being deleted", "%s has the status pendingDelete, and its grace period status (RFC 3915) is %s. "+
		"During redemptionPeriod it can still be restored, so ask the registry now if you want to keep it. This provider cannot restore a domain.", f.Name, grace)
}

func explainMissing(f Filing) problem.Problem {
	const next = "It stays in state. While the configuration has the name, the plan offers a new filing, with a new fee. " +
		"Apply reads the old one again first, and keeps it if it is back."
	switch {
	case f.Proof == lifecycle.NoProof:
		return warning("Not registered", "The create for %s (%s) got no usable reply, and the name is still free. %s", f.Name, f.handles(), next)
	case f.Domain != nil:
		return warning("Domain deleted elsewhere", "The registry no longer has %s (%s). %s", f.Name, f.handles(), next)
	}
	return warning("Application withdrawn elsewhere", "The registry no longer has %s, and the name is not registered. %s", f, next)
}

func explainDoubt(r reading) problem.Problem {
	f := r.Filing
	var doubt string
	switch r.grounds {
	case lifecycle.NeverShown:
		return problem.New("", "Application not shown",
			"The registry gave the ID of %s, but has never shown it. It stays in state and is not filed again. If this lasts, ask the registry. %s", f, f.goneHint())
	case lifecycle.UnknownSponsor:
		return problem.New("", "Cannot tell whose domain it is",
			"The domain %s fits the filing (%s), but its sponsor is %q. %s If it is another registrar, set sponsor_id to this account's own ID. Nothing is changed until then.",
			f.Name, f.handles(), r.detail, adviceSponsor)
	case lifecycle.DomainRefused:
		doubt = "the name is taken and this account may not read the domain, as after a transfer: " + r.detail
	case lifecycle.CreationPending:
		doubt = "the domain that the registry shows is still pending, and may be anyone's application"
	case lifecycle.OtherRegistrant:
		doubt = "this account's domain of that name has another registrant, " + r.detail
	case lifecycle.NoRegistrantToCompare:
		doubt = "there is no registrant to compare: the filing has " + cmp.Or(f.Registrant, "none") + " and the domain shows " + cmp.Or(r.detail, "none")
	case lifecycle.RivalFiling:
		return problem.New("", "Cannot tell whose domain it is", "The domain %s fits this filing (%s), and it fits another of your filings, %s, as well. "+
			"Nothing is changed, and each plan looks again. Ask the registry which of the two has lost, and add that one to the provider block:\n\n  resolved_filings = { %q = %q }",
			f.Name, f.handles(), r.detail, r.detail, lifecycle.WordRejected)
	case lifecycle.DateDoesNotFit:
		doubt = "the domain's creation date is missing, not exact enough, or far from the filing's"
	}
	return problem.New("", "Cannot tell whose domain it is", "It is not known whether %s belongs to this filing (%s), because %s. Nothing is changed, and each plan looks again. "+
		"If this lasts, ask the registry. Then apply deletion_policy = \"abandon\" and remove the filing; and if the domain is its own, adopt it in a portfolio or run: terraform import epp_domain.NAME %s",
		f.Name, f.handles(), doubt, f.Name)
}

func explainFailure(r reading) problem.Problem {
	f := r.Filing
	switch r.grounds {
	case lifecycle.NotFoundAtImport:
		return problem.New("", "Not found at the registry",
			"%s does not show %s: %s. Check the name, the phase and the ID, and that this account made the filing.", r.asker, f, r.detail)
	case lifecycle.OtherSettings:
		var adviceMove string
		if seenBy := f.SeenBy.account(); seenBy.LoginID == r.asker.loginID() {
			adviceMove = fmt.Sprintf(" If it is the same registry at a new address, add previous_endpoints = [%q] there.", seenBy.Endpoint)
		}
		return problem.New("", "Not found with these settings",
			"%s last saw %s, and %s does not find it: %s. State is unchanged. Check endpoint and client_id in the provider block.%s %s",
			f.SeenBy, f, r.asker, r.detail, adviceMove, adviceAbandon)
	case lifecycle.WordDoesNotFit:
		return explainWrongID(r, r.detail)
	case lifecycle.WordIsOfAnotherFiling:
		return explainWrongID(r, "that ID belongs to another of your filings")
	case lifecycle.WordContradicted:
		return problem.New("", "resolved_filings contradicts the registry", "resolved_filings says that %s was not filed, but the registry accepted transaction %s, or shows an "+
			"application of that name, phase and registrant from that time. Ask it for the ID and enter that, or %q if the application is gone.", f.Name, f.ID, lifecycle.WordRejected)
	}
	failure := problem.New("", "Cannot read", "Cannot read %s: %s. State is unchanged, so try again later. %s", f, r.detail, adviceAbandon)
	if f.Domain == nil {
		failure.Detail += " " + f.goneHint()
	}
	return failure
}

func explainWrongID(r reading, cause string) problem.Problem {
	return problem.New("", "resolved_filings does not fit", "resolved_filings gives %s as the application of transaction %s for %s, but %s. "+
		"Check the ID with the registry. If it never made the application, enter exactly %q. If it has rejected and purged it, enter %q.",
		r.word, r.ID, r.Name, cause, lifecycle.WordNotFiled, lifecycle.WordRejected)
}

func explainOutage(f Filing, err error) problem.Problem {
	if isInterruption(err) {
		return problem.New("", "Cannot read", "The run was stopped or timed out before %s was read. State is unchanged.", f).WithSeverity(problem.Fatal)
	}
	return problem.New("", "Cannot read", "Cannot read %s: %v. State is unchanged. %s", f, err, adviceAbandon).WithSeverity(problem.Fatal)
}

func explainRevival(revived, successor Filing) problem.Problem {
	return warning("Earlier filing still exists", "The registry shows %s as %s, though it was given up, and %s has taken its place. It is left as it is. "+
		"To manage or withdraw it, bring it into a resource of its own:\n\n  %s", revived, revived.Status(), successor, revived.importCommand())
}

func explainBlockedUpdate(r reading) error {
	switch {
	case r.grounds.IsFailure():
		return explainFailure(r)
	case r.grounds.IsDoubt():
		return explainDoubt(r)
	case r.State == lifecycle.Allocated:
		return problem.New("", "Cannot update", "Cannot update %s: the registry does not show it yet. Apply again when it does.", r.Filing)
	}
	return problem.New("", "Cannot update", "Cannot update %s: it has gone from the registry since the plan. Plan again.", r.Filing)
}
