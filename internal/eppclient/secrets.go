package eppclient

import (
	"fmt"
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

const masked = "[masked]"

// secretTags are matched in every namespace, so that a registry's own extension is covered too.
var secretTags = []string{
	"pw", "newPW", "authInfo", "code", "pvrc", "allocationToken", "signedMark", "encodedSignedMark", "smd",
}

func isSecret(element xmltree.Element) bool { return slices.Contains(secretTags, element.Tag()) }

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
			text = strings.ReplaceAll(text, secret, masked)
		}
	}
	return text
}

// Masked is a frame that prints without its secrets. The work is done only when it is printed.
type Masked struct {
	document []byte
	// answers is the command that the frame replies to, if any.
	answers Command
}

func (m Masked) String() string {
	root, err := xmltree.Parse(m.document)
	if err != nil {
		return fmt.Sprintf("[%d bytes withheld: %v]", len(m.document), err)
	}
	root.Walk(func(element xmltree.Element) bool {
		if isSecret(element) {
			element.SetText(masked)
		} else if len(element.Elements()) == 0 && m.answers.scrub(element.Text()) != element.Text() {
			element.SetText(m.answers.scrub(element.Text()))
		}
		return true
	})
	document, err := root.Bytes()
	if err != nil {
		return fmt.Sprintf("[%d bytes withheld: %v]", len(m.document), err)
	}
	return string(document)
}

// MarshalText makes JSON logs print the frame as String does.
func (m Masked) MarshalText() ([]byte, error) { return []byte(m.String()), nil }
