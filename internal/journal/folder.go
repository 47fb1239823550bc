package journal

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

const lockTimeout = 30 * time.Second

// folder keeps a journal in a file, with its locks and poll messages beside it.
type folder struct {
	file
	run     string
	runLock *flock.Flock
	isEnded bool
}

// New returns the journal in dir. Nothing is created there before the first write.
func New(dir, registry, account string) *Journal {
	f := &folder{run: rand.Text()}
	f.file = file{path: Path(dir, registry, account), header: header{Registry: registry, Account: account}, index: newIndex()}
	return &Journal{run: f.run, place: f.path, store: f}
}

// Path returns the file of the journal in dir.
func Path(dir, registry, account string) string {
	return filepath.Join(dir, fileName(account+"@"+registry, registry+"\x00"+account)+".journal")
}

var unsafeInFileName = regexp.MustCompile(`[^a-zA-Z0-9@-]+`)

// fileName is readable by its label, and unique by a hash of its key.
func fileName(label, key string) string {
	sum := sha256.Sum256([]byte(key))
	return fmt.Sprintf("%.60s-%x", unsafeInFileName.ReplaceAllString(label, "_"), sum[:6])
}

func (f *folder) read(bool) (*index, error) {
	err := f.catchUp()
	return f.index, err
}

func (f *folder) write(decide func(*index) []Entry, _ bool) error {
	lock, err := f.lock()
	if err != nil {
		return f.unwritable(err)
	}
	defer lock.Close()
	if err := f.catchUp(); err != nil {
		return err
	}
	if err := f.holdRunLock(); err != nil {
		return f.unwritable(err)
	}
	return f.unwritable(f.append(decide(f.index)))
}

func (f *folder) checkClaims() error {
	lock, err := f.lock()
	if err == nil {
		err = lock.Close()
	}
	return f.unwritable(err)
}

func (f *folder) lock() (*flock.Flock, error) {
	if err := prepareDir(filepath.Dir(f.path)); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(context.Background(), lockTimeout)
	defer cancel()
	lock := flock.New(f.path+".lock", flock.SetPermissions(privateFile))
	if _, err := lock.TryLockContext(ctx, time.Millisecond); err != nil {
		return nil, fmt.Errorf("its lock cannot be had, perhaps because another process hangs on to it: %w", err)
	}
	return lock, nil
}

func (f *folder) unwritable(cause error) error {
	if cause == nil {
		return nil
	}
	return fmt.Errorf("the journal %s cannot be written; check journal_dir, its permissions and the free space: %w", f.path, cause)
}

const messageSuffix = ".xml"

func (f *folder) messagesDir() string { return f.path + ".poll" }

func (f *folder) saveMessage(saved message) error {
	err := prepareDir(filepath.Dir(f.path))
	if err == nil {
		err = makeDir(f.messagesDir())
	}
	if err == nil {
		err = replaceFile(filepath.Join(f.messagesDir(), saved.Key+messageSuffix), saved.Frame)
	}
	return f.unwritable(err)
}

func (f *folder) messages() ([]message, error) {
	files, err := os.ReadDir(f.messagesDir())
	if err != nil && !errors.Is(err, fs.ErrNotExist) && !isNotDirectory(err) {
		return nil, err
	}
	var messages []message
	for _, file := range files {
		key, isMessage := strings.CutSuffix(file.Name(), messageSuffix)
		if !isMessage {
			continue
		}
		frame, err := os.ReadFile(filepath.Join(f.messagesDir(), file.Name()))
		if err != nil {
			return nil, err
		}
		messages = append(messages, message{Key: key, Frame: frame})
	}
	return messages, nil
}
