package slurm

import (
	"fmt"
	"sync"
	"time"
)

// watcher shares one squeue for each cluster among all waiting stages, and calls
// it less often as the run goes on: each call is work for the cluster's controller.
type watcher struct {
	name    string
	started time.Time

	mu     sync.Mutex
	queues map[string]*listing // by cluster
}

// listing is what squeue last said of one cluster.
type listing struct {
	asked    time.Time        // when the last call began
	answered time.Time        // when the last successful call began
	states   map[string]state // by job ID
	err      error            // of the last call
}

// outage is how long squeue may keep failing before its jobs are given up.
const outage = 10 * time.Minute

// interval is the time between calls of squeue. It grows from one second to thirty.
func (w *watcher) interval() time.Duration {
	return min(time.Second+time.Since(w.started)/20, 30*time.Second)
}

// follow adds the cluster that a job has gone to.
func (w *watcher) follow(cluster string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.queues[cluster] == nil {
		w.queues[cluster] = &listing{}
	}
}

// jobStatus is what Slurm says of a job.
type jobStatus struct {
	state         // empty if Slurm does not list the job
	ending string // why the job will do no more, in words for the user; empty while it may
	final  bool   // trying again cannot help
}

// ask gives the status of a job that was submitted at the given time.
func (w *watcher) ask(job jobID, submitted time.Time) jobStatus {
	w.mu.Lock()
	defer w.mu.Unlock()
	q := w.queues[job.cluster]
	if time.Since(q.asked) >= w.interval() {
		q.asked = time.Now()
		states, err := queue(w.name, job.cluster)
		q.err = err
		if err == nil {
			q.states = states
			q.answered = q.asked
		}
	}
	s, known := q.states[job.id]
	switch {
	case q.err != nil && time.Since(q.answered) > outage && time.Since(submitted) > outage:
		return jobStatus{ending: fmt.Sprintf("cannot be followed: %v", q.err), final: true}
	case !q.answered.After(submitted): // the listing is older than the job
		return jobStatus{}
	case !known:
		return jobStatus{ending: "was lost: Slurm no longer knows it, and it left no result"}
	case s.name == "PENDING" && remedy(s.reason) != "":
		return jobStatus{state: s, ending: "can never start (" + s.reason + "); " + remedy(s.reason), final: true}
	}
	return jobStatus{state: s, ending: endings[s.name]}
}
