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
)

// taskState is what is known of one submitted task.
type taskState struct {
	outcome   // if it has left one
	jobStatus // what Slurm says, if it has not
	job       jobID
	log       string    // the path of its log
	listed    bool      // squeue has listed it at some time
	since     time.Time // when Slurm first said that it had ended
}

// shortWait is how long to wait for the outcome of a job that is not expected to have left one.
const shortWait = 3 * time.Second

// batch submits some tasks as one job, and waits for them all.
func (e *Executor) batch(ctx context.Context, job schedule.Job, o order, tasks []int) ([]taskState, error) {
	if err := e.inFlight.Acquire(ctx, int64(len(tasks))); err != nil {
		return nil, err
	}
	defer e.inFlight.Release(int64(len(tasks)))
	dir := filepath.Join(e.dir(), strconv.FormatInt(e.batches.Add(1), 10))
	id, err := e.submit(job, o, tasks, dir)
	if err != nil {
		return nil, err
	}
	submitted := time.Now()
	e.watcher.follow(id.cluster)
	e.Log.Info().Stringer("job", id).Int("tasks", len(tasks)).Msg("submitted " + job.Stage.Address)

	states := make([]taskState, len(tasks))
	waiting := map[int]int{} // the tasks that have not ended, by their index in states
	for i, task := range tasks {
		states[i] = taskState{job: id, log: filepath.Join(dir, fmt.Sprint(task, ".log"))}
		if o.isArray() {
			states[i].job.id += fmt.Sprint("_", task)
		}
		waiting[i] = task
	}
	reported := map[string]bool{} // the reasons for pending that the user has been told
	for len(waiting) > 0 {
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(e.watcher.interval() / 5):
		}
		_, _ = os.ReadDir(dir) // makes an NFS client look again for files that it found absent
		for i, task := range waiting {
			t := &states[i]
			if e.hasEnded(t, outcomePath(dir, task), submitted) {
				delete(waiting, i)
				continue
			}
			isPending := t.name == "PENDING" && t.ending == ""
			if isPending && !isRoutine(t.reason) && !reported[t.reason] {
				reported[t.reason] = true
				e.Log.Info().Stringer("job", id).Msgf("%s is pending: %s", job.Stage.Address, t.reason)
			}
		}
	}
	return states, nil
}

// hasEnded updates a task's state, and reports whether to stop waiting for it:
// either it has left an outcome, or it has ended and none has appeared in time.
func (e *Executor) hasEnded(t *taskState, outcomeFile string, submitted time.Time) bool {
	if data, err := os.ReadFile(outcomeFile); err == nil && json.Unmarshal(data, &t.outcome) == nil {
		t.ending = ""
		return true
	}
	if t.ending == "" {
		t.jobStatus = e.watcher.ask(t.job, submitted)
		t.since = time.Now()
		t.listed = t.listed || t.name != ""
	}
	if t.final {
		return true
	}
	_, err := os.Stat(t.log)
	hasLog := err == nil
	isForgotten := t.name == "" && (t.listed || hasLog)
	wait := shortWait
	if t.name == "COMPLETED" || isForgotten { // its outcome may be on its way
		wait = e.Wait
	}
	return t.ending != "" && time.Since(t.since) > wait+e.watcher.interval()
}

// submit completes the order, writes it into dir, and submits the job that carries it out.
func (e *Executor) submit(job schedule.Job, o order, tasks []int, dir string) (jobID, error) {
	program, err := e.program()
	if err != nil {
		return jobID{}, err
	}
	o.Address = job.Stage.Address
	o.Key = job.Key
	o.Variables = e.pipeline.Variables
	o.Again = job.Again
	o.Wait = e.Wait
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
	if o.isArray() {
		s.tasks = tasks
	}
	id, err := submit(s)
	if err != nil {
		return jobID{}, jobRefused.Failf("%v", err)
	}
	return id, nil
}

// snapshot stores the pipeline's files for the jobs. It stores them again only
// if the pipeline has read more files since the last time.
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
