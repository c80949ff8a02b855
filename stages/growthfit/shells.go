package growthfit

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/stages/internal/badrows"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// group checks the increments and reduces them to shells.
func group(increments []Increment) ([]shell, error) {
	var names, shrinking, overlapping []string
	byShell := map[string][]Increment{}
	for _, inc := range increments {
		if first := increments[0]; (inc.Years == nil) != (first.Years == nil) {
			return nil, finding.BadCell.Invalidf("increments", "Only one of %v and %v has years_at_liberty.\n"+
				"Give it in every row. Write 1 for a yearly ring.", first.Place, inc.Place)
		}
		earlier := byShell[inc.Shell]
		if earlier == nil {
			names = append(names, inc.Shell)
		}
		if inc.End < inc.Start {
			shrinking = append(shrinking, inc.Place.String())
		}
		if i := slices.IndexFunc(earlier, inc.overlaps); i >= 0 {
			overlapping = append(overlapping, fmt.Sprintf("shell %s at %v and %v", inc.Shell, earlier[i].Place, inc.Place))
		}
		byShell[inc.Shell] = append(earlier, inc)
	}
	if err := errors.Join(
		badrows.Error(codes.Impossible, "increments", "end is below start at %s.\nCheck that the column end is the height at the next ring, and not the growth.", shrinking),
		badrows.Error(finding.RepeatedRow, "increments", "Two rows cover the same part of %s.\nDelete the copy, or give each shell a label of its own.", overlapping),
	); err != nil {
		return nil, err
	}
	if len(names) < 3 || len(names) == len(increments) {
		return nil, codes.TooFew.Invalidf("increments", "There are %d increments from %d shells.\n"+
			"Give at least three shells, and several increments from some of them, with the same label in the column shell.", len(increments), len(names))
	}
	shells := make([]shell, len(names))
	for i, name := range names {
		shells[i] = summarize(name, byShell[name])
	}
	return shells, nil
}

func (a Increment) overlaps(b Increment) bool {
	return a.Start == b.Start || (a.Start < b.End && b.Start < a.End)
}

// years is the time from start to end: one year, unless the row gives another.
func (a Increment) years() float64 { return *cmp.Or(a.Years, new(1.0)) }

// summarize reduces a shell's increments to their sufficient statistics.
func summarize(name string, increments []Increment) shell {
	s := shell{name: name, station: increments[0].Station, n: float64(len(increments))}
	for _, inc := range increments {
		i := slices.IndexFunc(s.durations, func(d duration) bool { return d.years == inc.years() })
		if i < 0 {
			i = len(s.durations)
			s.durations = append(s.durations, duration{years: inc.years()})
		}
		s.durations[i].add(inc.Start, inc.End-inc.Start)
	}
	return s
}

// add updates the means and sums by Welford's method.
func (d *duration) add(start, growth float64) {
	d.n++
	startDeviation := start - d.start
	growthDeviation := growth - d.growth
	d.start += startDeviation / d.n
	d.growth += growthDeviation / d.n
	d.startSS += startDeviation * (start - d.start)
	d.crossSS += startDeviation * (growth - d.growth)
	d.growthSS += growthDeviation * (growth - d.growth)
}

// parameters takes the starting values from the Ford-Walford line through all the increments:
// end = L∞ (1 − e^−Kt) + e^−Kt start, for their mean time t.
func (a *Args) parameters() ([]minimize.Parameter, error) {
	starts, ends := make([]float64, len(a.Increments)), make([]float64, len(a.Increments))
	years := 0.0
	for i, inc := range a.Increments {
		starts[i], ends[i] = inc.Start, inc.End
		years += inc.years()
	}
	intercept, slope := stat.LinearRegression(starts, ends, nil, false)
	if !(0 < slope && slope < 1) {
		return nil, codes.NotDetermined.Invalidf("increments", "The line of end on start has a slope of %.3g, but a von Bertalanffy curve needs a slope between 0 and 1.\n"+
			"Check that end is a height, and not an increment.", slope)
	}
	meanYears := years / float64(len(starts))
	height := intercept / (1 - slope)
	rate := -math.Log(slope) / meanYears
	unexplained := max(1-stat.RSquared(starts, ends, nil, intercept, slope), 1e-6)
	scatter := stat.StdDev(ends, nil) * math.Sqrt(unexplained)
	return []minimize.Parameter{
		linf:        {Name: "linf", Start: height, Scale: height / 10},
		k:           {Name: "k", Start: rate, Scale: rate / 5},
		kSD:         {Name: "k_sd", Start: rate / 5, Scale: rate / 5},
		linfWithK:   {Name: "correlation", Scale: height / 10, Fixed: !a.Correlated},
		linfAlone:   {Name: "linf_sd", Start: height / 10, Scale: height / 10},
		logResidual: {Name: "residual_sd", Start: math.Log(scatter / 2)},
	}, nil
}
