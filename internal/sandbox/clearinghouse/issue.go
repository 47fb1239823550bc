package clearinghouse

import (
	"cmp"
	"encoding/base64"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

// The namespaces of RFC 7848, which draft-05 also uses, with other content.
var (
	MarkNS       = wire.Namespace{Prefix: "mark", URI: "urn:ietf:params:xml:ns:mark-1.0"}
	SignedMarkNS = wire.Namespace{Prefix: "smd", URI: "urn:ietf:params:xml:ns:signedMark-1.0"}
)

const (
	issuerID   = "65535"
	issuerName = "EPP sandbox trademark validator"
	holderName = "Example Brands Inc."
	goods      = "Software for rehearsing domain launches"
)

// Every clearinghouse in the process shares one CA, so IDs are unique across them.
var issuedCount atomic.Int64

// SMDRequest describes a signed mark to issue.
type SMDRequest struct {
	Labels    []string  // lower-case A-labels, without the TLD
	MarkName  string    // default: the first label
	NotBefore time.Time // default: a day before now or NotAfter, whichever is earlier; draft-05 has none
	NotAfter  time.Time // default: a year after now or NotBefore, whichever is later
}

// SMD is a signed mark in the forms in which registrars hold it.
type SMD struct {
	ID      string // <smd:id>, or draft-05's <smd:serial>
	MarkID  string
	XML     string
	Encoded string // XML in base64, on one line
	File    string // an .smd file, RFC 9361 section 6.4
}

// IssueSMD signs a mark under the clearinghouse's CA.
func (c *Clearinghouse) IssueSMD(request SMDRequest) (SMD, error) {
	request, err := request.complete(c.now())
	if err != nil {
		return SMD{}, err
	}
	c.mu.Lock()
	validator, err := c.currentValidator()
	c.mu.Unlock()
	if err != nil {
		return SMD{}, err
	}
	serial := issuedCount.Add(1)
	smd := SMD{ID: fmt.Sprintf("%010d-%s", serial, issuerID), MarkID: fmt.Sprintf("%06d-%s", serial, issuerID)}
	build := rfc7848SignedMark
	if c.draft05 {
		build = draft05SignedMark
	}
	root := build(smd, request)
	if err := sign(root, "smd-"+smd.ID, validator); err != nil {
		return SMD{}, fmt.Errorf("signing the mark: %w", err)
	}
	smd.XML = string(root.Document(false))
	smd.Encoded = base64.StdEncoding.EncodeToString([]byte(smd.XML))
	smd.File = armour(smd, request)
	return smd, nil
}

func (r SMDRequest) complete(now time.Time) (SMDRequest, error) {
	if len(r.Labels) == 0 {
		return r, errors.New("a signed mark needs at least one label")
	}
	for _, label := range r.Labels {
		if err := checkLabel(label); err != nil {
			return r, err
		}
	}
	r.MarkName = cmp.Or(strings.Join(strings.Fields(r.MarkName), " "), r.Labels[0])
	if r.NotAfter.IsZero() {
		r.NotAfter = slices.MaxFunc([]time.Time{now, r.NotBefore}, time.Time.Compare).AddDate(1, 0, 0)
	}
	if r.NotBefore.IsZero() {
		r.NotBefore = slices.MinFunc([]time.Time{now, r.NotAfter}, time.Time.Compare).AddDate(0, 0, -1)
	}
	if !r.NotBefore.Before(r.NotAfter) {
		return r, errors.New("a signed mark's validity must start before it ends")
	}
	return r, nil
}

func rfc7848SignedMark(smd SMD, request SMDRequest) *wire.Element {
	s, m := SignedMarkNS, MarkNS
	trademark := m.El("trademark",
		m.Text("id", smd.MarkID), m.Text("markName", request.MarkName), holder(m),
		m.Text("jurisdiction", "US"), m.Text("class", "9")).
		Add(m.Each("label", request.Labels)...).
		Add(m.Text("goodsAndServices", goods), m.Text("regNum", smd.MarkID), m.Time("regDate", request.NotBefore))
	return s.El("signedMark",
		s.Text("id", smd.ID),
		s.El("issuerInfo", s.Text("org", issuerName), s.Text("email", "validator@tmch.example")).Attr("issuerID", issuerID),
		s.Time("notBefore", request.NotBefore), s.Time("notAfter", request.NotAfter),
		m.El("mark", trademark))
}

func draft05SignedMark(smd SMD, request SMDRequest) *wire.Element {
	s, m := SignedMarkNS, MarkNS
	mark := m.El("mark", m.Text("id", smd.MarkID), m.Text("name", request.MarkName)).
		Add(m.Each("label", request.Labels)...).
		Add(m.Text("issuer", issuerName), m.Text("entitlement", "owner"), m.Text("country", "US"),
			m.El("owner", m.Text("org", holderName)))
	return s.El("signedMark", s.Text("serial", smd.ID), s.Time("exDate", request.NotAfter), mark)
}

// holder has the same shape in a mark and in a notice.
func holder(ns wire.Namespace) *wire.Element {
	address := ns.El("addr", ns.Text("street", "1 Example Way"), ns.Text("city", "Exampleton"), ns.Text("cc", "US"))
	return ns.El("holder", ns.Text("org", holderName), address).Attr("entitlement", "owner")
}

func armour(smd SMD, request SMDRequest) string {
	var file strings.Builder
	fmt.Fprintf(&file, "Marks: %s\nsmdID: %s\nU-labels: %s\nnotBefore: %s\nnotAfter: %s\n-----BEGIN ENCODED SMD-----\n",
		request.MarkName, smd.ID, strings.Join(request.Labels, ", "),
		wire.FormatTime(request.NotBefore), wire.FormatTime(request.NotAfter))
	for line := range slices.Chunk([]byte(smd.Encoded), 76) {
		file.Write(line)
		file.WriteByte('\n')
	}
	file.WriteString("-----END ENCODED SMD-----\n")
	return file.String()
}
