package invocation

import (
	"bytes"
	"cmp"
	"io"
	"os"
	"path/filepath"
)

// Board is one process's access to the notes of a command. Each process appends to a file of
// its own and then reads the others, so of two that post at once, at least one sees the other.
// It is not safe for concurrent use.
type Board struct {
	folder  string
	author  string
	isReady bool
	// read has, by author, how many bytes have been returned.
	read map[string]int64
}

// Note is what a process has posted.
type Note struct {
	Author string
	// Text has no line break.
	Text []byte
}

// NewBoard touches no file yet. It returns nil where the command has no Folder.
// The author stands for this process, and must do as a file's name.
func (i Invocation) NewBoard(author string) *Board {
	if i.Folder == "" {
		return nil
	}
	return &Board{folder: i.Folder, author: author, read: map[string]int64{}}
}

// Includes reports whether a process has posted on this command's board.
func (i Invocation) Includes(author string) bool {
	if i.Folder == "" || author != filepath.Base(author) {
		return false
	}
	info, err := os.Lstat(filepath.Join(i.Folder, author))
	return err == nil && info.Mode().IsRegular()
}

// Exchange posts a text with no line break, and returns what other processes have posted since the last call.
func (b *Board) Exchange(text []byte) ([]Note, error) {
	if err := b.post(text); err != nil {
		return nil, err
	}
	files, err := os.ReadDir(b.folder)
	if err != nil {
		return nil, err
	}
	var notes []Note
	for _, file := range files {
		if file.Name() == b.author {
			continue
		}
		latest, err := b.readLatest(file.Name())
		if err != nil {
			return nil, err
		}
		notes = append(notes, latest...)
	}
	return notes, nil
}

func (b *Board) post(text []byte) error {
	if !b.isReady {
		if err := makeFolder(b.folder); err != nil {
			return err
		}
		b.isReady = true
	}
	file, err := os.OpenFile(filepath.Join(b.folder, b.author), os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600)
	if err != nil {
		return err
	}
	_, err = file.Write(append(text, '\n'))
	return cmp.Or(err, file.Close())
}

// readLatest leaves a line that is still being written for the next call.
func (b *Board) readLatest(author string) ([]Note, error) {
	file, err := os.Open(filepath.Join(b.folder, author))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if _, err := file.Seek(b.read[author], io.SeekStart); err != nil {
		return nil, err
	}
	unread, err := io.ReadAll(file)
	if err != nil {
		return nil, err
	}
	var notes []Note
	for line := range bytes.Lines(unread) {
		if text, isWhole := bytes.CutSuffix(line, []byte("\n")); isWhole {
			notes = append(notes, Note{Author: author, Text: text})
			b.read[author] += int64(len(line))
		}
	}
	return notes, nil
}
