package main

import (
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"time"
)

type bench struct{ scratch, peers string }

// timed is a finished command. Its seconds are NaN if it failed.
type timed struct {
	output    string
	seconds   float64
	cpu       float64 // seconds of user time
	mebibytes float64
}

func (b *bench) run(dir string, command ...string) timed {
	cmd := exec.Command(command[0], command[1:]...)
	// The R peers keep their compiled model beside their temporary folder, and use one core.
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), "TMPDIR="+b.scratch, "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1")
	started := time.Now()
	out, err := cmd.CombinedOutput()
	if err != nil {
		log.Printf("%v: %v\n%s", command, err, out[max(len(out)-500, 0):])
		return timed{seconds: math.NaN(), cpu: math.NaN(), mebibytes: math.NaN()}
	}
	return timed{string(out), time.Since(started).Seconds(), cmd.ProcessState.UserTime().Seconds(), peakMemory(cmd.ProcessState)}
}

func (b *bench) peer(script string, args ...string) timed {
	return b.run(b.peers, append([]string{"Rscript", script}, args...)...)
}

// goBench runs a package's benchmark three times on one core.
func (b *bench) goBench(pkg, name, benchtime string) timed {
	return b.run(".", "go", "test", pkg, "-run", "^$", "-bench", name, "-benchtime", benchtime, "-count", "3", "-cpu", "1")
}

// pecten is the built command.
func (b *bench) pecten() string {
	path := filepath.Join(b.scratch, "bin", "pecten")
	if _, err := os.Stat(path); err != nil {
		b.run(".", "go", "build", "-o", path, "./cmd/pecten")
	}
	return path
}

// number is the median of what the pattern's group matches, or NaN.
func (t timed) number(pattern string) float64 {
	var values []float64
	for _, m := range regexp.MustCompile(pattern).FindAllStringSubmatch(t.output, -1) {
		if x, err := strconv.ParseFloat(m[1], 64); err == nil {
			values = append(values, x)
		}
	}
	return median(values)
}

// metric is a Go benchmark's measure in some unit.
func (t timed) metric(name, unit string) float64 {
	return t.number(`(?m)^Benchmark` + name + `\s(?:.*\s)?([\d.e+]+) ` + unit)
}

func median(values []float64) float64 {
	slices.Sort(values)
	if len(values) == 0 {
		return math.NaN()
	}
	return values[len(values)/2]
}

func medianOf(n int, measure func() float64) float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = measure()
	}
	return median(values)
}
