// Package journal is the write-ahead record of filings: a create is on disk here
// before it is sent. Several processes can share a journal. Each write holds a
// file lock and first reads what the others wrote, so two cannot claim one filing.
package journal

import (
	"bytes"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"sync"
	"time"

	"github.com/gofrs/flock"
)

const lockTimeout = 30 * time.Second

// Journal holds the filings of one account at one registry. It is safe for concurrent use.
type Journal struct {
	path string
	run  string

	queueMu    sync.Mutex
	queue      []*update
	committing bool

	fileMu  sync.Mutex
	file    file
	runLock *flock.Flock
	closed  bool
}

// New returns the journal in dir. Nothing is created there before the first write.
func New(dir, registry, account string) *Journal {
	path := filepath.Join(dir, fileName(account+"@"+registry, registry+"\x00"+account)+".journal")
	return &Journal{path: path, run: rand.Text(), file: file{path: path, header: header{Registry: registry, Account: account}}}
}

var unsafeInFileName = regexp.MustCompile(`[^a-zA-Z0-9@-]+`)

// fileName is readable by its label, and unique by a hash of its key.
func fileName(label, key string) string {
	sum := sha256.Sum256([]byte(key))
	return fmt.Sprintf("%.60s-%x", unsafeInFileName.ReplaceAllString(label, "_"), sum[:6])
}

// Path is the journal's file.
func (j *Journal) Path() string { return j.path }

// Entries returns the entries for each name, oldest first. The caller must not change them.
func (j *Journal) Entries(names ...string) (map[string][]Entry, error) {
	j.fileMu.Lock()
	defer j.fileMu.Unlock()
	if _, err := j.file.catchUp(); err != nil {
		return nil, err
	}
	entries := make(map[string][]Entry, len(names))
	for _, name := range names {
		entries[name] = j.file.byName[name]
	}
	return entries, nil
}

// CopyFrom adds the entries of another journal that this one lacks, as when a registry has moved to another host.
func (j *Journal) CopyFrom(other *Journal) error {
	other.fileMu.Lock()
	defer other.fileMu.Unlock()
	if _, err := other.file.catchUp(); err != nil {
		return err
	}
	var changes []Change
	for name, entries := range other.file.byName {
		changes = append(changes, Change{Name: name, Decide: func(current []Entry) []Entry {
			return slices.DeleteFunc(slices.Clone(entries), func(entry Entry) bool {
				return slices.ContainsFunc(current, func(known Entry) bool { return known.ID == entry.ID })
			})
		}})
	}
	return j.Update(changes...)
}

// Change decides what to write for one name.
type Change struct {
	Name string
	// Decide gets the name's entries and returns those to add or replace. No other
	// process writes in between. It may be called twice, and the last call counts.
	Decide func(current []Entry) []Entry
}

type update struct {
	changes []Change
	done    chan error
}

// Update returns once the changes are on disk. Calls that come while a write is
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
		var changes []Change
		for _, queued := range group {
			changes = append(changes, queued.changes...)
		}
		err := j.commit(changes)
		for _, queued := range group {
			queued.done <- err
		}
	}
}

func (j *Journal) commit(changes []Change) error {
	j.fileMu.Lock()
	defer j.fileMu.Unlock()
	if _, err := j.file.catchUp(); err != nil {
		return err
	}
	entries := j.decide(changes)
	if len(entries) == 0 {
		return nil
	}

	lock, err := j.lock()
	if err != nil {
		return j.unwritable(err)
	}
	defer lock.Close()
	changed, err := j.file.catchUp()
	if err != nil {
		return err
	}
	if changed {
		entries = j.decide(changes)
	}
	if err := j.holdRunLock(); err != nil {
		return j.unwritable(err)
	}
	return j.unwritable(j.file.append(entries))
}

// decide lets each change see the ones before it, and returns the entries that differ from the file's.
func (j *Journal) decide(changes []Change) []Entry {
	var written []Entry
	pending := map[string][]Entry{}
	for _, change := range changes {
		current, ok := pending[change.Name]
		if !ok {
			current = j.file.byName[change.Name]
		}
		for _, entry := range change.Decide(current) {
			if next := withEntry(current, entry); !slices.EqualFunc(current, next, sameEntry) {
				current, written = next, append(written, entry)
			}
		}
		pending[change.Name] = current
	}
	return written
}

// sameEntry reports whether both would be written alike. The commonest cases need no encoding.
func sameEntry(a, b Entry) bool {
	if a.State != b.State || a.Shown != b.Shown || a.Held != b.Held {
		return false
	}
	if reflect.DeepEqual(&a, &b) {
		return true
	}
	recordA, errA := json.Marshal(a)
	recordB, errB := json.Marshal(b)
	return errA == nil && errB == nil && bytes.Equal(recordA, recordB)
}

func (j *Journal) lock() (*flock.Flock, error) {
	if err := prepareDir(filepath.Dir(j.path)); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(context.Background(), lockTimeout)
	defer cancel()
	lock := flock.New(j.path+".lock", flock.SetPermissions(privateFile))
	if _, err := lock.TryLockContext(ctx, time.Millisecond); err != nil {
		return nil, fmt.Errorf("its lock cannot be had, perhaps because another process hangs on to it: %w", err)
	}
	return lock, nil
}

func (j *Journal) unwritable(cause error) error {
	if cause == nil {
		return nil
	}
	return fmt.Errorf("the journal %s cannot be written; check journal_dir, its permissions and the free space: %w", j.path, cause)
}
