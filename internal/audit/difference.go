package audit

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/pecten-engine/pecten/pipeline"
)

// Difference is the worst disagreement within one table or output.
type Difference struct {
	Where    string  `json:"where"`
	Relative float64 `json:"relative,omitempty"` // |a − b| / max(|a|, |b|)
	Recorded float64 `json:"recorded,omitempty"`
	Now      float64 `json:"now,omitempty"`
	Note     string  `json:"note,omitempty"` // for a difference that is not of numbers
}

// size orders differences. One that is not of numbers counts as infinite.
func (d Difference) size() float64 {
	if d.Note != "" {
		return math.Inf(1)
	}
	return d.Relative
}

func (d Difference) String() string {
	switch {
	case d.Note != "":
		return d.Where + " " + d.Note
	case d.Relative == 0:
		return d.Where + " differs only in descriptions, or in numbers next to zero"
	}
	return fmt.Sprintf("%s: %v recorded, %v now (relative difference %.2g)", d.Where, d.Recorded, d.Now, d.Relative)
}

// roundingNoise is the largest absolute difference that is ignored, such as that
// between two gradients that should both be zero.
const roundingNoise = 1e-12

// keepLarger replaces d if two numbers differ by more. It calls where only then.
func (d *Difference) keepLarger(where func() string, then, now float64) {
	gap := math.Abs(then - now)
	relative := gap / max(math.Abs(then), math.Abs(now))
	if gap > roundingNoise && relative > d.Relative {
		*d = Difference{Where: where(), Relative: relative, Recorded: then, Now: now}
	}
}

// largestDifference compares two tables cell by cell. It ignores columns that a
// later version has added.
func largestDifference(address string, then, now *pipeline.Table) Difference {
	if then.Len() != now.Len() {
		return Difference{Where: address, Note: fmt.Sprintf("had %d rows, and now has %d", then.Len(), now.Len())}
	}
	worst := Difference{Where: address}
	for _, a := range then.Columns() {
		b := now.Column(a.Name)
		if b == nil || b.Type() != a.Type() || b.Unit != a.Unit {
			return Difference{Where: address, Note: fmt.Sprintf("no longer has the column %q as it was", a.Name)}
		}
		for row := range a.Len() {
			where := func() string { return fmt.Sprintf("%s, %s in row %d", address, a.Name, row+1) }
			if a.Type() == pipeline.Number && !a.IsNull(row) && !b.IsNull(row) {
				worst.keepLarger(where, a.Number(row), b.Number(row))
			} else if a.Text(row) != b.Text(row) {
				if d := textDifference(where(), a.Text(row), b.Text(row)); d.size() > worst.size() {
					worst = d
				}
			}
			if worst.Note != "" { // no difference can be larger
				return worst
			}
		}
	}
	return worst
}

var numeral = regexp.MustCompile(`-?\d+(\.\d+)?([eE][-+]?\d+)?`)

// textDifference compares the numbers within two texts, such as two models' JSON.
func textDifference(where, then, now string) Difference {
	if !slices.Equal(numeral.Split(then, -1), numeral.Split(now, -1)) {
		return Difference{Where: where, Note: fmt.Sprintf("was %q, and is now %q", shorten(then, false), shorten(now, false))}
	}
	worst := Difference{Where: where}
	later := numeral.FindAllString(now, -1)
	for i, text := range numeral.FindAllString(then, len(later)) {
		a, _ := strconv.ParseFloat(text, 64)
		b, _ := strconv.ParseFloat(later[i], 64)
		worst.keepLarger(func() string { return where }, a, b)
	}
	return worst
}
