package invocation

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// keptAfterEnd allows for a command in another container, whose process cannot be seen from this one.
const keptAfterEnd = time.Hour

// usersFolder is where the plugin's socket is made too, so it can be written.
func usersFolder() string {
	temporary := cmp.Or(os.Getenv("PLUGIN_UNIX_SOCKET_DIR"), os.TempDir())
	return filepath.Join(temporary, fmt.Sprintf("terraform-provider-epp-%d", os.Getuid()))
}

// folderOf is empty for a process that has ended. The start tells it from an earlier one with its ID.
func folderOf(parent string, pid int) string {
	start, err := startOf(pid)
	if err != nil {
		return ""
	}
	return filepath.Join(parent, fmt.Sprintf("%d-%s", pid, start))
}

// makeFolder also removes the folders of earlier commands, since no provider process knows that it is a command's last.
func makeFolder(folder string) error {
	parent := filepath.Dir(folder)
	if err := os.MkdirAll(parent, 0o700); err != nil {
		return err
	}
	info, err := os.Lstat(parent)
	if err != nil {
		return err
	}
	if !info.IsDir() || !isOwn(info) {
		return fmt.Errorf("%s is not a folder of this user's own", parent)
	}
	switch err := os.Mkdir(folder, 0o700); {
	case errors.Is(err, fs.ErrExist):
		return nil
	case err != nil:
		return err
	}
	removeEnded(parent)
	return nil
}

// removeEnded leaves what it cannot remove to a later command.
func removeEnded(parent string) {
	entries, _ := os.ReadDir(parent)
	for _, entry := range entries {
		folder := filepath.Join(parent, entry.Name())
		digits, _, _ := strings.Cut(entry.Name(), "-")
		pid, err := strconv.Atoi(digits)
		if err != nil || folderOf(parent, pid) == folder {
			continue
		}
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > keptAfterEnd {
			_ = os.RemoveAll(folder)
		}
	}
}
