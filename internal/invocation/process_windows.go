package invocation

import (
	"strconv"
	"unsafe"

	"golang.org/x/sys/windows"
)

// longestCommandLine is Windows' own limit, in UTF-16 units.
const longestCommandLine = 32768

func commandLineOf(pid int) ([]string, error) {
	process, err := windows.OpenProcess(windows.PROCESS_QUERY_LIMITED_INFORMATION, false, uint32(pid))
	if err != nil {
		return nil, err
	}
	defer windows.CloseHandle(process)

	// The string is written with its text behind it.
	answer := new(struct {
		commandLine windows.NTUnicodeString
		_           [longestCommandLine]uint16
	})
	err = windows.NtQueryInformationProcess(process, windows.ProcessCommandLineInformation, unsafe.Pointer(answer), uint32(unsafe.Sizeof(*answer)), nil)
	if err != nil {
		return nil, err
	}
	return windows.DecomposeCommandLine(answer.commandLine.String())
}

func startOf(pid int) (string, error) {
	process, err := windows.OpenProcess(windows.PROCESS_QUERY_LIMITED_INFORMATION, false, uint32(pid))
	if err != nil {
		return "", err
	}
	defer windows.CloseHandle(process)

	var created, exited, inKernel, inUser windows.Filetime
	err = windows.GetProcessTimes(process, &created, &exited, &inKernel, &inUser)
	return strconv.FormatInt(created.Nanoseconds(), 10), err
}
