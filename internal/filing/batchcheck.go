package filing

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// answer is what a check says of one name, or why it says nothing.
type answer[T any] struct {
	value T
	err   error
}

var errNoAnswer = errors.New("the registry's reply leaves the name out")

// batchCheck asks one question about many names, in commands of a size that the registry takes.
type batchCheck[T any] struct {
	engine *Engine
	extend func(names []string) []xmltree.Element
	read   func(*eppclient.Response) (map[string]T, error)

	mu      sync.Mutex
	answers map[string]answer[T]
	failure error
}

// run has an answer for each name, unless the registry cannot be reached.
func (c *batchCheck[T]) run(ctx context.Context, names []string) (map[string]answer[T], error) {
	names = slices.Compact(slices.Sorted(slices.Values(names)))
	c.answers = make(map[string]answer[T], len(names))

	// The first command goes alone, to learn the size and whether the question is taken at all.
	first := names[:min(len(names), c.size())]
	if refusal := c.ask(ctx, first); refusal != nil {
		if len(first) > 1 && c.refusesEveryName(ctx, first) {
			c.store(names, nil, c.answers[first[0]].err)
			return c.answers, c.failure
		}
		c.halve(ctx, first)
	}
	chunks := slices.Collect(slices.Chunk(names[len(first):], c.size()))
	c.engine.forEach(ctx, len(chunks), func(ctx context.Context, i int) error {
		c.askInParts(ctx, chunks[i], len(chunks[i]))
		c.mu.Lock()
		defer c.mu.Unlock()
		return c.failure
	})
	return c.answers, c.failure
}

func (c *batchCheck[T]) size() int { return int(c.engine.checkSize.Load()) }

// ask sends one command, and returns a failure that one of the names may have caused.
func (c *batchCheck[T]) ask(ctx context.Context, names []string) error {
	if len(names) == 0 {
		return nil
	}
	response, err := c.engine.query(ctx, eppclient.CheckDomains(names).With(c.extend(names)...))
	switch {
	case err == nil:
		values, err := c.read(response)
		c.store(names, values, err)
		return err
	case eppclient.Refused(err):
		c.store(names, nil, err)
		return err
	case eppclient.CodeOf(err) == eppclient.CodeCommandFailed:
		c.store(names, nil, err)
	default:
		c.mu.Lock()
		defer c.mu.Unlock()
		if c.failure == nil {
			c.failure = err
		}
	}
	return nil
}

func (c *batchCheck[T]) store(names []string, values map[string]T, err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, name := range names {
		value, ok := values[name]
		if ok || err != nil {
			c.answers[name] = answer[T]{value, err}
		} else {
			c.answers[name] = answer[T]{err: errNoAnswer}
		}
	}
}

// refusesEveryName tells a refused question from a refused size or name, which have the same codes.
func (c *batchCheck[T]) refusesEveryName(ctx context.Context, names []string) bool {
	for _, i := range slices.Compact([]int{0, len(names) / 2, len(names) - 1}) {
		if c.ask(ctx, names[i:i+1]) == nil {
			return false
		}
	}
	return true
}

// halve splits a refused command until the names at fault stand alone. If both
// halves are taken it was the size, and later commands keep to the smaller one.
func (c *batchCheck[T]) halve(ctx context.Context, names []string) {
	if len(names) == 1 {
		return
	}
	half := (len(names) + 1) / 2
	if c.askInParts(ctx, names, half) && half < c.size() {
		c.engine.checkSize.Store(int64(half))
	}
}

// askInParts reports whether every part was taken. The size may be learnt meanwhile.
func (c *batchCheck[T]) askInParts(ctx context.Context, names []string, most int) bool {
	allTaken := true
	for len(names) > 0 {
		part := names[:min(len(names), most, c.size())]
		if names = names[len(part):]; c.ask(ctx, part) != nil {
			allTaken = false
			c.halve(ctx, part)
		}
	}
	return allTaken
}
