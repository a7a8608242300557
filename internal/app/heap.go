package app

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"

	"workspaced/internal/budget"
)

const (
	garbageBetweenCycles = 48 << 20
	usualGCPercent       = 100
	maxGCPercent         = 1200 // The runtime scales its smallest heap of 4 MiB by this too.
)

// PaceCollector makes the garbage collector run less often while the heap is small.
//
// It starts a cycle whenever the heap has doubled, which with a few live megabytes is many times a second.
// A fixed, higher GOGC would multiply a large heap too. An operator who tunes the collector is left to it.
func PaceCollector() {
	if os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" {
		paceNextCycle([]metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/stack:bytes"}, {Name: "/gc/scan/globals:bytes"}})
	}
}

// LimitHeap has the collector work harder as the process nears the memory that it may use, unless GOMEMLIMIT is set.
// Otherwise garbage could double what the budget for requests allows.
func LimitHeap(memoryMiB int) {
	const percentForGo = 75 // The rest is for the program's code and the kernel's socket buffers.
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(int64(max(memoryMiB, budget.DefaultMiB)) << 20 / 100 * percentForGo)
	}
}

func paceNextCycle(samples []metrics.Sample) {
	metrics.Read(samples)
	scanned := 1.0 // what the percentage is taken of
	for _, sample := range samples {
		scanned += float64(sample.Value.Uint64())
	}
	debug.SetGCPercent(int(min(max(100*garbageBetweenCycles/scanned, usualGCPercent), maxGCPercent)))
	runtime.AddCleanup(new(*byte), paceNextCycle, samples) // Nothing refers to it, so the next cycle collects it.
}
