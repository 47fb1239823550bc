package eppclient

import (
	"bytes"
	"regexp"
	"slices"
)

var (
	passwordElement = regexp.MustCompile(`(?s)(<(?:[\w.-]+:)?pw(?:\s[^<>/]*)?>).*?(</(?:[\w.-]+:)?pw>)`)
	proseElement    = regexp.MustCompile(`(?s)(<(?:[\w.-]+:)?(?:msg|reason)(?:\s[^<>/]*)?>)(.*?)(</(?:[\w.-]+:)?(?:msg|reason)>)`)
	ampersand       = regexp.MustCompile(`&(?:(?:amp|lt|gt|quot|apos|#\d+|#x[[:xdigit:]]+);)?`)
	strayBracket    = regexp.MustCompile(`<([\s\d=<>])`)
	controlByte     = regexp.MustCompile(`[\x00-\x08\x0b\x0c\x0e-\x1f]`)
)

// repaired mends what a registry breaks when it writes text into a frame unescaped.
// A password or a message's prose must not cost the application ID beside it.
func repaired(document []byte) []byte {
	document = bytes.ToValidUTF8(document, []byte("\uFFFD"))
	document = controlByte.ReplaceAll(document, []byte("\uFFFD"))
	document = passwordElement.ReplaceAll(document, []byte("$1$2"))
	document = ampersand.ReplaceAllFunc(document, func(found []byte) []byte {
		if len(found) > 1 {
			return found
		}
		return []byte("&amp;")
	})
	document = proseElement.ReplaceAllFunc(document, func(found []byte) []byte {
		parts := proseElement.FindSubmatch(found)
		return slices.Concat(parts[1], bytes.ReplaceAll(parts[2], []byte("<"), []byte("&lt;")), parts[3])
	})
	return strayBracket.ReplaceAll(document, []byte("&lt;$1"))
}
