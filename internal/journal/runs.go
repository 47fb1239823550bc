package journal

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/gofrs/flock"
)

// A process that writes holds a lock on a file of its own until it ends, however
// it ends. That tells the filing of an apply under way from one that a kill orphaned.
const runInfix = ".run-"

// Run identifies this process in entries.
func (j *Journal) Run() string { return j.run }

// Running reports whether the process that an entry names is this one or is still alive.
func (j *Journal) Running(run string) bool {
	if run == "" || run == j.run {
		return run != ""
	}
	lock := flock.New(j.runPath(run), flock.SetFlag(os.O_RDONLY))
	defer lock.Close()
	free, err := lock.TryRLock()
	return !free && !errors.Is(err, fs.ErrNotExist)
}

func (j *Journal) runPath(run string) string {
	return j.path + runInfix + unsafeInFileName.ReplaceAllString(run, "_")
}

// holdRunLock also clears away the files of killed processes. The caller holds the journal's lock.
func (j *Journal) holdRunLock() error {
	if j.runLock != nil || j.closed {
		return nil
	}
	files, err := os.ReadDir(filepath.Dir(j.path))
	if err != nil {
		return err
	}
	for _, file := range files {
		if run, ok := strings.CutPrefix(file.Name(), filepath.Base(j.path)+runInfix); ok && !j.Running(run) {
			_ = os.Remove(j.runPath(run))
		}
	}
	lock := flock.New(j.runPath(j.run), flock.SetPermissions(privateFile))
	if err := lock.Lock(); err != nil {
		return err
	}
	j.runLock = lock
	return nil
}

// Close ends this process's run. All entries are on disk already, and late outcomes can still be written.
func (j *Journal) Close() {
	j.fileMu.Lock()
	defer j.fileMu.Unlock()
	j.closed = true
	if j.runLock != nil {
		// A file that stays behind is unlocked, which is all that counts.
		_ = j.runLock.Close()
		_ = os.Remove(j.runLock.Path())
		j.runLock = nil
	}
}
