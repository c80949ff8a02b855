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
	asked    time.Time
	answered time.Time // when the last good call began
	states   map[string]state
	err      error
}

// outage is how long squeue may keep failing before its jobs are given up.
const outage = 10 * time.Minute

// interval grows from one second to thirty.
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

// news is what is known of a job.
type news struct {
	state        // empty if Slurm does not list it
	why   string // it will do no more; empty while it may
	final bool   // trying again cannot help
}

// ask gives the news of a job that was submitted at the given time.
func (w *watcher) ask(job jobID, submitted time.Time) news {
	w.mu.Lock()
	defer w.mu.Unlock()
	q := w.queues[job.cluster]
	if time.Since(q.asked) >= w.interval() {
		q.asked = time.Now()
		var states map[string]state
		if states, q.err = queue(w.name, job.cluster); q.err == nil {
			q.states, q.answered = states, q.asked
		}
	}
	s, known := q.states[job.id]
	switch {
	case q.err != nil && time.Since(q.answered) > outage && time.Since(submitted) > outage:
		return news{why: fmt.Sprintf("cannot be followed: %v", q.err), final: true}
	case !q.answered.After(submitted):
		return news{}
	case !known:
		return news{why: "was lost: Slurm no longer knows it, and it left no result"}
	case s.name == "PENDING" && remedy(s.reason) != "":
		return news{s, "can never start (" + s.reason + "); " + remedy(s.reason), true}
	}
	return news{state: s, why: endings[s.name]}
}
