package engine

import (
	"time"

	"github.com/rs/zerolog"

	"github.com/pecten-engine/pecten/internal/build"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/pipeline"
)

// Settings say how to run. A runner.Option changes them.
type Settings struct {
	Program  build.Program
	Jobs     int // default: the number of cores
	Targets  []string
	Force    []string // stages to run even if they are cached
	Label    string
	Strict   bool // a finding that is not accepted fails the run
	Observer Observer
	Log      zerolog.Logger
	Cluster  *Cluster // nil to run in this process
	// Trial caches the stages' results, and records no run.
	Trial bool
	// Concluded is called before the record is stored.
	Concluded func(*Result)
}

// Cluster says how to use the cluster.
type Cluster struct {
	Dir     string        // the pipeline's folder
	MaxJobs int           // the most jobs queued or running at once; each task of an array counts
	Retries int           // how often to resubmit a job that was cancelled, timed out or lost
	Wait    time.Duration // how long a job's files may take to appear on the login node
	Sbatch  []string      // further options for sbatch
	Log     zerolog.Logger
}

// Observer is told of a run's progress. It is called from several goroutines at once.
type Observer interface {
	Begin(stages int)
	Started(*graph.Stage)
	Progress(s *graph.Stage, done, total int)
	Finished(*store.Stage)
}

// Result is a finished run. Its record has no ID until it is stored.
type Result struct {
	Record *store.Record
	Tables graph.Tables // inputs and results, by address
	// Shown has the kinds of the stages whose figures and tables the report shows, by address.
	Shown       map[string]*pipeline.Kind
	UserFigures []graph.Figure
	UserTables  []graph.Listing
	Layout      graph.Layout
}
