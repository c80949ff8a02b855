package slurm

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"github.com/pecten-engine/pecten/hcl"
	"github.com/pecten-engine/pecten/internal/build"
	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/schedule"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/pipeline"
)

// Work is what a job does: it carries out the order in dir and leaves an
// outcome there. If it is interrupted, or its node cannot reach the catalog, it
// leaves no outcome, and so the job is tried again.
func Work(ctx context.Context, c *store.Catalog, kinds []*pipeline.Kind, program build.Program, dir string) error {
	w, err := newWorker(c, dir)
	if err != nil {
		return fmt.Errorf("reading the job's order: %w", err)
	}
	p, err := w.loadPipeline(ctx, c, kinds)
	if err != nil {
		return err
	}
	cpus, _ := strconv.Atoi(os.Getenv("SLURM_CPUS_PER_TASK"))
	opt := schedule.Options{Catalog: c, Program: program, Dir: w.Dir, Jobs: max(cpus, 1), Targets: []string{w.Address}, Executor: w}
	if w.Again {
		opt.Force = opt.Targets
	}
	result, err := schedule.Run(ctx, p, opt)
	if err != nil || ctx.Err() != nil {
		return errors.Join(err, ctx.Err())
	}
	// A stage fails with Problems. Diagnostics come from the catalog, and a retry may help.
	if catalogErr, ok := errors.AsType[graph.Diagnostics](w.err); ok {
		return catalogErr
	}
	stage := result.Record.Stages[len(result.Record.Stages)-1] // the target comes after all that it needs
	if !w.reached && !stage.Done() {
		return result.Record.Diagnostics
	}
	verdict := outcome{Problems: pipeline.Problems(w.err)}
	if w.Again {
		verdict.Results = stage.Results
	}
	data, err := json.Marshal(verdict)
	if err != nil {
		return err
	}
	return c.WriteFile(outcomePath(dir, w.task), data)
}

// worker is the executor inside a job.
type worker struct {
	order
	task    int // its index in the array, or zero
	parts   partStore
	reached bool  // the run got as far as executing the ordered stage
	err     error // of that stage
}

// newWorker reads the order in dir.
func newWorker(c *store.Catalog, dir string) (*worker, error) {
	_, _ = os.ReadDir(dir) // makes an NFS client look again
	data, err := os.ReadFile(filepath.Join(dir, orderFile))
	if err != nil {
		return nil, err
	}
	w := &worker{}
	if err := json.Unmarshal(data, &w.order); err != nil {
		return nil, err
	}
	w.parts = partStore{c, w.Key}
	if w.isArray() {
		w.task, err = strconv.Atoi(os.Getenv("SLURM_ARRAY_TASK_ID"))
	}
	return w, err
}

// loadPipeline loads the pipeline from its stored files, once they are visible on this node.
func (w *worker) loadPipeline(ctx context.Context, c *store.Catalog, kinds []*pipeline.Kind) (*graph.Pipeline, error) {
	var snapshot graph.Snapshot
	var err error
	interrupted := await(ctx, w.Wait, func() bool {
		snapshot, err = c.GetSnapshot(w.Snapshot)
		return err == nil
	})
	if interrupted != nil || err != nil {
		return nil, errors.Join(interrupted, err)
	}
	p, err := hcl.Load(w.Dir, kinds, func(r *source.Request) {
		r.Source = source.Stored{Snapshot: snapshot, Dir: source.Dir(w.Dir)}
		r.Recorded = w.Variables
	})
	if err != nil {
		return nil, err
	}
	return engine.Unseal(p).Pipeline, nil
}

// errShareDone ends a stage once its task's share of the replicates is stored.
var errShareDone = errors.New("this task's replicates are done")

// Execute implements [schedule.Executor].
func (w *worker) Execute(_ context.Context, job schedule.Job) error {
	if job.Stage.Address != w.Address {
		return job.Local(nil) // an upstream entry was damaged
	}
	w.reached = true
	switch {
	case job.Key != w.Key:
		w.err = otherKey.Failf("The stage has other arguments on the node than here.\nCheck that its program, its libraries and the output of its probe are the same there.")
	case w.isArray():
		w.err = w.computeShare(job)
		return errShareDone
	default:
		w.err = job.Local(nil)
	}
	return w.err
}

// computeShare runs the stage as far as the ordered call of Replicate, stores
// this task's share of the replicates, and stops the stage there. The earlier
// calls get the parts that earlier jobs have stored.
func (w *worker) computeShare(job schedule.Job) error {
	reachedCall := false
	var shareErr error
	stageErr := job.Local(func(call, n int, compute func(from, to int) ([]byte, error)) ([][]byte, error) {
		if call < w.Call {
			earlier := order{Call: call, Replicates: n, Tasks: min(n, job.Stage.Resources.Tasks)}
			return w.parts.gather(earlier, compute)
		}
		if !reachedCall {
			reachedCall = true
			var part []byte
			part, shareErr = compute(w.share(w.task))
			if shareErr == nil {
				shareErr = w.parts.put(w.order, w.task, part)
			}
		}
		return nil, errShareDone
	})
	if !reachedCall {
		return stageErr
	}
	return shareErr
}
