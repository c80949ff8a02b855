// Package slurm runs stages on a Slurm cluster. A job is this same program,
// working on a catalog that the nodes share. Only sbatch, squeue and scancel
// are used, so no accounting is needed.
package slurm

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/schedule"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// Executor is a [schedule.Executor] for one run.
type Executor struct {
	engine.Cluster
	catalog  *store.Catalog
	pipeline *graph.Pipeline
	inFlight *semaphore.Weighted
	watcher  watcher
	program  func() (string, error)
	stored   struct {
		sync.Mutex
		store.Snapshot
	}
	batches  atomic.Int64
	troubled atomic.Bool // some job's log is worth keeping
}

// New checks that Slurm's commands are there. Close the executor after the run.
func New(c *store.Catalog, p *graph.Pipeline, opt engine.Cluster) (*Executor, error) {
	for _, name := range []string{"sbatch", "squeue", "scancel"} {
		if _, err := exec.LookPath(name); err != nil {
			return nil, graph.Invalidf("Slurm is not here", "--executor slurm needs %s on the PATH. Run Pecten on the cluster's login node.", name)
		}
	}
	e := &Executor{
		Cluster: opt, catalog: c, pipeline: p, inFlight: semaphore.NewWeighted(int64(opt.MaxJobs)),
		watcher: watcher{name: "pecten-" + strings.ToLower(rand.Text()[:12]), started: time.Now(), queues: map[string]*listing{}},
	}
	e.program = sync.OnceValues(e.copyProgram)
	return e, nil
}

func (e *Executor) dir() string { return filepath.Join(e.catalog.WorkDir(), e.watcher.name) }

// copyProgram puts this program where the nodes can reach it.
func (e *Executor) copyProgram() (string, error) {
	self, err := os.Executable()
	if err != nil {
		return "", err
	}
	data, err := os.ReadFile(self)
	if err != nil {
		return "", err
	}
	path := filepath.Join(e.dir(), "bin", filepath.Base(self))
	if err := e.catalog.WriteFile(path, data); err != nil {
		return "", err
	}
	return path, os.Chmod(path, 0o755)
}

// Close cancels what is left of this run's jobs, which alone have its name.
func (e *Executor) Close() error {
	if e.batches.Load() == 0 {
		return nil
	}
	if len(e.watcher.queues) == 0 { // an sbatch that failed may yet have queued its job
		e.watcher.follow("")
	}
	var left []error
	for cluster := range e.watcher.queues {
		args := on(cluster, "--name="+e.watcher.name)
		if _, err := call("", "scancel", append([]string{"--quiet"}, args...)...); err != nil {
			left = append(left, fmt.Errorf("jobs may be left; end them with scancel %s: %w", strings.Join(args, " "), err))
		}
	}
	if left != nil {
		return errors.Join(left...)
	}
	if e.troubled.Load() {
		return os.RemoveAll(filepath.Join(e.dir(), "bin"))
	}
	_ = os.RemoveAll(e.dir()) // a node may still hold a log open; gc removes the rest
	return nil
}

// Execute implements [schedule.Executor].
func (e *Executor) Execute(ctx context.Context, job schedule.Job) error {
	cost, local := job.Stage.Kind.Cost, job.Stage.Resources.Local
	switch {
	case local != nil && *local, local == nil && cost == pipeline.Small:
		return job.Local(nil)
	case cost != pipeline.Replicated:
		last, err := e.complete(ctx, job, order{}, []int{0})
		if err != nil {
			return err
		}
		return e.awaitAction(ctx, job.Key, last.Results)
	}
	parts := partStore{e.catalog, job.Key}
	if job.Again {
		parts.discard()
	}
	err := job.Local(func(call, n int, compute func(from, to int) ([]byte, error)) ([][]byte, error) {
		o := order{Call: call, Replicates: n, Tasks: min(n, job.Stage.Resources.Tasks)}
		missing := func() (tasks []int) {
			_, _ = os.ReadDir(parts.dir()) // makes an NFS client look again
			for task := range o.Tasks {
				if _, err := parts.get(o, task); err != nil {
					tasks = append(tasks, task)
				}
			}
			return tasks
		}
		if _, err := e.complete(ctx, job, o, missing()); err != nil {
			return nil, err
		}
		if err := await(ctx, e.Wait, func() bool { return missing() == nil }); err != nil {
			return nil, err
		}
		return parts.gather(o, compute)
	})
	if err == nil {
		parts.discard()
	}
	return err
}

// complete submits the tasks until each has an outcome, or has used up its retries.
func (e *Executor) complete(ctx context.Context, job schedule.Job, o order, tasks []int) (last outcome, err error) {
	failures := map[int]int{}
	for len(tasks) > 0 {
		some := tasks[:min(len(tasks), e.MaxJobs)]
		ends, err := e.batch(ctx, job, o, some)
		if err != nil {
			return last, err
		}
		tasks = tasks[len(some):]
		for i, end := range ends {
			switch task := some[i]; {
			case end.why == "" && end.Problems == nil:
				last = end.outcome
			case end.why == "": // the stage's own verdict, which a retry would repeat
				return last, errors.Join(end.errors()...)
			case end.final || failures[task] == e.Retries:
				e.troubled.Store(true)
				return last, pipeline.Failf("Slurm job did not finish", "Job %s %s. That was attempt %d of %d.%s", end.job, end.why, failures[task]+1, e.Retries+1, logTail(end.log))
			default:
				e.Log.Warn().Str("stage", job.Stage.Address).Msgf("job %s %s; trying again", end.job, end.why)
				failures[task], tasks = failures[task]+1, append(tasks[:len(tasks):len(tasks)], task)
			}
		}
	}
	return last, nil
}

func logTail(path string) string {
	data, _ := os.ReadFile(path)
	if tail := words.Tail(string(data), 10); tail != "" {
		return "\nThe end of " + path + ":\n" + tail
	}
	return ""
}
