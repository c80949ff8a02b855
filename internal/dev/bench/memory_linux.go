package main

import (
	"os"
	"syscall"
)

// peakMemory is the largest resident size in MiB.
func peakMemory(p *os.ProcessState) float64 {
	usage, _ := p.SysUsage().(*syscall.Rusage)
	return float64(usage.Maxrss) / 1024
}
