package sandbox

import (
	"math/rand/v2"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

// inReplyOrder returns a check's items in the order in which they are answered.
func inReplyOrder[T any](r *Registry, c *command, items []T) []T {
	if !r.habits.ShuffleChecks {
		return items
	}
	// Sattolo's shuffle leaves no item in its place. The seed makes a run repeatable.
	items = slices.Clone(items)
	random := rand.New(rand.NewPCG(uint64(c.number), 0))
	for i := len(items) - 1; i > 0; i-- {
		j := random.IntN(i)
		items[i], items[j] = items[j], items[i]
	}
	return items
}

// availability answers a check. obstacle says, in at most 32 characters, why a name cannot be created.
func (r *Registry) availability(c *command, obstacle func(name string) string) (wire.Reply, error) {
	ns := objectNamespaces[c.Object]
	data := ns.El("chkData")
	for _, name := range inReplyOrder(r, c, c.Names) {
		reason := obstacle(name)
		data.Add(ns.El("cd", ns.Text(c.Object.key(), name).Flag("avail", reason == ""), ns.Optional("reason", reason)))
	}
	return success(data)
}

const reasonInUse = "In use"
