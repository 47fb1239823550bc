package journal

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// messagesDir is the folder of the poll messages that were taken off the registry's queue.
func (j *Journal) messagesDir() string { return j.path + ".poll" }

// SaveMessage returns once a poll message is on disk, in a file of its own.
func (j *Journal) SaveMessage(id, frame string) error {
	err := prepareDir(filepath.Dir(j.path))
	if err == nil {
		err = makeDir(j.messagesDir())
	}
	if err == nil {
		// The name covers the content too, since a registry may use an ID again.
		err = replaceFile(filepath.Join(j.messagesDir(), fileName(id, frame)+".xml"), []byte(frame))
	}
	return j.unwritable(err)
}

// Messages returns the frames of all saved poll messages.
func (j *Journal) Messages() ([][]byte, error) {
	files, err := os.ReadDir(j.messagesDir())
	if err != nil && !errors.Is(err, fs.ErrNotExist) && !isNotDirectory(err) {
		return nil, fmt.Errorf("the saved poll messages cannot be read: %w", err)
	}
	var frames [][]byte
	for _, file := range files {
		if !strings.HasSuffix(file.Name(), ".xml") {
			continue
		}
		frame, err := os.ReadFile(filepath.Join(j.messagesDir(), file.Name()))
		if err != nil {
			return nil, fmt.Errorf("a saved poll message cannot be read: %w", err)
		}
		frames = append(frames, frame)
	}
	return frames, nil
}
