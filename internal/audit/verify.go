package audit

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"os"
	"slices"

	"github.com/pecten-engine/pecten/internal/disk"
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
			damaged[o] = true
			v.Damage = append(v.Damage, fmt.Sprintf("%s: %v", words.List(uses[o], 3), err))
		}
	}
	tables := r.Tables()
	checked := map[store.Object]bool{}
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

// Recompute reruns an undamaged run in an empty catalog, and adds the comparison to
// the verdict. Every table and output must agree bit for bit on the same build, and
// to the relative tolerance on another.
func (p *Replayer) Recompute(ctx context.Context, r *store.Record, v *Verdict, tolerance float64, observer engine.Observer) error {
	loaded, err := p.Load(r)
	if err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "pecten-verify-")
	if err != nil {
		return err
	}
	defer func() { _ = disk.RemoveAll(dir) }()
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

	differences, err := tableDifferences(p.Catalog, r, again)
	if err != nil {
		return err
	}
	differences = append(differences, outputDifferences(r, again.Record)...)
	slices.SortFunc(differences, func(a, b Difference) int {
		return cmp.Or(cmp.Compare(b.size(), a.size()), cmp.Compare(a.Where, b.Where))
	})
	c := &Recomputation{
		SameBuild:   again.Record.Build.Digest == r.Build.Digest,
		Stages:      len(again.Record.Stages),
		Differences: differences,
		Warnings:    drift,
	}
	c.disprove(p.Catalog, r, again.Record)
	v.Recomputation = c
	v.OK = len(differences) == 0 || (!c.SameBuild && differences[0].size() <= tolerance)
	return nil
}

// tableDifferences has an entry for each recorded table that the rerun did not repeat.
func tableDifferences(c *store.Catalog, r *store.Record, again *engine.Result) ([]Difference, error) {
	differences := []Difference{}
	for address, stored := range r.Tables() {
		now := again.Tables.Get(address)
		if now == nil {
			differences = append(differences, Difference{Where: address, Note: "was not made again"})
			continue
		}
		isLog := address == graph.Owner(address)+".log" // a command's log may contain the time
		if isLog || now.Hash() == stored.Hash {
			continue
		}
		then, err := c.GetTable(stored)
		if err != nil {
			return nil, err
		}
		differences = append(differences, largestDifference(address, then, now))
	}
	return differences, nil
}

// outputDifferences has an entry for each recorded output that the rerun did not repeat.
func outputDifferences(r, again *store.Record) (differences []Difference) {
	for _, then := range r.Outputs {
		address := "output." + then.Name
		switch now := again.Output(then.Name); {
		case now == nil:
			differences = append(differences, Difference{Where: address, Note: "was not made again"})
		case now.Flags.Simulated() != then.Flags.Simulated():
			differences = append(differences, Difference{Where: address, Note: "differs in whether it is simulated"})
		case exactText(now) != exactText(&then):
			differences = append(differences, textDifference(address, exactText(&then), exactText(now)))
		}
	}
	return differences
}

// disprove keeps the cache from serving what the recomputation contradicts.
func (c *Recomputation) disprove(cache *store.Catalog, recorded, again *store.Record) {
	for _, stage := range stagePairs(recorded, again) {
		if stage.after == nil {
			continue
		}
		s := *stage.after
		// A command that an earlier release cached keeps that release's key, which the
		// empty catalog of the recomputation could not know.
		isCommand := s.Code != again.Build.Digest
		if isCommand && stage.inBoth() && callOf(stage.before) == callOf(&s) && !cache.HasAction(s.Key) {
			s.Key = stage.before.Key
		}
		if wrong, err := cache.Disprove(&s); err != nil {
			f := wrongCache.About(s.Address).Finding("The catalog cannot be written to, so it still has wrong results for %s.\nMake it writable, and run with --force %s.", s.Address, graph.AsArgument(s.Address))
			c.Warnings = append(c.Warnings, graph.WarningOf(f))
		} else if wrong {
			c.Disproved = append(c.Disproved, s.Address)
		}
	}
}

// exactText formats an output's value and uncertainty with every digit.
func exactText(o *graph.Output) string {
	text := string(o.Value)
	for _, x := range []*float64{o.SE, o.Low, o.High} {
		if x != nil {
			text += " " + pipeline.FormatNumber(*x)
		}
	}
	return text
}
