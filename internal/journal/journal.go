// Package journal is the write-ahead record of filings: a create is stored here, in a folder or
// in PostgreSQL, before it is sent. Several processes can share a journal. Each write keeps
// the others out and first reads what they wrote, so two cannot claim one filing.
package journal

import (
	"errors"
	"maps"
	"slices"
	"sync"
)

// store is where a journal is kept. Journal calls it from one goroutine at a time.
type store interface {
	// read returns all entries. With isExact false they may be a moment old.
	read(isExact bool) (*index, error)
	// write keeps other processes out, and durably adds what decide makes of all entries.
	write(decide func(*index) []Entry, hasClaim bool) error
	// checkClaims says why a claim would fail, as far as that can be told beforehand.
	checkClaims() error
	isRunning(run string) bool
	saveMessage(message) error
	messages() ([]message, error)
	// endRun lets other processes take this one for ended. Late outcomes can still be written.
	endRun()
}

// Journal holds the filings of one account at one registry. It is safe for concurrent use.
type Journal struct {
	run   string
	place string

	queueMu    sync.Mutex
	queue      []*update
	committing bool

	storeMu sync.Mutex
	store   store
}

// Run identifies this process in entries.
func (j *Journal) Run() string { return j.run }

// Place is the same in two processes of one working directory only if they have the same journal.
func (j *Journal) Place() string { return j.place }

// Running reports whether the process that an entry names is this one or may still be alive.
func (j *Journal) Running(run string) bool {
	if run == "" || run == j.run {
		return run != ""
	}
	j.storeMu.Lock()
	defer j.storeMu.Unlock()
	return j.store.isRunning(run)
}

// Close ends this process's run. All entries are stored already.
func (j *Journal) Close() {
	j.storeMu.Lock()
	defer j.storeMu.Unlock()
	j.store.endRun()
}

// Entries returns the entries for each name, oldest first. The caller must not change them.
func (j *Journal) Entries(names ...string) (map[string][]Entry, error) {
	j.storeMu.Lock()
	defer j.storeMu.Unlock()
	known, err := j.store.read(false)
	if err != nil {
		return nil, err
	}
	entries := make(map[string][]Entry, len(names))
	for _, name := range names {
		entries[name] = known.byName[name]
	}
	return entries, nil
}

// All is Entries for every name that has any.
func (j *Journal) All() (map[string][]Entry, error) {
	j.storeMu.Lock()
	defer j.storeMu.Unlock()
	known, err := j.store.read(true)
	if err != nil {
		return nil, err
	}
	return maps.Clone(known.byName), nil
}

// CheckClaims says why a claim would fail, so that a run need not wait for an opening to find out.
func (j *Journal) CheckClaims() error {
	j.storeMu.Lock()
	defer j.storeMu.Unlock()
	return j.store.checkClaims()
}

// Change decides what to write for one name.
type Change struct {
	Name string
	// Decide gets the name's entries and returns those to add or replace. No other
	// process writes in between. It may be called again, and the last call counts.
	Decide func(current []Entry) []Entry
	// IsClaim is set where it makes this run a filing's maker or holder, which only a run that others see alive may be.
	IsClaim bool

	// isCopy leaves out what the journal has dropped as not filed.
	isCopy bool
}

func isClaim(change Change) bool { return change.IsClaim }

type update struct {
	changes []Change
	done    chan error
}

// Update returns once the changes are stored. Calls that come while a write is
// under way share the next one (group commit). If nothing changes, nothing is written.
func (j *Journal) Update(changes ...Change) error {
	queued := &update{changes: changes, done: make(chan error, 1)}
	j.queueMu.Lock()
	j.queue = append(j.queue, queued)
	if !j.committing {
		j.committing = true
		go j.commitQueued()
	}
	j.queueMu.Unlock()
	return <-queued.done
}

func (j *Journal) commitQueued() {
	for {
		j.queueMu.Lock()
		group := j.queue
		j.queue, j.committing = nil, len(group) > 0
		j.queueMu.Unlock()
		if len(group) == 0 {
			return
		}
		err := j.commit(group)
		if errors.Is(err, errRunLost) {
			group = j.commitWithoutClaims(group)
		}
		for _, queued := range group {
			queued.done <- err
		}
	}
}

// commitWithoutClaims saves the outcomes of a run that can make no more claims. It returns the updates that are left.
func (j *Journal) commitWithoutClaims(group []*update) (claims []*update) {
	var others []*update
	for _, queued := range group {
		if slices.ContainsFunc(queued.changes, isClaim) {
			claims = append(claims, queued)
		} else {
			others = append(others, queued)
		}
	}
	if len(others) > 0 {
		err := j.commit(others)
		for _, queued := range others {
			queued.done <- err
		}
	}
	return claims
}

func (j *Journal) commit(group []*update) error {
	var changes []Change
	for _, queued := range group {
		changes = append(changes, queued.changes...)
	}
	j.storeMu.Lock()
	defer j.storeMu.Unlock()
	known, err := j.store.read(true)
	if err != nil {
		return err
	}
	entries, seen := known.decide(changes), known.version
	if len(entries) == 0 {
		return nil
	}
	return j.store.write(func(now *index) []Entry {
		if now == known && now.version == seen {
			return entries
		}
		return now.decide(changes)
	}, slices.ContainsFunc(changes, isClaim))
}
