package filing

import (
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

const adviceLetGo = "To release a single resource's filing, use a removed block with destroy = false. " +
	"To release a portfolio's, take the name off the list and give it an override with deletion_policy = \"abandon\"."

func explainConflict(conflict lifecycle.Conflict) problem.Problem {
	return conflictProblem(conflict).WithSeverity(problem.Fatal)
}

func conflictProblem(conflict lifecycle.Conflict) problem.Problem {
	first, second := conflict.First, conflict.Second
	f := Filing{Filing: second.Filing}
	switch {
	case conflict.IsRepeatedBySuccessor():
		return problem.New("name", "Already filed", "One resource would file %s again, since its own filing is missing, and another has or adopts a filing whose phase and registrant are, or may be, the same. "+
			"If a list, phase or registrant is not known yet, apply what it depends on first, with -target. If the other filing is being removed, do that in an apply of its own. "+
			"If they are the same, remove the name from the first resource, which forgets the missing filing.", f.Name)
	case conflict.IsDuplicateByChange():
		return explainDuplicateByChange(Filing{Filing: first.Filing}, f)
	case second.Role == lifecycle.Wants && (first.MayTake || second.MayTake):
		return problem.New("adopt", "Name may be wanted twice", "Two resources ask for %s, and it is not known until apply whether one of them adopts the application that the other would repeat. "+
			"Keep it in only one of them, or apply what adopt depends on first, with -target.", first.Identity.Name)
	case second.Role == lifecycle.Wants:
		return problem.New("name", "Name is wanted twice",
			"Two resources ask for %s with the same phase and registrant, and would pay for it twice. Keep it in only one of them.", first.Identity.Name)
	case first.Role == lifecycle.Wants && second.Role == lifecycle.GivesUp && f.State.IsDomain():
		return problem.New("name", "Domain is both wanted and removed",
			"One resource asks for %s, and another removes that domain. If the resource was renamed, add a moved block. Otherwise hand it over: import it, or in a portfolio adopt it. %s",
			f.Name, adviceLetGo)
	case first.Role == lifecycle.Wants && !first.Identity.IsKnown():
		return problem.New("name", "May be filed already",
			"One resource has %s, and it is not known until apply whether another asks for the same phase and registrant. Apply what they depend on first, with -target.", f)
	case first.Role == lifecycle.Wants && f.State == lifecycle.Missing:
		return problem.New("name", "Already filed", "One resource asks for %s, and another has %s, which is missing. If the resource was renamed, add a moved block. "+
			"Otherwise remove the name from the old resource in one apply, and file it in the next. %s", f.Name, f, adviceDeposed)
	case first.Role == lifecycle.Wants:
		verb := "has"
		if second.Role == lifecycle.GivesUp {
			verb = "removes"
		}
		return problem.New("name", "Already filed", "One resource asks for %s, and another %s %s with the same phase and registrant. "+
			"If the resource was renamed, add a moved block. If it is tainted, run terraform untaint. Otherwise keep only one of the two, or hand the filing over: import it, or in a portfolio add adopt = { %q = %q }. %s %s",
			f.Name, verb, f, f.Name, f.ApplicationID, adviceLetGo, adviceDeposed)
	case second.Role == lifecycle.GivesUp:
		return problem.New("", "Filing is both taken over and removed", "One resource has, imports or adopts %s, and another removes it, which would give it up at the registry. "+
			"If the resource was renamed, use a moved block. Otherwise release it there, which withdraws nothing. %s %s", f, adviceLetGo, adviceDeposed)
	}
	return problem.New("", "Filing would be in two resources", "Two resources would have %s, and removing either would give it up for both. Release it from one of them in the same plan. "+
		"If both have it already, the one that imported or adopted it last should keep it, since only that one can withdraw or delete it. %s", f, adviceLetGo)
}

func explainTakenOver(f Filing) problem.Problem {
	return warning("Filing was taken over", "Another resource has imported or adopted %s since this one got it. "+
		"This one can no longer withdraw or delete it, so release it here. If no other resource has it any more, then import or adopt it again. %s", f, adviceLetGo)
}

func explainDuplicateByChange(one, other Filing) problem.Problem {
	return problem.New("registrant", "Registrant already has an application", "The registrant is not changed, because %s and %s would then have the same phase and registrant. "+
		"Undo the change, or withdraw one of the two first. To swap two registrants, give one of them a third for one apply.", one, other)
}

func explainConflictOfProcesses(conflict lifecycle.Conflict, mayBeLateReplacement bool) problem.Problem {
	explained := explainConflict(conflict)
	if mayBeLateReplacement {
		explained.Detail = "If this resource's name or phase was unknown at plan, its new value needs a replacement that the plan did not show. " +
			"Nothing was sent for it, so plan again. Otherwise: " + explained.Detail
	}
	explained.Detail += " If the two are at different accounts, and an endpoint or client_id is not known yet, apply what that depends on first, with -target."
	return explained
}

func explainRisk(risk lifecycle.Risk, f Filing, mayBeSecondPlan bool) problem.Problem {
	const (
		unknownNames = "The name or list of another is not known until apply, and may ask for it. "
		applyFirst   = "Apply what that depends on first, with -target. "
	)
	var explained problem.Problem
	switch risk {
	case lifecycle.WantsWhatIsGivenUp:
		advice := applyFirst + "If you are sure that the name is not wanted there, use -target on the resource that removes it."
		if mayBeSecondPlan {
			advice = "If an apply is under way, nothing was sent for this resource, so plan again. Otherwise: " + advice
		}
		explained = problem.New("", "Removed name may be wanted", "One resource gives up %s. "+unknownNames+"It would then be filed and paid for again. %s", f, advice)
	case lifecycle.WantsWhatMayBeGivenUp:
		explained = problem.New("", "Removed name may be wanted", "One portfolio may give up %s, since not all of its arguments are known yet. "+unknownNames+applyFirst+
			"Or apply without saving the plan, or set max_withdrawals = 0 in each such portfolio.", f)
	case lifecycle.ChangesIntoUnseen:
		explained = problem.New("", "Registrant may already have an application", "One resource has %s. Another has an application for that name too, and its registrant is not known until apply. "+
			"The apply would not be sure to notice if the two became the same. "+applyFirst+"If the journal was new, it is enough to plan again.", f)
	default:
		explained = problem.New("", "May be filed already", "One resource has, adopts or releases %s. "+unknownNames+
			"The apply of a saved plan would not be sure to notice. "+applyFirst+"Or apply without saving the plan. If the journal was new, it is enough to plan again.", f)
	}
	return explained.WithSeverity(problem.Fatal)
}

func explainUnrecorded(f Filing) problem.Problem {
	return problem.New("", "May be filed already", "The state has %s, and a resource may ask for the same name, phase and registrant without finding it in its journal. "+
		"If the resource was renamed, add a moved block. To hand the application over, import it, or in a portfolio adopt it. "+
		"If the journal was new, plan again. If a value is not known yet, apply what it depends on first, with -target.", f).WithSeverity(problem.Fatal)
}

func explainNoBoard(err error) problem.Problem {
	return problem.New("", "Cannot write to the temporary folder", "The plan is refused, because it cannot be held against those of other provider configurations: %v. "+
		"Make room there, or set TMPDIR (TMP on Windows) to another folder.", err).WithSeverity(problem.Fatal)
}

func explainImportOfHeld(f Filing) problem.Problem {
	return warning("Imported filing may be in another resource", "The journal already has %s, from another resource or from an earlier plan of this import. If another resource still has it, release it there. %s", f, adviceLetGo)
}
