package filing

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

const adviceOneHolder = "If another resource or another apply has the name, remove it here. If this resource was renamed, add a moved block. If it is tainted, run terraform untaint."

const adviceDeposed = "If create_before_destroy has left it deposed, run terraform state rm on the resource, and import the filing unless it is missing."

func explainAlreadyFiled(order Order, f Filing) problem.Problem {
	refusal := problem.New("name", "Already filed", "There is already %s, with this phase and registrant. Nothing was sent. %s ", f, adviceOneHolder).WithSeverity(problem.Fatal)
	switch {
	case f.State == lifecycle.Unconfirmed:
		refusal.Detail = fmt.Sprintf("A create for %s was already sent, as client transaction %s, and is unconfirmed. Nothing was sent now. %s "+
			"If its state is lost, ask the registry about that transaction, and add its answer to the provider block:\n\n%s", f.Name, f.ID, adviceOneHolder, f.resolutionHint())
	case order.IsInPortfolio:
		refusal.Detail += `If its state is lost, add data "epp_filings" "lost" with the portfolio's phase and names, and set adopt = data.epp_filings.lost.application_ids.`
	default:
		refusal.Detail += adviceDeposed + " If its state is lost, run:\n\n  " + f.importCommand()
	}
	return refusal
}

func explainWait(r reading) problem.Problem { return explainUnread(r, r.Name+" is not filed") }

func explainUnreadRival(r reading) problem.Problem {
	wait := explainUnread(r, "The registrant is not changed for "+r.Name)
	wait.Attribute = "registrant"
	return wait
}

func explainUnread(r reading, outcome string) problem.Problem {
	cause := "its domain may be this account's"
	if r.grounds.IsFailure() || r.grounds == lifecycle.DomainRefused {
		cause = r.detail
	}
	wait := problem.New("name", "Earlier filing cannot be read",
		"%s, because an earlier filing of it (%s) may still exist: %s. Try again later.", outcome, r.handles(), cause)
	if r.Domain == nil {
		wait.Detail += " " + r.goneHint()
	}
	return wait
}

func explainSuccession(f Filing) problem.Problem {
	if f.IsInvalid() {
		return warning("Invalid application is left behind", "The registry still has %s, which was abandoned while invalid. The name is filed again, for a new fee.", f)
	}
	return warning("Earlier filing is gone", "The registry no longer has %s, which an earlier run filed. The name is filed again, for a new fee.", f)
}

func explainAdoption(found earlier, applying bool) problem.Problem {
	f := found.Filing
	if found.custody == lifecycle.Own {
		return warning("Not filed again", "%s was to be filed again, but its earlier filing (%s) is %s after all. That one is kept, and no create is sent.", f.Name, f.handles(), f.Status())
	}
	adoption := warning("Earlier filing adopted", "An earlier run made %s (%s), and its state seems to be lost. This resource takes it over, so nothing is filed or charged.", f, f.handles())
	if !applying {
		adoption.Detail += " If another workspace has just filed it, do not apply this plan. Apply it with the same journal, or Terraform stops with \"inconsistent final plan\"."
	}
	return adoption
}

func explainUnreadJournal(err error) problem.Problem {
	return problem.New("", "Cannot read the journal", "Nothing is filed, because %v.", err).WithSeverity(problem.Fatal)
}

const mayBeRepeated = "The journal has %s, and this resource may ask for the same name, phase and registrant. "

func explainCheckpoint(f Filing) problem.Problem {
	return warning("Apply needs this journal", mayBeRepeated+
		"Apply this plan with the same journal. With any other, Terraform stops with \"inconsistent final plan\", and this resource sends nothing.", f)
}

func explainOtherJournal() problem.Problem {
	return problem.New("", "Apply needs the plan's journal", "Nothing is sent for this replacement, because the journal does not have the plan's journal_checkpoint. "+
		"Apply the plan where its journal is, or plan again.").WithSeverity(problem.Fatal)
}

func explainNoCheckpoint(f Filing, err error) problem.Problem {
	return problem.New("", "Cannot write the journal", mayBeRepeated+"So a saved plan must be tied to the journal, but %v. "+
		"Let the plan write there, or apply what is not known yet first, with -target.", f, err).WithSeverity(problem.Fatal)
}

