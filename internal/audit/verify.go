package audit

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"os"
	"slices"

	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// Verdict is what verify found.
type Verdict struct {
	Run     string        `json:"run"`
	OK      bool          `json:"ok"`
	Outcome store.Outcome `json:"outcome"` // of the run
	Objects int           `json:"objects"`
	Damage  []string      `json:"damage"`
	*Recomputation
}

// Recomputation compares a run with its rerun from the stored sources and inputs.
type Recomputation struct {
	SameBuild   bool         `json:"same_build"`
	Stages      int          `json:"recomputed_stages"`
	Differences []Difference `json:"differences"` // largest first
	// Disproved are the stages whose cached results were wrong, and will be computed again.
	Disproved []string `json:"disproved,omitempty"`
	// Warnings name what was not as in the run: the build, or a program.
	Warnings graph.Diagnostics `json:"-"`
}

// Verify rehashes every object that a run needs.
func Verify(c *store.Catalog, r *store.Record) *Verdict {
	uses := r.Objects()
	v := &Verdict{Run: r.ID, Outcome: r.Outcome, Objects: len(uses), Damage: []string{}}
	damaged := map[store.Object]bool{}
	report := func(o store.Object, err error) {
		if err != nil && !damaged[o] {
			damaged[o], v.Damage = true, append(v.Damage, fmt.Sprintf("%s: %v", words.List(uses[o], 3), err))
		}
	}
	tables, checked := r.Tables(), map[store.Object]bool{}
	for _, address := range slices.Sorted(maps.Keys(tables)) {
		_, err := c.GetTable(tables[address])
		checked[tables[address].Object] = true
		report(tables[address].Object, err)
	}
	for _, o := range slices.Sorted(maps.Keys(uses)) {
		if !checked[o] {
			report(o, c.Check(o))
		}
	}
	for _, s := range r.Stages {
		if err := c.CheckAction(s.Key); err != nil {
			v.Damage = append(v.Damage, fmt.Sprintf("%s: %v", s.Address, err))
		}
	}
	v.OK = len(v.Damage) == 0
	return v
}

// Recompute reruns a sound run in an empty catalog and compares every table and
// output: bit for bit on the same build, and to the tolerance on another.
func (p *Replayer) Recompute(ctx context.Context, r *store.Record, v *Verdict, tolerance float64, observer engine.Observer) error {
	loaded, err := p.Load(r)
	if err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "pecten-verify-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	empty, err := store.Open(dir)
	if err != nil {
		return err
	}
	again, err := p.try(ctx, loaded, empty, engine.Settings{Jobs: p.Jobs, Targets: r.Targets, Observer: observer})
	if err != nil {
		return err
	}
	drift := Drift(r, again.Record)
	if r.Outcome == store.Succeeded && again.Record.Outcome != store.Succeeded {
		return append(drift, again.Record.Diagnostics...)
	}

	c := &Recomputation{SameBuild: again.Record.Build.Digest == r.Build.Digest, Stages: len(again.Record.Stages), Differences: []Difference{}}
	for address, stored := range r.Tables() {
		if now := again.Tables.Get(address); now == nil {
			c.Differences = append(c.Differences, Difference{Where: address, Note: "was not made again"})
		} else if now.Hash() != stored.Hash && address != graph.Owner(address)+".log" {
			then, err := p.Catalog.GetTable(stored)
			if err != nil {
				return err
			}
			c.Differences = append(c.Differences, largestDifference(address, then, now))
		}
	}
	for _, then := range r.Outputs {
		switch now := again.Record.Output(then.Name); {
		case now == nil:
			c.Differences = append(c.Differences, Difference{Where: "output." + then.Name, Note: "was not made again"})
		case now.Flags.Simulated() != then.Flags.Simulated():
			c.Differences = append(c.Differences, Difference{Where: "output." + then.Name, Note: "differs in whether it is simulated"})
		case exactly(now) != exactly(&then):
			c.Differences = append(c.Differences, textDifference("output."+then.Name, exactly(&then), exactly(now)))
		}
	}
	slices.SortFunc(c.Differences, func(a, b Difference) int {
		return cmp.Or(cmp.Compare(b.size(), a.size()), cmp.Compare(a.Where, b.Where))
	})
	v.Recomputation, c.Warnings = c, drift
	c.disprove(p.Catalog, again.Record)
	v.OK = len(c.Differences) == 0 || (!c.SameBuild && c.Differences[0].size() <= tolerance)
	return nil
}

// disprove keeps the cache from serving what the recomputation contradicts.
func (c *Recomputation) disprove(cache *store.Catalog, again *store.Record) {
	for _, s := range again.Stages {
		if wrong, err := cache.Disprove(&s); err != nil {
			c.Warnings = append(c.Warnings, graph.Diagnostic{
				Severity: graph.Warning, Summary: "Cached results are wrong",
				Detail: fmt.Sprintf("The catalog cannot be written to, so it still serves them for %s. Run with --force '%[1]s'.", s.Address),
			})
		} else if wrong {
			c.Disproved = append(c.Disproved, s.Address)
		}
	}
}

// exactly is an output's value and uncertainty with every digit.
func exactly(o *graph.Output) string {
	text := string(o.Value)
	for _, x := range []*float64{o.SE, o.Low, o.High} {
		if x != nil {
			text += " " + pipeline.FormatNumber(*x)
		}
	}
	return text
}
