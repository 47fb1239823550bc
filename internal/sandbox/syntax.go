package sandbox

import (
	"encoding/hex"
	"net/netip"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/net/idna"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/clearinghouse"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

var (
	contactRoles = []string{"admin", "billing", "tech"}
	phonePattern = regexp.MustCompile(`^(\+[0-9]{1,3}\.[0-9]{1,14})?$`)
)

func hasLength(text string, least, most int) bool {
	length := utf8.RuneCountInString(text)
	return least <= length && length <= most
}

func isClientID(id string) bool { return hasLength(id, 3, 16) }

func isHostName(name string) bool {
	for label := range strings.SplitSeq(name, ".") {
		if !clearinghouse.IsLabel(label) {
			return false
		}
	}
	_, err := idna.Punycode.ToUnicode(name)
	return err == nil && len(name) <= 253 && strings.Contains(name, ".")
}

func checkHostName(name string) error {
	if !isHostName(name) {
		return wire.Refuse(wire.ValueSyntaxError, "%q is not a host name in A-labels", name)
	}
	return nil
}

func labelOf(name string) string {
	label, _, _ := strings.Cut(name, ".")
	return label
}

func tldOf(name string) string {
	_, tld, _ := strings.Cut(name, ".")
	return tld
}

// checkDomainName accepts one label under a TLD of the registry's.
func (r *Registry) checkDomainName(name string) error {
	if err := checkHostName(name); err != nil {
		return err
	}
	if tlds := r.config.TLDs(); !slices.Contains(tlds, tldOf(name)) {
		return wire.Refuse(wire.PolicyError, "%s is not directly under .%s, which this registry serves", name, strings.Join(tlds, " or ."))
	}
	return nil
}

// checkLabelLengths refuses, with code, the first name that is under Habits.MinLabelLength.
func (r *Registry) checkLabelLengths(code int, names ...string) error {
	least := r.habits.MinLabelLength
	for _, name := range names {
		if len(labelOf(name)) < least {
			return wire.Refuse(code, "The label of %s has fewer than %d characters", name, least)
		}
	}
	return nil
}

func (d Domain) checkSyntax() error {
	for role := range d.Contacts {
		if !slices.Contains(contactRoles, role) {
			return wire.Refuse(wire.ValueSyntaxError, "The contact role %q is not one of %v", role, contactRoles)
		}
	}
	for _, id := range d.contactIDs() {
		if !isClientID(id) {
			return wire.Refuse(wire.ValueSyntaxError, "The contact ID %q does not have 3 to 16 characters", id)
		}
	}
	for _, name := range d.Nameservers {
		if err := checkHostName(name); err != nil {
			return err
		}
	}
	for _, ds := range d.DS {
		if digest, err := hex.DecodeString(ds.Digest); err != nil || len(digest) == 0 {
			return wire.Refuse(wire.ValueSyntaxError, "The digest of DS record %d is not hexadecimal", ds.KeyTag)
		}
	}
	return checkStatuses(DomainObject, d.Statuses)
}

func (c Contact) checkSyntax() error { return c.checkFields(true) }

func (c Contact) checkFields(withEmail bool) error {
	switch {
	case !isClientID(c.ID):
		return wire.Refuse(wire.ValueSyntaxError, "The contact ID %q does not have 3 to 16 characters", c.ID)
	case len(c.PostalInfo) == 0:
		return wire.Refuse(wire.ParameterMissing, "A contact needs postal information")
	case withEmail && !strings.Contains(c.Email, "@"):
		return wire.Refuse(wire.ValueSyntaxError, "A contact needs an email address")
	}
	for _, phone := range []Phone{c.Voice, c.Fax} {
		if !phonePattern.MatchString(phone.Number) || len(phone.Number) > 17 {
			return wire.Refuse(wire.ValueSyntaxError, "A telephone number must look like +1.5555550100")
		}
	}
	for _, info := range c.PostalInfo {
		if err := info.checkSyntax(); err != nil {
			return err
		}
	}
	return checkStatuses(ContactObject, c.Statuses)
}

func (p PostalInfo) checkSyntax() error {
	lines := append([]string{p.Name, p.Org, p.City, p.Province, p.PostalCode}, p.Street...)
	switch {
	case p.Type != "int" && p.Type != "loc":
		return wire.Refuse(wire.ValueSyntaxError, "The type of postal information is int or loc")
	case p.Name == "" || p.City == "" || !hasLength(p.CountryCode, 2, 2):
		return wire.Refuse(wire.ParameterMissing, "Postal information needs a name, a city and a two-letter country code")
	case len(p.Street) > 3 || !hasLength(p.PostalCode, 0, 16) ||
		slices.ContainsFunc(lines, func(line string) bool { return !hasLength(line, 0, 255) }):
		return wire.Refuse(wire.RangeError, "The postal information is too long")
	case p.Type == "int" && strings.ContainsFunc(strings.Join(lines, ""), func(r rune) bool { return r > unicode.MaxASCII }):
		return wire.Refuse(wire.ValueSyntaxError, "Postal information of type int must be ASCII") // RFC 5733 section 2.3
	}
	return nil
}

func (h Host) checkSyntax() error {
	for _, address := range h.Addresses {
		if _, err := netip.ParseAddr(address); err != nil {
			return wire.Refuse(wire.ValueSyntaxError, "%q is not an IP address", address)
		}
	}
	if err := checkHostName(h.Name); err != nil {
		return err
	}
	return checkStatuses(HostObject, h.Statuses)
}
