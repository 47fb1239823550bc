package filing

import (
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// memory is what one resource's operation tells the others of the same run. Nothing in it outlives the process.
type memory struct {
	mu sync.Mutex
	// readings are those that a plan can go by, since it has just made them.
	readings map[holding]reading
	// replaced has, by name, the filing that a replacement removed with no proof that it was over.
	replaced map[string]Filing
	// succeeded has the IDs of the filings that a create of this run has left behind.
	succeeded map[string]bool
	// glimpsed has, by name, the filings that a state is known to have and that no operation has been given.
	glimpsed map[string][]Filing
	sponsors []string
	// hasFiled is set once this process has been given orders, which only an apply does.
	hasFiled atomic.Bool
}

// holding tells two resources' copies of one filing apart.
type holding struct {
	id      string
	takenAt time.Time
}

func holdingOf(f Filing) holding { return holding{id: f.ID, takenAt: f.TakenAt.UTC()} }

func (m *memory) keepReading(r reading) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.readings == nil {
		m.readings = map[holding]reading{}
	}
	m.readings[holdingOf(r.Filing)] = r
}

func (m *memory) readingOf(f Filing) (reading, bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	r, ok := m.readings[holdingOf(f)]
	return r, ok
}

func (m *memory) keepReplaced(f Filing) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.replaced == nil {
		m.replaced = map[string]Filing{}
	}
	m.replaced[f.Name] = f
}

func (m *memory) replacedFiling(name string) (Filing, bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	f, ok := m.replaced[name]
	return f, ok
}

func (m *memory) keepSucceeded(id string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.succeeded == nil {
		m.succeeded = map[string]bool{}
	}
	m.succeeded[id] = true
}

func (m *memory) hasSucceeded(id string) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.succeeded[id]
}

func (m *memory) keepGlimpse(f Filing) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.glimpsed == nil {
		m.glimpsed = map[string][]Filing{}
	}
	m.glimpsed[f.Name] = append(m.glimpsed[f.Name], f)
}

func (m *memory) dropGlimpse(f Filing) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if glimpses, ok := m.glimpsed[f.Name]; ok {
		m.glimpsed[f.Name] = slices.DeleteFunc(glimpses, func(glimpse Filing) bool { return glimpse.IsSame(f.Filing) })
	}
}

func (m *memory) glimpsesOf(name string) []Filing {
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.Clone(m.glimpsed[name])
}

func (m *memory) allGlimpses() []Filing {
	m.mu.Lock()
	defer m.mu.Unlock()
	var all []Filing
	for _, name := range slices.Sorted(maps.Keys(m.glimpsed)) {
		all = append(all, m.glimpsed[name]...)
	}
	return all
}

// learnSponsor adds an ID, unless it is empty, and returns all that are known.
func (m *memory) learnSponsor(sponsor string) []string {
	m.mu.Lock()
	defer m.mu.Unlock()
	if sponsor != "" && !slices.Contains(m.sponsors, sponsor) {
		m.sponsors = append(m.sponsors, sponsor)
	}
	return slices.Clone(m.sponsors)
}
