package filing

import (
	"context"
	"errors"
	"fmt"

	"golang.org/x/sync/errgroup"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
)

// outageError is a failure to reach the registry at all, as opposed to its answer about one name.
type outageError struct{ error }

func (e outageError) Unwrap() error { return e.error }

func asOutage(err error) error {
	if err != nil && eppclient.CodeOf(err) == 0 {
		return outageError{err}
	}
	return err
}

func (e *Engine) greeting(ctx context.Context) (eppclient.Greeting, error) {
	greeting, err := e.client.Greeting(ctx)
	return greeting, asOutage(err)
}

func (e *Engine) query(ctx context.Context, command eppclient.Command) (*eppclient.Response, error) {
	response, err := e.client.Query(ctx, command)
	return response, asOutage(err)
}

var errLookAgain = errors.New("it is not known whether the registry carried the command out")

// transform sends an update or a delete from within settle.
func (e *Engine) transform(ctx context.Context, command eppclient.Command) error {
	_, err := e.client.Transform(ctx, command)
	if eppclient.OutcomeUnknown(err) {
		return fmt.Errorf("%w: %w", errLookAgain, err)
	}
	return err
}

// settle repeats step while it loses a reply. Since step reads before it
// writes, what the registry did carry out is not sent again.
func settle(ctx context.Context, step func() error) error {
	return eppclient.Retry(ctx, func(err error) bool { return errors.Is(err, errLookAgain) }, step)
}

// forEach runs do for 0 to count-1, as many at a time as the sessions carry. After
// an outage the remaining calls get an ended context, so they fail at once.
func (e *Engine) forEach(ctx context.Context, count int, do func(ctx context.Context, i int) error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	var group errgroup.Group
	group.SetLimit(e.client.Capacity())
	for i := range count {
		group.Go(func() error {
			if outage, ok := errors.AsType[outageError](do(ctx, i)); ok {
				cancel(errors.New(outage.Error()))
			}
			return nil
		})
	}
	_ = group.Wait()
}

func notFound(err error) bool { return eppclient.CodeOf(err) == eppclient.CodeObjectDoesNotExist }

// forbidden is how a registry answers for an object that another registrar sponsors.
func forbidden(err error) bool {
	code := eppclient.CodeOf(err)
	return code == eppclient.CodeAuthorizationError || code == eppclient.CodeInvalidAuthInfo
}

func sponsoredBy(object eppclient.Object) error {
	return fmt.Errorf("its sponsor is %q (if that is this account, set sponsor_id in the provider block)", object.Sponsor)
}
