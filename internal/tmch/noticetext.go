package tmch

import (
	"fmt"
	"slices"
	"strings"
)

const noticeIntroduction = `The name that you are about to register matches at least one mark on record
with the Trademark Clearinghouse. That does not bar you from registering it,
but your use of the name could infringe the rights listed below. Compare their
jurisdictions, goods and services with your plans, and take legal advice if you
are unsure. By accepting this notice you state that you have read and
understood it.

This is a summary. It is not the notice that ICANN prescribes to registrars.
`

// Text renders the notice for a person to read. The introduction is this
// package's own, and not the wording that ICANN prescribes to registrars.
func (n *Notice) Text() string {
	var b strings.Builder
	fmt.Fprintf(&b, "Trademark claims notice for %q\n\n%s\n", n.Label, noticeIntroduction)
	writeField(&b, "Notice ID", n.ID)
	writeField(&b, "Valid from", formatTime(n.NotBefore))
	writeField(&b, "Valid until", formatTime(n.NotAfter))
	for i, claim := range n.Claims {
		fmt.Fprintf(&b, "\nMark %d of %d: %s\n", i+1, len(n.Claims), claim.MarkName)
		claim.write(&b)
	}
	return b.String()
}

func (c Claim) write(b *strings.Builder) {
	writeField(b, "  Jurisdiction", qualified(c.Jurisdiction, c.JurisdictionCode))
	writeField(b, "  Goods and services", c.GoodsAndServices)
	for _, class := range c.Classes {
		fmt.Fprintf(b, "  Class %d: %s\n", class.Number, class.Description)
	}
	for _, holder := range c.Holders {
		holder.write(b, "Holder")
	}
	for _, contact := range c.Contacts {
		contact.write(b, "Contact")
	}
	if len(c.UDRPCases)+len(c.CourtCases) > 0 {
		b.WriteString("  The name is not an exact match. It is listed because it was found to be abused in:\n")
	}
	for _, udrp := range c.UDRPCases {
		writeField(b, "    UDRP case", qualified(udrp.CaseNumber, udrp.Provider))
	}
	for _, court := range c.CourtCases {
		writeField(b, "    Court case", qualified(court.Reference, commaList(court.CourtName, commaList(court.Regions...), court.CountryCode)))
	}
}

func (p Party) write(b *strings.Builder, heading string) {
	fmt.Fprintf(b, "  %s:\n", qualified(heading, p.Role))
	writeField(b, "    Name", p.Name)
	writeField(b, "    Organization", p.Organization)
	writeField(b, "    Address", p.Address.String())
	writeField(b, "    Phone", p.Voice.String())
	writeField(b, "    Fax", p.Fax.String())
	writeField(b, "    Email", p.Email)
}

// String returns the address on one line.
func (a Address) String() string {
	return commaList(commaList(a.Street...), a.City, a.Province, a.PostalCode, a.CountryCode)
}

// String returns the number with its extension, if it has one.
func (p Phone) String() string {
	if p.Extension == "" {
		return p.Number
	}
	return p.Number + " ext. " + p.Extension
}

func writeField(b *strings.Builder, name, value string) {
	if value != "" {
		fmt.Fprintf(b, "%s: %s\n", name, value)
	}
}

func qualified(value, detail string) string {
	if detail == "" {
		return value
	}
	return value + " (" + detail + ")"
}

func commaList(parts ...string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(parts), func(part string) bool { return part == "" }), ", ")
}
