package registry

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// Answer is what a check says of one name, or why it says nothing.
type Answer[T any] struct {
	Value T
	Err   error
}

var errNoAnswer = errors.New("the registry's reply leaves the name out")

// batchCheck asks one question about many names, in commands of a size that the registry takes.
type batchCheck[T any] struct {
	account *Account
	extend  func(names []string) []xmltree.Element
	read    func(*eppclient.Response) (map[string]T, error)

	mu      sync.Mutex
	answers map[string]Answer[T]
	outage  error
}

// run has an answer for each name, unless the registry cannot be reached.
func (c *batchCheck[T]) run(ctx context.Context, names []string) (map[string]Answer[T], error) {
	c.answers = make(map[string]Answer[T], len(names))
	// A registry may take a question for one of its zones and not for another.
	byZone := map[string][]string{}
	for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
		byZone[ZoneOf(name)] = append(byZone[ZoneOf(name)], name)
	}
	for _, zone := range slices.Sorted(maps.Keys(byZone)) {
		c.runInZone(ctx, byZone[zone])
	}
	return c.answers, c.outage
}

func (c *batchCheck[T]) runInZone(ctx context.Context, names []string) {
	// The first command goes alone, to learn the size and whether the question is taken at all.
	first := names[:min(len(names), c.size())]
	if c.ask(ctx, first) != nil && len(names) > 1 {
		if refusal := c.refusalOfEveryName(ctx, first); refusal != nil {
			c.store(names, nil, refusal)
			return
		}
		c.halve(ctx, first)
	}
	chunks := slices.Collect(slices.Chunk(names[len(first):], c.size()))
	c.account.ForEach(ctx, len(chunks), func(ctx context.Context, i int) error {
		c.askInParts(ctx, chunks[i], len(chunks[i]))
		return c.failure()
	})
}

func (c *batchCheck[T]) size() int { return int(c.account.checkSize.Load()) }

func (c *batchCheck[T]) failure() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.outage
}

// ask sends one command and keeps its answers. It returns a failure that one of the names may have caused.
func (c *batchCheck[T]) ask(ctx context.Context, names []string) error {
	values, err := c.send(ctx, names)
	c.store(names, values, err)
	if IsOutage(err) {
		return nil
	}
	return err
}

func (c *batchCheck[T]) send(ctx context.Context, names []string) (map[string]T, error) {
	if err := c.failure(); err != nil {
		return nil, err
	}
	response, err := c.account.QueryAbout(ctx, names[0], eppclient.CheckDomains(names).With(c.extend(names)...))
	if IsOutage(err) {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.outage = err
	}
	if err != nil {
		return nil, err
	}
	return c.read(response)
}

func (c *batchCheck[T]) store(names []string, values map[string]T, err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, name := range names {
		value, ok := values[name]
		if ok || err != nil {
			c.answers[name] = Answer[T]{value, err}
		} else {
			c.answers[name] = Answer[T]{Err: errNoAnswer}
		}
	}
}

// refusalOfEveryName tells a refused question from a refused size or name, which
// have the same codes. No sample of the user's names can, since all of those may be at fault.
func (c *batchCheck[T]) refusalOfEveryName(ctx context.Context, names []string) error {
	if c.ask(ctx, names[:1]) == nil {
		return nil
	}
	_, err := c.send(ctx, []string{NobodysName(names[0])})
	return err
}

// halve splits a refused command until the names at fault stand alone. If both
// halves are taken it was the size, and later commands keep to the smaller one.
func (c *batchCheck[T]) halve(ctx context.Context, names []string) {
	if len(names) == 1 {
		return
	}
	half := (len(names) + 1) / 2
	if c.askInParts(ctx, names, half) && half < c.size() {
		c.account.checkSize.Store(int64(half))
	}
}

// askInParts reports whether every part was taken. The size may be learnt meanwhile.
func (c *batchCheck[T]) askInParts(ctx context.Context, names []string, most int) bool {
	allTaken := true
	for len(names) > 0 {
		part := names[:min(len(names), most, c.size())]
		names = names[len(part):]
		if c.ask(ctx, part) != nil {
			allTaken = false
			c.halve(ctx, part)
		}
	}
	return allTaken
}
