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
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/pecten-engine/pecten/internal/disk"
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
	inFlight *semaphore.Weighted // limits the tasks that are queued or running
	watcher  watcher
	program  func() (string, error) // the path of the nodes' copy of this program
	stored   struct {               // the pipeline's files, as last stored for the jobs
		sync.Mutex
		store.Snapshot
	}
	batches  atomic.Int64 // how many submissions have been tried
	keepLogs atomic.Bool  // a job did not finish, so its log is worth keeping
}

// New checks that Slurm's commands are there. Close the executor after the run.
func New(c *store.Catalog, p *graph.Pipeline, opt engine.Cluster) (*Executor, error) {
	for _, name := range []string{"sbatch", "squeue", "scancel"} {
		if _, err := exec.LookPath(name); err != nil {
			return nil, notInstalled.Invalidf("", "--executor slurm needs %s on the PATH.\nRun Pecten on the cluster's login node.", name)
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

// Close cancels what is left of this run's jobs. It finds them by their name, which no other run's jobs have.
func (e *Executor) Close() error {
	if e.batches.Load() == 0 {
		return nil
	}
	if len(e.watcher.queues) == 0 { // an sbatch that failed may yet have queued its job
		e.watcher.follow("")
	}
	var left []error
	for cluster := range e.watcher.queues {
		args := onCluster(cluster, "--name="+e.watcher.name)
		if _, err := call("", "scancel", append([]string{"--quiet"}, args...)...); err != nil {
			left = append(left, fmt.Errorf("jobs may be left; end them with scancel %s: %w", strings.Join(args, " "), err))
		}
	}
	if left != nil {
		return errors.Join(left...)
	}
	if e.keepLogs.Load() {
		return disk.RemoveAll(filepath.Join(e.dir(), "bin"))
	}
	_ = disk.RemoveAll(e.dir()) // a node may still hold a log open; gc removes the rest
	return nil
}

// Execute implements [schedule.Executor].
func (e *Executor) Execute(ctx context.Context, job schedule.Job) error {
	cost := job.Stage.Kind.Cost
	isLocal := cost == pipeline.Small
	if choice := job.Stage.Resources.Local; choice != nil {
		isLocal = *choice
	}
	switch {
	case isLocal:
		return job.Local(nil)
	case cost == pipeline.Replicated:
		return e.executeSplit(ctx, job)
	}
	return e.executeWhole(ctx, job)
}

// executeWhole runs a stage as one job.
func (e *Executor) executeWhole(ctx context.Context, job schedule.Job) error {
	result, err := e.complete(ctx, job, order{}, []int{0})
	if err != nil {
		return err
	}
	return e.awaitAction(ctx, job.Key, result.Results)
}

// executeSplit runs a stage in this process, and its replicates as arrays of tasks.
func (e *Executor) executeSplit(ctx context.Context, job schedule.Job) error {
	parts := partStore{e.catalog, job.Key}
	if job.Again {
		parts.discard()
	}
	err := job.Local(func(call, n int, compute func(from, to int) ([]byte, error)) ([][]byte, error) {
		o := order{Call: call, Replicates: n, Tasks: min(n, job.Stage.Resources.Tasks)}
		if _, err := e.complete(ctx, job, o, parts.missing(o)); err != nil {
			return nil, err
		}
		if err := await(ctx, e.Wait, func() bool { return parts.missing(o) == nil }); err != nil {
			return nil, err
		}
		return parts.gather(o, compute)
	})
	if err == nil {
		parts.discard()
	}
	return err
}

// complete submits the tasks until each has an outcome, or one has used up its
// retries. It returns the outcome of the last task.
func (e *Executor) complete(ctx context.Context, job schedule.Job, o order, tasks []int) (last outcome, err error) {
	failures := map[int]int{} // by task
	queued := slices.Clone(tasks)
	for len(queued) > 0 {
		batch := queued[:min(len(queued), e.MaxJobs)]
		queued = queued[len(batch):]
		states, err := e.batch(ctx, job, o, batch)
		if err != nil {
			return last, err
		}
		for i, t := range states {
			task := batch[i]
			hasOutcome := t.ending == ""
			switch {
			case hasOutcome && t.Problems == nil:
				last = t.outcome
			case hasOutcome: // the stage itself failed, and would fail again
				return last, errors.Join(t.errors()...)
			case t.final || failures[task] == e.Retries:
				e.keepLogs.Store(true)
				return last, jobUnfinished.Failf("Job %s %s. That was attempt %d of %d.%s", t.job, t.ending, failures[task]+1, e.Retries+1, logTail(t.log))
			default:
				e.Log.Warn().Str("stage", job.Stage.Address).Msgf("job %s %s; trying again", t.job, t.ending)
				failures[task]++
				queued = append(queued, task)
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
