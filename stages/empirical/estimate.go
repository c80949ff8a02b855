package empirical

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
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

// estimateRegion estimates each of a region's years that has enough surveys.
func (a *Args) estimateRegion(env *pipeline.Env, r *Region) ([]estimate, error) {
	observed, sizeCVs := map[int][]observation{}, cvsAtSize{}
	for _, s := range r.Surveys {
		if err := a.readSurvey(env, r.Name, s, observed, sizeCVs); err != nil {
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
			landed, atSize, err := fishery.landed(year, a.Bins)
			if err != nil {
				return nil, err
			}
			e.landed = &landed
			e.landedAtSize = atSize
		}
		estimates = append(estimates, e)
	}
	if len(estimates) == 0 {
		return nil, codes.TooFew.Invalidf("", "No year has %s.\nLower min_surveys, or check the filters.", words.Count(a.MinSurveys, "survey"))
	}
	r.reviewFishery(env, fishery, estimates, a.Bins != nil)
	if len(skipped) > 0 {
		env.Notef("%s has fewer than %d surveys, and no estimate, in %s.", r.Name, a.MinSurveys, words.List(skipped, 5))
	}
	return estimates, nil
}

// average gives the surveys equal weight: N = Σ N_s/n, with variance Σ (CV_s N_s/n)².
// Surveys without sizes take the composition of the others.
func average(observed []observation, cvs cvsAtSize) estimate {
	e := estimate{surveys: len(observed)}
	measured := 0.0 // the sum of the abundances of the surveys with sizes
	for _, o := range observed {
		e.extra = append(e.extra, extraError{o.survey, o.extraCV * o.abundance / float64(e.surveys)})
		e.abundance.Add(o.abundance/float64(e.surveys), math.Hypot(o.cv, o.extraCV))
		if o.shares != nil {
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
	shared := false
	for _, year := range slices.Sorted(maps.Keys(parts)) {
		if len(parts[year]) < len(regions) {
			codes.NoEstimate.About(fmt.Sprint(total, " ", year)).Warnf(env,
				"There is no total for %d, because some region has no estimate.\nAdd the missing survey, or filter the surveys to the years that all regions have.", year)
			continue
		}
		sum := parts[year][0]
		for _, e := range parts[year][1:] {
			covariances := extraCovariances(e.extra, sum.extra)
			if len(covariances) > 0 {
				shared = true
			}
			sum.add(e)
			if a.SharedErrors {
				for _, covariance := range covariances {
					sum.abundance.Variance += 2 * covariance
				}
			}
		}
		sum.region = total
		sums = append(sums, sum)
	}
	if shared && !a.SharedErrors {
		env.Notef("A survey has an extra_cv in several regions, which the total takes as independent. If it is one error, set shared_errors = true.")
	}
	return sums
}

// add adds another region's estimate of the same year, taking the errors as independent.
func (e *estimate) add(other estimate) {
	e.abundance.Total += other.abundance.Total
	e.abundance.Variance += other.abundance.Variance
	e.extra = slices.Concat(e.extra, other.extra)
	e.surveys = min(e.surveys, other.surveys)
	if e.landed == nil || other.landed == nil {
		e.landed = nil
	} else {
		e.landed = new(*e.landed + *other.landed)
	}
	e.numbers = addBins(e.numbers, other.numbers)
	e.variances = addBins(e.variances, other.variances)
	e.landedAtSize = addBins(e.landedAtSize, other.landedAtSize)
}

// extraCovariances lists the covariances between two estimates that arise if the
// extra errors of surveys with the same name are one error.
func extraCovariances(first, second []extraError) []float64 {
	var covariances []float64
	for _, x := range first {
		for _, y := range second {
			if covariance := x.se * y.se; x.survey == y.survey && covariance > 0 {
				covariances = append(covariances, covariance)
			}
		}
	}
	return covariances
}

// addBins returns the sum in each bin, or nil if either term is nil.
func addBins(a, b []float64) []float64 {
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
		y.F = new(*e.landed / y.Abundance)
		y.FCV = e.abundance.CV(a.CatchCV)
		y.FSE = new(*y.F * *y.FCV)
	}
	return y
}

func (a *Args) sizeRows(e estimate) []Size {
	var rows []Size
	for k, n := range e.numbers {
		row := Size{Year: e.year, Region: e.region, Bin: a.Bins.Bin(k), Number: n}
		if e.landedAtSize != nil {
			row.Landed = &e.landedAtSize[k]
			row.F = stats.Ratio(e.landedAtSize[k], n)
		}
		if e.variances != nil {
			sum := stats.Sum{Total: n, Variance: e.variances[k]}
			row.CV = sum.CV(0)
			if row.F != nil {
				row.FCV = sum.CV(a.CatchCV)
			}
		}
		rows = append(rows, row)
	}
	return rows
}
