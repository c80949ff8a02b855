package empirical

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/stock"
)

// observation is one survey in one year.
type observation struct {
	survey                 string
	abundance, cv, extraCV float64
	shares                 []float64 // by size; nil if not measured
}

// readSurvey adds a survey's years to those observed, and its CVs at size to cvs.
func (a *Args) readSurvey(env *pipeline.Env, region string, s Survey, observed map[int][]observation, cvs cvsAtSize) error {
	if len(s.Sizes) > 0 && a.Bins == nil {
		return finding.MissingArgument.Invalidf("", "The survey has sizes, but the stage has no bins.\nSet bins to those on which to report them.")
	}
	subject := region + " " + s.Name
	if len(s.Index) == 0 {
		finding.UnusedArgument.About(subject).Warnf(env, "Survey %q has no rows for %s, so it is in no year's mean.\nCheck its filter.", s.Name, region)
	}
	compositions, err := byYear(s.Sizes)
	if err != nil {
		return err
	}
	seen := map[int]pipeline.Place{}
	for _, x := range s.Index {
		if first, ok := seen[x.Year]; ok {
			return finding.RepeatedRow.Invalidf("", "%d is at %v and at %v.\nFilter the index to one region.", x.Year, first, x.Place)
		}
		seen[x.Year] = x.Place
		o, err := s.observe(x)
		if err != nil {
			return err
		}
		if c := compositions[x.Year]; c != nil {
			if o.shares, err = a.shares(c, x, cvs); err != nil {
				return err
			}
			delete(compositions, x.Year)
		}
		observed[x.Year] = append(observed[x.Year], o)
	}
	if len(compositions) > 0 {
		s.reportUnusedSizes(env, region, slices.Sorted(maps.Keys(compositions)))
	}
	if len(s.Sizes) > 0 && leastSize(s.Sizes) != a.Bins.Edges[0] {
		otherLeastSize.About(subject).Warnf(env, "In %s, the sizes of survey %q start at %g mm, and the bins at %g mm.\n"+
			"Check that its abundance counts only the sizes in the bins, over which it is spread.",
			region, s.Name, leastSize(s.Sizes), a.Bins.Edges[0])
	}
	return nil
}

// reportUnusedSizes notes the years that have sizes but no abundance. It warns if they are the survey's newest data.
func (s Survey) reportUnusedSizes(env *pipeline.Env, region string, years []int) {
	const unused = "In %s, survey %q has sizes but no abundance for %s, so those sizes are not used."
	newest := years[len(years)-1]
	if slices.ContainsFunc(s.Index, func(x stock.Index) bool { return x.Year > newest }) {
		env.Notef(unused, region, s.Name, words.Years(years))
		return
	}
	finding.UnusedRows.About(fmt.Sprint(region, " ", s.Name, " sizes ", newest)).Warnf(env,
		unused+"\nAdd the abundance to its index, or remove the sizes with filter.", region, s.Name, words.Years(years))
}

func (s Survey) observe(x stock.Index) (observation, error) {
	if x.Abundance == nil || (x.AbundanceCV == nil && *x.Abundance > 0) {
		return observation{}, finding.BadCell.Invalidf("", "%v needs both abundance and abundance_cv.\nFill them in, or remove the row with filter.", x.Place)
	}
	o := observation{survey: s.Name, abundance: *x.Abundance, extraCV: s.ExtraCV}
	if x.AbundanceCV != nil {
		o.cv = *x.AbundanceCV
	}
	return o, nil
}

// shares is a composition on the stage's bins, adding up to 1. It is nil if they contain no animals.
func (a *Args) shares(c composition, x stock.Index, cvs cvsAtSize) ([]float64, error) {
	numbers, ses, err := c.rebin(*a.Bins)
	if err != nil {
		return nil, err
	}
	binned := floats.Sum(numbers)
	all := 0.0
	for _, row := range c {
		all += row.Number
	}
	// Sizes that add up to the abundance show which animals it counts.
	tolerance := 1e-3 * all
	addsUpToAbundance := math.Abs(all-*x.Abundance) < tolerance
	if addsUpToAbundance && all-binned > 2*tolerance {
		return nil, codes.WrongBins.Invalidf("",
			"%v: %.3g%% of the abundance of %d is below %g mm, and would be counted as larger animals.\nStart the bins lower, or the survey at that size.",
			x.Place, 100*(1-binned/all), x.Year, a.Bins.Edges[0])
	}
	if binned == 0 {
		return nil, nil
	}
	cvs.add(numbers, ses)
	return floats.ScaleTo(numbers, 1/binned, numbers), nil
}
