package journal

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"
)

// A journal file is a header line and then one line for each change of an entry:
// the CRC-32 of the entry's JSON in hexadecimal, a space, and that JSON. Of the
// lines with one ID the last counts.
const (
	// FormatVersion is the version that this release writes, and the newest that it reads.
	FormatVersion = 1
	// MaxFileSize bounds what is read. It is room for some 300,000 filings.
	MaxFileSize = 256 << 20

	maxLineSize  = 64 << 10
	checksumSize = len("00000000 ")
)

// ErrUnreadable marks a journal that exists and cannot be trusted.
var ErrUnreadable = errors.New("the journal cannot be read")

type header struct {
	Format   int    `json:"format"`
	Registry string `json:"registry"`
	Account  string `json:"account"`
	// Generation changes when the file is rewritten, which tells other processes to read it anew.
	Generation string `json:"generation"`
}

func decodeHeader(line []byte) (header, error) {
	var version struct {
		Format int `json:"format"`
	}
	if json.Unmarshal(line, &version) == nil && version.Format > FormatVersion {
		return header{}, fmt.Errorf("it has format version %d and this release reads up to version %d; upgrade the provider", version.Format, FormatVersion)
	}
	var h header
	if json.Unmarshal(line, &h) != nil || h.Format < 1 || h.Generation == "" {
		return header{}, damaged(1)
	}
	return h, nil
}

func damaged(line int) error {
	return fmt.Errorf("line %d is damaged; restore the file from a copy, or see the page on the journal before you move it aside", line)
}

func encodeRecord(entry Entry) ([]byte, error) {
	record, err := json.Marshal(entry)
	if err == nil && (checksumSize+len(record) > maxLineSize || !entry.isComplete()) {
		err = fmt.Errorf("the entry for %q is incomplete or over %d bytes", entry.Name, maxLineSize)
	}
	return record, err
}

func encodeEntry(entry Entry) ([]byte, error) {
	record, err := encodeRecord(entry)
	if err != nil {
		return nil, err
	}
	return append(appendChecksum(record), '\n'), nil
}

func appendChecksum(record []byte) []byte {
	return append(fmt.Appendf(nil, "%08x ", crc32.ChecksumIEEE(record)), record...)
}

func decodeEntry(line []byte) (Entry, bool) {
	line = bytes.TrimRight(line, "\r\n")
	var entry Entry
	ok := len(line) > checksumSize && len(line) <= maxLineSize &&
		bytes.Equal(line, appendChecksum(line[checksumSize:])) &&
		json.Unmarshal(line[checksumSize:], &entry) == nil
	return entry, ok && entry.isComplete()
}

func (e Entry) isComplete() bool {
	return e.ID != "" && e.Name != "" && slices.Contains([]State{Sent, Filed, NotFiled, Ended}, e.State)
}
