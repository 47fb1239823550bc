package launch

import (
	"encoding/base64"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// rule is a restriction from a dialect's XSD. For text that breaks it, it returns the predicate for builder.refuse.
type rule func(text string) string

func holds(ok func(string) bool, predicate string) rule {
	return func(text string) string {
		if ok(text) {
			return ""
		}
		return predicate
	}
}

func matches(pattern, predicate string) rule {
	return holds(regexp.MustCompile(`^(?:`+pattern+`)$`).MatchString, predicate)
}

func oneOf(values ...string) rule {
	return holds(func(text string) bool { return slices.Contains(values, text) },
		"takes only one of these here: "+strings.Join(values, ", "))
}

func atMost(limit int) rule {
	return holds(func(text string) bool { return utf8.RuneCountInString(text) <= limit },
		fmt.Sprintf("takes at most %d characters here; shorten it", limit))
}

func atLeast(limit int) rule {
	return holds(func(text string) bool { return utf8.RuneCountInString(text) >= limit },
		fmt.Sprintf("needs at least %d characters here", limit))
}

var (
	notBlank    = holds(func(text string) bool { return text != "" }, "cannot send blank text; give a value or remove it")
	xmlText     = holds(xmltree.IsText, "cannot carry control characters or text that is not UTF-8; remove them")
	countryCode = matches(`[A-Za-z]{2}`, "needs a two-letter country code here, such as US")
	phoneNumber = matches(`\+[0-9]{1,3}\.[0-9]{1,14}`, "needs a number in the form +1.7035550100 here")
	base64Text  = holds(func(text string) bool {
		_, err := decodeBase64(base64.StdEncoding.Strict(), text)
		return err == nil
	}, "takes only base64 here; give the value as its issuer encoded it")
)

func decodeBase64(encoding *base64.Encoding, text string) ([]byte, error) {
	return encoding.DecodeString(strings.ReplaceAll(xmltree.Token(text), " ", ""))
}

// text takes a value and returns it without the white space around it. It returns "" for one that it refuses.
func (b *builder) text(value *string, rules ...rule) string {
	b.take(value)
	if !b.isSet(value) {
		return ""
	}
	text := strings.Trim(*value, " \t\r\n")
	for _, check := range append([]rule{notBlank, xmlText}, rules...) {
		if predicate := check(text); predicate != "" {
			b.refuse(value, predicate)
			return ""
		}
	}
	return text
}
