package tmch

import (
	"encoding/base64"
	"slices"
	"strings"
	"time"

	"golang.org/x/net/idna"

	"github.com/launchphase/terraform-provider-epp/internal/textfile"
)

const (
	beginLine = "-----BEGIN ENCODED SMD-----"
	endLine   = "-----END ENCODED SMD-----"
)

// File returns the mark as an .smd file (RFC 9361 section 6.4): the one that it was read from, or else one made from its content.
func (m *SignedMark) File() string {
	if m.file != "" {
		return m.file
	}
	const lineLength = 76
	lines := []string{
		"Marks: " + m.MarkName, "smdID: " + m.ID, "U-labels: " + strings.Join(m.unicodeLabels(), ", "),
		"notBefore: " + m.NotBefore.UTC().Format(time.RFC3339Nano), "notAfter: " + m.NotAfter.UTC().Format(time.RFC3339Nano), beginLine,
	}
	for line := range slices.Chunk(base64.StdEncoding.AppendEncode(nil, m.XML()), lineLength) {
		lines = append(lines, string(line))
	}
	return strings.Join(append(lines, endLine), "\n") + "\n"
}

func (m *SignedMark) unicodeLabels() []string {
	labels := slices.Clone(m.Labels)
	for i, label := range labels {
		if unicode, err := idna.Punycode.ToUnicode(label); err == nil {
			labels[i] = unicode
		}
	}
	return labels
}

// intactFile is empty unless input is a file, or the base64 of one, that nothing has quoted or wrapped.
func intactFile(input string) string {
	text, err := textfile.Read(input)
	file := strings.TrimSpace(text.Content)
	if err != nil || !strings.HasPrefix(file, "Marks:") || !strings.Contains(file, "\n"+beginLine+"\n") || !strings.HasSuffix(file, "\n"+endLine) {
		return ""
	}
	return file + "\n"
}
