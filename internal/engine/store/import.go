package store

import (
	"context"
	"encoding/json"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
)

// Import adds an archive's run. It adds no action record: what an archive claims
// a stage gave is never taken for this catalog's own result. Nor does it move
// a label: the record's Notices name those that are taken.
func (c *Catalog) Import(a *Archive) error {
	for o := range a.Record.Objects() {
		data, err := a.object(o)
		if err != nil {
			return err
		}
		suffix := strings.TrimPrefix(string(o), string(o.Hash()))
		if _, err := c.put(data, suffix); err != nil {
			return err
		}
	}
	if _, err := c.GetRun(a.Record.ID); err == nil { // the catalog has the run already
		return c.lockLabels(a)
	}
	if err := c.WriteFile(c.path("imported", a.Record.ID), nil); err != nil {
		return err
	}
	return c.EditLabels(context.Background(), func(labels Labels) error {
		c.labelImported(a, labels)
		return c.WriteFile(c.runPath(a.Record.ID), a.record)
	})
}

// lockLabels gives a run that the catalog already has those of its labels that were locked.
// It leaves the others alone, since the user may have removed them.
func (c *Catalog) lockLabels(a *Archive) error {
	if len(a.locked) == 0 {
		return nil
	}
	return c.EditLabels(context.Background(), func(labels Labels) error {
		c.giveImported(a, labels, a.locked)
		return nil
	})
}

// labelImported gives a new run the labels that the archive lists.
func (c *Catalog) labelImported(a *Archive, labels Labels) {
	r := a.Record
	var names []string
	if json.Unmarshal([]byte(a.Comment), &names) != nil {
		names = []string{r.Label} // the archive lists no labels
	}
	// An empty entry keeps [Catalog.Labels] from giving the run the label in its
	// record, which may have been moved or removed before the export.
	if _, known := labels[r.Label]; !known && r.Label != "" {
		labels[r.Label] = Label{}
	}
	c.giveImported(a, labels, names)
}

// giveImported puts on the run those of the named labels that are free, each with its lock.
func (c *Catalog) giveImported(a *Archive, labels Labels, names []string) {
	r := a.Record
	for _, name := range names {
		holder := labels[name].Run
		if name == "" || CheckLabel(name) != nil {
			continue
		}
		if holder == "" || holder == r.ID {
			wasLocked := holder == r.ID && labels[name].Locked
			labels[name] = Label{Run: r.ID, Locked: wasLocked || slices.Contains(a.locked, name)}
			continue
		}
		r.Notices = append(r.Notices, graph.WarningOf(labelWithheld.Finding(
			"%q stays on run %s.\nName the imported run with `pecten label NAME --run %s%s`.", name, holder, r.ID, c.asFlag())))
	}
}
