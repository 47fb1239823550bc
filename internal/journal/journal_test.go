package journal

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

const (
	name     = "acme.example"
	endpoint = "epp.nic.example:700"
)

func pathIn(dir string) string { return Path(dir, endpoint, "acme") }

func open(t testing.TB, dir string) *Journal {
	j := New(dir, endpoint, "acme")
	t.Cleanup(j.Close)
	return j
}

func put(entry Entry) Change {
	return Change{Name: entry.Name, Decide: func([]Entry) []Entry { return []Entry{entry} }}
}

func mustPut(t testing.TB, j *Journal, entries ...Entry) {
	t.Helper()
	for _, entry := range entries {
		if err := j.Update(put(entry)); err != nil {
			t.Fatal(err)
		}
	}
}

func wantEntries(t *testing.T, j *Journal, want ...Entry) {
	t.Helper()
	got, err := j.Entries(name)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, got[name], cmpopts.IgnoreFields(Entry{}, "Copied")); diff != "" {
		t.Fatalf("entries (-want +got):\n%s", diff)
	}
}

func mustRead(t testing.TB, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return content
}

func mustWrite(t testing.TB, path string, content []byte) {
	t.Helper()
	if err := os.WriteFile(path, content, privateFile); err != nil {
		t.Fatal(err)
	}
}

var (
	first  = Entry{ID: "TF-1", Name: name, State: Sent, Phase: "sunrise"}
	second = Entry{ID: "TF-2", Name: name, State: Filed, ApplicationID: "SR-2"}
	third  = Entry{ID: "TF-3", Name: name, State: Sent}
)

func TestAccountsShareAFolderAndNoEntries(t *testing.T) {
	dir := t.TempDir()
	mustPut(t, open(t, dir), first)
	other := New(dir, endpoint, "../rival")
	defer other.Close()
	wantEntries(t, other)
	if filepath.Dir(Path(dir, endpoint, "../rival")) != dir {
		t.Errorf("%s is outside %s", Path(dir, endpoint, "../rival"), dir)
	}
}

func TestNothingIsCreatedOrWrittenWithoutAChange(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "journal")
	j := open(t, dir)
	if err := j.Update(Change{Name: name, Decide: func([]Entry) []Entry { return nil }}); err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(dir); !errors.Is(err, fs.ErrNotExist) {
		t.Fatalf("the folder was made: %v", err)
	}
	mustPut(t, j, first)
	before := mustRead(t, pathIn(dir))
	mustPut(t, j, first)
	if !bytes.Equal(before, mustRead(t, pathIn(dir))) {
		t.Error("an unchanged entry was written again")
	}
}

func TestEveryTornLastRecordIsSurvived(t *testing.T) {
	dir := t.TempDir()
	j := open(t, dir)
	mustPut(t, j, first)
	intact := len(mustRead(t, pathIn(dir)))
	mustPut(t, j, second)
	whole := mustRead(t, pathIn(dir))

	for size := intact; size < len(whole); size++ {
		mustWrite(t, pathIn(dir), whole[:size])
		want := []Entry{first}
		if size == len(whole)-1 {
			want = append(want, second)
		}
		reader, writer := open(t, dir), open(t, dir)
		wantEntries(t, reader, want...)
		mustPut(t, writer, third)
		wantEntries(t, reader, append(want, third)...)
		wantEntries(t, open(t, dir), append(want, third)...)
	}
}

func TestDamageIsAnErrorAndNeverAnEmptyJournal(t *testing.T) {
	for _, test := range []struct{ name, old, new, want string }{
		{"a changed record", "sunrise", "sunset!", "line 2 is damaged"},
		{"a changed last record", "SR-2", "SR-3", "line 3 is damaged"},
		{"a changed header", `"format"`, `"fermat"`, "line 1 is damaged"},
		{"a newer format", `"format":1`, `"format":2,"account":[]`, "format version 2"},
		{"another account's file", `"acme"`, `"rival"`, `belongs to account "rival"`},
		{"an endless line", "sunrise", strings.Repeat("x", 1<<20), "line 2 is damaged"},
	} {
		t.Run(test.name, func(t *testing.T) {
			dir := t.TempDir()
			j := open(t, dir)
			mustPut(t, j, first, second)
			content := bytes.Replace(mustRead(t, pathIn(dir)), []byte(test.old), []byte(test.new), 1)
			mustWrite(t, pathIn(dir), content)

			_, readErr := open(t, dir).Entries(name)
			for _, err := range []error{readErr, open(t, dir).Update(put(third))} {
				if !errors.Is(err, ErrUnreadable) || !strings.Contains(err.Error(), test.want) {
					t.Errorf("got %v, want %q", err, test.want)
				}
			}
			if !bytes.Equal(content, mustRead(t, pathIn(dir))) {
				t.Error("the damaged file was written to")
			}
		})
	}
}

