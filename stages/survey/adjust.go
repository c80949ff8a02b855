package survey

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/interp"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// sizeFactors is an adjustment's factor, and the CV of that factor, in each size class.
type sizeFactors struct{ factor, cv []float64 }

// adjust multiplies the catches by the gear factors. Each tow records which
// adjustments it received, because their errors enter the variance.
func (s *survey) adjust(env *pipeline.Env) error {
	s.factors = make([]sizeFactors, len(s.Adjustments))
	for i, a := range s.Adjustments {
		argument := a.argument()
		tows, err := s.adjustedTows(a, argument)
		if err == nil && a.BySize != nil {
			s.factors[i], err = s.interpolate(env, a)
		}
		if err != nil {
			return pipeline.At(argument, err)
		}
		for _, t := range tows {
			t.adjustments = append(t.adjustments, i)
			if a.BySize == nil {
				floats.Scale(a.Factor, t.catch)
			} else {
				floats.Mul(t.catch[firstClass:], s.factors[i].factor)
				t.recount()
			}
		}
		s.reportAdjustment(env, a, s.factors[i], len(tows))
	}
	return nil
}

// argument is the adjustment's path in the configuration, for errors.
func (a Adjustment) argument() string { return `adjustment["` + a.Name + `"]` }

func (s *survey) reportAdjustment(env *pipeline.Env, a Adjustment, bySize sizeFactors, tows int) {
	count := words.Count(tows, "tow")
	estimatesAllStrata := len(s.strata) == len(s.labels)
	switch {
	case tows == 0 && estimatesAllStrata:
		finding.UnusedArgument.About("adjustment "+a.Name).Warnf(env, "Adjustment %q applies to no tow.\nCheck its years, strata and vessels.", a.Name)
	case a.BySize != nil:
		env.Notef("Adjustment %q multiplies %s by %.3g to %.3g, according to size.", a.Name, count, slices.Min(bySize.factor), slices.Max(bySize.factor))
	case a.CV == 0:
		env.Notef("Adjustment %q multiplies %s by %g, which is taken as exact.", a.Name, count, a.Factor)
	default:
		env.Notef("Adjustment %q multiplies %s by %g.", a.Name, count, a.Factor)
	}
}

// adjustedTows returns the tows that meet all of an adjustment's conditions.
func (s *survey) adjustedTows(a Adjustment, argument string) ([]*tow, error) {
	if err := checkLabels(argument, "stratum", a.Strata, s.labels); err != nil {
		return nil, err
	}
	var vessels []string
	if a.Vessels != nil {
		var err error
		if vessels, err = schema.Labels(s.Tows, "vessel"); err != nil {
			return nil, pipeline.At("tows", err)
		}
		if err := checkLabels(argument, "vessel", a.Vessels, vessels); err != nil {
			return nil, err
		}
	}
	return slices.DeleteFunc(slices.Clone(s.used), func(t *tow) bool {
		tooEarly := a.FirstYear != nil && t.year < *a.FirstYear
		tooLate := a.LastYear != nil && t.year > *a.LastYear
		otherStratum := a.Strata != nil && !slices.Contains(a.Strata, t.stratum.label)
		otherVessel := a.Vessels != nil && !slices.Contains(a.Vessels, vessels[t.row])
		return tooEarly || tooLate || otherStratum || otherVessel
	}), nil
}

// interpolate finds an adjustment's factor and CV at each size class. It is linear in
// the log of the factor and in the CV. Sizes beyond the table take the values at its nearer end.
func (s *survey) interpolate(env *pipeline.Env, a Adjustment) (sizeFactors, error) {
	rows := slices.SortedStableFunc(slices.Values(a.BySize), func(a, b SizeFactor) int { return cmp.Compare(a.Height, b.Height) })
	if len(rows) < 2 {
		return sizeFactors{}, codes.TooFew.Invalidf("", "by_size needs two rows or more.\nFor one factor at all sizes, give factor and cv.")
	}
	var heights, logs, cvs, beyond []float64
	for i, r := range rows {
		if i > 0 && r.Height == rows[i-1].Height {
			return sizeFactors{}, finding.RepeatedRow.Invalidf("", "%v and %v both have the size %g mm.\nKeep the rows of one pair of gears.", rows[i-1].Place, r.Place, r.Height)
		}
		heights = append(heights, r.Height)
		logs = append(logs, math.Log(r.Factor))
		cvs = append(cvs, r.CV)
	}
	var logFactor, cv interp.PiecewiseLinear
	if err := cmp.Or(logFactor.Fit(heights, logs), cv.Fit(heights, cvs)); err != nil {
		return sizeFactors{}, err
	}
	var f sizeFactors
	for _, c := range s.classes {
		f.factor = append(f.factor, math.Exp(logFactor.Predict(c.height)))
		f.cv = append(f.cv, cv.Predict(c.height))
		if c.height < heights[0] || c.height > heights[len(heights)-1] {
			beyond = append(beyond, c.height)
		}
	}
	if len(beyond) > 0 {
		codes.Extrapolation.About("adjustment "+a.Name).Warnf(env, "Adjustment %q covers %g to %g mm, so the bins at %s mm take the factor of the nearer end.\n"+
			"Add rows to by_size, or leave those sizes out with min_size and max_size.", a.Name, heights[0], heights[len(heights)-1], words.List(beyond, 6))
	}
	return f, nil
}

// addWeighted adds weight × the catch to a total, which may lack the size
// classes. Each class is further multiplied by its entry in bySize, if that is not nil.
func (t *tow) addWeighted(total catch, weight float64, bySize []float64) {
	if bySize == nil {
		for j := range total {
			total[j] += weight * t.catch[j]
		}
		return
	}
	for k, factor := range bySize {
		n := weight * factor * t.catch[firstClass+k]
		total[number] += n
		if t.grams != nil {
			total[kg] += n * t.grams[k] / 1000
		}
		if len(total) > firstClass {
			total[firstClass+k] += n
		}
	}
}

// factorErrors are one bootstrap replicate's multipliers of the adjustments.
type factorErrors struct {
	*survey
	overall []float64   // by adjustment
	bySize  [][]float64 // by adjustment and size class; nil unless the adjustment varies with size
	product []float64   // scratch space for the product of several of bySize
}

func (s *survey) newFactorErrors() *factorErrors {
	e := &factorErrors{survey: s, overall: make([]float64, len(s.Adjustments)), product: make([]float64, len(s.classes))}
	for _, f := range s.factors {
		e.bySize = append(e.bySize, slices.Clone(f.cv))
	}
	return e
}

// draw takes one normal deviate for each adjustment, common to its sizes.
func (e *factorErrors) draw(random *rand.Rand) {
	for i, a := range e.Adjustments {
		z := random.NormFloat64()
		lognormal := func(cv float64) float64 {
			sd := stats.LognormalSD(cv)
			return math.Exp(sd*z - sd*sd/2)
		}
		e.overall[i] = lognormal(a.CV)
		for k, cv := range e.factors[i].cv {
			e.bySize[i][k] = lognormal(cv)
		}
	}
}

// add adds weight × a tow's catch, with the errors of its adjustments.
func (e *factorErrors) add(total catch, weight float64, t *tow) {
	var bySize []float64
	for _, i := range t.adjustments {
		weight *= e.overall[i]
		switch {
		case e.bySize[i] == nil:
		case bySize == nil:
			bySize = e.bySize[i]
		default:
			bySize = floats.MulTo(e.product, bySize, e.bySize[i])
		}
	}
	t.addWeighted(total, weight, bySize)
}