func explainFailedAdoption(given reading) problem.Problem {
	failure := explainFailure(given)
	failure.Attribute = "adopt"
	if given.grounds == lifecycle.NotFoundAtImport {
		failure.Detail += " If they are right, try again later. Remove it from adopt only if the registry confirms that it is gone, since the name is then filed again."
	}
	return failure
}

func explainSpentAdoption(f Filing, cause string) problem.Problem {
	return problem.New("adopt", "Nothing to adopt", "adopt stands for %s, and %s. Remove it from adopt to file the name again.", f, cause)
}

func explainPossibleAdoptee(f Filing) problem.Problem {
	return problem.New("adopt", "May have nothing to adopt", "This plan gives up %s, and it is not known until apply whether adopt stands for it. "+
		"Remove adopt, or apply what it depends on first, with -target.", f).WithSeverity(problem.Fatal)
}

func explainBrokenSeal(order Order) problem.Problem {
	return problem.New("name", "Nothing to adopt", "The plan %s for %s, and the registry no longer shows that filing. No create was sent. Plan again.", order.Seal, order.Name)
}

// explainFailedCreate is for a create that certainly had no effect.
func explainFailedCreate(order Order, err error) error {
	if eppclient.CodeOf(err) != 0 {
		return explainRefusal(order, err)
	}
	return explainNotSent(order, err)
}

func explainNotSent(order Order, cause error) error {
	if _, ok := errors.AsType[problem.Problem](cause); ok {
		return cause
	}
	if isInterruption(cause) {
		return problem.New("", "Not sent", "The run was interrupted or timed out before the create for %s was sent. Nothing was charged for it. Apply again to file it.", order.Name)
	}
	return problem.New("", "Not sent", "The create for %s was not sent: %v. Nothing was charged for it, and it is safe to apply again.", order.Name, cause)
}

func isInterruption(err error) bool {
	return errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
}

func explainRefusal(order Order, err error) problem.Problem {
	attribute, advice := "name", "Correct what the registry names and apply again."
	switch eppclient.CodeOf(err) {
	case eppclient.CodeObjectExists:
		advice = "The name is taken. " + order.AdviceIfOwn()
	case eppclient.CodeObjectDoesNotExist:
		advice = "Check that the registrant, the contacts and the name servers exist at the registry; epp_contact and epp_host create them."
		if i := slices.IndexFunc(order.Nameservers, func(host string) bool { return strings.HasSuffix("."+host, "."+order.Name) }); i >= 0 {
			attribute = "nameservers"
			advice = order.Nameservers[i] + " is under the name itself, so it can exist only once the name is registered. File without it, then create its epp_host, and add it in a later apply."
		}
	case eppclient.CodeBillingFailure:
		advice = "Check the account's balance with the registry."
	case eppclient.CodeSessionLimit:
		advice = "The registry is under load. Lower max_sessions or set commands_per_second, and apply again."
	case eppclient.CodePolicyError, eppclient.CodeStatusProhibits, eppclient.CodeUseError, eppclient.CodeUnimplementedCommand:
		// Registries have no common code for a closed phase.
		attribute = "phase"
		switch refusal, _ := errors.AsType[*eppclient.Error](err); {
		case len(refusal.Reasons) > 0:
		case order.Phase.Value == "":
			advice = "The code does not say why. Check whether the registry is in a launch phase, and set phase if so."
		default:
			advice = "The code does not say why. Check that the phase \"" + order.Phase.String() + "\" is open, and which marks or notices it asks for."
		}
	}
	return problem.New(attribute, "Registry refused the filing", "%s was not filed: %v. Nothing was charged for it. %s", order.Name, err, advice)
}

func explainNoReadBack(r reading, err error) problem.Problem {
	cause := r.detail
	switch {
	case isInterruption(err):
		cause = "the run was stopped or timed out"
	case err != nil:
		cause = err.Error()
	}
	return warning("Not read back", "The create for %s was sent, but its result was not read: %s. The next plan reads it.", r.Name, cause)
}

func explainOtherDomain(order Order, registrant string) problem.Problem {
	return problem.New("adopt", "Domain is not the one that was filed", "%s is not adopted. The domain that was filed for %q has gone, and the name was registered again for %q. "+
		"Take it out of adopt. If the new domain is the one that you mean, import it as an epp_domain.", order.Name, order.Registrant, registrant)
}