func TestEmptiedAndOversizedFilesAreRefused(t *testing.T) {
	for size, want := range map[int64]string{0: "line 1 is damaged", MaxFileSize + 1: "over 256 MiB"} {
		dir := t.TempDir()
		j := open(t, dir)
		mustPut(t, j, first)
		if err := os.Truncate(pathIn(dir), size); err != nil {
			t.Fatal(err)
		}
		if _, err := open(t, dir).Entries(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("size %d: got %v, want %q", size, err, want)
		}
	}
}

func TestUnwritableJournalSaysSo(t *testing.T) {
	blocker := filepath.Join(t.TempDir(), "file")
	mustWrite(t, blocker, nil)
	j := open(t, filepath.Join(blocker, "journal"))
	if err := j.Update(put(first)); err == nil || !strings.Contains(err.Error(), "cannot be written") {
		t.Fatalf("got %v", err)
	}
	wantEntries(t, j)
}

func TestGrowthIsBoundedAndOthersFollowARewrite(t *testing.T) {
	dir := t.TempDir()
	writer, reader := open(t, dir), open(t, dir)
	mustPut(t, writer, second)
	wantEntries(t, reader, second)
	changing := first
	for round := range 50 {
		var changes []Change
		for i := range 100 {
			changing.Registrant = fmt.Sprint(round, i)
			changes = append(changes, put(changing))
		}
		if err := writer.Update(changes...); err != nil {
			t.Fatal(err)
		}
	}
	if lines := bytes.Count(mustRead(t, pathIn(dir)), []byte("\n")); lines > minSlack+200 {
		t.Errorf("5,000 changes of two entries left %d lines", lines)
	}
	wantEntries(t, reader, second, changing)
}

func TestFilesArePrivateAndOutOfGit(t *testing.T) {
	repository := t.TempDir()
	dir := filepath.Join(repository, ".epp-journal")
	j := open(t, dir)
	mustPut(t, j, first)
	if err := j.SaveMessage("../1", "<epp/>"); err != nil {
		t.Fatal(err)
	}
	if frames, err := j.Messages(); err != nil || len(frames) != 1 || string(frames[0]) != "<epp/>" {
		t.Errorf("saved messages: %q, %v", frames, err)
	}
	err := filepath.Walk(dir, func(path string, info fs.FileInfo, err error) error {
		if err == nil && runtime.GOOS != "windows" && info.Mode().Perm()&0o077 != 0 {
			t.Errorf("%s has mode %s", path, info.Mode())
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := exec.LookPath("git"); err != nil {
		t.Skip("git is not installed")
	}
	if output, err := exec.Command("git", "init", "--quiet", repository).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	if output, err := exec.Command("git", "-C", repository, "status", "--porcelain").Output(); err != nil || len(output) > 0 {
		t.Errorf("git sees %q (%v)", output, err)
	}
}

// Whatever follows a good record, the journal either refuses the file or keeps that record and can be written.
func FuzzReader(f *testing.F) {
	line, err := encodeEntry(second)
	if err != nil {
		f.Fatal(err)
	}
	for _, seed := range [][]byte{nil, line, line[:20], line[:len(line)-1], []byte("\n"), appendChecksum([]byte(`{"id":1}`))} {
		f.Add(seed)
	}
	dir := f.TempDir()
	j := open(f, dir)
	mustPut(f, j, Entry{ID: "kept", Name: "kept.example", State: Sent})
	start := mustRead(f, pathIn(dir))
	f.Fuzz(func(t *testing.T, tail []byte) {
		mustWrite(t, pathIn(dir), slices.Concat(start, tail))
		if err := open(t, dir).Update(put(third)); errors.Is(err, ErrUnreadable) {
			return
		}
		entries, err := open(t, dir).Entries("kept.example", name)
		if err != nil || len(entries["kept.example"]) != 1 || len(entries[name]) == 0 {
			t.Fatalf("got %v, %v", entries, err)
		}
	})
}

func BenchmarkGroupCommit(b *testing.B) {
	j := open(b, b.TempDir())
	var next atomic.Int64
	b.SetParallelism(16)
	b.RunParallel(func(pb *testing.PB) {
		for pb.Next() {
			id := fmt.Sprint(next.Add(1))
			if err := j.Update(put(Entry{ID: id, Name: id + ".example", State: Sent})); err != nil {
				b.Error(err)
			}
		}
	})
}
