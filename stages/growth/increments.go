package growth

import (
	"fmt"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/population"
	"github.com/pecten-engine/pecten/stages/stock"
)

// Increment is one year's growth of one shell, from ring to ring.
type Increment struct {
	Start float64        `col:"start" unit:"mm" min:"0" doc:"Shell height at one ring."`
	End   float64        `col:"end" unit:"mm" min:"0" doc:"Shell height at the next ring, a year later, or at recapture."`
	Years *float64       `col:"years_at_liberty,optional" like:"liberty,days,months,years,dt,interval,elapsed,duration" unit:"yr" above:"0" max:"50" doc:"The time from start to end, if that is not one year, as for a tagged shell." json:"-"`
	Place pipeline.Place `json:"-"`
}

// binOrLast is the bin of a height. The last bin takes all larger heights, even if it is not a plus group.
func binOrLast(bins stock.Bins, height float64) int {
	return min(population.BinOf(bins, height), bins.Len()-1)
}

// countIncrements sets the shares of one bin's shells that end in each bin,
// n(b|a)/Σn(j|a) (NEFSC 2014, appendix B9). In a part of the year, a shell grows
// by that part of its increment.
func countIncrements(shares []float64, bins stock.Bins, shells []Increment, years float64) {
	for _, shell := range shells {
		height := partWay(shell.Start, shell.End, years)
		shares[binOrLast(bins, height)]++
	}
	for to := range shares {
		shares[to] /= float64(len(shells))
	}
}

// groupIncrements groups the increments by starting bin. A bin that has too few
// is left empty, for the curve to fill.
func groupIncrements(env *pipeline.Env, a Args) ([][]Increment, error) {
	increments, err := a.annualIncrements(env)
	if err != nil {
		return nil, err
	}
	byBin := make([][]Increment, a.Bins.Len())
	tooSmall := 0
	for _, shell := range increments {
		if shell.End < shell.Start {
			return nil, codes.Impossible.Invalidf("increments", "At %v the height shrinks from %g to %g mm.\n"+
				"Check that the column end is the height at the next ring, and not the growth.", shell.Place, shell.Start, shell.End)
		}
		if bin := binOrLast(a.Bins, shell.Start); bin >= 0 {
			byBin[bin] = append(byBin[bin], shell)
		} else {
			tooSmall++
		}
	}
	if tooSmall > 0 {
		finding.UnusedRows.About("small increments").Warnf(env, "The matrix leaves out %s with a start below the first bin, at %g mm.\n"+
			"Add smaller bins, or remove those rows with filter.", words.Count(tooSmall, "increment"), a.Bins.Edges[0])
	}

	var sparse []string
	for bin := range len(byBin) - 1 {
		if n := len(byBin[bin]); n < a.MinIncrements {
			sparse = append(sparse, fmt.Sprintf("%g mm (%d)", a.Bins.Edges[bin], n))
			byBin[bin] = nil
		}
	}
	switch {
	case len(sparse) > 0 && a.Curve == nil:
		return nil, codes.TooFew.Invalidf("increments", "Fewer than %s start in the bins at %s.\n"+
			"Give a curve for those bins to follow, use wider bins, or lower min_increments.", words.Count(a.MinIncrements, "increment"), words.List(sparse, 12))
	case len(sparse) > 0:
		sparseBins.Warnf(env, "The bins at %s have fewer than %s, so they follow the curve.\n"+
			"Check that the curve agrees with the other bins, or use wider bins.", words.List(sparse, 12), words.Count(a.MinIncrements, "increment"))
	}
	return byBin, nil
}
