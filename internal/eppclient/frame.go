package eppclient

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
)

const (
	headerSize = 4
	// MaxFrameSize is the largest data unit that is sent or read, header included.
	MaxFrameSize = 16 << 20
)

// encodeFrame prefixes a document with its length, which counts the prefix too (RFC 5734 section 4).
func encodeFrame(document []byte) ([]byte, error) {
	size := headerSize + len(document)
	if size > MaxFrameSize {
		return nil, fmt.Errorf("a frame of %d bytes is over the limit of %d", size, MaxFrameSize)
	}
	return append(binary.BigEndian.AppendUint32(make([]byte, 0, size), uint32(size)), document...), nil
}

// readFrame returns the next document. Memory follows the bytes that arrive, not the length announced.
func readFrame(reader io.Reader) ([]byte, error) {
	var header [headerSize]byte
	if _, err := io.ReadFull(reader, header[:]); err != nil {
		return nil, err
	}
	size := int64(binary.BigEndian.Uint32(header[:]))
	if size <= headerSize || size > MaxFrameSize {
		return nil, fmt.Errorf("the peer announced a frame of %d bytes, where EPP frames of %d to %d are accepted", size, headerSize+1, MaxFrameSize)
	}
	var document bytes.Buffer
	document.Grow(int(min(size, 64<<10)) + bytes.MinRead)
	if read, err := io.CopyN(&document, reader, size-headerSize); err != nil {
		return nil, fmt.Errorf("a frame broke off after %d of %d bytes: %w", read+headerSize, size, err)
	}
	// Some servers count a C string's terminator into the frame.
	if trimmed := bytes.TrimRight(document.Bytes(), "\x00"); bytes.HasPrefix(trimmed, []byte("<")) {
		return trimmed, nil
	}
	return document.Bytes(), nil
}
