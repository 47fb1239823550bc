package tmch

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/beevik/etree"

	"github.com/launchphase/terraform-provider-epp/internal/textfile"
)

// MaxNoticeSize is the most bytes that a claims notice may take.
const MaxNoticeSize = 4 << 20

// Notice is a Trademark Claims Notice (RFC 9361 section 6.5).
type Notice struct {
	ID string
	// Label is a lower-case A-label.
	Label               string
	NotBefore, NotAfter time.Time
	Claims              []Claim
}

// Claim is one mark that matches a notice's label.
type Claim struct {
	MarkName          string
	Holders, Contacts []Party
	// Jurisdiction is the English name, and JurisdictionCode the two letters of WIPO ST.3.
	Jurisdiction, JurisdictionCode string
	Classes                        []Class
	GoodsAndServices               string
	// UDRPCases and CourtCases say why a label that is not an exact match is claimed.
	UDRPCases  []UDRPCase
	CourtCases []CourtCase
}

// Party is a holder of a mark or a contact for it.
type Party struct {
	// Role is a holder's entitlement (owner, assignee, licensee) or a contact's type (owner, agent, thirdparty).
	Role               string
	Name, Organization string
	Address            Address
	Voice, Fax         Phone
	Email              string
}

// Address is a postal address.
type Address struct {
	Street                                  []string
	City, Province, PostalCode, CountryCode string
}

// Phone is a telephone number such as +1.5555550100.
type Phone struct{ Number, Extension string }

// Class is a class of the Nice Classification.
type Class struct {
	Number      int
	Description string
}

// UDRPCase is a dispute in which the label was found to have been abused.
type UDRPCase struct{ CaseNumber, Provider string }

// CourtCase is a court's finding that the label was abused.
type CourtCase struct {
	Reference, CountryCode string
	Regions                []string
	CourtName              string
}

// ParseNotice reads a notice as the CNIS serves it.
func ParseNotice(xml []byte) (*Notice, error) {
	notice, err := parseNotice(xml)
	if err != nil {
		return nil, fmt.Errorf("the claims notice %w", err)
	}
	return notice, nil
}

func parseNotice(xml []byte) (*Notice, error) {
	if len(xml) > MaxNoticeSize {
		return nil, fmt.Errorf("is larger than the limit of %d MiB", MaxNoticeSize>>20)
	}
	decoded, err := textfile.Decode(string(xml))
	if err != nil {
		return nil, fmt.Errorf("cannot be read: %w", err)
	}
	root, err := parseXML([]byte(declareUTF8(decoded.Content)))
	if err != nil {
		return nil, err
	}
	if !noticeNS.is(root, "notice") {
		return nil, fmt.Errorf("is some other document: its root is not <notice> in the namespace %s", noticeNS)
	}
	n := &Notice{ID: noticeNS.text(root, "id"), Label: strings.ToLower(noticeNS.text(root, "label"))}
	if n.ID == "" || n.Label == "" {
		return nil, errors.New("lacks its <id> or its <label>")
	}
	if n.NotBefore, err = noticeNS.dateTime(root, "notBefore"); err != nil {
		return nil, err
	}
	if n.NotAfter, err = noticeNS.dateTime(root, "notAfter"); err != nil {
		return nil, err
	}
	for _, element := range noticeNS.children(root, "claim") {
		claim, err := readClaim(element)
		if err != nil {
			return nil, err
		}
		n.Claims = append(n.Claims, claim)
	}
	return n, nil
}

func readClaim(element *etree.Element) (Claim, error) {
	jurisdiction := noticeNS.child(element, "jurDesc")
	inexact := noticeNS.child(element, "notExactMatch")
	claim := Claim{
		MarkName:         noticeNS.text(element, "markName"),
		Holders:          readParties(element, "holder", "entitlement"),
		Contacts:         readParties(element, "contact", "type"),
		Jurisdiction:     text(jurisdiction),
		JurisdictionCode: attribute(jurisdiction, "jurCC"),
		GoodsAndServices: noticeNS.text(element, "goodsAndServices"),
		UDRPCases:        readEach(noticeNS.children(inexact, "udrp"), readUDRPCase),
		CourtCases:       readEach(noticeNS.children(inexact, "court"), readCourtCase),
	}
	if claim.MarkName == "" {
		return Claim{}, errors.New("has a claim with no <markName>")
	}
	for _, class := range noticeNS.children(element, "classDesc") {
		number, err := strconv.Atoi(attribute(class, "classNum"))
		if err != nil {
			return Claim{}, errors.New("has a <classDesc> whose classNum is not a number")
		}
		claim.Classes = append(claim.Classes, Class{Number: number, Description: text(class)})
	}
	return claim, nil
}

func readParties(claim *etree.Element, tag, roleAttribute string) []Party {
	return readEach(noticeNS.children(claim, tag), func(party *etree.Element) Party {
		address := noticeNS.child(party, "addr")
		return Party{
			Role:         attribute(party, roleAttribute),
			Name:         noticeNS.text(party, "name"),
			Organization: noticeNS.text(party, "org"),
			Address: Address{
				Street:      noticeNS.texts(address, "street"),
				City:        noticeNS.text(address, "city"),
				Province:    noticeNS.text(address, "sp"),
				PostalCode:  noticeNS.text(address, "pc"),
				CountryCode: noticeNS.text(address, "cc"),
			},
			Voice: readPhone(noticeNS.child(party, "voice")),
			Fax:   readPhone(noticeNS.child(party, "fax")),
			Email: noticeNS.text(party, "email"),
		}
	})
}

func readPhone(element *etree.Element) Phone {
	return Phone{Number: text(element), Extension: attribute(element, "x")}
}

func readUDRPCase(element *etree.Element) UDRPCase {
	return UDRPCase{CaseNumber: noticeNS.text(element, "caseNo"), Provider: noticeNS.text(element, "udrpProvider")}
}

func readCourtCase(element *etree.Element) CourtCase {
	return CourtCase{
		Reference:   noticeNS.text(element, "refNum"),
		CountryCode: noticeNS.text(element, "cc"),
		Regions:     noticeNS.texts(element, "region"),
		CourtName:   noticeNS.text(element, "courtName"),
	}
}
