package empirical

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/stock"
)

// fishery is a region's landings by year.
type fishery struct {
	landings map[int]Landing
	sizes    map[int]composition
	weight   *stock.Weight
}

func (r *Region) readFishery() (fishery, error) {
	f := fishery{landings: map[int]Landing{}, weight: r.Weight}
	for _, l := range r.Landings {
		if first, ok := f.landings[l.Year]; ok {
			return f, finding.RepeatedRow.Invalidf(r.argument()+".landings", "%d is at %v and at %v.\nKeep one, or add them with sum_by.", l.Year, first.Place, l.Place)
		}
		f.landings[l.Year] = l
	}
	var err error
	f.sizes, err = byYear(withoutCVs(r.LandedSizes))
	return f, pipeline.At(r.argument()+".landed_sizes", err)
}

// landed is the number landed in a year, in millions, and its parts by size:
//
//	number = weight landed / (mean weight at the sizes landed × (1 + anomaly))
//
// The weight landed is in t, and the mean weight in g. The anomaly is the fraction
// by which landed meats outweigh what the weight relation predicts.
func (f fishery) landed(year int, bins *stock.Bins) (number float64, atSize []float64, err error) {
	l, ok := f.landings[year]
	if !ok {
		return 0, nil, finding.MissingRow.Invalidf("", "The surveys have %d, but the landings do not.\nAdd a row, with a provisional value if the year is not over, or remove that year from the surveys with filter.", year)
	}
	var measured, grams float64
	for i, row := range f.sizes[year] {
		measured += row.Number
		if f.weight != nil {
			grams += row.Number * f.weight.At(f.sizes[year].height(i))
		}
	}
	switch {
	case l.Number != nil:
		number = *l.Number
	case l.Landings != nil && *l.Landings == 0: // nothing was landed, so no mean weight is needed
	case l.Landings != nil && l.MeanWeight != nil:
		number = *l.Landings / *l.MeanWeight
	case l.Landings != nil && grams > 0:
		number = *l.Landings / (grams / measured * (1 + l.Anomaly))
	default:
		return 0, nil, finding.BadCell.Invalidf("",
			"The number landed in %[2]d is not known (%[1]v).\nGive a number; or landings and a mean_weight; or landings, with weight and that year's landed_sizes.", l.Place, year)
	}

	switch {
	case bins != nil && number == 0:
		atSize = make([]float64, bins.Len())
	case bins != nil && measured > 0:
		atSize, _, err = f.sizes[year].rebin(*bins)
		floats.Scale(number/measured, atSize)
	}
	return number, atSize, err
}

// reviewFishery reports the parts of the landings that disagree or are not used.
func (r *Region) reviewFishery(env *pipeline.Env, f fishery, estimates []estimate, hasBins bool) {
	if r.Landings == nil {
		if r.LandedSizes != nil || r.Weight != nil {
			finding.UnusedArgument.About(r.Name+" landed_sizes and weight").Warnf(env,
				"%s has no landings, so its landed_sizes and weight are not used.\nGive landings, or remove them.", r.Name)
		}
		return
	}
	usesWeight := slices.ContainsFunc(r.Landings, func(l Landing) bool { return l.Number == nil && l.MeanWeight == nil })
	if r.Weight != nil && !usesWeight {
		finding.UnusedArgument.About(r.Name+" weight").Warnf(env,
			"The weight of %s is not used, because all its landings have a number or a mean_weight.\nRemove it.", r.Name)
	}
	if r.LandedSizes != nil && !usesWeight && !hasBins {
		finding.UnusedArgument.About(r.Name+" landed_sizes").Warnf(env,
			"The landed_sizes of %s are not used, because the stage has no bins.\nSet bins to get F at size, or remove landed_sizes.", r.Name)
	}
	var contrary, anomalies, small []int
	for _, e := range estimates {
		l := f.landings[e.year]
		if l.Number != nil && l.Landings != nil && l.MeanWeight != nil {
			number, grams, tonnes := *l.Number, *l.MeanWeight, *l.Landings
			if math.Abs(number*grams-tonnes) > 0.1*tonnes {
				contrary = append(contrary, e.year)
			}
		}
		if l.Anomaly != 0 && (l.Number != nil || l.MeanWeight != nil) {
			anomalies = append(anomalies, e.year)
		}
		if e.landedAtSize != nil && floats.Sum(e.landedAtSize) < 0.95*(*e.landed) {
			small = append(small, e.year)
		}
	}
	if contrary != nil {
		contraryLandings.About(r.Name).Warnf(env, "In %s, the number landed from %s differs by over 10%% from landings divided by mean_weight. The number is used.\n"+
			"Check that they are in millions, t and g.", words.List(contrary, 10), r.Name)
	}
	if anomalies != nil {
		finding.UnusedColumn.About(r.Name+" anomaly").Warnf(env,
			"The anomaly of %s is not used in %s, which have a number or a mean_weight of their own.\nSet it to 0 in those years.", r.Name, words.List(anomalies, 10))
	}
	if small != nil {
		landedBelowBins.About(r.Name).Warnf(env, "In %s, over 5%% of the number landed from %s is below the bins. It counts in F, but not in the abundance.\n"+
			"Check that landed_sizes is in mm.", words.List(small, 10), r.Name)
	}
	if spare := len(r.Landings) - len(estimates); spare > 0 {
		env.Notef("Landings of %s with no abundance, and so no F: %s.", r.Name, words.Count(spare, "year"))
	}
}
