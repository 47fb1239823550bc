package reference

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// Schema is an XSD that loads every namespace of one family of dialects.
type Schema string

// draft-05 reuses the namespaces of RFC 8334 and RFC 7848, so it cannot share a schema with them.
const (
	All     Schema = "schemas/vendors.xsd"
	Draft05 Schema = "schemas/all-draft05.xsd"
)

// SchemaFor returns the schema for the frames of a dialect.
func SchemaFor(dialect string) Schema {
	if dialect == "draft-05" {
		return Draft05
	}
	return All
}

const filesPerRun = 2000

// Validate fails the test if xmllint rejects any of the frames.
func Validate(t testing.TB, schema Schema, frames ...[]byte) {
	t.Helper()
	xsd, err := filepath.Abs(Path(t, string(schema)))
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	names := make([]string, len(frames))
	for i, frame := range frames {
		names[i] = fmt.Sprintf("%d.xml", i)
		if err := os.WriteFile(filepath.Join(dir, names[i]), frame, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for chunk := range slices.Chunk(names, filesPerRun) {
		xmllint := exec.Command("xmllint", append([]string{"--noout", "--nonet", "--quiet", "--schema", xsd}, chunk...)...)
		xmllint.Dir = dir
		if report, err := xmllint.CombinedOutput(); err != nil {
			firstName, _, _ := strings.Cut(string(report), ":")
			first, _ := os.ReadFile(filepath.Join(dir, firstName))
			t.Fatalf("xmllint: %v\n%.3000s\nfirst invalid frame:\n%.6000s", err, report, first)
		}
	}
}
