package invocation

import (
	"encoding/binary"
	"io"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// commandLineOf reads a count, and then strings that end in NULs: the program's path, the arguments and the environment.
func commandLineOf(pid int) ([]string, error) {
	content, err := unix.SysctlRaw("kern.procargs2", pid)
	if err != nil {
		return nil, err
	}
	var count uint32
	countSize, err := binary.Decode(content, binary.NativeEndian, &count)
	if err != nil {
		return nil, err
	}
	texts := strings.FieldsFunc(string(content[countSize:]), func(r rune) bool { return r == 0 })
	if len(texts) == 0 {
		return nil, io.ErrUnexpectedEOF
	}
	afterPath := texts[1:]
	return afterPath[:min(int(count), len(afterPath))], nil
}

func startOf(pid int) (string, error) {
	process, err := unix.SysctlKinfoProc("kern.proc.pid", pid)
	if err != nil {
		return "", err
	}
	return strconv.FormatInt(process.Proc.P_starttime.Nano(), 10), nil
}
