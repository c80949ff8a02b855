package store

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"

	"github.com/pecten-engine/pecten/internal/disk"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
)

// Label is a name for one run.
type Label struct {
	Run    string `json:"run"` // empty if the label has been removed
	Locked bool   `json:"locked"`
}

// Labels are by name.
type Labels map[string]Label

// Of lists a run's labels, in order.
func (l Labels) Of(id string) []string {
	names := []string{}
	for _, name := range l.Names() {
		if l[name].Run == id {
			names = append(names, name)
		}
	}
	return names
}

// Names lists the labels that name a run, in order.
func (l Labels) Names() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(l)), func(name string) bool { return l[name].Run == "" })
}

// CheckLabel refuses the words that FindRun keeps for itself.
func CheckLabel(label string) error {
	switch {
	case label == "latest" || label == "previous":
		return finding.WrongUsage.Invalidf("", "%q always means one of the newest runs. Choose another --label.", label)
	case runID.MatchString(label):
		return finding.WrongUsage.Invalidf("", "%q is a run's ID. Choose another label.", label)
	}
	return nil
}

// Labels returns the labels in labels.json, and those that only the runs' records
// have. Such a label names the newest run with that label that succeeded, or if
// none did, the newest.
func (c *Catalog) Labels() (Labels, error) {
	labels, err := c.readLabelFile()
	if err != nil {
		return nil, err
	}
	settled := map[string]bool{}
	for name := range labels {
		settled[name] = true
	}
	ids, err := c.RunIDs()
	for _, id := range ids {
		name := c.headingOf(id).label
		if name == "" || settled[name] {
			continue
		}
		// A damaged record keeps its label, since an older run would be the wrong answer.
		r, damage := c.GetRun(id)
		settled[name] = damage != nil || r.Outcome == Succeeded
		if settled[name] || labels[name].Run == "" {
			labels[name] = Label{Run: id}
		}
	}
	return labels, err
}

func (c *Catalog) readLabelFile() (Labels, error) {
	labels := Labels{}
	data, err := disk.ReadFile(c.path("labels.json"))
	if errors.Is(err, fs.ErrNotExist) {
		return labels, nil
	}
	if err != nil {
		return nil, err
	}
	if json.Unmarshal(data, &labels) != nil || labels == nil {
		return nil, &Damage{c.path("labels.json"), "is damaged. Fix it, or remove it to go back to the labels that the runs were given"}
	}
	return labels, nil
}

// EditLabels lets one process at a time change the labels.
func (c *Catalog) EditLabels(ctx context.Context, edit func(Labels) error) error {
	release, err := c.Lock(ctx, "labels")
	if err != nil {
		return err
	}
	defer release()
	labels, err := c.Labels()
	if err == nil {
		err = edit(labels)
	}
	if err != nil {
		return err
	}
	data, _ := json.MarshalIndent(labels, "", "  ") // cannot fail for these types
	return c.WriteFile(c.path("labels.json"), append(data, '\n'))
}

// CheckUnlocked refuses a label that is locked.
func (c *Catalog) CheckUnlocked(l Labels, name string) error {
	if l[name].Locked {
		return labelRefused.Invalidf("", "%q is locked to run %s.\nChoose another label, or first do `pecten label --unlock %s%s`.",
			name, l[name].Run, words.Argument(name, "NAME"), c.asFlag())
	}
	return nil
}

// Unknown is the error for a name that is no label.
func (l Labels) Unknown(name string) error {
	return unknownRun.Invalidf("", "No run has the label %q.%s `pecten label` lists them.", name, words.Suggest(name, l.Names()))
}

// Give puts a label on a run that succeeded. It warns if another run loses it.
func (c *Catalog) Give(l Labels, name string, r *Record) (graph.Diagnostics, error) {
	was := l[name].Run
	switch {
	case was == r.ID:
		return nil, nil
	case r.Outcome != Succeeded:
		return nil, labelRefused.Invalidf("", "%s\nOnly a run that succeeded can have a label; name one with --run.", r.Failure()[0].Detail)
	case l[name].Locked:
		return nil, c.CheckUnlocked(l, name)
	}
	l[name] = Label{Run: r.ID}
	if was == "" {
		return nil, nil
	}
	return graph.Diagnostics{graph.WarningOf(labelMoved.Finding(
		"%q moved from run %s to run %s.\nTo move it back: `pecten label %s --run %s%s`.", name, was, r.ID, words.Argument(name, "NAME"), was, c.asFlag()))}, nil
}

// PutLabelled stores a record, and gives the run the label if it succeeded and the
// label is not locked. The record's Notices say what became of the label.
func (c *Catalog) PutLabelled(ctx context.Context, r *Record, name string) error {
	if name == "" {
		return c.PutRun(r)
	}
	withhold := func(reason string) error {
		r.Label = ""
		r.Notices = graph.Diagnostics{graph.WarningOf(labelWithheld.Finding("%s", reason))}
		return c.PutRun(r)
	}
	if r.Outcome != Succeeded {
		return withhold(fmt.Sprintf("This run did not succeed, so the label %q is as it was.", name))
	}
	return c.EditLabels(context.WithoutCancel(ctx), func(labels Labels) (err error) {
		if labels[name].Locked {
			return withhold(fmt.Sprintf("%q was locked to run %s while this one ran.", name, labels[name].Run))
		}
		if err = c.PutRun(r); err == nil {
			r.Notices, err = c.Give(labels, name, r)
		}
		return err
	})
}

// asFlag is what a hint must add to a command to reach this catalog from the current folder.
func (c *Catalog) asFlag() string {
	if usual, err := filepath.Abs(".pecten"); err == nil && usual == c.dir {
		return ""
	}
	return " --catalog " + words.Argument(c.dir, "DIR")
}
