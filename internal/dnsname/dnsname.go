// Package dnsname turns the spellings in which people type a domain name into
// the one that goes on the wire: lower-case A-labels with no trailing dot.
package dnsname

import (
	"errors"
	"fmt"
	"strings"
)

const (
	maxLabel = 63  // RFC 1035 section 2.3.4
	maxName  = 253 // the same, without length octets and the root
	// maxTyped stops quadratic Punycode work on text that cannot fit maxName.
	maxTyped = 8 * maxName
)

// The full stops of East Asian keyboards separate labels too (UTS 46 section 2.3).
var fullStops = strings.NewReplacer("\u3002", ".", "\uff0e", ".", "\uff61", ".")

// ToASCII returns name as lower-case A-labels under IDNA2008. The name may be
// in any case, in Unicode or A-labels, and may end in one dot. It must have at
// least two labels.
func ToASCII(name string) (string, error) {
	ascii, err := toASCII(name)
	if err != nil {
		return "", fmt.Errorf("%.100q is not a domain name: %w", name, err)
	}
	return ascii, nil
}

// ToUnicode returns name as lower-case U-labels. It takes what ToASCII takes.
func ToUnicode(name string) (string, error) {
	ascii, err := ToASCII(name)
	if err != nil {
		return "", err
	}
	labels := strings.Split(ascii, ".")
	for i, label := range labels {
		if !strings.HasPrefix(label, acePrefix) {
			continue
		}
		if labels[i], err = profile.ToUnicode(label); err != nil {
			return "", fmt.Errorf("%q has no Unicode form: %w", name, err)
		}
	}
	return strings.Join(labels, "."), nil
}

// Label returns the leftmost label of a name that ToASCII returned.
func Label(asciiName string) string {
	label, _, _ := strings.Cut(asciiName, ".")
	return label
}

// Equal reports whether a and b are spellings of one name. Text that is not a
// domain name equals only itself.
func Equal(a, b string) bool {
	if a == b {
		return true
	}
	asciiA, errA := toASCII(a)
	asciiB, errB := toASCII(b)
	return errA == nil && errB == nil && asciiA == asciiB
}

func toASCII(name string) (string, error) {
	if len(name) > maxTyped {
		return "", errNameTooLong
	}
	if !isASCII(name) {
		name = fullStops.Replace(name)
	}
	name = strings.TrimSuffix(name, ".")
	if name == "" {
		return "", errors.New("it is empty")
	}
	labels := strings.Split(name, ".")
	for i, label := range labels {
		var err error
		if labels[i], err = LabelToASCII(label); err != nil {
			return "", err
		}
	}
	ascii := strings.Join(labels, ".")
	switch {
	case len(labels) < 2:
		return "", errors.New(`it has no top-level domain; write the whole name, as in "acme.example"`)
	case strings.Trim(labels[len(labels)-1], "0123456789") == "":
		return "", errors.New("its top-level domain is a number")
	case len(ascii) > maxName:
		return "", errNameTooLong
	}
	return ascii, nil
}

var errNameTooLong = fmt.Errorf("it is longer than %d characters in its ASCII form", maxName)
