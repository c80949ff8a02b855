package store

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// An ID is the start in UTC to the millisecond, and the record's hash.
var runID = regexp.MustCompile(`^\d{8}-\d{6}-\d{3}-[0-9a-f]{12}$`)

func (c *Catalog) runPath(id string) string { return c.path("runs", id+".json") }

// CheckLabel refuses the words that FindRun keeps for itself.
func CheckLabel(label string) error {
	if label == "latest" || label == "previous" {
		return graph.Invalidf("Wrong usage", "%q always means one of the newest runs. Choose another --label.", label)
	}
	return nil
}

// PutRun stores a record whose objects are all stored, and gives it its ID.
func (c *Catalog) PutRun(r *Record) error {
	data, err := json.Marshal(r)
	if err != nil {
		return err
	}
	start := strings.Replace(r.Started.UTC().Format("20060102-150405.000"), ".", "-", 1)
	r.ID = start + "-" + pipeline.HashBytes(data).Short()
	return c.WriteFile(c.runPath(r.ID), data)
}

// RunIDs lists the runs, newest first.
func (c *Catalog) RunIDs() ([]string, error) {
	entries, err := os.ReadDir(c.path("runs"))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var ids []string
	for _, e := range slices.Backward(entries) {
		if id := strings.TrimSuffix(e.Name(), ".json"); runID.MatchString(id) {
			ids = append(ids, id)
		}
	}
	return ids, nil
}

// GetRun reads a record and checks it against its ID.
func (c *Catalog) GetRun(id string) (*Record, error) {
	data, err := os.ReadFile(c.runPath(id))
	if err != nil {
		return nil, err
	}
	r, err := decodeRun(id, data, c.runPath(id))
	if err != nil {
		return nil, err
	}
	if _, err := os.Stat(c.path("imported", id)); err == nil {
		r.Imported = true
	}
	return r, nil
}

func decodeRun(id string, data []byte, path string) (*Record, error) {
	r := &Record{ID: id}
	if !runID.MatchString(id) || !strings.HasSuffix(id, pipeline.HashBytes(data).Short()) || json.Unmarshal(data, r) != nil {
		return nil, &Damage{path, "is damaged: the run's record does not match its hash"}
	}
	return r, nil
}

// FindRun returns the newest run with the given label, or the run whose ID
// starts or ends with ref. An empty ref or "latest" is the newest run, and
// "previous" the one before it.
func (c *Catalog) FindRun(ref string) (*Record, error) {
	ids, err := c.RunIDs()
	switch {
	case err != nil:
		return nil, err
	case len(ids) == 0:
		return nil, graph.Invalidf("No runs", "The catalog in %s holds no run. Run the pipeline first, or give --dir or --catalog.", c.dir)
	case ref == "" || ref == "latest":
		return c.GetRun(ids[0])
	case ref == "previous" && len(ids) > 1:
		return c.GetRun(ids[1])
	case slices.Contains(ids, ref):
		return c.GetRun(ref)
	}
	var labels []string
	var damaged error
	for _, id := range ids {
		r, err := c.GetRun(id)
		switch {
		case err != nil && c.mayBeLabelled(id, ref):
			return nil, err // an older run with the label would be the wrong answer
		case err != nil:
			damaged = err
		case r.Label == ref:
			return r, nil
		case r.Label != "":
			labels = append(labels, r.Label)
		}
	}
	matches := slices.DeleteFunc(ids, func(id string) bool {
		return len(ref) < 6 || (!strings.HasPrefix(id, ref) && !strings.HasSuffix(id, ref))
	})
	switch {
	case len(matches) == 1:
		return c.GetRun(matches[0])
	case len(matches) > 1:
		return nil, graph.Invalidf("Ambiguous run", "%q could be %s.", ref, words.List(matches, 4))
	case damaged != nil:
		return nil, damaged
	}
	return nil, graph.Invalidf("Unknown run", "No run has the ID or label %q.%s `pecten runs` lists them.", ref, words.Suggest(ref, labels))
}

// mayBeLabelled reads what is left of a damaged record, which starts with its label.
func (c *Catalog) mayBeLabelled(id, label string) bool {
	data, _ := os.ReadFile(c.runPath(id))
	quoted, _ := json.Marshal(label)
	return strings.HasPrefix(string(data), `{"label":`+string(quoted))
}
