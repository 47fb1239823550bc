// Package reference gives tests the published XSDs, frames and signed marks.
// They are other people's work and stay outside the repository, in the folder
// that EPP_REFERENCE_DIR names.
package reference

import (
	"io/fs"
	"os"
	"path/filepath"
	"testing"
)

const dirVariable = "EPP_REFERENCE_DIR"

// Available reports whether the reference folder was named.
func Available() bool { return os.Getenv(dirVariable) != "" }

// Path resolves a slash-separated name in the reference folder. It skips the
// test if no folder was named, and fails it if the named one is missing.
func Path(t testing.TB, name string) string {
	t.Helper()
	if !Available() {
		t.Skipf("set %s to the folder that holds schemas/ and corpus/ to run this conformance test", dirVariable)
	}
	dir := os.Getenv(dirVariable)
	if _, err := os.Stat(dir); err != nil {
		t.Fatalf("%s: %v", dirVariable, err)
	}
	return filepath.Join(dir, filepath.FromSlash(name))
}

// Read returns a file of the reference folder, such as "corpus/rfc/rfc5730-hello-command.xml".
func Read(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(Path(t, name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// Glob returns the names, as Read takes them, that match pattern. No match fails the test.
func Glob(t testing.TB, pattern string) []string {
	t.Helper()
	names, err := fs.Glob(os.DirFS(Path(t, ".")), pattern)
	if err != nil || len(names) == 0 {
		t.Fatalf("no reference file matches %s (error: %v)", pattern, err)
	}
	return names
}
