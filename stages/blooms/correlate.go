package blooms

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// readRecruits keys the recruits by the year of their bloom. It gives nil without recruitment.
func (a *Args) readRecruits() (map[int]Recruits, error) {
	switch {
	case len(a.Recruitment) == 0 && a.Log:
		return nil, finding.MissingArgument.Invalidf("log", "log is set, but recruitment has no rows.\n"+
			"Give recruitment, or remove log. It applies to the recruits, and not to the chlorophyll.")
	case len(a.Recruitment) == 0 && a.Lag == nil:
		return nil, nil
	case len(a.Recruitment) == 0:
		return nil, finding.MissingArgument.Invalidf("lag", "lag is set, but recruitment has no rows.\nGive recruitment, or remove lag.")
	case a.Lag == nil:
		return nil, finding.MissingArgument.Invalidf("recruitment", "recruitment needs a lag.\n"+
			"Set lag = 1 if recruits are counted in the year after their bloom, or 0 if the years are year classes.")
	}
	recruits := map[int]Recruits{}
	for _, r := range a.Recruitment {
		if first, seen := recruits[r.Year-*a.Lag]; seen {
			return nil, finding.RepeatedRow.Invalidf("recruitment", "%v and %v are both for %d.\nSelect one region with where.", first.Place, r.Place, r.Year)
		}
		if a.Log && r.Recruits != nil && *r.Recruits == 0 {
			return nil, finding.BadCell.Invalidf("recruitment", "%v has 0 recruits, and zero has no logarithm.\nSet log = false, or remove the year.", r.Place)
		}
		recruits[r.Year-*a.Lag] = r
	}
	return recruits, nil
}

// correlate sets each of one cell's blooms' recruits, and correlates them with the blooms' magnitudes and starts.
func (a *Args) correlate(blooms []Bloom, recruits map[int]Recruits) []Correlation {
	var magnitudes, starts pairs
	for i := range blooms {
		b := &blooms[i]
		b.Recruits = recruits[b.Year].Recruits
		if b.Recruits == nil {
			continue
		}
		y := *b.Recruits
		if a.Log {
			y = math.Log(y)
		}
		if b.Magnitude != nil {
			magnitudes.add(*b.Magnitude, y)
		}
		if b.Start != nil {
			starts.add(float64(*b.Start), y)
		}
	}
	return []Correlation{magnitudes.test(blooms[0].Where, "magnitude"), starts.test(blooms[0].Where, "start")}
}

type pairs struct{ x, y []float64 }

func (p *pairs) add(x, y float64) {
	p.x = append(p.x, x)
	p.y = append(p.y, y)
}

// test returns Pearson's correlation of the pairs, with its p-values.
func (p *pairs) test(where Where, measure string) Correlation {
	c := Correlation{Where: where, Measure: measure, Years: len(p.x)}
	if c.Years < 3 || slices.Min(p.x) == slices.Max(p.x) || slices.Min(p.y) == slices.Max(p.y) {
		return c
	}
	r := max(-1, min(stat.Correlation(p.x, p.y, nil), 1))
	c.Correlation = &r
	c.P = new(correlationP(r, float64(c.Years-2)))
	// Bartlett (1935): n years tell as much as n (1 − ρx ρy)/(1 + ρx ρy) independent ones.
	both := max(stats.Autocorrelation(p.x)*stats.Autocorrelation(p.y), 0)
	effectiveYears := float64(c.Years) * (1 - both) / (1 + both)
	c.SerialP = new(correlationP(r, max(effectiveYears-2, 1)))
	return c
}

// correlationP is the two-sided p-value of a correlation r with df degrees of
// freedom, from t = r √(df/(1 − r²)).
func correlationP(r, df float64) float64 {
	t := math.Abs(r) * math.Sqrt(df/(1-r*r))
	return 2 * distuv.StudentsT{Sigma: 1, Nu: df}.Survival(t)
}

// adjustPValues applies Benjamini and Hochberg's rule, which controls the false discovery
// rate. Each adjusted p-value is the least of p × tests/rank over that and all larger p-values.
func adjustPValues(correlations []Correlation) {
	var tested []*Correlation
	for i := range correlations {
		if correlations[i].P != nil {
			tested = append(tested, &correlations[i])
		}
	}
	slices.SortFunc(tested, func(a, b *Correlation) int { return cmp.Compare(*a.P, *b.P) })
	least := 1.0
	for i, c := range slices.Backward(tested) {
		least = min(least, *c.P*float64(len(tested))/float64(i+1))
		c.AdjustedP = new(least)
	}
}
