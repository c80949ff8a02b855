package slurm

import (
	"fmt"
	"slices"
	"sync"
	"time"
)

// watcher shares one squeue among all waiting stages, and calls it less often
// as the run goes on: each call is work for the cluster's controller.
type watcher struct {
	name    string
	started time.Time

	mu       sync.Mutex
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

// ending says why a job that was submitted at the given time will do no more,
// and is empty while it may. final is set if trying again cannot help.
func (w *watcher) ending(id string, submitted time.Time) (why string, final bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if time.Since(w.asked) >= w.interval() {
		w.asked = time.Now()
		var states map[string]state
		if states, w.err = queue(w.name); w.err == nil {
			w.states, w.answered = states, w.asked
		}
	}
	s, known := w.states[id]
	switch {
	case w.err != nil && time.Since(w.answered) > outage && time.Since(submitted) > outage:
		return fmt.Sprintf("cannot be followed: %v", w.err), true
	case !w.answered.After(submitted):
		return "", false
	case !known:
		return "was lost: Slurm no longer knows it, and it left no result", false
	case s.name == "PENDING" && slices.Contains(hopeless, s.reason):
		return "can never start (" + s.reason + "); ask for less, or name another partition with --slurm-option", true
	}
	return endings[s.name], false
}
