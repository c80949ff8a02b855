package gamkrige

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/gam"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// observe returns a domain's segments with their densities and their weights in the GAM.
func (a *analysis) observe(d *domain, q quantity) *observations {
	o := &observations{sites: sitesOf(d.segments), density: densities(d.segments, q), clampDepths: a.OutsideDepths == "hold"}
	var areas, images, spreads []float64
	for _, s := range d.segments {
		areas = append(areas, s.area)
		images = append(images, s.images)
		spreads = append(spreads, s.sd[q])
	}
	switch a.Weights {
	case "area":
		o.weights = areas
	case "spread":
		o.weights = blend(spreads, images) // equation 5.17
	default:
		o.weights = slices.Repeat([]float64{1}, len(d.segments))
	}
	return o
}

// blend scales each of two measures to run from 0 to ½, and adds them. One that
// does not vary counts ½ throughout.
func blend(first, second []float64) []float64 {
	weights := make([]float64, len(first))
	for _, measure := range [][]float64{first, second} {
		low, high := slices.Min(measure), slices.Max(measure)
		for i, x := range measure {
			if high-low > 1e-9*high {
				weights[i] += (x - low) / (high - low) / 2
			} else {
				weights[i] += 0.5
			}
		}
	}
	return weights
}

// chooseTrend fits every formula and finds the one that predicts best.
func (a *analysis) chooseTrend(subject Subject, o *observations) (*choice, error) {
	if floats.Dot(o.density, o.weights) == 0 {
		return nil, codes.TooFew.Invalidf("weights", "In %s, every segment with scallops has a weight of zero.\nSet weights = \"equal\" or \"area\".", subject.label())
	}
	fits := make([]hurdle, len(a.formulas))
	rows := make([]FormulaScore, len(a.formulas))
	squares := make([][]float64, len(a.formulas))
	err := a.env.Each(len(a.formulas), func() func(int) error {
		return func(i int) error {
			rows[i] = FormulaScore{Subject: subject, Formula: a.formulas[i].text}
			var err error
			fits[i], squares[i], err = a.tryFormula(a.formulas[i].formula, o)
			if err != nil {
				rows[i].Failure = new(err.Error())
				return nil // the other formulas may still fit
			}
			rows[i].EDF = new(fits[i].edf())
			if squares[i] != nil {
				rows[i].RMSE = new(math.Sqrt(stat.Mean(squares[i], nil)))
			}
			return nil
		}
	})
	if err != nil {
		return nil, err
	}

	best := -1
	var failures []string
	for i, row := range rows {
		switch {
		case row.Failure != nil:
			failures = append(failures, fmt.Sprintf("%q (%s)", row.Formula, *row.Failure))
		case best < 0 || *row.RMSE < *rows[best].RMSE:
			best = i
		}
	}
	if best < 0 {
		return nil, codes.NotDetermined.Failf("For %s, every formula failed: %s.\nGive simpler formulas. The formula \"1\" is a constant trend.",
			subject.label(), words.List(failures, 3))
	}
	if len(failures) > 0 {
		formulaFailed.About(subject.label()).Warnf(a.env, "%s: %s failed and could not be chosen: %s.\nSimplify such formulas, or leave them out.",
			subject.label(), words.Count(len(failures), "formula"), words.List(failures, 2))
	}
	for _, sub := range fits[best] {
		if sub.flattened {
			constantTrend.About(subject.label()+" "+sub.name).Warnf(a.env, "%s: %d of %d segments have scallops, which cannot support %q. The model of %s is a constant.\n"+
				"Use formulas with a lower k, or set pooled = true.",
				subject.label(), len(fits[best][positive].rows), len(fits[best][presence].rows), rows[best].Formula, sub.name)
		}
	}
	rows[best].Chosen = true
	markRivals(rows, squares, best)
	a.env.Notef("%s: the trend is %s; it converged with %.1f effective degrees of freedom.", subject.label(), rows[best].Formula, *rows[best].EDF)
	return &choice{fits, rows, best}, nil
}

// tryFormula fits a formula and, if there are others to compare it with,
// returns its squared errors in cross-validation.
func (a *analysis) tryFormula(f gam.Formula, o *observations) (h hurdle, squares []float64, err error) {
	h, err = fitHurdle(f, o)
	if err != nil || len(a.formulas) == 1 {
		return h, nil, err
	}
	squares, err = a.squaredErrors(h, o)
	return h, squares, err
}

func (s Subject) label() string { return s.Where.label() + " " + s.Quantity }

// squaredErrors is each segment's squared error of prediction, as a mean over the repeats.
func (a *analysis) squaredErrors(h hurdle, o *observations) ([]float64, error) {
	squares := make([]float64, len(o.density))
	repeats := max(a.Repeats, 1)
	for repeat := range repeats {
		folds := pipeline.Stream(a.Seed, repeat).Perm(len(o.density))
		for i := range folds {
			folds[i] %= a.Folds
		}
		if err := a.crossValidate(h, o, folds, squares); err != nil {
			return nil, err
		}
	}
	floats.Scale(1/float64(repeats), squares)
	return squares, nil
}

// crossValidate adds to squares the errors in predicting each fold from
// the others. Each refit chooses its own smoothness, on the full fit's basis.
func (a *analysis) crossValidate(h hurdle, o *observations, folds []int, squares []float64) error {
	full := h.at(o.sites)
	for fold := range min(a.Folds, len(folds)) {
		var means [2][]float64
		for i, sub := range h {
			if err := a.env.Context().Err(); err != nil {
				return err
			}
			weights := slices.Clone(sub.weights)
			for k, row := range sub.rows {
				if folds[row] == fold {
					weights[k] = 0
				}
			}
			var err error
			if means[i], err = sub.refit(weights, full.designs[i], len(folds)); err != nil {
				return fmt.Errorf("in the model of %s without fold %d, %w", sub.name, fold+1, err)
			}
		}
		for row, density := range o.density {
			if folds[row] == fold {
				residual := density - means[presence][row]*means[positive][row]
				squares[row] += residual * residual
			}
		}
	}
	return nil
}

// refit returns the means at a design after fitting with other weights. A
// constant is just the mean, which needs no more than one observation.
func (sub *submodel) refit(weights []float64, at *gam.Design, rows int) ([]float64, error) {
	if len(sub.design.Columns) == 1 {
		mean := valueOr(stats.FiniteOrNil(stat.Mean(sub.y, weights)), 0) // 0 if the fold took every observation
		return slices.Repeat([]float64{mean}, rows), nil
	}
	model, err := gam.Fit(sub.family, sub.design, sub.y, weights, sub.model)
	if err != nil {
		return nil, err
	}
	return model.Means(at), nil
}
