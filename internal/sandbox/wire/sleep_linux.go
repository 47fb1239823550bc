package wire

import (
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// sleepPrecisely waits on a kernel timer, which wakes the network poller
// within microseconds. If there is none to be had, it sleeps the usual way.
func sleepPrecisely(due time.Time) {
	if fd, err := unix.TimerfdCreate(unix.CLOCK_MONOTONIC, unix.TFD_NONBLOCK|unix.TFD_CLOEXEC); err == nil {
		timer := os.NewFile(uintptr(fd), "timer")
		defer func() { _ = timer.Close() }()
		// A zero value would disarm the timer.
		expiry := unix.ItimerSpec{Value: unix.NsecToTimespec(max(1, int64(time.Until(due))))}
		if unix.TimerfdSettime(fd, 0, &expiry, nil) == nil {
			_, _ = timer.Read(make([]byte, 8))
		}
	}
	time.Sleep(time.Until(due))
}
