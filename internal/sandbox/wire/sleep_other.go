//go:build !linux

package wire

import "time"

func sleepPrecisely(due time.Time) { time.Sleep(time.Until(due)) }
