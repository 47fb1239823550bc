package clearinghouse

import (
	"cmp"
	"crypto/rand"
	"encoding/base64"
	"fmt"
	"hash/crc32"
	"slices"
	"strings"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

// TMCH is the validator ID of ICANN's clearinghouse (RFC 8334 section 2.2).
const TMCH = "tmch"

const (
	noticeInterval   = 12 * time.Hour
	noticeLifetime   = 48 * time.Hour
	acceptanceWindow = 48 * time.Hour
	clockAllowance   = 5 * time.Minute
	checksumLength   = 8
	serialLength     = 19
	// draft-05 types a notice ID as base64, so its length is a multiple of four.
	draft05SerialLength = 16
)

// Claim is an entry of the claims list.
type Claim struct {
	Label      string
	Key        string   // the lookup key for the CNIS
	Validators []string // each wants a notice of its own
	serial     int
}

// Notice is a claims notice, as issued or as a registrar accepted it.
type Notice struct {
	ID          string
	ValidatorID string // empty means TMCH
	NotBefore   time.Time
	NotAfter    time.Time
	AcceptedAt  time.Time
	Source      string // draft-05 only
}

// AddClaim puts a label on the claims list, for TMCH unless validators are given.
func (c *Clearinghouse) AddClaim(label string, validators ...string) error {
	if err := checkLabel(label); err != nil {
		return err
	}
	if len(validators) == 0 {
		validators = []string{TMCH}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	claim, listed := c.claims[label]
	if !listed {
		c.claimCount++
		claim = Claim{Label: label, Key: lookupKey(c.now(), c.claimCount), serial: c.claimCount}
	}
	claim.Validators = slices.Clone(validators)
	c.claims[label], c.labelsByKey[claim.Key] = claim, label
	return nil
}

// RemoveClaim takes a label off the claims list.
func (c *Clearinghouse) RemoveClaim(label string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	delete(c.labelsByKey, c.claims[label].Key)
	delete(c.claims, label)
}

// Claim looks a label up in the claims list.
func (c *Clearinghouse) Claim(label string) (Claim, bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	claim, listed := c.claims[label]
	claim.Validators = slices.Clone(claim.Validators)
	return claim, listed
}

// lookupKey has the form of RFC 9361 section 6.1.
func lookupKey(now time.Time, serial int) string {
	random := make([]byte, 18)
	_, _ = rand.Read(random) // documented never to fail
	return fmt.Sprintf("%s00/%X/%X/%X/%s%010d", now.UTC().Format("20060102"),
		random[0]>>4, random[0]&15, random[1]>>4, base64.URLEncoding.EncodeToString(random), serial)
}

// Notice returns a valid notice for a label, listed or not, with AcceptedAt
// set to now. It changes at 00:00 and 12:00 UTC and lasts 48 hours from then.
func (c *Clearinghouse) Notice(label string) Notice {
	return c.NoticeUntil(label, c.now().UTC().Truncate(noticeInterval).Add(noticeLifetime))
}

// NoticeUntil is Notice with a chosen expiry, which may be in the past.
func (c *Clearinghouse) NoticeUntil(label string, notAfter time.Time) Notice {
	claim, _ := c.Claim(label)
	length := serialLength
	if c.draft05 {
		length = draft05SerialLength
	}
	serial := fmt.Sprintf("%0*d", length, max(claim.serial, 1))
	notAfter = notAfter.UTC().Truncate(time.Second)
	return Notice{
		ID:         checksum(label, notAfter, serial) + serial,
		NotBefore:  notAfter.Add(-noticeLifetime),
		NotAfter:   notAfter,
		AcceptedAt: c.now().UTC().Truncate(time.Second),
	}
}

// checksum is that of RFC 9361 section 6.5.
func checksum(label string, notAfter time.Time, serial string) string {
	return fmt.Sprintf("%08x", crc32.ChecksumIEEE(fmt.Appendf(nil, "%s%d%s", label, notAfter.Unix(), serial)))
}

// Validator is ValidatorID with its default.
func (n Notice) Validator() string { return cmp.Or(n.ValidatorID, TMCH) }

// IsStale reports whether the notice was accepted more than 48 hours before now.
func (n Notice) IsStale(now time.Time) bool { return now.Sub(n.AcceptedAt) > acceptanceWindow }

// VerifyNotice makes the checks of RFC 9361 section 5.3.2. Errors are *wire.Refusal.
func (c *Clearinghouse) VerifyNotice(notice Notice, label string) error {
	now := c.now()
	switch {
	case !c.draft05 && now.After(notice.NotAfter):
		return wire.Refuse(wire.RangeError, "The claims notice has expired")
	case notice.IsStale(now):
		return wire.Refuse(wire.RangeError, "The claims notice was accepted more than 48 hours ago")
	case notice.AcceptedAt.Sub(now) > clockAllowance:
		return wire.Refuse(wire.RangeError, "The claims notice's acceptance is in the future")
	case c.draft05 || notice.Validator() != TMCH:
		// Only the TMCH's IDs have a checksum, and it covers an expiry that draft-05 does not send.
		return nil
	case len(notice.ID) != checksumLength+serialLength || !isDigits(notice.ID[checksumLength:]):
		return wire.Refuse(wire.ValueSyntaxError, "The notice ID is not 8 hexadecimal and 19 decimal digits")
	case !strings.EqualFold(notice.ID[:checksumLength], checksum(label, notice.NotAfter, notice.ID[checksumLength:])):
		return wire.Refuse(wire.RangeError, "The notice ID's checksum does not fit the label %s and the expiry", label)
	}
	return nil
}
