package slurm

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/pecten-engine/pecten/internal/engine/schedule"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/pipeline"
)

// end is what became of one task.
type end struct {
	outcome // if it left one
	news    // if it did not
	job     jobID
	log     string
	listed  bool      // Slurm has known it
	since   time.Time // when Slurm first said that it had ended
}

// settle is how long to wait for the outcome of a job that is not expected to have left one.
const settle = 3 * time.Second

// batch submits some tasks as one job, and waits for them all.
func (e *Executor) batch(ctx context.Context, job schedule.Job, o order, tasks []int) ([]end, error) {
	if err := e.inFlight.Acquire(ctx, int64(len(tasks))); err != nil {
		return nil, err
	}
	defer e.inFlight.Release(int64(len(tasks)))
	dir := filepath.Join(e.dir(), strconv.FormatInt(e.batches.Add(1), 10))
	id, err := e.submit(job, o, tasks, dir)
	if err != nil {
		return nil, err
	}
	submitted, told := time.Now(), map[string]bool{}
	e.watcher.follow(id.cluster)
	e.Log.Info().Stringer("job", id).Int("tasks", len(tasks)).Msg("submitted " + job.Stage.Address)

	ends, waiting := make([]end, len(tasks)), map[int]int{}
	for i, task := range tasks {
		ends[i], waiting[i] = end{job: id, log: filepath.Join(dir, fmt.Sprint(task, ".log"))}, task
		if o.Call > 0 {
			ends[i].job.id += fmt.Sprint("_", task)
		}
	}
	for len(waiting) > 0 {
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(e.watcher.interval() / 5):
		}
		_, _ = os.ReadDir(dir) // makes an NFS client look again for files that it found absent
		for i, task := range waiting {
			if e.hasEnded(&ends[i], outcomePath(dir, task), submitted) {
				delete(waiting, i)
			} else if t := &ends[i]; t.name == "PENDING" && t.why == "" && !isRoutine(t.reason) && !told[t.reason] {
				told[t.reason] = true
				e.Log.Info().Stringer("job", id).Msgf("%s is pending: %s", job.Stage.Address, t.reason)
			}
		}
	}
	return ends, nil
}

func (e *Executor) hasEnded(t *end, outcomeFile string, submitted time.Time) bool {
	if data, err := os.ReadFile(outcomeFile); err == nil && json.Unmarshal(data, &t.outcome) == nil {
		t.why = ""
		return true
	}
	if t.why == "" {
		t.news, t.since = e.watcher.ask(t.job, submitted), time.Now()
		t.listed = t.listed || t.name != ""
	}
	patience := settle
	switch _, noLog := os.Stat(t.log); {
	case t.final:
		return true
	case t.name == "COMPLETED", t.name == "" && (t.listed || noLog == nil): // its outcome may be on its way
		patience = e.Wait
	}
	return t.why != "" && time.Since(t.since) > patience+e.watcher.interval()
}

func (e *Executor) submit(job schedule.Job, o order, tasks []int, dir string) (jobID, error) {
	program, err := e.program()
	if err != nil {
		return jobID{}, err
	}
	o.Address, o.Key, o.Variables = job.Stage.Address, job.Key, e.pipeline.Variables
	o.Again, o.Wait = job.Again, e.Wait
	if o.Dir, err = filepath.Abs(e.Dir); err != nil {
		return jobID{}, err
	}
	if o.Snapshot, err = e.snapshot(); err != nil {
		return jobID{}, err
	}
	data, err := json.Marshal(o)
	if err == nil {
		err = e.catalog.WriteFile(filepath.Join(dir, orderFile), data)
	}
	if err != nil {
		return jobID{}, err
	}
	s := submission{
		name: e.watcher.name, comment: job.Stage.Address, dir: dir, resources: job.Stage.Resources, options: e.Sbatch,
		command: []string{program, "work", "--catalog", e.catalog.Dir(), dir},
	}
	if o.Call > 0 {
		s.tasks = tasks
	}
	id, err := submit(s)
	if err != nil {
		return jobID{}, pipeline.Failf("Slurm refused the job", "%v", err)
	}
	return id, nil
}

// snapshot stores the pipeline's files for the jobs, again only if it has read more.
func (e *Executor) snapshot() (store.Snapshot, error) {
	e.stored.Lock()
	defer e.stored.Unlock()
	var err error
	if now := e.pipeline.Snapshot(); e.stored.Sources == nil || len(now.Files) != len(e.stored.Files) {
		if e.stored.Snapshot, err = e.catalog.PutSnapshot(now); err != nil {
			e.stored.Sources = nil
		}
	}
	return e.stored.Snapshot, err
}
