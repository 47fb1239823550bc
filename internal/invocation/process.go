//go:build !darwin && !windows

package invocation

import (
	"fmt"
	"io"
	"os"
	"strings"
)

func commandLineOf(pid int) ([]string, error) {
	content, err := os.ReadFile(fmt.Sprintf("/proc/%d/cmdline", pid))
	if err != nil {
		return nil, err
	}
	return strings.Split(strings.TrimSuffix(string(content), "\x00"), "\x00"), nil
}

// startOf returns a text for the time at which the process started.
func startOf(pid int) (string, error) {
	content, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	if err != nil {
		return "", err
	}
	// In proc_pid_stat(5), starttime is the 20th field after the program's name, which may have spaces in it.
	const startField = 19
	status := string(content)
	fields := strings.Fields(status[strings.LastIndex(status, ")")+1:])
	if len(fields) <= startField {
		return "", io.ErrUnexpectedEOF
	}
	return fields[startField], nil
}
