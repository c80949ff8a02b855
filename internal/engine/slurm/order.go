package slurm

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/pecten-engine/pecten/internal/disk"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/pipeline"
)

const orderFile = "order.json"

// order tells a job what to compute. The job loads the stored pipeline, finds
// all that the stage needs in the catalog, and must arrive at the same key.
type order struct {
	Snapshot  store.Snapshot
	Variables []graph.Variable
	Dir       string
	Address   string
	Key       store.Key
	Again     bool          // compute it even if it is in the catalog
	Wait      time.Duration // how long files may take to become visible

	// Call is zero if the job computes the whole stage. Otherwise it numbers one of the
	// stage's calls of [pipeline.Replicate], from 1, and the tasks share that call's replicates.
	Call, Replicates, Tasks int
}

// isArray reports whether the job is an array of tasks that share replicates.
func (o order) isArray() bool { return o.Call > 0 }

// share gives the range of replicates that one task computes, from inclusive and to exclusive.
func (o order) share(task int) (from, to int) {
	return task * o.Replicates / o.Tasks, (task + 1) * o.Replicates / o.Tasks
}

// outcome is the file that a task leaves when its stage has succeeded or failed.
// A task that is cancelled or killed leaves none.
type outcome struct {
	Problems []*pipeline.Problem
	Results  map[string]store.Table // if they replace an entry
}

func (o outcome) errors() []error {
	errs := make([]error, len(o.Problems))
	for i, p := range o.Problems {
		errs[i] = p
	}
	return errs
}

func outcomePath(dir string, task int) string { return filepath.Join(dir, fmt.Sprint(task, ".json")) }

// partStore keeps a stage's finished replicates under its key until the stage
// is stored, so that a restarted run finds them.
type partStore struct {
	catalog *store.Catalog
	key     store.Key
}

func (s partStore) dir() string { return filepath.Join(s.catalog.WorkDir(), string(s.key)) }

func (s partStore) path(o order, task int) string {
	from, to := o.share(task)
	return filepath.Join(s.dir(), fmt.Sprintf("%d-%d-%d", o.Call, from, to))
}

// put stores a task's replicates after a line with their hash, which get checks.
func (s partStore) put(o order, task int, part []byte) error {
	return s.catalog.WriteFile(s.path(o, task), append([]byte(pipeline.HashBytes(part)+"\n"), part...))
}

func (s partStore) get(o order, task int) ([]byte, error) {
	data, err := os.ReadFile(s.path(o, task))
	hash, part, _ := bytes.Cut(data, []byte("\n"))
	if err == nil && pipeline.Hash(hash) != pipeline.HashBytes(part) {
		err = &store.Damage{Path: s.path(o, task), Reason: "is damaged"}
	}
	return part, err
}

// missing lists the tasks whose part is not stored.
func (s partStore) missing(o order) (tasks []int) {
	_, _ = os.ReadDir(s.dir()) // makes an NFS client look again
	for task := range o.Tasks {
		if _, err := s.get(o, task); err != nil {
			tasks = append(tasks, task)
		}
	}
	return tasks
}

// gather reads every task's part. It computes one that is gone, as when another
// run has just finished the same stage.
func (s partStore) gather(o order, compute func(from, to int) ([]byte, error)) ([][]byte, error) {
	parts := make([][]byte, o.Tasks)
	for task := range parts {
		part, err := s.get(o, task)
		if err != nil {
			part, err = compute(o.share(task))
		}
		if err != nil {
			return nil, err
		}
		parts[task] = part
	}
	return parts, nil
}

func (s partStore) discard() { _ = disk.RemoveAll(s.dir()) } // gc removes what this leaves
