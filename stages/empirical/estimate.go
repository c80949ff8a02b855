package empirical

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// estimate is one year of a region, in millions. Slices run over the stage's
// bins, and are nil where the data do not give them.
type estimate struct {
	region        string
	year, surveys int
	abundance     stats.Sum
	landed        *float64
	extra         []extraError

	numbers, variances, landedAtSize []float64
}

// extraError is the part of an abundance's SE that comes from one survey's extra_cv.
type extraError struct {
	survey string
	se     float64
}

func (a *Args) estimateRegion(env *pipeline.Env, r *Region) ([]estimate, error) {
	observed, sizeCVs := map[int][]observation{}, cvsAtSize{}
	for _, s := range r.Surveys {
		if err := a.readSurvey(env, s, observed, sizeCVs); err != nil {
			return nil, pipeline.At(fmt.Sprintf("%s.survey[%q]", r.argument(), s.Name), err)
		}
	}
	fishery, err := r.readFishery()
	if err != nil {
		return nil, err
	}
	var estimates []estimate
	var skipped []int
	for _, year := range slices.Sorted(maps.Keys(observed)) {
		if len(observed[year]) < a.MinSurveys {
			skipped = append(skipped, year)
			continue
		}
		e := average(observed[year], sizeCVs)
		e.region, e.year = r.Name, year
		if r.Landings != nil {
			e.landed = new(0.0)
			if *e.landed, e.landedAtSize, err = fishery.landed(year, a.Bins); err != nil {
				return nil, err
			}
		}
		estimates = append(estimates, e)
	}
	if len(estimates) == 0 {
		return nil, pipeline.Invalidf("", "No year to estimate", "No year has %s. Lower min_surveys, or check the filters.", words.Count(a.MinSurveys, "survey"))
	}
	r.reviewFishery(env, fishery, estimates)
	if len(skipped) > 0 {
		env.Notef("%s has fewer than %d surveys, and no estimate, in %s.", r.Name, a.MinSurveys, words.List(skipped, 5))
	}
	return estimates, nil
}

// average gives the surveys equal weight: N = Σ N_s/n, with variance Σ (CV_s N_s/n)².
// Surveys without sizes take the composition of the others.
func average(observed []observation, cvs cvsAtSize) estimate {
	e, measured := estimate{surveys: len(observed)}, 0.0
	for _, o := range observed {
		e.extra = append(e.extra, extraError{o.survey, o.extraCV * o.abundance / float64(e.surveys)})
		if e.abundance.Add(o.abundance/float64(e.surveys), math.Hypot(o.cv, o.extraCV)); o.shares != nil {
			measured += o.abundance
		}
	}
	for _, o := range observed {
		if o.shares == nil || o.abundance == 0 {
			continue
		}
		if e.numbers == nil {
			e.numbers, e.variances = make([]float64, len(o.shares)), make([]float64, len(o.shares))
		}
		for k, share := range o.shares {
			n := e.abundance.Total * o.abundance / measured * share
			e.numbers[k] += n
			e.variances[k] += math.Pow(n*math.Hypot(cvs.mean(k), o.extraCV), 2)
		}
	}
	if len(cvs) == 0 {
		e.variances = nil
	}
	return e
}

// sumRegions adds the regions in the years that all of them have.
func (a *Args) sumRegions(env *pipeline.Env, regions [][]estimate) []estimate {
	parts := map[int][]estimate{}
	for _, e := range slices.Concat(regions...) {
		parts[e.year] = append(parts[e.year], e)
	}
	var sums []estimate
	var partial []int
	shared := false
	for _, year := range slices.Sorted(maps.Keys(parts)) {
		if len(parts[year]) < len(regions) {
			partial = append(partial, year)
			continue
		}
		sum := parts[year][0]
		for _, e := range parts[year][1:] {
			sum.abundance.Total += e.abundance.Total
			sum.abundance.Variance += e.abundance.Variance
			for _, mine := range e.extra {
				for _, theirs := range sum.extra {
					if both := mine.se * theirs.se; mine.survey == theirs.survey && both > 0 {
						if shared = true; a.SharedErrors {
							sum.abundance.Variance += 2 * both
						}
					}
				}
			}
			sum.extra = slices.Concat(sum.extra, e.extra)
			sum.surveys = min(sum.surveys, e.surveys)
			if sum.landed == nil || e.landed == nil {
				sum.landed = nil
			} else {
				sum.landed = new(*sum.landed + *e.landed)
			}
			sum.numbers, sum.variances, sum.landedAtSize = add(sum.numbers, e.numbers), add(sum.variances, e.variances), add(sum.landedAtSize, e.landedAtSize)
		}
		sum.region = total
		sums = append(sums, sum)
	}
	if shared && !a.SharedErrors {
		env.Notef("A survey has an extra_cv in several regions, which the total takes as independent. If it is one error, set shared_errors = true.")
	}
	if len(partial) > 0 {
		env.Warnf("There is no total for %s: some region has no estimate.", words.List(partial, 10))
	}
	return sums
}

// add is nil if either term is.
func add(a, b []float64) []float64 {
	if a == nil || b == nil {
		return nil
	}
	return floats.AddTo(make([]float64, len(a)), a, b)
}

// yearRow takes the surveys' abundance as the year's mean, so that F = C/N.
func (a *Args) yearRow(e estimate) Year {
	y := Year{
		Year: e.year, Region: e.region, Surveys: e.surveys, Landed: e.landed,
		Abundance: e.abundance.Total, AbundanceSE: math.Sqrt(e.abundance.Variance), AbundanceCV: e.abundance.CV(0),
	}
	if e.landed != nil && y.Abundance > 0 {
		y.F, y.FCV = new(*e.landed/y.Abundance), e.abundance.CV(a.CatchCV)
		y.FSE = new(*y.F * *y.FCV)
	}
	return y
}

func (a *Args) sizeRows(e estimate) []Size {
	var rows []Size
	for k, n := range e.numbers {
		row := Size{Year: e.year, Region: e.region, Bin: a.Bins.Bin(k), Number: n}
		if e.landedAtSize != nil {
			row.Landed, row.F = &e.landedAtSize[k], stats.Ratio(e.landedAtSize[k], n)
		}
		if e.variances != nil {
			sum := stats.Sum{Total: n, Variance: e.variances[k]}
			if row.CV = sum.CV(0); row.F != nil {
				row.FCV = sum.CV(a.CatchCV)
			}
		}
		rows = append(rows, row)
	}
	return rows
}
