package audit

import (
	"cmp"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/finding"
)

// Caveat is a warning, a flag or a failed check that only one of two runs has. A finding
// that is accepted differs from one that is not, and from one with another reason.
type Caveat struct {
	From    string `json:"from"`
	Text    string `json:"text"`
	Change  string `json:"change"` // added or removed
	Code    string `json:"code,omitempty"`
	Subject string `json:"subject,omitempty"`

	identity string // what two caveats must share to be the same
}

// warningsOf lists the warnings of a run that are about its pipeline, accepted or not.
// Those of checks are left out unless they are accepted, since a failed check is listed as such.
func warningsOf(r *store.Record) graph.Diagnostics {
	all := slices.Concat(r.Findings().Warnings(), r.AcceptedFindings())
	return all.Where(func(d graph.Diagnostic) bool {
		isOpenCheck := d.Code == "check.warning" && d.Accepted == "" || d.Code == "" && strings.HasPrefix(d.Context, "check ")
		return d.Range.File != "" && !isOpenCheck
	})
}

// placeOf names the stage or input that a warning is about, or else its block.
func placeOf(d graph.Diagnostic) string { return cmp.Or(d.Address, d.Context, d.Range.File) }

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
	for _, w := range warningsOf(r) {
		if slices.Contains(d.Untargeted, w.Address) {
			continue
		}
		text := finding.Line(w.Finding())
		identity := w.Key() + " " + w.Accepted
		if w.Subject == "" { // then the text tells the findings of one code apart, whatever its numbers are
			identity = numeral.ReplaceAllString(text, "")
		}
		all = append(all, Caveat{From: cmp.Or(movedTo[w.Address], placeOf(w)), Text: text, Code: w.Code, Subject: w.Subject, identity: identity})
	}
	for _, check := range r.Checks {
		if !check.Passed {
			all = append(all, Caveat{From: "check." + check.Name, Text: "It fails."})
		}
	}
	return all
}

// addCaveatsOnlyIn adds the caveats that have no match among the others.
func (d *Diff) addCaveatsOnlyIn(caveats, others []Caveat, change string) {
	keyOf := func(c Caveat) string { return c.From + " " + c.identity }
	unmatched := map[string]int{}
	for _, c := range others {
		unmatched[keyOf(c)]++
	}
	for _, c := range caveats {
		if key := keyOf(c); unmatched[key] > 0 {
			unmatched[key]--
			continue
		}
		c.Change = change
		d.Caveats = append(d.Caveats, c)
	}
}
