// Package schedule executes a graph: it keys each stage, takes what the catalog
// has, runs the rest in parallel and records it all. It knows no fisheries.
package schedule

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/pecten-engine/pecten/internal/build"
	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/schema/foreign"
)

// Options say how to run. Only Catalog is required.
type Options struct {
	Catalog  *store.Catalog
	Program  build.Program
	Jobs     int    // default: the number of cores
	Dir      string // the pipeline's folder
	Targets  []string
	Force    []string // stages to run even if they are cached
	Strict   bool     // a finding that is not accepted fails the run
	Executor Executor // default: in this process
	Observer engine.Observer
	Log      zerolog.Logger
}

// run is the state of one call of [Run].
type run struct {
	Options
	keys   *keyMaker
	forced map[*graph.Stage]bool
	scope  graph.Scope
	cores  chan struct{} // contains a token for each core that is in use
	tasks  map[*graph.Node]*task
}

// task is a node's state in a run. A task is settled once it is done, has failed or is skipped.
type task struct {
	node       *graph.Node
	waiting    int     // how many of its needs are not settled yet
	dependents []*task // the tasks that need it
	done       bool    // it has its results
	again      bool    // it must run even if the catalog has an entry for its key
	record     store.Stage
	tables     graph.Tables
	diags      graph.Diagnostics
	accept     *graph.Acceptance
}

// Run executes the pipeline. A stage that fails stops only what depends on it.
// The caller must have called [store.Catalog.Use]. An error means that nothing can be recorded.
func Run(ctx context.Context, p *graph.Pipeline, opt Options) (*engine.Result, error) {
	started := time.Now()
	nodes, err := p.Select(opt.Targets)
	if err != nil {
		return nil, err
	}
	force, err := forced(p, nodes, opt.Force)
	if err != nil {
		return nil, err
	}
	if opt.Jobs == 0 {
		opt.Jobs = runtime.GOMAXPROCS(0)
	}
	if opt.Executor == nil {
		opt.Executor = inProcess{}
	}
	if opt.Observer == nil {
		opt.Observer = silent{}
	}
	keys, err := newKeyMaker(opt, &foreign.Machine{Context: ctx, Dir: opt.Dir})
	if err != nil {
		return nil, err
	}
	r := &run{
		Options: opt, keys: keys, forced: force, scope: p.NewScope(),
		cores: make(chan struct{}, opt.Jobs), tasks: make(map[*graph.Node]*task, len(nodes)),
	}
	stages := slices.DeleteFunc(slices.Clone(nodes), func(n *graph.Node) bool { return n.Stage == nil })
	r.Observer.Begin(len(stages))

	// The inputs are stored while the stages run. The second call waits for the first.
	inputs := sync.OnceValues(func() ([]store.Input, error) { return r.storeInputs(p) })
	go func() { _, _ = inputs() }()
	r.schedule(ctx, nodes)
	stored, err := inputs()
	if err != nil {
		return nil, err
	}

	result, err := r.conclude(ctx, p, stored, stages)
	if err != nil {
		return nil, err
	}
	result.Record.Build = keys.build
	result.Record.Targets = opt.Targets
	result.Record.Started = started.UTC()
	result.Record.Seconds = time.Since(started).Seconds()
	return result, nil
}

// silent is the default observer, which does nothing.
type silent struct{}

func (silent) Begin(int)                       {}
func (silent) Started(*graph.Stage)            {}
func (silent) Progress(*graph.Stage, int, int) {}
func (silent) Finished(*store.Stage)           {}
