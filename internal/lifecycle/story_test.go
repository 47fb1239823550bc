package lifecycle_test

import (
	"testing"
	"time"

	. "github.com/launchphase/terraform-provider-epp/internal/lifecycle" //nolint:revive // The stories read better without the prefix.
)

// The words in which the stories are told. Our account is "acme", our customer is
// "owner", and the application that we filed for acme.example at noon is APP-1.

var (
	noon     = time.Date(2027, 3, 1, 12, 0, 0, 0, time.UTC)
	nextWeek = noon.AddDate(0, 0, 7)
	lastYear = noon.AddDate(-1, 0, 0)
	landrush = Phase{Value: "landrush"}
)

// story is a filing, and what the registry will answer about its name.
type story struct {
	t *testing.T
	Case
	verdict Verdict
	asked   []Topic

	application, domain, check, nobodysName Answer
	// anyApplication answers an info with no ID.
	anyApplication Answer
	messages       []Message
}

// sent starts with a create that has had no reply, at a registry that has nothing.
func sent(t *testing.T, kind Kind) *story {
	f := Filing{ID: "TF-1", Name: "acme.example", Kind: kind, Registrant: "owner", SentAt: noon}
	if kind == Application {
		f.Phase, f.RegistryPhase = landrush, landrush
	} else {
		f.Plain = true
	}
	return &story{
		t: t, Case: Case{Filing: f, LoginID: "acme", SendingTime: time.Minute},
		application: notFound, domain: notFound, nobodysName: notFound, check: free, anyApplication: refused,
	}
}

// accepted starts with an application that has its ID, and has not been read.
func accepted(t *testing.T) *story {
	s := sent(t, Application)
	s.Filing = s.Filing.Accept("SV-1", Object{ApplicationID: "APP-1", CreatedAt: noon})
	return s
}

// applied starts with an application that has been read back.
func applied(t *testing.T) *story {
	t.Helper()
	s := accepted(t)
	s.application = application(StatusPendingValidation)
	s.readBack().is(Undecided)
	return s
}

// registered starts with a plain registration that has been read back, as the domain D1.
func registered(t *testing.T) *story {
	t.Helper()
	s := sent(t, Registration)
	s.Filing = s.Filing.Accept("SV-1", Object{CreatedAt: noon})
	s.domain = createdAt(ourDomain, noon)
	s.readBack().is(Registered)
	return s
}

var (
	notFound  = Answer{Reply: NotFound, Cause: "2303"}
	forbidden = Answer{Reply: Forbidden, Cause: "2201"}
	refused   = Answer{Reply: Unusable, Cause: "2306"}
	free      = Answer{Reply: Answered, Available: true}
	taken     = Answer{Reply: Answered}
)

func application(status Status) Answer {
	return Answer{Reply: Answered, Object: Object{
		ROID: "A1", Sponsor: "acme", Registrant: "owner", CreatedAt: noon, ApplicationID: "APP-1", Phase: landrush, Status: status,
	}}
}

func domain(roid, sponsor, registrant string) Answer {
	return Answer{Reply: Answered, Object: Object{ROID: roid, Sponsor: sponsor, Registrant: registrant, CreatedAt: nextWeek}}
}

var (
	ourDomain    = domain("D1", "acme", "owner")
	rivalsDomain = domain("D2", "rival", "")
	// otherCustomers is a domain of our own account.
	otherCustomers = domain("D2", "acme", "other")
)

func with(answer Answer, change func(*Object)) Answer {
	change(&answer.Object)
	return answer
}

func createdAt(answer Answer, at time.Time) Answer {
	return with(answer, func(o *Object) { o.CreatedAt = at })
}

func pending(answer Answer) Answer { return with(answer, func(o *Object) { o.PendingCreate = true }) }

func withoutID(answer Answer) Answer { return with(answer, func(o *Object) { o.ApplicationID = "" }) }

func sponsoredBy(answer Answer, sponsor string) Answer {
	return with(answer, func(o *Object) { o.Sponsor = sponsor })
}

func (s *story) answer(question Question) Answer {
	switch question.Topic {
	case AboutApplication:
		if question.ApplicationID == "" {
			return s.anyApplication
		}
		return s.application
	case AboutDomain:
		return s.domain
	case AboutAvailability:
		return s.check
	case AboutNobodysName:
		return s.nobodysName
	case AboutMessages:
	}
	return Answer{Reply: Answered, Messages: s.messages}
}

// refresh reads the filing, and keeps it as the verdict leaves it.
func (s *story) refresh() *story {
	s.t.Helper()
	observed := Observations{}
	s.asked = nil
	verdict, question := Read(s.Case, observed)
	for question != nil {
		if _, twice := observed[*question]; twice {
			s.t.Fatalf("%+v was asked twice", *question)
		}
		s.asked = append(s.asked, question.Topic)
		observed[*question] = s.answer(*question)
		verdict, question = Read(s.Case, observed)
	}
	s.verdict, s.Filing = verdict, verdict.Filing
	return s
}

func (s *story) readBack() *story {
	s.t.Helper()
	s.Occasion = ReadBack
	s.refresh()
	s.Occasion = Routine
	return s
}

func (s *story) is(want State) *story {
	s.t.Helper()
	if s.Filing.State != want {
		s.t.Fatalf("the filing is %s on grounds %d, want %s", s.Filing.State, s.verdict.Grounds, want)
	}
	return s
}

func (s *story) because(want Grounds) *story {
	s.t.Helper()
	if s.verdict.Grounds != want {
		s.t.Fatalf("the grounds are %d, want %d", s.verdict.Grounds, want)
	}
	return s
}

func (s *story) shows(want Status) *story {
	s.t.Helper()
	if got := s.Filing.Status(); got != want {
		s.t.Fatalf("the status is %s, want %s", got, want)
	}
	return s
}

func want[T comparable](t *testing.T, what string, got, wanted T) {
	t.Helper()
	if got != wanted {
		t.Fatalf("%s: got %+v, want %+v", what, got, wanted)
	}
}

var (
	prevent    = Removal{Policy: PolicyPrevent}
	deleting   = Removal{Policy: PolicyDelete}
	abandoning = Removal{Policy: PolicyAbandon}
)

func replacing(removal Removal) Removal {
	removal.Replacement = &Replacement{NewPolicy: removal.Policy}
	return removal
}

// removalWould plans on the last reading.
func (s *story) removalWould(removal Removal, action Action) {
	s.t.Helper()
	want(s.t, "the removal", removal.Plan(s.verdict), Decision{Action: action})
}

func (s *story) removalIsRefused(removal Removal, obstacle Obstacle) {
	s.t.Helper()
	want(s.t, "the removal", removal.Plan(s.verdict), Decision{Action: Refuse, Obstacle: obstacle})
}

// isLeftAlone wants neither an update nor a deletion to follow.
func (s *story) isLeftAlone() {
	s.t.Helper()
	want(s.t, "an update is sent", BeforeUpdate(s.verdict).Sends(), false)
	action := deleting.Plan(s.verdict).Action
	want(s.t, "a deletion is sent", action == Delete || action == Withdraw, false)
}
