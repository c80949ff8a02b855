package audit

import (
	"cmp"
	"slices"

	"github.com/pecten-engine/pecten/internal/engine/store"
)

// Caveat is a stage's flag or warning, or a failed check, that only one of two runs has.
type Caveat struct {
	From   string `json:"from"`
	Text   string `json:"text"`
	Change string `json:"change"` // added or removed
}

func (d *Diff) compareCaveats(a, b *store.Record) {
	movedTo := map[string]string{}
	for _, m := range d.StagesMoved {
		movedTo[m.From] = m.To
	}
	before := d.listCaveats(a, movedTo)
	after := d.listCaveats(b, nil)
	d.addCaveatsOnlyIn(after, before, "added")
	d.addCaveatsOnlyIn(before, after, "removed")
}

// listCaveats lists all the caveats of a run, under the later address of any stage that moved.
func (d *Diff) listCaveats(r *store.Record, movedTo map[string]string) (all []Caveat) {
	for _, s := range r.Stages {
		if slices.Contains(d.Untargeted, s.Address) {
			continue
		}
		for _, text := range slices.Concat(s.Flags, acceptances(&s), s.Warnings) {
			all = append(all, Caveat{From: cmp.Or(movedTo[s.Address], s.Address), Text: text})
		}
	}
	for _, check := range r.Checks {
		if !check.Passed {
			all = append(all, Caveat{From: "check." + check.Name, Text: "It fails."})
		}
	}
	return all
}

// addCaveatsOnlyIn adds the caveats that have no match among the others. Two
// caveats match if they differ only in their numbers.
func (d *Diff) addCaveatsOnlyIn(caveats, others []Caveat, change string) {
	withoutNumbers := func(c Caveat) string { return c.From + " " + numeral.ReplaceAllString(c.Text, "") }
	unmatched := map[string]int{}
	for _, c := range others {
		unmatched[withoutNumbers(c)]++
	}
	for _, c := range caveats {
		if key := withoutNumbers(c); unmatched[key] > 0 {
			unmatched[key]--
			continue
		}
		c.Change = change
		d.Caveats = append(d.Caveats, c)
	}
}
