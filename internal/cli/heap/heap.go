// Package heap delays the first garbage collection of a program that imports it. Most
// commands end before that collection, and the rest collect as usual from then on. It
// works from init, so that it also covers the initialisation of other packages.
package heap

import (
	"os"
	"runtime"
	"runtime/debug"
)

// firstCollection is the memory in use at the first collection, in bytes. Go's default is 4 MiB.
const firstCollection = 96 << 20

// isLeftAlone reports whether the collector must keep its settings: the user has tuned
// it, or this is a cluster's job, which may have asked for little memory.
func isLeftAlone() bool {
	return os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" || os.Getenv("SLURM_JOB_ID") != ""
}

func init() {
	if isLeftAlone() {
		return
	}
	// With a limit rather than a high percentage, a cleanup that comes late costs no memory.
	percent := debug.SetGCPercent(-1)
	limit := debug.SetMemoryLimit(firstCollection)
	// The first collection frees this array, and its cleanup then restores the settings.
	runtime.AddCleanup(new([32]byte), func(struct{}) {
		debug.SetGCPercent(percent)
		debug.SetMemoryLimit(limit)
	}, struct{}{})
}
