package filing

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
)

const (
	pendingCreate = "pendingCreate"
	pendingDelete = "pendingDelete"
)

// observer puts the life cycle's questions about one name to the registry. It
// translates the replies and draws no conclusion from them.
type observer struct {
	account      *registry.Account
	name         string
	dialect      string
	includeMarks bool
	lacksID      bool

	observed lifecycle.Observations
	// replies and messages have what the answers leave out: registration data and the registry's own words.
	replies  map[lifecycle.Question]reply
	messages []reply
	problems problem.List
}

// reply is an info reply or a poll message.
type reply struct {
	// domain is nil in a message that has none.
	domain      *eppclient.Domain
	application launch.Application
}

// observe fails only in an outage.
func (o *observer) observe(ctx context.Context, question lifecycle.Question) error {
	var answer lifecycle.Answer
	var err error
	switch question.Topic {
	case lifecycle.AboutApplication:
		answer.Object, err = o.applicationInfo(ctx, question)
	case lifecycle.AboutDomain:
		answer.Object, err = o.domainInfo(ctx, question)
	case lifecycle.AboutAvailability:
		answer.Available, err = o.isAvailable(ctx)
	case lifecycle.AboutNobodysName:
		_, err = o.account.Query(ctx, eppclient.DomainInfo(registry.NobodysName(o.name)))
	case lifecycle.AboutMessages:
		answer.Messages = o.readMessages(ctx)
	}
	if registry.IsOutage(err) {
		return err
	}
	answer.Reply = replyOf(question, err)
	if err != nil {
		answer.Cause = err.Error()
	}
	o.observed[question] = answer
	return nil
}

func replyOf(question lifecycle.Question, err error) lifecycle.Reply {
	switch code := eppclient.CodeOf(err); {
	case err == nil:
		return lifecycle.Answered
	case code == eppclient.CodeObjectDoesNotExist:
		return lifecycle.NotFound
	case code == eppclient.CodeAuthorizationError, code == eppclient.CodeInvalidAuthInfo:
		return lifecycle.Forbidden
	case code == eppclient.CodeParameterMissing && question.Topic == lifecycle.AboutApplication && question.ApplicationID == "":
		return lifecycle.NeedsID
	}
	return lifecycle.Unusable
}

func (o *observer) applicationInfo(ctx context.Context, question lifecycle.Question) (lifecycle.Object, error) {
	dialect, err := o.account.Dialect(ctx, o.dialect)
	if err != nil {
		return lifecycle.Object{}, err
	}
	o.dialect = dialect.Name()
	ref := launch.Ref{Phase: launch.Phase(question.Phase), ApplicationID: question.ApplicationID}
	extension, err := dialect.Info(ref, o.includeMarks)
	if err != nil {
		return lifecycle.Object{}, err
	}
	domain, response, err := o.info(ctx, eppclient.DomainInfo(o.name).With(extension...))
	if err != nil {
		return lifecycle.Object{}, err
	}
	application, ok := dialect.Application(response)
	if !ok {
		return lifecycle.Object{}, response.Unreadable(errors.New("it does not speak of an application"))
	}
	if len(application.Statuses) == 0 {
		application.Statuses = launchStatusesAmong(domain.Statuses)
	}
	o.replies[question] = reply{domain: domain, application: application}
	return o.replies[question].object(), nil
}

func (o *observer) domainInfo(ctx context.Context, question lifecycle.Question) (lifecycle.Object, error) {
	domain, response, err := o.info(ctx, eppclient.DomainInfo(o.name))
	if err != nil {
		return lifecycle.Object{}, err
	}
	shown := reply{domain: domain}
	if dialect, ok := launch.ByName(o.dialect); ok {
		// Some registries name the application that the domain came from.
		origin, _ := dialect.Application(response)
		shown.application.Ref = origin.Ref
	}
	o.replies[question] = shown
	return shown.object(), nil
}

