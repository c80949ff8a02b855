// Package heap puts off the first garbage collection, once it is imported. Most commands
// end before it, and the rest collect as usual from then on. It acts as it starts,
// so that the starting of other packages is covered too.
package heap

import (
	"os"
	"runtime"
	"runtime/debug"
)

// first is the memory in use at the first collection; Go's own figure is 4 MiB.
const first = 96 << 20

// isLeftAlone holds if the user has tuned the collector, or in a cluster's job, which may have asked for little memory.
func isLeftAlone() bool {
	return os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" || os.Getenv("SLURM_JOB_ID") != ""
}

func init() {
	if isLeftAlone() {
		return
	}
	// With a limit rather than a high percentage, a cleanup that comes late costs no memory.
	percent, limit := debug.SetGCPercent(-1), debug.SetMemoryLimit(first)
	runtime.AddCleanup(new([32]byte), func(struct{}) {
		debug.SetGCPercent(percent)
		debug.SetMemoryLimit(limit)
	}, struct{}{})
}
