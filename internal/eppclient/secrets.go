package eppclient

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

const masked = "[masked]"

// secretTags are matched in every namespace, so that a registry's own extension is covered too.
var secretTags = []string{
	"pw", "newPW", "password", "authInfo", "authCode", "pvrc", "allocationToken", "signedMark", "encodedSignedMark", "smd",
}

// A <code> is a secret only as a mark's. Elsewhere it is part of messages that must be saved whole.
func isSecret(element xmltree.Element) bool {
	return slices.Contains(secretTags, element.Tag()) || element.Tag() == "code" && element.URI() == "urn:ietf:params:xml:ns:launch-1.0"
}

// quotedSecret finds a secret element in XML that a registry quotes as text.
var quotedSecret = regexp.MustCompile(`((?:<|&lt;)(?:\w+:)?(?:` + strings.Join(secretTags, "|") + `)\b[^<>]*?(?:>|&gt;))[^<]*?((?:<|&lt;)/)`)

var escapeXML = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;").Replace

func secretsIn(root xmltree.Element) []string {
	var secrets []string
	root.Walk(func(element xmltree.Element) bool {
		if !isSecret(element) {
			return true
		}
		if text := element.Text(); text != "" {
			secrets = append(secrets, text)
		}
		return false
	})
	return secrets
}

// scrub removes from a registry's words any secret of the command that it quotes back.
func (c Command) scrub(text string) string {
	for _, element := range append([]xmltree.Element{c.verb}, c.extensions...) {
		for _, secret := range secretsIn(element) {
			// A quoted frame is escaped once, and again when the reply is logged.
			for _, form := range []string{escapeXML(escapeXML(secret)), escapeXML(secret), secret} {
				text = strings.ReplaceAll(text, form, masked)
			}
		}
	}
	return quotedSecret.ReplaceAllString(text, "${1}"+masked+"${2}")
}

// Masked is a frame that prints without its secrets. The work is done only when it is printed.
type Masked struct {
	document []byte
	// answers is the command that the frame replies to, if any.
	answers Command
}

func (m Masked) String() string {
	root, err := parseEPP(m.document)
	if err != nil {
		return fmt.Sprintf("[%d bytes withheld: %v]", len(m.document), err)
	}
	root.Walk(func(element xmltree.Element) bool {
		if isSecret(element) {
			element.SetText(masked)
		}
		return true
	})
	document, err := root.Bytes()
	if err != nil {
		return fmt.Sprintf("[%d bytes withheld: %v]", len(m.document), err)
	}
	return m.answers.scrub(string(document))
}

// MarshalText makes JSON logs print the frame as String does.
func (m Masked) MarshalText() ([]byte, error) { return []byte(m.String()), nil }
