package dnsname

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/net/idna"
	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"
)

const acePrefix = "xn--"

var profile = idna.New(idna.MapForLookup(), idna.Transitional(false), idna.BidiRule())

var errLabelTooLong = fmt.Errorf("a label is longer than %d characters in its ASCII form", maxLabel)

// LabelToASCII is ToASCII for a single label, which holds no dot.
func LabelToASCII(label string) (string, error) {
	switch {
	case label == "":
		return "", errors.New("a label is empty; remove the extra dot")
	case len(label) > maxTyped:
		return "", errLabelTooLong
	case !utf8.ValidString(label):
		return "", errors.New("it is not UTF-8 text")
	}
	if isASCII(label) {
		label = strings.ToLower(label)
	} else {
		var err error
		if label, err = encode(label); err != nil {
			return "", err
		}
	}
	if err := checkLDH(label); err != nil {
		return "", err
	}
	if strings.HasPrefix(label, acePrefix) {
		if err := checkALabel(label); err != nil {
			return "", err
		}
	}
	return label, nil
}

func encode(label string) (string, error) {
	if err := checkSigns(label); err != nil {
		return "", err
	}
	// Before Unicode 15.1 the mapping table folds the capital sharp s to "ss", which is another name.
	ascii, err := profile.ToASCII(strings.ReplaceAll(label, "ẞ", "ß"))
	if err == nil && ascii != "" {
		return ascii, nil
	}
	if err := checkRepertoire(label); err != nil {
		return "", err
	}
	return "", fmt.Errorf("the label %.70q breaks IDNA2008's rules for characters, hyphens or writing direction", label)
}

// checkSigns refuses the signs that UTS 46 would turn into letters or digits.
// Whoever types "Acme™" or "m²" does not mean acmetm or m2.
func checkSigns(label string) error {
	for _, r := range width.Fold.String(label) {
		isRespelt := norm.NFKC.String(string(r)) != norm.NFC.String(string(r))
		isRaisedLetter := unicode.In(r, unicode.Lm, unicode.Other_Lowercase)
		isSign := unicode.In(r, unicode.S, unicode.No, unicode.Nl) || isRaisedLetter
		if isRespelt && isSign {
			return characterError(r)
		}
	}
	return nil
}

// checkLDH applies the host name syntax of RFC 1123 section 2.1.
func checkLDH(label string) error {
	for _, r := range label {
		if (r < 'a' || r > 'z') && (r < '0' || r > '9') && r != '-' {
			return characterError(r)
		}
	}
	if len(label) > maxLabel {
		return errLabelTooLong
	}
	if label[0] == '-' || label[len(label)-1] == '-' {
		return fmt.Errorf("the label %q starts or ends with a hyphen", label)
	}
	return nil
}

// checkALabel makes the round trip of RFC 5891 section 5.3.
func checkALabel(label string) error {
	if decoded, err := profile.ToUnicode(label); err == nil {
		if again, err := profile.ToASCII(decoded); err == nil && again == label {
			return checkRepertoire(decoded)
		}
	}
	return fmt.Errorf("the label %q starts with %s but is not a valid A-label; check it, or type the name in Unicode", label, acePrefix)
}

// permittedPunctuation is what RFC 5892 sections 2.6 and 2.8 allow beside letters and digits.
const permittedPunctuation = "-\u00b7\u0375\u05f3\u05f4\u06fd\u06fe\u0f0b\u200c\u200d\u3007\u30fb"

// checkRepertoire refuses the symbols and punctuation that the idna package
// lets through for the sake of IDNA2003 (RFC 5892 section 2.1).
func checkRepertoire(label string) error {
	for _, r := range label {
		if !unicode.In(r, unicode.L, unicode.Nd, unicode.Mn, unicode.Mc) && !strings.ContainsRune(permittedPunctuation, r) {
			return characterError(r)
		}
	}
	return nil
}

func characterError(r rune) error {
	if unicode.IsSpace(r) {
		return errors.New("it holds a space or a line break")
	}
	return fmt.Errorf("it holds %q (%U), and only letters, digits and hyphens are allowed", r, r)
}

func isASCII(s string) bool {
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}
