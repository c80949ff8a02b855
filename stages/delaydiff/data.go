package delaydiff

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// data is the arguments, laid out by year from the first survey to the last.
type data struct {
	firstYear, years int
	priors           Priors
	bounds           struct{ k, s, p, r, m, sRecruits, mRecruits bounds }
	qUnit            float64 // see [data.logQ]
	anchors          struct{ recruits, m, mRecruits anchor }
	extra            extras
	fromExploitation bool // F is that of the exploitation rate

	series    [allTerms]series // none for the process
	uncounted []int            // years without live numbers
	unseen    []int            // those that have no biomass index either
	liveOrder []int            // each year's position in a list of the counted years and then the uncounted
	logWeight []float64        // nil without mean weights; there are then no live numbers either

	liveRecruits []float64 // by year, with the next survey's count in a gap
	cpueTiming   float64

	// The fit does not need these three for the last year, where they may be missing.
	catch, growth, recruitGrowth []float64

	interpolated []int // calendar years whose mean weight was missing
}

// leastYears is the shortest series that says anything about the dynamics.
const leastYears = 3

func newData(a *Args) (*data, error) {
	survey := slices.SortedStableFunc(slices.Values(a.Survey), func(a, b Observation) int { return cmp.Compare(a.Year, b.Year) })
	if len(survey) < leastYears {
		return nil, codes.TooFew.Invalidf("survey", "The survey has %s, but the model needs at least %d.\nUse more years.", words.Count(len(survey), "row"), leastYears)
	}
	for i, o := range survey[1:] {
		if o.Year == survey[i].Year {
			return nil, repeatedYear("survey", o.Place, o.Year)
		}
	}
	p := a.Priors
	if a.RecruitClappers != nil {
		p.MRecruits = cmp.Or(p.MRecruits, &a.Priors.M)
	}
	d := &data{firstYear: survey[0].Year, years: survey[len(survey)-1].Year - survey[0].Year + 1, priors: p}
	d.fromExploitation = a.FFrom == fromExploitation
	d.cpueTiming = a.CPUETiming
	d.bounds.k = logBounds(p.K.Lower, p.K.Upper)
	d.bounds.s = logBounds(p.S.Lower, p.S.Upper)
	d.bounds.p = logBounds(0, p.BiomassUpper)
	d.bounds.r = logBounds(p.Recruits.Lower, p.Recruits.Upper)
	d.bounds.m = logBounds(p.M.Lower, p.M.Upper)

	if err := errors.Join(d.readSeries(survey), d.readCatch(a.Catch), d.readCatchRates(a.CPUE), d.readRecruitClappers(a.RecruitClappers)); err != nil {
		return nil, err
	}
	if err := d.readWeights(survey, a.Growth == nil); err != nil {
		return nil, err
	}
	d.findGaps()
	d.placeExtras()
	d.setAnchors()
	d.setQUnit()
	return d, d.readGrowth(a)
}

func (d *data) lastYear() int { return d.firstYear + d.years - 1 }

func repeatedYear(argument string, place pipeline.Place, year int) error {
	return finding.RepeatedRow.Invalidf(argument, "%v is a second row for %d.\nKeep one.", place, year)
}

// readWeights sets each year's mean weight. It interpolates linearly across a gap, and takes
// the nearest weight at either end. forGrowth means that growth depends on the weights.
func (d *data) readWeights(survey []Observation, forGrowth bool) error {
	weighed := slices.DeleteFunc(slices.Clone(survey), func(o Observation) bool { return o.MeanWeight == nil })
	if len(weighed) == 0 {
		switch {
		case forGrowth:
			return finding.MissingColumn.Invalidf("survey", "Growth by rho and alpha needs values in the column \"mean_weight\".\nAdd them, or give a growth table instead.")
		case d.has(numbers) || d.has(clappers):
			return finding.MissingColumn.Invalidf("survey", "Numbers and clappers need values in the column \"mean_weight\", which links them to the biomass.\nAdd them, or leave out numbers and clappers.")
		}
		return nil
	}
	for year := d.firstYear; year <= d.lastYear(); year++ {
		i, found := slices.BinarySearchFunc(weighed, year, func(o Observation, year int) int { return cmp.Compare(o.Year, year) })
		next := weighed[min(i, len(weighed)-1)]
		weight := *next.MeanWeight
		if !found {
			d.interpolated = append(d.interpolated, year)
			if i > 0 && i < len(weighed) {
				last := weighed[i-1]
				weight += (*last.MeanWeight - weight) * float64(next.Year-year) / float64(next.Year-last.Year)
			}
		}
		d.logWeight = append(d.logWeight, math.Log(weight))
	}
	return nil
}

// yearly orders a table's rows by the model's years. Only the last may be missing.
func yearly[R any](d *data, argument string, rows []R, key func(R) (int, pipeline.Place)) ([]R, error) {
	byYear := map[int]R{}
	for _, row := range rows {
		year, place := key(row)
		if _, ok := byYear[year]; ok {
			return nil, repeatedYear(argument, place, year)
		}
		byYear[year] = row
	}
	var ordered []R
	var missing []int
	for year := d.firstYear; year <= d.lastYear(); year++ {
		if row, ok := byYear[year]; ok {
			ordered = append(ordered, row)
		} else if year < d.lastYear() {
			missing = append(missing, year)
		}
	}
	if missing != nil {
		return nil, finding.MissingRow.Invalidf(argument, "The %s table has no row for %s.\nGive every year from %d to %d, with or without a survey.",
			argument, words.List(missing, 8), d.firstYear, d.lastYear()-1)
	}
	return ordered, nil
}

func (d *data) readCatch(rows []Catch) error {
	rows, err := yearly(d, "catch", rows, func(c Catch) (int, pipeline.Place) { return c.Year, c.Place })
	most := d.priors.K.Upper * d.priors.BiomassUpper
	for _, c := range rows {
		if c.Catch >= most {
			return codes.ImpossibleCatch.Invalidf("catch",
				"%v: the catch of %d is %g t, but the priors allow a biomass of at most %g t (the upper bound of k, times biomass_upper).\nCheck the catch and its unit, or widen the priors.",
				c.Place, c.Year, c.Catch, most)
		}
		d.catch = append(d.catch, c.Catch)
	}
	return err
}

func (d *data) readGrowth(a *Args) error {
	if a.Growth == nil {
		for _, logWeight := range d.logWeight {
			d.growth = append(d.growth, *a.Rho+*a.Alpha/math.Exp(logWeight))
			d.recruitGrowth = append(d.recruitGrowth, 1)
		}
		return nil
	}
	rows, err := yearly(d, "growth", a.Growth, func(g Growth) (int, pipeline.Place) { return g.Year, g.Place })
	for _, g := range rows {
		d.growth = append(d.growth, g.Recruited)
		d.recruitGrowth = append(d.recruitGrowth, g.Recruits)
	}
	return err
}
