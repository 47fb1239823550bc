package main

import (
	"runtime/debug"
	"runtime/metrics"
	"time"
)

const (
	// heapBudget keeps the process under 300 MB with 10,000 names.
	heapBudget = 140 << 20

	leastGCPercent = 20
	mostGCPercent  = 400
)

// paceCollector collects rarely while the heap has room, and often once it has none.
// A memory limit would do the first, but stalls a process whose names need more than the limit.
func paceCollector() {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	var current int
	for ; ; time.Sleep(50 * time.Millisecond) {
		metrics.Read(live)
		// Each change stops the world, so small ones are left out.
		if percent := gcPercent(live[0].Value.Uint64()) / 10 * 10; percent != current {
			current = percent
			debug.SetGCPercent(percent)
		}
	}
}

func gcPercent(liveBytes uint64) int {
	percent := int(heapBudget*100/max(liveBytes, 1<<20)) - 100
	return min(max(percent, leastGCPercent), mostGCPercent)
}
