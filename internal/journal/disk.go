package journal

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
)

const (
	privateDir  = 0o700
	privateFile = 0o600
)

// The patterns name only our own files, in case the folder holds the user's too.
const gitignore = "*.journal\n*.journal.*\n.gitignore\n"

func prepareDir(dir string) error {
	if err := makeDir(dir); err != nil {
		return err
	}
	path := filepath.Join(dir, ".gitignore")
	if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return os.WriteFile(path, []byte(gitignore), privateFile)
}

func makeDir(dir string) error {
	if info, err := os.Stat(dir); err == nil && info.IsDir() {
		return nil
	}
	if err := os.MkdirAll(dir, privateDir); err != nil {
		return err
	}
	return syncDir(filepath.Dir(dir))
}

// writeAt durably replaces all from offset on, a torn line included. After a
// failure it cuts the file back, so that no create stays recorded that was not sent.
func writeAt(path string, offset int64, data []byte) error {
	handle, err := os.OpenFile(path, os.O_WRONLY, privateFile)
	if err != nil {
		return err
	}
	defer handle.Close()
	info, err := handle.Stat()
	if err == nil && info.Size() > offset {
		err = handle.Truncate(offset)
	}
	if err == nil {
		_, err = handle.WriteAt(data, offset)
	}
	if err == nil {
		err = handle.Sync()
	}
	if err != nil {
		_ = handle.Truncate(offset)
	}
	return err
}

// replaceFile durably puts a whole file in place, or leaves the old one.
func replaceFile(path string, content []byte) error {
	handle, err := os.CreateTemp(filepath.Dir(path), filepath.Base(path)+".*.tmp")
	if err != nil {
		return err
	}
	defer os.Remove(handle.Name())
	_, err = handle.Write(content)
	if err := errors.Join(err, handle.Sync(), handle.Close()); err != nil {
		return err
	}
	if err := os.Rename(handle.Name(), path); err != nil {
		return err
	}
	return syncDir(filepath.Dir(path))
}

func syncDir(dir string) error {
	if runtime.GOOS == "windows" {
		return nil // Windows cannot sync a folder.
	}
	handle, err := os.Open(dir)
	if err != nil {
		return err
	}
	defer handle.Close()
	// Nor can some network and container file systems.
	if err := handle.Sync(); !errors.Is(err, errors.ErrUnsupported) && !errors.Is(err, syscall.EINVAL) {
		return err
	}
	return nil
}

func isNotDirectory(err error) bool { return errors.Is(err, syscall.ENOTDIR) }
