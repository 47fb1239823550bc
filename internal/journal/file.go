package journal

import (
	"bufio"
	"bytes"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"slices"
)

// Up to this many superseded lines are kept, or as many as there are entries.
const minSlack = 1000

// file mirrors a journal file in memory. Other processes append to it and
// rewrite it too, so it is opened for each use and read on from where it was left.
type file struct {
	path   string
	header header
	// headerLine is the header as it was last read, which spares decoding it at every write.
	headerLine string

	*index
	// end is the offset after the last good line, and lines is that line's number.
	end   int64
	lines int
	// unterminated is set if that line lacks its line feed.
	unterminated bool
}

// catchUp reads what was written since the last call.
func (f *file) catchUp() error {
	handle, err := os.Open(f.path)
	if errors.Is(err, fs.ErrNotExist) || isNotDirectory(err) {
		// What this process knows is kept, and its next write makes the file again.
		f.header.Generation = ""
		return nil
	}
	if err == nil {
		defer handle.Close()
		err = f.readOn(handle)
	}
	if err != nil {
		return fmt.Errorf("%w: %s: %w", ErrUnreadable, f.path, err)
	}
	return nil
}

func (f *file) readOn(handle *os.File) error {
	info, err := handle.Stat()
	if err != nil {
		return err
	}
	if info.Size() > MaxFileSize {
		return fmt.Errorf("it is over %d MiB; give the next launch a journal_dir of its own", MaxFileSize>>20)
	}
	first, err := bufio.NewReaderSize(handle, 1024).ReadSlice('\n')
	if err != nil {
		return damaged(1)
	}
	found := f.header
	if found.Generation == "" || string(first) != f.headerLine {
		found, err = decodeHeader(first)
	}
	switch {
	case err != nil:
		return err
	case found.Registry != f.header.Registry || found.Account != f.header.Account:
		return fmt.Errorf("it belongs to account %q at %s; put it back under its own name", found.Account, found.Registry)
	case found.Generation != f.header.Generation || info.Size() < f.end:
		*f = file{path: f.path, header: found, index: newIndex(), end: int64(len(first)), lines: 1}
	}
	f.headerLine = string(first)
	if info.Size() == f.end {
		return nil
	}
	unread := info.Size() - f.end
	return f.readLines(bufio.NewReaderSize(io.NewSectionReader(handle, f.end, unread), int(min(unread, maxLineSize))+len("\r\n")))
}

func (f *file) readLines(reader *bufio.Reader) error {
	for {
		line, err := reader.ReadSlice('\n')
		atEnd := errors.Is(err, io.EOF)
		switch entry, ok := decodeEntry(line); {
		case err != nil && !atEnd && !errors.Is(err, bufio.ErrBufferFull):
			return err
		case ok:
			f.put(entry)
			f.lines++
		case f.unterminated && string(line) == "\n":
			// Another process has ended the line that we found unterminated.
		case atEnd:
			// A torn write was never reported as done, so nothing was sent on the strength of it.
			return nil
		default:
			return damaged(f.lines + 1)
		}
		f.end += int64(len(line))
		f.unterminated = atEnd
	}
}

// append puts entries on disk with one write and one sync. The caller holds the lock and has caught up.
func (f *file) append(entries []Entry) error {
	if f.header.Generation == "" {
		if err := f.rewrite(); err != nil {
			return err
		}
	} else if f.lines > f.count+max(f.count, minSlack) {
		// Windows refuses this while another process reads the file. The next write tries again.
		_ = f.rewrite()
	}
	var lines []byte
	if f.unterminated {
		lines = []byte{'\n'}
	}
	lines, err := appendLines(lines, entries)
	if err != nil {
		return err
	}
	if err := writeAt(f.path, f.end, lines); err != nil {
		return err
	}
	for _, entry := range entries {
		f.put(entry)
	}
	f.end, f.lines, f.unterminated = f.end+int64(len(lines)), f.lines+len(entries), false
	return nil
}

// rewrite replaces the file with one that has a line for each entry.
func (f *file) rewrite() error {
	next := f.header
	next.Format, next.Generation = FormatVersion, rand.Text()
	content, err := json.Marshal(next)
	if err != nil {
		return err
	}
	content = append(content, '\n')
	for _, name := range slices.Sorted(maps.Keys(f.byName)) {
		if content, err = appendLines(content, f.byName[name]); err != nil {
			return err
		}
	}
	if err := replaceFile(f.path, content); err != nil {
		return err
	}
	f.headerLine = ""
	f.header, f.end, f.lines, f.unterminated = next, int64(len(content)), bytes.Count(content, []byte{'\n'}), false
	return nil
}

func appendLines(lines []byte, entries []Entry) ([]byte, error) {
	for _, entry := range entries {
		line, err := encodeEntry(entry)
		if err != nil {
			return nil, err
		}
		lines = append(lines, line...)
	}
	return lines, nil
}
