package report

import (
	"compress/gzip"
	"encoding/base64"
	"encoding/json"
	"io"
	"strings"
)

// maxUnpacked is far more than the largest portfolio needs.
const maxUnpacked = 256 << 20

// Pack returns rows as one short line. A function sees only a resource's attributes, and
// Terraform would print a map or a JSON text line by line in every plan that changes it.
func Pack(rows []Row) string {
	var packed strings.Builder
	encoder := base64.NewEncoder(base64.StdEncoding, &packed)
	compressor := gzip.NewWriter(encoder)
	// Rows always encode, and a strings.Builder cannot fail.
	_ = json.NewEncoder(compressor).Encode(rows)
	_ = compressor.Close()
	_ = encoder.Close()
	return packed.String()
}

// Unpack is the inverse of Pack.
func Unpack(packed string) ([]Row, error) {
	unpacked, err := gzip.NewReader(base64.NewDecoder(base64.StdEncoding, strings.NewReader(packed)))
	if err != nil {
		return nil, err
	}
	var rows []Row
	err = json.NewDecoder(io.LimitReader(unpacked, maxUnpacked)).Decode(&rows)
	return rows, err
}

// Repack returns the old text if it holds these rows, since another release may compress them otherwise.
func Repack(old string, rows []Row) string {
	packed := Pack(rows)
	if packed == old {
		return old
	}
	if oldRows, err := Unpack(old); err == nil && Pack(oldRows) == packed {
		return old
	}
	return packed
}
