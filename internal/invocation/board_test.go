package invocation

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantExchange(t *testing.T, board *Board, text string, want ...string) {
	t.Helper()
	notes, err := board.Exchange([]byte(text))
	must(t, err)
	var got []string
	for _, note := range notes {
		got = append(got, string(note.Text))
	}
	if !slices.Equal(got, want) {
		t.Fatalf("after %q, got %q, want %q", text, got, want)
	}
}

func TestEachProcessHearsTheOthersOfItsCommandOnce(t *testing.T) {
	parent := t.TempDir()
	command, otherCommand := Invocation{Folder: filepath.Join(parent, "one")}, Invocation{Folder: filepath.Join(parent, "other")}
	first, second := command.NewBoard("first"), command.NewBoard("second")
	wantExchange(t, first, "a")
	wantExchange(t, first, "b")
	wantExchange(t, otherCommand.NewBoard("author"), "c")
	wantExchange(t, second, "d", "a", "b")
	wantExchange(t, second, "e")
	wantExchange(t, first, "f", "d", "e")
	for author, want := range map[string]bool{"first": true, "author": false, "../other/author": false, ".": false, "": false} {
		if got := command.Includes(author); got != want {
			t.Errorf("it includes %q: %t", author, got)
		}
	}
}

func TestHalfANoteWaitsForItsEnd(t *testing.T) {
	command := Invocation{Folder: t.TempDir()}
	board, othersFile := command.NewBoard("author"), filepath.Join(command.Folder, "other")
	must(t, os.WriteFile(othersFile, []byte("whole\nha"), 0o600))
	wantExchange(t, board, "a", "whole")
	must(t, os.WriteFile(othersFile, []byte("whole\nhalf\n"), 0o600))
	wantExchange(t, board, "b", "half")
}

func TestBoardThatHasGoneIsAnError(t *testing.T) {
	command := Invocation{Folder: filepath.Join(t.TempDir(), "command")}
	board := command.NewBoard("author")
	wantExchange(t, board, "a")
	must(t, os.RemoveAll(command.Folder))
	if _, err := board.Exchange([]byte("b")); err == nil {
		t.Error("it went on without the earlier notes")
	}
}

func TestNotesGoThroughNoLink(t *testing.T) {
	link := filepath.Join(t.TempDir(), "link")
	if err := os.Symlink(t.TempDir(), link); err != nil {
		t.Skip(err)
	}
	_, err := Invocation{Folder: filepath.Join(link, "command")}.NewBoard("author").Exchange([]byte("a"))
	if err == nil || !strings.Contains(err.Error(), "not a folder of this user's own") {
		t.Errorf("got %v", err)
	}
}

func TestNewCommandRemovesTheFoldersOfThoseThatEndedLongAgo(t *testing.T) {
	parent := t.TempDir()
	running := folderOf(parent, os.Getpid())
	// These are of earlier processes with the same ID.
	ended, justEnded := running+"0", running+"1"
	for _, folder := range []string{running, ended, justEnded} {
		must(t, os.Mkdir(folder, 0o700))
	}
	longAgo := time.Now().Add(-2 * keptAfterEnd)
	for _, folder := range []string{running, ended} {
		must(t, os.Chtimes(folder, longAgo, longAgo))
	}

	wantExchange(t, Invocation{Folder: filepath.Join(parent, "new")}.NewBoard("author"), "a")
	for folder, want := range map[string]bool{running: true, ended: false, justEnded: true} {
		if _, err := os.Stat(folder); (err == nil) != want {
			t.Errorf("%s: got %v, want it kept: %t", folder, err, want)
		}
	}
}
