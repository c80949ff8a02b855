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
// outcome there. It leaves none if it is interrupted or its node lets it down,
// and so is tried again.
func Work(ctx context.Context, c *store.Catalog, kinds []*pipeline.Kind, program build.Program, dir string) error {
	w := &worker{}
	_, _ = os.ReadDir(dir) // makes an NFS client look again
	data, err := os.ReadFile(filepath.Join(dir, orderFile))
	if err == nil {
		err = json.Unmarshal(data, &w.order)
	}
	if err == nil && w.Call > 0 {
		w.task, err = strconv.Atoi(os.Getenv("SLURM_ARRAY_TASK_ID"))
	}
	if err != nil {
		return fmt.Errorf("reading the job's order: %w", err)
	}
	w.parts = partStore{c, w.Key}
	var snapshot graph.Snapshot
	if interrupted := await(ctx, w.Wait, func() bool {
		snapshot, err = c.GetSnapshot(w.Snapshot)
		return err == nil
	}); interrupted != nil || err != nil {
		return errors.Join(interrupted, err)
	}
	p, err := hcl.Load(w.Dir, kinds, func(r *source.Request) {
		r.Source, r.Recorded = source.Stored{Snapshot: snapshot, Dir: source.Dir(w.Dir)}, w.Variables
	})
	if err != nil {
		return err
	}
	cpus, _ := strconv.Atoi(os.Getenv("SLURM_CPUS_PER_TASK"))
	opt := schedule.Options{Catalog: c, Program: program, Dir: w.Dir, Jobs: max(cpus, 1), Targets: []string{w.Address}, Executor: w}
	if w.Again {
		opt.Force = opt.Targets
	}
	result, err := schedule.Run(ctx, engine.Unseal(p).Pipeline, opt)
	if err = errors.Join(err, ctx.Err()); err != nil {
		return err
	}
	// An error that already has its words is the catalog's, not the stage's.
	if trouble, ok := errors.AsType[graph.Diagnostics](w.err); ok {
		return trouble
	}
	stage := result.Record.Stages[len(result.Record.Stages)-1]
	if !w.reached && !stage.Done() {
		return result.Record.Diagnostics
	}
	verdict := outcome{Problems: pipeline.Problems(w.err)}
	if w.Again {
		verdict.Results = stage.Results
	}
	if data, err = json.Marshal(verdict); err != nil {
		return err
	}
	return c.WriteFile(outcomePath(dir, w.task), data)
}

// worker is the executor inside a job.
type worker struct {
	order
	task    int
	parts   partStore
	reached bool
	err     error
}

// errShared ends a stage once its task's share of the replicates is stored.
var errShared = errors.New("this task's replicates are done")

func (w *worker) Execute(_ context.Context, job schedule.Job) error {
	if job.Stage.Address != w.Address {
		return job.Local(nil) // an upstream entry was damaged
	}
	switch w.reached = true; {
	case job.Key != w.Key:
		w.err = pipeline.Failf("Node computes another key", "The stage has other arguments on the node than here. Is a program that it runs, a library or what its probe prints different there?")
	case w.Call == 0:
		w.err = job.Local(nil)
	default:
		shared := false
		err := job.Local(func(call, n int, compute func(from, to int) ([]byte, error)) ([][]byte, error) {
			if call < w.Call {
				return w.parts.gather(order{Call: call, Replicates: n, Tasks: min(n, job.Stage.Resources.Tasks)}, compute)
			}
			if !shared {
				var part []byte
				if part, w.err = compute(w.share(w.task)); w.err == nil {
					w.err = w.parts.put(w.order, w.task, part)
				}
			}
			shared = true
			return nil, errShared
		})
		if !shared {
			w.err = err
		}
		return errShared
	}
	return w.err
}
