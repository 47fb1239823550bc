package tmch

import (
	"fmt"
	"hash/crc32"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// ValidatorID is the Trademark Clearinghouse's identifier in EPP (RFC 8334 section 2.2).
const ValidatorID = "tmch"

var noticeID = regexp.MustCompile(`^([0-9a-fA-F]{8})([0-9]{19})$`)

// CheckNoticeID checks that id is the ID of a Clearinghouse notice for label,
// an A-label, that expires at notAfter (RFC 9361 section 6.5).
func CheckNoticeID(id, label string, notAfter time.Time) error {
	parts := noticeID.FindStringSubmatch(id)
	if parts == nil {
		return fmt.Errorf("%w: %.40q is not 8 hexadecimal digits and then 19 decimal ones; copy it from the notice again", ErrNoticeIDForm, id)
	}
	checksum, number := parts[1], parts[2]
	covered := strings.ToLower(label) + strconv.FormatInt(notAfter.Unix(), 10) + number
	if !strings.EqualFold(checksum, fmt.Sprintf("%08x", crc32.ChecksumIEEE([]byte(covered)))) {
		return fmt.Errorf("%w: %s is not the ID of a notice for the label %q that expires at %s; copy the ID and the expiry from that name's own notice",
			ErrNoticeChecksum, id, label, formatTime(notAfter))
	}
	if n, err := strconv.ParseInt(number, 10, 64); err != nil || n == 0 {
		return fmt.Errorf("%w: the number in %s is out of range; copy it from the notice again", ErrNoticeIDForm, id)
	}
	return nil
}
