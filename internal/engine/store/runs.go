package store

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// An ID is when the run was recorded, in UTC to the millisecond, and the record's
// hash. So of runs that overlap, the latest is the one whose results were written last.
var runID = regexp.MustCompile(`^\d{8}-\d{6}-\d{3}-[0-9a-f]{12}$`)

func (c *Catalog) runPath(id string) string { return c.path("runs", id+".json") }

// PutRun stores a record whose objects are all stored, and gives it its ID.
func (c *Catalog) PutRun(r *Record) error {
	data, err := encodeRun(*r)
	if err != nil {
		return err
	}
	r.ID = idOf(strings.Replace(time.Now().UTC().Format(idTime), ".", "-", 1), data)
	return c.WriteFile(c.runPath(r.ID), data)
}

// idTime is the layout of the time in an ID, but for the dot.
const idTime = "20060102-150405.000"

func idOf(when string, record []byte) string { return when + "-" + pipeline.HashBytes(record).Short() }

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
	r.Imported = r.Imported || c.wasImported(id)
	return r, nil
}

func decodeRun(id string, data []byte, path string) (*Record, error) {
	r := &Record{ID: id}
	matchesID := runID.MatchString(id) && strings.HasSuffix(id, pipeline.HashBytes(data).Short())
	if !matchesID || json.Unmarshal(data, r) != nil {
		return nil, &Damage{path, "is damaged: the run's record does not match its hash"}
	}
	r.FlagFailure()
	return r, nil
}

// FindRun returns the run with the given label, or the run whose ID starts or
// ends with ref. An empty ref or "latest" is the pipeline's newest run, and "previous" the
// one before it. If the pipeline has no such run, it is another's: see [Catalog.OtherPipeline].
// The record's Label is what the run is called today.
func (c *Catalog) FindRun(ref string) (*Record, error) {
	labels, damage := c.Labels()
	id, err := c.findID(ref, labels, damage)
	if err != nil {
		return nil, err
	}
	r, err := c.GetRun(id)
	if err == nil && damage == nil {
		r.Label = strings.Join(labels.Of(id), ", ")
	}
	return r, err
}

// IsRelative reports whether a reference to a run depends on which pipeline asks.
func IsRelative(ref string) bool { return ref == "" || ref == "latest" || ref == "previous" }

// minIDPart is the fewest characters of an ID that may stand for it.
const minIDPart = 6

// findID finds the ID for [Catalog.FindRun]. damage is the error from reading
// the labels. It matters only if ref could be a label.
func (c *Catalog) findID(ref string, labels Labels, damage error) (string, error) {
	ids, err := c.RunIDs()
	switch {
	case err != nil:
		return "", err
	case len(ids) == 0:
		return "", unknownRun.Invalidf("", "The catalog in %s contains no run.\nRun the pipeline first, or give --dir or --catalog.", c.dir)
	case ref == "" || ref == "latest":
		return ids[c.latest(ids)], nil
	case ref == "previous":
		return c.previous(ids)
	case slices.Contains(ids, ref):
		return ref, nil
	case damage != nil:
		return "", damage
	case labels[ref].Run != "":
		return labels[ref].Run, nil
	}
	matches := slices.DeleteFunc(slices.Clone(ids), func(id string) bool {
		return len(ref) < minIDPart || (!strings.HasPrefix(id, ref) && !strings.HasSuffix(id, ref))
	})
	switch {
	case len(matches) == 1:
		return matches[0], nil
	case len(matches) > 1:
		return "", unknownRun.Invalidf("", "%q could be %s.\nGive more of the ID.", ref, words.List(matches, 4))
	}
	// The run may have this label in a record that is too damaged to show it.
	for _, id := range ids {
		if _, err := c.GetRun(id); err != nil {
			return "", err
		}
	}
	return "", unknownRun.Invalidf("", "No run has the ID or label %q.%s `pecten runs` lists them.", ref, words.Suggest(ref, labels.Names()))
}

// previous finds the run before the pipeline's latest.
func (c *Catalog) previous(ids []string) (string, error) {
	latest := c.latest(ids)
	older := ids[latest+1:]
	if len(older) == 0 {
		return "", unknownRun.Invalidf("", "There is no run before %s, which is this pipeline's latest.\n`pecten runs` lists the runs.", ids[latest])
	}
	return older[c.latest(older)], nil
}