func (o *observer) info(ctx context.Context, command eppclient.Command) (*eppclient.Domain, *eppclient.Response, error) {
	response, err := o.account.QueryAbout(ctx, o.name, command)
	if err != nil {
		return nil, nil, err
	}
	domain, err := response.Domain()
	if err == nil && domain.Name != o.name {
		err = response.Unreadable(fmt.Errorf("it is about %s", domain.Name))
	}
	return domain, response, err
}

func (o *observer) isAvailable(ctx context.Context) (bool, error) {
	answers, err := o.account.CheckAvailability(ctx, []string{o.name}, nil)
	if err != nil {
		return false, err
	}
	return answers[o.name].Value.Available, answers[o.name].Err
}

// readMessages only warns of a failure: the queue is one source of proof among several.
func (o *observer) readMessages(ctx context.Context) []lifecycle.Message {
	dialect, ok := launch.ByName(o.dialect)
	if !ok {
		return nil
	}
	news, err := o.account.Messages(ctx)
	if err != nil {
		o.problems.Warn("", "Poll queue not read", "The poll queue may have news of %s, and cannot be read: %v.", o.name, err)
	}
	queued := slices.Concat(news.ByName[o.name], news.Nameless)
	if o.lacksID {
		// Prose proves nothing, and serves only to guess an ID.
		queued = append(queued, news.Prose...)
	}
	var messages []lifecycle.Message
	for _, message := range queued {
		domain, _ := message.Response.Domain()
		if domain != nil && domain.Name != o.name {
			continue
		}
		application, hasLaunchData := dialect.Application(message.Response)
		shown := reply{application: application}
		if hasLaunchData {
			shown.domain = domain
		}
		o.messages = append(o.messages, shown)
		messages = append(messages, translateMessage(message, shown, hasLaunchData))
	}
	return messages
}

func translateMessage(message eppclient.Message, shown reply, hasLaunchData bool) lifecycle.Message {
	translated := lifecycle.Message{Object: shown.object()}
	if !hasLaunchData {
		translated.GuessedIDs = idsInText(message.Text)
	}
	if decision := message.Decision; decision != nil {
		translated.ClientTransactionID = decision.ClientTransactionID
		translated.ServerTransactionID = decision.ServerTransactionID
		translated.Approved = decision.Approved
	}
	return translated
}

func (r reply) object() lifecycle.Object {
	object := lifecycle.Object{
		ApplicationID: r.application.ApplicationID,
		Phase:         lifecycle.Phase(r.application.Phase),
		Status:        statusOf(r.application.Statuses),
	}
	if domain := r.domain; domain != nil {
		object.ROID, object.Sponsor, object.Registrant = domain.ROID, domain.Sponsor, domain.Registrant
		object.CreatedAt, object.DateSlack = domain.CreatedAt, domain.CreatedAtSlack
		object.TransferredAt = domain.TransferredAt
		object.PendingCreate, object.PendingDelete = domain.Has(pendingCreate), domain.Has(pendingDelete)
	}
	return object
}

// statusOf puts a dialect's words into those of RFC 8334.
func statusOf(statuses []launch.RegistryStatus) lifecycle.Status {
	if len(statuses) == 0 {
		return ""
	}
	return lifecycle.Status(launch.Summarize(statuses))
}

// launchStatusesAmong serves registries that put the launch status among the domain's.
func launchStatusesAmong(domainStatuses []string) []launch.RegistryStatus {
	var statuses []launch.RegistryStatus
	for _, value := range domainStatuses {
		if status := (launch.RegistryStatus{Value: value}); launch.Summarize([]launch.RegistryStatus{status}) != launch.Custom {
			statuses = append(statuses, status)
		}
	}
	return statuses
}

var (
	idLike      = regexp.MustCompile(`[\pL\pN_/.:-]*\pN[\pL\pN_/.:-]*`)
	aboutLaunch = regexp.MustCompile(`(?i)application`)
)

const maxIDsInText = 4

// idsInText serves registries that write only prose. These are guesses, and each is checked at the registry.
func idsInText(text string) []string {
	if !aboutLaunch.MatchString(text) {
		return nil
	}
	ids := idLike.FindAllString(text, maxIDsInText)
	for i, id := range ids {
		ids[i] = strings.Trim(id, ".:")
	}
	return ids
}
