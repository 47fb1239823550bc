package filing

import (
	"slices"
	"sync"
	"time"
)

// memory is what one resource's operation tells the others of the same run. Nothing in it outlives the process.
type memory struct {
	mu sync.Mutex
	// readings are those that a plan can go by, since it has just made them.
	readings map[holding]reading
	// replaced has, by name, the filing that a replacement removed with no proof that it was over.
	replaced map[string]Filing
	sponsors []string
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

// learnSponsor adds an ID, unless it is empty, and returns all that are known.
func (m *memory) learnSponsor(sponsor string) []string {
	m.mu.Lock()
	defer m.mu.Unlock()
	if sponsor != "" && !slices.Contains(m.sponsors, sponsor) {
		m.sponsors = append(m.sponsors, sponsor)
	}
	return slices.Clone(m.sponsors)
}
