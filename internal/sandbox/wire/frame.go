// Package wire is the sandbox's side of the EPP transport and syntax: frames
// (RFC 5734), reading XML within limits, and writing replies (RFC 5730). It
// knows nothing of the registry's rules.
package wire

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
)

const (
	headerSize = 4
	// MaxFrameSize is the largest frame that is read, header included.
	MaxFrameSize = 16 << 20
	// eagerSize is the most that is allocated on the word of a header alone.
	eagerSize = 64 << 10
)

// ErrFrameSize reports a header after which the stream cannot be followed.
var ErrFrameSize = errors.New("the frame's length is not between 4 bytes and 16 MiB")

// ReadFrame returns the XML of the next frame.
func ReadFrame(r io.Reader) ([]byte, error) {
	var header [headerSize]byte
	if _, err := io.ReadFull(r, header[:]); err != nil {
		return nil, err
	}
	total := int64(binary.BigEndian.Uint32(header[:]))
	if total < headerSize || total > MaxFrameSize {
		return nil, ErrFrameSize
	}
	body := bytes.NewBuffer(make([]byte, 0, min(total, eagerSize)+bytes.MinRead))
	if _, err := io.CopyN(body, r, total-headerSize); err != nil {
		return nil, err
	}
	return body.Bytes(), nil
}

// Frame puts the length header before xml.
func Frame(xml []byte) []byte {
	total := headerSize + len(xml)
	return append(binary.BigEndian.AppendUint32(make([]byte, 0, total), uint32(total)), xml...)
}
