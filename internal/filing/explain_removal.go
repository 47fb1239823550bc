package filing

import (
	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

// Announcement is the plan's warning of what the removal does, if there is anything to say.
func (r PlannedRemoval) Announcement() problem.List {
	f := r.Filing
	switch {
	case r.Action == lifecycle.Abandon && f.Writes.OwesLock:
		return problem.List{explainAbandonedLock(f)}
	case r.Action == lifecycle.Abandon:
		return problem.List{warning("Filing will be abandoned", "Terraform will forget %s and send nothing, so it stays at the registry.", f)}
	case r.Action == lifecycle.Delete:
		return problem.List{warning("Domain will be deleted",
			"Applying this plan deletes %s, because deletion_policy is \"delete\". Anyone may then be able to register it.", f)}
	case r.Action == lifecycle.Withdraw:
		return problem.List{warning("Application will be withdrawn",
			"Applying this plan withdraws %s. Its place in the queue cannot be had back, and its fee may not be refunded.", f)}
	case r.Action == lifecycle.Forget && !f.State.IsFinal():
		return problem.List{warning("Filing will be forgotten",
			"Terraform will forget %s (%s) and send nothing, because it seems to be over. Apply reads it again first, and stops if it is not.", f.Name, f.handles())}
	}
	return nil
}

func explainAbandonedLock(f Filing) problem.Problem {
	return warning("Filing will be abandoned without its lock", "Terraform will forget %s and send nothing. Its clientUpdateProhibited was taken off for an update, and is not back on. "+
		"To put it back, apply once more before you remove it.", f)
}

func explainForgetting(f Filing) problem.Problem {
	return warning("Filing forgotten", "The filing of %s has left the state, because it seems to be over. The registry has not said so itself, so keep its IDs: %s.",
		f.Name, f.handles())
}

func explainReplaceableDomain(f Filing) problem.Problem {
	return warning("Replacement would delete the domain", "%s has deletion_policy = \"delete\". A plan that replaces its resource deletes the domain, "+
		"and anyone may then register it before the new create arrives. Any other plan leaves it alone.", f.Name)
}

func explainObstacle(obstacle lifecycle.Obstacle, removal Removal, r reading) problem.Problem {
	f := r.Filing
	switch obstacle {
	case lifecycle.NoID:
		return problem.New("", "Unconfirmed filing cannot be destroyed", "The registry may hold an application for %s that could not be withdrawn without its ID. Ask the registry about "+
			"client transaction %s and add its answer to the provider block, or apply deletion_policy = \"abandon\" to forget it.\n\n%s", f.Name, f.ID, f.resolutionHint())
	case lifecycle.Protected:
		return problem.New("deletion_policy", "Registered domain is protected", "%s is registered, and its deletion_policy is \"prevent\". To keep the domain and stop managing it, "+
			"set deletion_policy = \"abandon\"; to delete it, set \"delete\". Apply that first, and remove it afterwards. "+
			"In a portfolio, set it for this name alone:\n\n  overrides = { %q = { deletion_policy = \"abandon\" } }", f.Name, f.Name)
	case lifecycle.MayBeHeldOutOfSight:
		return problem.New("", "Another resource may have the filing", "Nothing is sent for %s. Another resource has had it, or the journal cannot rule that out, "+
			"and a plan that leaves resources out cannot show whether one still does. Make the change without -target or -exclude, or release the filing here. %s", f, adviceLetGo)
	case lifecycle.HeldElsewhere:
		return problem.New("", "Another resource has the filing", "Nothing is sent for %s, because another resource has imported or adopted it, or plans to. %s "+
			"If no other resource has it, plan again. If this is still refused, release the filing, and import or adopt it again. %s", f, adviceLetGo, adviceDeposed)
	case lifecycle.MayBeHeldElsewhere:
		return problem.New("", "Another resource may have the filing", "Nothing is sent for %s, because another workspace or resource has filed or adopted it too, and may still have it. "+
			"If one does, release the filing there or here. If none does, release it here, and import or adopt it again. %s", f, adviceLetGo)
	case lifecycle.OriginUnproven:
		return problem.New("deletion_policy", "Domain may not be this filing's", "%s is not deleted, because it appeared after its filing (%s) had seemed to be over, and may have been registered by other means. "+
			"To delete it all the same, release the filing and import the domain as an epp_domain, or in a portfolio add adopt = { %q = \"\" }. %s", f.Name, f.handles(), f.Name, adviceLetGo)
	case lifecycle.LiveReplacement:
		return problem.New("", "Filing cannot be replaced", "Replacing would give up %s, which is %s, before it is known that a new filing works. "+
			"Undo the change, or withdraw it in one apply and file in the next.", f, f.Status())
	case lifecycle.Unsealed:
		return problem.New("", "Filing cannot be replaced", "The provider block is unknown at plan, so %s cannot be read, and the apply could file the name beside it. "+
			"Apply what the provider block depends on first, with -target.", f)
	case lifecycle.PolicyChanging:
		return problem.New("deletion_policy", "Policy is not applied yet", "This would remove %s under the deletion_policy in state, %q, and the configuration has another. "+
			"Apply the policy on its own first.", f, removal.Policy)
	case lifecycle.Redemption:
		if r.grounds == lifecycle.Stored {
			return problem.New("", "Domain cannot be replaced", "Replacing would delete %s. A redemption period (RFC 3915) would keep the name from being registered again, "+
				"and the registry cannot be asked while the provider block is unknown. Apply what that depends on first, with -target.", f)
		}
		return problem.New("", "Domain cannot be replaced", "Replacing would delete %s. This registry keeps a deleted domain for a redemption period (RFC 3915), "+
			"so the name could not be registered again. Leave out the replacement: an update can change the domain's data.", f)
	case lifecycle.ChangedSincePlan:
		return problem.New("", "Filing has changed since the plan", "The plan went by the status %s for %s, and the registry now shows it as %s. "+
			"Nothing was sent, and it stays in state. Plan again, with a refresh. "+
			"If the provider block is unknown at plan, run terraform apply -refresh-only first.", removal.Filing.Status(), f, f.Status())
	case lifecycle.NoObstacle, lifecycle.NotEstablished, lifecycle.ObstacleCount:
	}
	switch {
	case r.grounds.IsFailure():
		return explainFailure(r)
	case r.grounds.IsDoubt():
		return explainDoubt(r)
	}
	return problem.New("", "Cannot remove", "%s is allocated, and its domain has not been seen yet. Plan again when the provider block is known.", f.Name)
}

func explainRefusedRemoval(f Filing, err error) problem.Problem {
	if eppclient.CodeOf(err) == eppclient.CodeAssociationProhibits {
		return problem.New("deletion_policy", "Registry refused the removal", "The registry still has %s: %v. A domain cannot be deleted while it has hosts under it. "+
			"Take those out of every nameservers list and apply, then delete them, and then the domain.", f, err)
	}
	refusal := problem.New("deletion_policy", "Registry refused the removal", "The registry still has %s: %v. If client_statuses has clientDeleteProhibited, remove that first. "+
		"To stop managing it and leave it there, apply deletion_policy = \"abandon\".", f, err)
	if f.IsInvalid() {
		refusal.Detail += " To file again beside it, then apply with -replace; in a portfolio, remove the name and add it in a later apply."
	}
	return refusal
}
