package registry

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

// Outage is the loss of the whole registry, or the end of the run, as opposed to trouble with one name.
type Outage struct{ Cause error }

func (o Outage) Error() string { return o.Cause.Error() }
func (o Outage) Unwrap() error { return o.Cause }

// IsOutage reports whether err is an Outage.
func IsOutage(err error) bool {
	_, ok := errors.AsType[Outage](err)
	return ok
}

// NoSession is the problem of an outage that came before anything was sent.
func NoSession(err error) problem.Problem {
	return problem.New("", "No session with the registry", "Nothing was sent: %v.", err).WithSeverity(problem.Fatal)
}

// NobodysName returns a name beside the given one that nobody has. What the
// registry says of it is what it says of any name, which gives other answers a meaning.
func NobodysName(beside string) string {
	return "probe-" + strings.ToLower(rand.Text()[:20]) + "." + ZoneOf(beside)
}

// ZoneOf returns all but the first label of a name.
func ZoneOf(name string) string {
	_, zone, _ := strings.Cut(name, ".")
	return zone
}

// Query sends a command that only reads.
func (a *Account) Query(ctx context.Context, command eppclient.Command) (*eppclient.Response, error) {
	response, err := a.Client.Query(ctx, command)
	if eppclient.NotSent(err) || err != nil && ctx.Err() != nil {
		return nil, Outage{err}
	}
	return response, err
}

// QueryAbout is Query for a command about one of many names. Where no reply comes,
// another question tells whether that is this command's trouble or the whole registry's.
func (a *Account) QueryAbout(ctx context.Context, name string, command eppclient.Command) (*eppclient.Response, error) {
	response, err := a.Query(ctx, command)
	if !isSilence(err) || IsOutage(err) {
		return response, err
	}
	if _, probeErr := a.Query(ctx, eppclient.DomainInfo(NobodysName(name))); isSilence(probeErr) {
		return nil, Outage{err}
	}
	return nil, err
}

func isSilence(err error) bool {
	return err != nil && eppclient.CodeOf(err) == 0 && !errors.Is(err, eppclient.ErrNoResultCode)
}

// ErrReadAgain is an update or a delete whose outcome only a reading can tell.
var ErrReadAgain = errors.New("it is not known whether the registry carried the command out")

// Transform sends an update or a delete from within Settle.
func (a *Account) Transform(ctx context.Context, command eppclient.Command) (*eppclient.Response, error) {
	response, err := a.Client.Transform(ctx, command)
	if eppclient.OutcomeUnknown(err) {
		return nil, fmt.Errorf("%w: %w", ErrReadAgain, err)
	}
	return response, err
}

// Settle repeats step while it loses a reply. Since step reads before it
// writes, what the registry did carry out is not sent again.
func Settle(ctx context.Context, step func() error) error {
	return eppclient.Retry(ctx, func(err error) bool { return errors.Is(err, ErrReadAgain) }, step)
}

// ForEach runs do for 0 to count-1, as many at a time as the sessions carry. After
// an Outage the remaining calls get an ended context, so they fail at once.
func (a *Account) ForEach(ctx context.Context, count int, do func(ctx context.Context, i int) error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	var group errgroup.Group
	group.SetLimit(a.Client.Capacity())
	for i := range count {
		group.Go(func() error {
			if err := do(ctx, i); IsOutage(err) {
				cancel(errors.New(err.Error()))
			}
			return nil
		})
	}
	_ = group.Wait()
}

// IsNotFound reports whether the registry answered 2303.
func IsNotFound(err error) bool { return eppclient.CodeOf(err) == eppclient.CodeObjectDoesNotExist }
