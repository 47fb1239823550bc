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

func (f *folder) isRunning(run string) bool {
	lock := flock.New(f.runPath(run), flock.SetFlag(os.O_RDONLY))
	defer lock.Close()
	free, err := lock.TryRLock()
	return !free && !errors.Is(err, fs.ErrNotExist)
}

func (f *folder) runPath(run string) string {
	return f.path + runInfix + unsafeInFileName.ReplaceAllString(run, "_")
}

// holdRunLock also clears away the files of killed processes. The caller holds the journal's lock.
func (f *folder) holdRunLock() error {
	if f.runLock != nil || f.isEnded {
		return nil
	}
	files, err := os.ReadDir(filepath.Dir(f.path))
	if err != nil {
		return err
	}
	for _, file := range files {
		if run, ok := strings.CutPrefix(file.Name(), filepath.Base(f.path)+runInfix); ok && !f.isRunning(run) {
			_ = os.Remove(f.runPath(run))
		}
	}
	lock := flock.New(f.runPath(f.run), flock.SetPermissions(privateFile))
	if err := lock.Lock(); err != nil {
		return err
	}
	f.runLock = lock
	return nil
}

func (f *folder) endRun() {
	f.isEnded = true
	if f.runLock != nil {
		// A file that stays behind is unlocked, which is all that counts.
		_ = f.runLock.Close()
		_ = os.Remove(f.runLock.Path())
		f.runLock = nil
	}
}
