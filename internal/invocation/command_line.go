//go:build !darwin && !windows

package invocation

import (
	"fmt"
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
