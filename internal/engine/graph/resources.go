package graph

import (
	"errors"
	"regexp"
	"time"

	"github.com/pecten-engine/pecten/internal/finding"
)

// Resources is what a stage asks of a cluster. It is not part of the cache key.
type Resources struct {
	CPUs   int    `arg:"cpus" default:"1" min:"1" max:"4096"`
	Memory string `arg:"memory,optional"`
	Time   string `arg:"time,optional"`
	Tasks  int    `arg:"tasks" default:"10" min:"1" max:"1000"` // how many tasks share the stage's replicates
	Local  *bool  `arg:"local,optional"`                        // run on the login node; by default only small kinds do
}

var memorySize = regexp.MustCompile(`^[1-9][0-9]*[KMGT]$`)

// Check reports a memory size or a time that cannot be read.
func (r Resources) Check() error {
	var errs []error
	if r.Memory != "" && !memorySize.MatchString(r.Memory) {
		errs = append(errs, finding.OutOfRange.Invalidf("resources.memory", "memory is not a size.\nWrite a whole number and K, M, G or T, such as \"4G\"."))
	}
	if r.Time != "" && r.TimeLimit() <= 0 {
		errs = append(errs, finding.OutOfRange.Invalidf("resources.time", "time is not a duration.\nWrite a duration such as \"30m\" or \"2h30m\"."))
	}
	return errors.Join(errs...)
}

// TimeLimit is zero if there is none.
func (r Resources) TimeLimit() time.Duration {
	limit, _ := time.ParseDuration(r.Time)
	return limit
}
